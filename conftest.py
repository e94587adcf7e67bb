"""Settings for the tests, and the names that docstring examples use."""

import os

import networkx as nx
import pytest
from hypothesis import HealthCheck, settings

import cellgraph as cg

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def docstring_names(request, doctest_namespace):
    """Give examples `cg`, a `plant` of three parts, its `layout`, and a folder to write in."""
    if not isinstance(request.node, pytest.DoctestItem):
        return
    from tests.plants import small_layout, small_plant

    doctest_namespace.update(cg=cg, nx=nx, plant=small_plant(), layout=small_layout())
    request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))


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
        monkeypatch.setattr(f"cellgraph.viz.{name}", lambda *given: given[-1].touch())
