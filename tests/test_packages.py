"""The sdist, and an install where the kernel cannot be built."""

import shutil
import tarfile
import zipfile
from pathlib import Path

import pytest

from tests.support import oracles
from tests.support.commands import ROOT, run, with_fault

pytestmark = [pytest.mark.slow, pytest.mark.posix]
FOLDERS = (".ci", "arccot", "common", "comppi", "docs", "examples", "resume", "tests")
FILES = ("MANIFEST.in", "README.md", "pyproject.toml", "setup.py")


@pytest.fixture
def project():
    """The files of a copy of it, which is in the folder `project`."""
    made = shutil.ignore_patterns("__pycache__", "*.so", "*.egg-info")
    for name in FOLDERS:
        shutil.copytree(ROOT / name, f"project/{name}", ignore=made)
    for name in FILES:
        shutil.copy(ROOT / name, "project")
    return {str(p.relative_to("project")) for p in Path("project").rglob("*") if p.is_file()}


def built(kind, **options):
    code = f"from setuptools import build_meta; build_meta.build_{kind}('../dist')"
    run(f'python -c "{code}"', cwd="project", **options)
    (package,) = Path("dist").iterdir()
    return package


def test_the_sdist_lacks_nothing(project):
    with tarfile.open(built("sdist")) as sdist:
        assert project - {name.partition("/")[2] for name in sdist.getnames()} == set()


def test_a_free_threaded_python_gets_a_wheel_that_uses_gmp(project):
    free_threaded = with_fault("""
        import sys, sysconfig
        sysconfig.get_config_vars()["Py_GIL_DISABLED"] = 1
        sys.version = sys.version.replace(" (", " free-threading build (", 1)
        import platform
        platform.python_implementation = lambda: "CPython"
    """)
    wheel = built("wheel", env=free_threaded)
    assert wheel.name.endswith("-py3-none-any.whl")
    assert "comppi/__init__.py" in zipfile.ZipFile(wheel).namelist()
    out, err = run("comppi 100 --exact", env=free_threaded)
    assert out == oracles.pi(100) + "\n"
    assert "GMP (the vector kernel needs a Python with the GIL)" in err
