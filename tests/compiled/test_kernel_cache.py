"""The cache, on toy packages of kernels. Each `run` imports them anew, as a new process would."""

import errno
import importlib
import os
import sys
from pathlib import Path, PureWindowsPath

import numba
import numpy as np
import pytest

import cellgraph as cg
from cellgraph.compiled import compiling, kernel_cache

SOURCES = {
    "toy_limits.py": "SCALE = 10",
    "toy_shared/steps.py": "from cellgraph.compiled.jit import kernel\n"
    "@kernel\ndef step(number):\n    return number + 1",
    "toy_other/unrelated.py": "",
    "toy_kernels/main.py": "from cellgraph.compiled.jit import entry_point\n"
    "from toy_limits import SCALE\nfrom toy_shared import steps\n"
    "@entry_point\ndef answer(number):\n    return SCALE * steps.step(number)\n"
    "def warm_up():\n    answer(0)",
    # The first is not done until the second is, so they can only be compiled side by side.
    "toy_phases.py": "import pathlib, time\nfrom toy_kernels import main\n"
    "done = pathlib.Path(__file__).with_name('done')\n"
    "def first():\n    main.warm_up()\n"
    "    for _ in range(600):\n        done.exists() or time.sleep(0.1)\n"
    "def second():\n    main.answer(0.5)\n    done.touch()",
}
real_cache_folder = kernel_cache.cache_folder.__wrapped__


def forget():
    kernel_cache._fingerprint.cache_clear()
    for name in [name for name in sys.modules if name.startswith("toy_")]:
        del sys.modules[name]


@pytest.fixture(autouse=True)
def toys(tmp_path, monkeypatch):
    for name, source in SOURCES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(kernel_cache, "_candidates", lambda: [tmp_path / "cache" / "cellgraph"])
    monkeypatch.setattr(kernel_cache, "cache_folder", real_cache_folder)
    yield
    forget()


def run():
    """Return the toy kernel's answer, and whether it came from the cache."""
    forget()
    main = importlib.import_module("toy_kernels.main")
    was_cached = kernel_cache.runs_without_compiling(main.warm_up)
    return main.answer(1), was_cached


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        ("toy_kernels/main.py", "SCALE *", "SCALE +", (12, False)),
        ("toy_shared/steps.py", "+ 1", "+ 2", (30, False)),
        ("toy_limits.py", "10", "50", (100, False)),
        ("toy_other/unrelated.py", "", "# changed", (20, True)),
    ],
)
def test_code_is_compiled_again_only_when_what_went_into_it_changes(
    file, old, new, expected, tmp_path
):
    assert run() == (20, False)
    (tmp_path / file).write_text(SOURCES[file].replace(old, new))
    assert run() == expected
    assert len(list(tmp_path.rglob("*.nbc"))) == 1


@pytest.mark.parametrize(
    "damage",
    [lambda code: b"", lambda code: code[:-9], lambda code: code[:900] + b"\xff" * 9 + code[909:]],
    ids=["emptied", "cut short", "overwritten"],
)
def test_a_damaged_file_costs_one_compile(damage, tmp_path):
    run()
    (file,) = tmp_path.rglob("*.nbc")
    file.write_bytes(damage(file.read_bytes()))
    assert [run(), run()] == [(20, False), (20, True)]


def test_kernels_run_when_the_disk_is_full(monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", refuse)
    assert [run(), run()] == [(20, False), (20, False)]


def test_kernels_run_where_no_folder_is_writable(tmp_path):
    (tmp_path / "cache").touch()
    assert kernel_cache.cache_folder() is None
    assert run() == (20, False)


def test_paths_fit_windows_under_the_stores_python(tmp_path):
    run()
    (file,) = tmp_path.rglob("*.nbc")
    package = Path(cg.__file__).parent
    site_packages = PureWindowsPath(
        "C:/Users",
        "x" * 40,
        "AppData/Local/Packages/PythonSoftwareFoundation.Python.3.13_qbz5n2kfra8p0",
        "LocalCache/local-packages/Python313/site-packages",
    )
    cached = Path(kernel_cache.__file__).parent / "__pycache__" / file.name
    compiled = [importlib.util.cache_from_source(source) for source in package.rglob("*.py")]
    for path in map(Path, [cached, *compiled]):
        assert len(str(site_packages / path.relative_to(package.parent))) < 260


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Return a function that loads the toy kernels, and gives them and the stages reported."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(compiling, "WARM_UPS", {"toy": "toy_kernels.main:warm_up"})
    monkeypatch.setattr(compiling, "usable_cores", lambda: 1)

    def loading():
        forget()
        events = []
        monkeypatch.setattr(compiling, "_ready", set())
        compiling.load_kernels(["toy"], events.append)
        return sys.modules["toy_kernels.main"].answer, {event.stage for event in events}

    return loading


def test_a_child_compiles_a_package_once_and_the_wait_is_reported(load):
    for expected in ({"compiling"}, set()):
        answer, stages = load()
        assert stages == expected
        assert answer.stats.cache_hits
        assert answer(1) == 20


def test_a_second_core_compiles_the_other_kernels_meanwhile(load, monkeypatch):
    compiling.WARM_UPS.update(toy="toy_phases:first", other="toy_phases:second")
    monkeypatch.setattr(compiling, "usable_cores", lambda: 2)
    answer, _ = load()
    assert answer(0.5) == 15
    assert not answer.stats.cache_misses


@pytest.mark.parametrize(
    "change",
    [
        "del numba.core.codegen.JITCodeLibrary",
        "numba.core.codegen.JITCodeLibrary.finalize = lambda _: os.kill(os.getpid(), 9)",
    ],
    ids=["a class is gone", "the child dies"],
)
def test_the_parent_compiles_if_the_childs_numba_is_not_as_expected(
    change, load, tmp_path, monkeypatch
):
    (tmp_path / "sitecustomize.py").write_text(f"import os, numba\n{change}")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    answer, _ = load()
    assert answer(1) == 20
    assert answer.stats.cache_misses
    assert load()[1] == set()


def test_numbas_own_cache_serves_if_its_private_parts_have_changed(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.core.caching.NullCache, "load_overload", lambda *_: None)
    numba.config.reload_config()  # forget the NUMBA_CACHE_DIR of an earlier test
    assert [run()[0], run()[0]] == [20, 20]
    assert sys.modules["toy_kernels.main"].answer.stats.cache_hits
    assert not (tmp_path / "cache").exists()


@pytest.mark.parametrize("option", ["_nrt", "no_cfunc_wrapper", "no_cpython_wrapper"])
def test_an_option_that_numba_has_dropped_is_left_out(option, monkeypatch):
    owner = next(each for each in numba.core.cpu.CPUTargetOptions.mro() if option in vars(each))
    monkeypatch.delattr(owner, option)
    assert run() == (20, False)


@pytest.mark.skipif(not numba.config.BOUNDSCHECK, reason="NUMBA_BOUNDSCHECK is not set")
def test_bounds_checks_reach_into_the_kernels(load, tmp_path):
    for file, old, new in [
        ("toy_shared/steps.py", "number + 1", "number[1]"),
        ("toy_kernels/main.py", "answer(0)", "import numpy; answer(numpy.zeros(2))"),
    ]:
        (tmp_path / file).write_text(SOURCES[file].replace(old, new))
    answer, _ = load()
    with pytest.raises(IndexError):
        answer(np.zeros(2)[:1])
    assert not answer.stats.cache_misses
