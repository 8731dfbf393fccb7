"""Renews what arithmetic keeps from step to step, as a bit that flips there spoils every retry.

That is the kernel's tables, and each module-level `functools` cache in the packages below. A new
cache of that kind joins by itself, so it must bear being emptied at any time.
"""

import os
import sys

from arccot_common.arithmetic.backend import kernel

_PACKAGES = ("arccot_common.arithmetic.", "arccot_common.units", "arccot.", "comppi.")

latest = b""  # the random name of this process's last renewal


def renew(name: bytes = b"") -> None:
    """Steps on other threads may go on meanwhile: a sound entry is only written again as it was."""
    global latest
    if kernel:
        kernel.renew()
    for module in [each for key, each in sys.modules.copy().items() if key.startswith(_PACKAGES)]:
        for value in vars(module).copy().values():
            if hasattr(value, "cache_clear"):
                value.cache_clear()
    latest = name or os.urandom(8)


def follow(name: bytes) -> None:
    """For a worker: renew, if the process that sends it work has done so since it last heard."""
    if name and name != latest:
        renew(name)
