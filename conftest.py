"""Settings for the tests, and the names that docstring examples use."""

import os
import signal
import sys
from importlib import import_module
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import HealthCheck, settings

# Last, so that an installed cellgraph is tested in preference to the checkout's.
ROOT = Path(__file__).parent
sys.path.append(str(ROOT))
sys.path.insert(0, str(ROOT / "tests" / "on_path"))

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

# A shell starts a background job with Ctrl-C ignored, and the tests of Ctrl-C would then never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collect_file(file_path):
    """Import a module by name before pytest does so by path, so that doctests use the same copy."""
    if file_path.suffix == ".py" and file_path.is_relative_to(ROOT / "cellgraph"):
        name = ".".join(file_path.relative_to(ROOT).with_suffix("").parts)
        import_module(name.removesuffix(".__init__"))


@pytest.fixture(autouse=True, scope="session")
def only_the_installed_package():
    """Where that is asked for, fail if any module came from the checkout."""
    yield
    if os.environ.get("CELLGRAPH_TEST_INSTALLED"):
        own = [module for name, module in sys.modules.items() if name.split(".")[0] == "cellgraph"]
        assert not [each for each in own if Path(each.__file__).is_relative_to(ROOT / "cellgraph")]


@pytest.fixture(autouse=True)
def docstring_names(request, doctest_namespace):
    """Give examples `cg`, a `plant` of three parts, its `layout`, and a folder to write in."""
    if not isinstance(request.node, pytest.DoctestItem):
        return
    import cellgraph as cg
    from tests.plants import small_layout, small_plant

    doctest_namespace.update(cg=cg, nx=nx, plant=small_plant(), layout=small_layout())
    request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))


@pytest.fixture(autouse=True, scope="session")
def short_simulations():
    """Nearly every result simulates its lead time. Tests of the figures state their `batches`."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("cellgraph.simulation.lead_times.MOST_BATCHES", 20_000)
        yield


@pytest.fixture
def noisy_site(tmp_path_factory, monkeypatch):
    """Make each new Python print as it starts and ends, as a company's `sitecustomize` may."""
    folder = tmp_path_factory.mktemp("site")
    (folder / "sitecustomize.py").write_text(
        "import atexit, os\n"
        "os.write(1, b'Managed by IT\\n' * 9000 + b'no line end')\n"
        "print('buffered', end='')\n"
        "atexit.register(print, 'Goodbye')\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)


@pytest.fixture
def no_pictures(monkeypatch):
    """Write empty pictures into result folders, for the tests that are about the other files."""
    for name in ("drawing.draw", "report.write_report"):
        monkeypatch.setattr(f"cellgraph.viz.{name}", lambda *given, **_: given[-1].touch())
