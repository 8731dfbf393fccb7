"""The system that we are on."""

import sys

from arccot_common.system.interface import System

if sys.platform == "win32":
    from arccot_common.system.windows import Windows as _Here
elif sys.platform == "linux":
    from arccot_common.system.linux import Linux as _Here
elif sys.platform == "darwin":
    from arccot_common.system.macos import MacOS as _Here
else:
    from arccot_common.system.posix import Posix as _Here

system: System = _Here()
