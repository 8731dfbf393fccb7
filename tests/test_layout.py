"""Imports run one way, and no package reaches into a sibling."""

import ast
import re

import pytest

from tests.support.commands import ROOT

# Each may import only those before it.
LAYERS = [
    "arccot_common.errors",
    "arccot_common.units",
    "arccot_common.system",
    "arccot_common.arithmetic",
    "arccot_common.files",
    "arccot_common.engine",
    "arccot_common.terminal",
    "arccot",
    "comppi",
    "resume",
]
SOURCES = {
    ".".join(path.relative_to(top.parent).with_suffix("").parts): path
    for top in (ROOT / "common" / "arccot_common", *(ROOT / name for name in LAYERS[-3:]))
    for path in top.rglob("*.py")
}


def within(module, package):
    return f"{module}.".startswith(f"{package}.")


def layer(module):
    return next((rank for rank, name in enumerate(LAYERS) if within(module, name)), -1)


def imports(module):
    """Those inside functions too."""
    for node in ast.walk(ast.parse(SOURCES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


EDGES = [(module, name) for module in SOURCES for name in imports(module)]


def test_imports_run_one_way():
    assert ("resume._cli", "arccot_common.terminal.command") in EDGES
    assert [(a, b) for a, b in EDGES if layer(b) > layer(a)] == []


@pytest.mark.parametrize("package", ["arccot", "comppi"])
def test_siblings_use_one_face(package):
    outside = [b for a, b in EDGES if within(b, package) and not within(a, package)]
    assert outside
    assert [name for name in outside if not within(name, f"{package}.internal")] == []


def test_identities_know_nothing_of_digits():
    inner = [b for a, b in EDGES if within(a, "comppi._identities")]
    assert inner
    assert [name for name in inner if within(name, "comppi._digits")] == []


# What one system has and another lacks, or does in its own way.
PARTICULAR = re.compile(
    r"""(?:fcntl|resource|msvcrt|winreg|_winapi|termios|pty|pwd|grp|shlex|psutil|multiprocessing)\b
      | sys\.(?:platform|getwindowsversion) | platform\.(?:system|machine|uname)
      | os\.(?:name|uname|fork|kill|sysconf|pread|pwrite|fsync|chown|sched_|posix_|tcgetpgrp|W_OK)
      | signal\.(?:SIG(?!INT|TERM|_)|pthread_|alarm|setitimer) | ctypes\.(?:CDLL|WinDLL|windll)""",
    re.X,
)


def test_only_one_folder_asks_which_system_it_is_on():
    def names(module):
        nodes = ast.walk(ast.parse(SOURCES[module].read_text("utf-8")))
        dotted = (
            f"{n.value.id}.{n.attr}"
            for n in nodes
            if isinstance(n, ast.Attribute) and isinstance(n.value, ast.Name)
        )
        return filter(PARTICULAR.match, [*imports(module), *dotted])

    asking = {module: found for module in SOURCES if (found := set(names(module)))}
    assert "sys.platform" in asking["arccot_common.system.here"]
    assert {k: v for k, v in asking.items() if not within(k, "arccot_common.system")} == {}


def test_only_one_header_does():
    asks = re.compile(r"_WIN32|__linux|__APPLE__|<(?:unistd|pthread|sched|strings|windows|sys/)")
    native = ROOT.glob("common/arccot_common/arithmetic/native/**/*.[ch]")
    assert [path.name for path in native if asks.search(path.read_text("utf-8"))] == ["system.h"]
