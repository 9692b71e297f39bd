import gc
import os
from unittest import mock

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis.internal.constants_ast import Constants

# As the command does. Idle threads of the linear algebra library spin, and slow the other test process.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# The same examples on every run. LANEBOOK_EXAMPLES=2000 makes a deeper, random search.
_deep = int(os.environ.get("LANEBOOK_EXAMPLES", "0"))
settings.register_profile(
    "lanebook",
    max_examples=_deep or 50,
    derandomize=not _deep,
    database=None,
    # Most tests draw a seed, and a smaller seed is no simpler a case.
    phases=[Phase.explicit, Phase.generate],
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("lanebook")
# Hypothesis would mix in constants from whichever modules are loaded, and so draw by the order of the tests.
mock.patch("hypothesis.internal.conjecture.providers._get_local_constants", Constants).start()


def pytest_collection_finish():
    """The garbage collector would spend a twentieth of the run on scanning the modules and the tests again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def _own_home(tmp_path_factory, monkeypatch):
    """No test writes logs or add-ins into the real user's folders."""
    home = tmp_path_factory.getbasetemp() / "home"
    monkeypatch.setenv("LANEBOOK_HOME", str(home))
    monkeypatch.setenv("LANEBOOK_XLSTART", str(home / "XLSTART"))
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(home))


@pytest.fixture(autouse=True)
def _no_real_scheduler(monkeypatch):
    """No test reads or changes the real user's schedule. Those that need one put a stand-in here."""

    def refuse(command, **_):
        raise AssertionError(f"a test tried to run {command}")

    monkeypatch.setattr("lanebook.schedule.entry._run", refuse)


@pytest.fixture(scope="session")
def desktop(tmp_path_factory):
    """A running LibreOffice."""
    from tests.support.calc import running_calc

    with running_calc(tmp_path_factory.mktemp("profile")) as running:
        yield running


@pytest.fixture(params=["windows-en", "windows-de", "macos-en", "macos-de"])
def desk(request):
    """xlwings' own engine for each system, over a stand-in for Excel in each language."""
    from tests.support.excel.desk import desk_with

    with desk_with(*request.param.split("-")) as ready:
        yield ready


@pytest.fixture
def opened(desk, tmp_path):
    """Opens a workbook with these sheets. Another one is open too."""
    from tests.support.books import saved, tiny

    desk.excel.open(saved(tiny(), tmp_path / "another.xlsx"))
    return lambda sheets, name="Kütus = 100% & more.xlsx": desk.excel.open(saved(sheets, tmp_path / name))
