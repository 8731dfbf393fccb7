"""Which code multiplies: the native kernel if it was built and can run here, else GMP."""

import os
import sys
from types import ModuleType

from arccot_common.system.here import system

_NOT_BUILT = "GMP (the vector kernel was not built)"


def _load_kernel() -> tuple[ModuleType | None, str]:
    if os.environ.get("ARCCOT_KERNEL", "").lower() == "gmp":
        return None, "GMP (ARCCOT_KERNEL=gmp)"
    if "free-threading" in sys.version:
        return None, "GMP (the vector kernel needs a Python with the GIL)"
    try:
        import arccot_common.arithmetic._kernel as native
    except ModuleNotFoundError:
        return None, _NOT_BUILT
    except ImportError as error:
        return None, f"GMP ({error})"
    return native, f"{native.INSTRUCTIONS} kernel"


kernel, BACKEND = _load_kernel()


def missing_kernel_advice() -> str:
    """The cure, if this processor could run the kernel but its build failed, which pip hides."""
    if (BACKEND == _NOT_BUILT or "unsafe" in BACKEND) and (cure := system.kernel_advice()):
        return f"arithmetic is by {BACKEND}, which takes several times as long. {cure}"
    return ""
