"""Keeping the kernels' machine code between runs.

It stands in for Numba's own cache, which misses changes to callees in other files, makes paths too
long for Windows, and raises on a damaged file or a full disk. Here a failure costs a compile.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from cellgraph.results.files import probe, write_bytes

# Numba makes its settings at import, where no type checker sees them.
_config: Any = numba.config

_NAME_LENGTH = 16  # short, since Windows allows 260 characters for the whole path
_CHECKSUM_BYTES = hashlib.sha256().digest_size

_may_compile = ContextVar("may_compile", default=True)


class _NotCached(Exception):
    pass


class KernelCache(NullCache):
    """One entry point's machine code: a file for each signature, processor and Python.

    A file starts with a checksum of its code and of the sources, so that damaged code and outdated
    code are both passed over, and then overwritten.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name, self._module = function.__qualname__, function.__module__

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        with suppress(Exception):
            content = self._path(sig, target_context.codegen()).read_bytes()
            checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if checksum == self._checksum(code):
                return CompileResult._rebuild(target_context, *pickle.loads(code))
        if not _may_compile.get():
            raise _NotCached
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:
            return  # the code holds addresses in this process
        with suppress(Exception):
            code = dumps(cres._reduce())
            write_bytes(self._path(sig, cres.codegen), self._checksum(code) + code)

    def _path(self, signature: Any, codegen: Any) -> Path:
        source, folder = _source(self._module), cache_folder()
        if folder is None:
            raise FileNotFoundError("no folder can be written")
        platform = sys.implementation.cache_tag, codegen.magic_tuple(), bool(_config.BOUNDSCHECK)
        key = ascii((str(source), self._name, str(signature), platform))
        return folder / f"{hashlib.sha256(key.encode()).hexdigest()[:_NAME_LENGTH]}.nbc"

    def _checksum(self, code: bytes) -> bytes:
        return hashlib.sha256(_fingerprint(self._module) + code).digest()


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
    if _config.CACHE_DIR:
        yield Path(_config.CACHE_DIR) / "cellgraph"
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
            if isinstance(value, int | float):
                constants.add(f"{name}.{key}={value!r}")
            elif (callee := _kernel_module(value)) and callee not in modules:
                modules.append(callee)
    digest = hashlib.sha256(ascii((numba.__version__, sorted(constants))).encode())
    sources = {path for name in modules for path in _source(name).parent.glob("*.py")}
    for path in [Path(__file__).with_name("jit.py"), *sorted(sources)]:
        digest.update(path.read_bytes())
    return digest.digest()


def _kernel_module(value: object) -> str | None:
    """Return the name of the module that `value` is a kernel of, or is itself if it has kernels."""
    if isinstance(value, ModuleType):
        has_kernels = any(_made_in(member) == value.__name__ for member in vars(value).values())
        return value.__name__ if has_kernels else None
    return _made_in(value)


def _made_in(value: Any) -> str | None:
    """Return the module of a function that Numba has wrapped, unless it is Numba's own."""
    if type(value).__module__.startswith("numba.") and not value.__module__.startswith("numba."):
        return value.__module__
    return None


def _source(module: str) -> Path:
    return Path(str(sys.modules[module].__file__))
