import os

import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("tests.support")

from tests.support.commands import ROOT, WINDOWS  # noqa: E402

settings.register_profile(
    "quick", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


def pytest_configure(config):
    config.addinivalue_line("markers", "posix: needs signals, terminals or files as POSIX has them")
    if os.environ.pop("PYTHONDONTWRITEBYTECODE", None):  # or every command would compile itself
        os.environ["PYTHONPYCACHEPREFIX"] = str(config.rootpath / ".pytest_cache" / "bytecode")


def pytest_runtest_setup(item):
    if WINDOWS and item.get_closest_marker("posix"):
        pytest.skip("this needs POSIX")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    """Every test starts in a folder of its own."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("ARCCOT_DIR", raising=False)


@pytest.fixture
def collection():
    """Public identities, which are kept beside the checkout."""
    path = ROOT.parent / "shared" / "identities"
    if not path.is_dir():
        pytest.skip(f"the collection of identities is not at {path}")
    return path


@pytest.fixture(params=["in memory", pytest.param("on disk", marks=pytest.mark.slow)])
def anywhere(request, monkeypatch):
    """Run the test again on disk, with the allowance that its module's `STEP_MEMORY` gives."""
    if request.param == "on disk":
        monkeypatch.setenv("ARCCOT_STEP_MEMORY", request.module.STEP_MEMORY)
