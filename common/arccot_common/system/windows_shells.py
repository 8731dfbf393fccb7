"""Words for and from cmd and PowerShell, which quote differently and expand no wildcards."""

import os
import re
from contextlib import suppress

_PLAIN = re.compile(r"[\w./\\:+-]+")
_DISPUTED = re.compile('[%$`"\u201c-\u201e]')  # inside double quotes, one shell or the other acts
_SHELLS = {"cmd.exe": "cmd", "powershell.exe": "PowerShell", "pwsh.exe": "PowerShell"}


def in_use() -> str:
    """The nearest among the programs that started this one."""
    import psutil

    with suppress(psutil.Error, OSError):
        for parent in psutil.Process().parents():
            if shell := _SHELLS.get(parent.name().lower()):
                return shell
    return "PowerShell"


def quoted(word: str, shell: str = "") -> str:
    """In a form that both shells read, if there is one, and else for the shell that is in use."""
    if _PLAIN.fullmatch(word):
        return word
    if _DISPUTED.search(word) and (shell or in_use()) == "PowerShell":
        return "'" + re.sub("['\u2018-\u201b]", r"\g<0>\g<0>", word) + "'"
    # cmd expands %NAME% even inside quotes, but knows no %"NAME"%. The program itself takes
    # backslashes before a quote for escapes, and two quotes for one.
    parts = (re.sub(r'\\+(?="|$)', r"\g<0>\g<0>", part) for part in word.split("%"))
    return "%".join('"' + part.replace('"', '""') + '"' for part in parts)


def expanded(word: str) -> list[str]:
    """The files that a word with * or ? matches, or else the word. Brackets are no wildcards, so
    that [239] stays a cotangent beside a file named 2."""
    if word.startswith(("~/", "~\\")):
        word = os.path.expanduser(word)
    if "*" not in word and "?" not in word:
        return [word]
    from glob import glob

    return sorted(glob(word.replace("[", "[[]"))) or [word]
