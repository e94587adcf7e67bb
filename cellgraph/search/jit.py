"""The decorators that make a function a kernel, in any package of kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from cellgraph.search.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they run without reference counting, which would dominate a move.
# These options and `_cache` are private to Numba, hence its upper bound in pyproject.toml.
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
    dispatcher: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = KernelCache(function)
    return cast(Function, dispatcher)
