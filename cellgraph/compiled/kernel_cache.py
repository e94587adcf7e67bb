"""Keeping the kernels' machine code between runs.

It stands in for Numba's own cache, which misses changes to callees in other files, makes paths too
long for Windows, and raises on a damaged file or a full disk. Here a failure costs a compile.
It rests on private parts of Numba, and leaves the job to Numba's cache if those are gone.
"""

import hashlib
import inspect
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

import numba

from cellgraph.files import probe, write_bytes

# No type checker sees Numba's settings, which it makes at import, or its private parts.
_numba: Any = numba

_NAME_LENGTH = 16  # short, since Windows allows 260 characters for the whole path
_CHECKSUM_BYTES = hashlib.sha256().digest_size

KERNEL_MODULES: set[str] = set()  # the modules that have defined a kernel
_may_compile = ContextVar("may_compile", default=True)


class _NotCached(Exception):
    pass


def attach_cache(entry_point: Any) -> None:
    """Keep an entry point's machine code: a file for each signature, processor and Python.

    A file starts with a checksum of its code and of the sources, so that damaged code and outdated
    code are both passed over, and then overwritten.
    """
    try:
        hooks, result = entry_point._cache, _numba.core.compiler.CompileResult
        rebuild, reduce, dumps = result._rebuild, result._reduce, _numba.core.serialize.dumps
        fits = [_parameters(hooks.load_overload), _parameters(hooks.save_overload)] == [2, 2]
    except AttributeError:
        fits = False
    if not fits:
        with suppress(AttributeError, RuntimeError):  # the second if no folder can be written
            entry_point.enable_caching()
        return

    def checksum(code: bytes) -> bytes:
        return hashlib.sha256(_fingerprint(entry_point.__module__) + code).digest()

    def load(signature: Any, context: Any) -> Any:
        with suppress(Exception):
            context.refresh()
            content = _path(entry_point, signature, context.codegen()).read_bytes()
            code = content[_CHECKSUM_BYTES:]
            if content.startswith(checksum(code)):
                return rebuild(context, *pickle.loads(code))
        if not _may_compile.get():
            raise _NotCached
        return None

    def save(signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            if not compiled.library.has_dynamic_globals:  # those are addresses in this process
                code = dumps(reduce(compiled))
                write_bytes(_path(entry_point, signature, compiled.codegen), checksum(code) + code)

    hooks.load_overload, hooks.save_overload = load, save


def _parameters(function: Callable[..., Any]) -> int:
    return len(inspect.signature(function).parameters)


def _path(entry_point: Any, signature: Any, codegen: Any) -> Path:
    if (folder := cache_folder()) is None:
        raise FileNotFoundError("no folder can be written")
    platform = sys.implementation.cache_tag, codegen.magic_tuple(), bool(_numba.config.BOUNDSCHECK)
    key = ascii((_source(entry_point.__module__), entry_point.__name__, str(signature), platform))
    return folder / f"{hashlib.sha256(key.encode()).hexdigest()[:_NAME_LENGTH]}.nbc"


def runs_without_compiling(action: Callable[[], None]) -> bool:
    """Run `action`, but give up and return false at the first kernel that is not in the cache."""
    before = _may_compile.set(False)
    try:
        action()
    except _NotCached:
        return False
    finally:
        _may_compile.reset(before)
    return True


@cache
def cache_folder() -> Path | None:
    """Return a writable folder for the machine code, if there is one."""
    for folder in _candidates():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            probe(folder)
            return folder
    return None


def _candidates() -> Iterator[Path]:
    if _numba.config.CACHE_DIR:
        yield Path(_numba.config.CACHE_DIR) / "cellgraph"
    yield Path(__file__).parent / "__pycache__"
    home = os.path.expanduser("~/.cache")  # noqa: PTH111 (Path.expanduser raises without a home)
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or home)
    if user_cache.is_absolute():
        yield user_cache / "cellgraph"


@cache
def _fingerprint(module: str) -> bytes:
    """Return a digest of all that is compiled into a module's kernels.

    That is each package whose kernels they call, and the constants imported from anywhere.
    """
    modules, constants = [module], set()
    for name in modules:  # grows as callees are found
        for key, value in vars(sys.modules[name]).items():
            origin = getattr(value, "__name__" if inspect.ismodule(value) else "__module__", None)
            if isinstance(value, int | float):
                constants.add(f"{name}.{key}={value!r}")
            elif origin in KERNEL_MODULES and origin not in modules:
                modules.append(origin)
    digest = hashlib.sha256(ascii((numba.__version__, sorted(constants))).encode())
    here = Path(__file__).parent
    folders = {here / "kernels", *(_source(name).parent for name in modules)}
    sources = sorted(path for folder in folders for path in folder.glob("*.py"))
    for path in [here / "jit.py", here / "linking.py", *sources]:
        digest.update(path.read_bytes())
    return digest.digest()


def _source(module: str) -> Path:
    return Path(str(sys.modules[module].__file__))
