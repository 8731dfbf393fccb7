"""All that differs between operating systems. `interface.py` says what each of them provides."""
