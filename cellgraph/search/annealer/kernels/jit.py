"""How kernels are compiled, and where the machine code is kept."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba makes its settings at import, where no type checker sees them.
_config: Any = numba.config

# Kernels allocate nothing, so they run without reference counting, which would dominate a move.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return cast(Function, numba.njit(**_INNER)(function))


def inlined(function: Function) -> Function:
    """Compile a small kernel into its callers: passing the state costs more than its body."""
    return cast(Function, numba.njit(forceinline=True, **_INNER)(function))


def entry_point(function: Function) -> Function:
    """Compile a kernel that Python calls. It is cached, and lets other threads run."""
    folder, usual = cache_folder(), _config.CACHE_DIR
    _config.CACHE_DIR = str(folder or usual)
    try:
        return cast(Function, numba.njit(nogil=True, cache=bool(folder), **_OPTIONS)(function))
    finally:
        _config.CACHE_DIR = usual


class _NotCached(Exception):
    pass


class _RefuseToCompile(event.Listener):
    def on_start(self, started: event.Event) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith(__package__):
            raise _NotCached

    def on_end(self, ended: event.Event) -> None:
        pass


def runs_without_compiling(action: Callable[[], None]) -> bool:
    """Run `action`, but give up and return false at the first kernel that is not in the cache."""
    try:
        with event.install_listener("numba:compile", _RefuseToCompile()):
            action()
    except _NotCached:
        return False
    return True


@cache
def cache_folder() -> Path | None:
    """Return a writable folder for this version of the kernels, if there is one.

    Numba's own check misses changes to callees in other files, so the name hashes them all.
    """
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    name = (
        f"cellgraph-{hashlib.sha256(sources + bytes([bool(_config.BOUNDSCHECK)])).hexdigest()[:16]}"
    )
    for parent in _cache_parents():
        try:
            (parent / name).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=parent / name).close()
        except OSError:
            continue
        return parent / name
    return None


def _cache_parents() -> Iterator[Path]:
    if _config.CACHE_DIR:
        yield Path(_config.CACHE_DIR)
    yield Path(__file__).parent / "__pycache__"
    home = os.path.expanduser("~/.cache")  # noqa: PTH111 (Path.expanduser raises without a home)
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or home)
    if user_cache.is_absolute():
        yield user_cache
