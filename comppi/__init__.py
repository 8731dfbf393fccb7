"""Checked digits of pi. The names in `__all__` are the public API; all else is private."""

from importlib import import_module
from typing import TYPE_CHECKING

from arccot_common import __version__
from arccot_common.errors import CheckError, Error, InputError, ResourceError

if TYPE_CHECKING:
    from comppi._api import pair, pi_digits
    from comppi._extract.api import Places, extract
    from comppi._identities.discovery.formula import Formula
    from comppi._identities.discovery.job import search
    from comppi._identities.verdicts import Verdict, check
    from comppi._verdicts import Verdicts
    from comppi._verify.api import verify
    from comppi._verify.verdict import DigitsVerdict

__all__ = [
    "CheckError",
    "DigitsVerdict",
    "Error",
    "Formula",
    "InputError",
    "Places",
    "ResourceError",
    "Verdict",
    "Verdicts",
    "__version__",
    "check",
    "extract",
    "pair",
    "pi_digits",
    "search",
    "verify",
]

# Each is imported when it is first used, so that a command loads only what it needs.
_HOMES = {
    "comppi._api": ("pair", "pi_digits"),
    "comppi._extract.api": ("Places", "extract"),
    "comppi._identities.discovery.formula": ("Formula",),
    "comppi._identities.discovery.job": ("search",),
    "comppi._identities.verdicts": ("Verdict", "check"),
    "comppi._verdicts": ("Verdicts",),
    "comppi._verify.api": ("verify",),
    "comppi._verify.verdict": ("DigitsVerdict",),
}

if not TYPE_CHECKING:  # else a misspelt name would pass a type checker

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(home), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
