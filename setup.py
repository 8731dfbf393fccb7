"""How the kernel is built; pyproject.toml has the rest.

Its sources are all the .c files under native/, and its flags are the lines of compile_flags.txt
there, which gcc and clang also read when given as `@compile_flags.txt`.
"""

import sysconfig
from pathlib import Path

from setuptools import Extension, setup

NATIVE = Path("common/arccot_common/arithmetic/native")
FLAGS = NATIVE / "compile_flags.txt"


def files(pattern: str) -> list[str]:
    return sorted(path.as_posix() for path in NATIVE.rglob(pattern))


kernel = Extension(
    "arccot_common.arithmetic._kernel",
    sources=files("*.c"),
    depends=[*files("*.h"), FLAGS.as_posix()],
    # These follow the user's CFLAGS, and so overrule any that would void the error bounds.
    extra_compile_args=[*FLAGS.read_text().split(), "-pthread"],
    extra_link_args=["-pthread"],
    py_limited_api=True,  # integer.h names the version
    optional=True,  # without a compiler, or on another processor, GMP does the work
)
if sysconfig.get_config_var("Py_GIL_DISABLED"):
    setup()  # the kernel needs the GIL and the limited API, so GMP does the work
else:
    setup(ext_modules=[kernel], options={"bdist_wheel": {"py_limited_api": "cp311"}})
