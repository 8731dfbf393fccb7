import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import oracles
import pytest

import arccot
import comppi


def test_it_leaves_nothing_and_prints_nothing(capfd):
    assert comppi.pi_digits(50) == oracles.pi(50)
    result = arccot.quotient("5.5", 50)
    assert (result.cotangent, result.digits, result.bits) == (Fraction(11, 2), 50, 320)
    assert result.value == oracles.arccot("5.5", 2**320)
    assert os.listdir() == []
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("threads", [0, 1])
def test_a_script_needs_no_main_guard(threads):
    """Workers are forked without threads, and started afresh with them."""
    Path("script.py").write_text(
        "import comppi, threading\n"
        f"if {threads}: threading.Thread(target=threading.Event().wait, daemon=True).start()\n"
        "print(comppi.pi_digits(300_000, jobs=2))\n"
    )
    assert subprocess.check_output([sys.executable, "script.py"], text=True) == (
        oracles.pi(300_000) + "\n"
    )


@pytest.mark.parametrize(
    "call",
    [
        lambda: comppi.pi_digits(0),
        lambda: comppi.pi_digits(10, "nobody"),
        lambda: comppi.pi_digits(10, method="guess"),
        lambda: comppi.pi_digits(10, jobs=0),
        lambda: arccot.quotient(Fraction(1, 2), 10),
        lambda: arccot.quotient(10**5000, 10),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(comppi.InputError):
        call()
