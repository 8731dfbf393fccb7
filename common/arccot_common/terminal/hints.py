"""Commands that messages offer for pasting into a shell."""

import os
from collections.abc import Sequence
from pathlib import Path

from arccot_common.files.folder import expanded
from arccot_common.system.here import system

DEFAULT_FOLDER = Path("arccot-files")


def quoted(words: Sequence[object], folder: Path) -> str:
    """A command to paste into a shell, naming the work folder unless that goes without saying."""
    usual = Path(expanded(os.environ.get("ARCCOT_DIR") or DEFAULT_FOLDER))
    return system.command_line(map(str, [*words, *(() if folder == usual else ("--dir", folder))]))
