"""The decorators that make a function a kernel, in any package of kernels."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

from cellgraph.search.kernel_cache import KERNEL_MODULES, attach_cache

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return _jit(function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """Compile a small kernel into its callers: passing the state costs more than its body."""
    return _jit(function, no_cpython_wrapper=True, forceinline=True)


def entry_point(function: Function) -> Function:
    """Compile a kernel that Python calls. It is cached, and lets other threads run."""
    dispatcher = _jit(function, nogil=True)
    attach_cache(dispatcher)
    return dispatcher


def _jit(function: Function, **options: bool) -> Function:
    KERNEL_MODULES.add(function.__module__)
    # Kernels allocate nothing, so they run without reference counting, which would dominate a move.
    options |= {"_nrt": False, "no_cfunc_wrapper": True}
    # Some options are private to Numba. They only save time, so any that it lacks is left out.
    known = getattr(getattr(numba.core, "cpu", None), "CPUTargetOptions", None)
    chosen: dict[str, Any] = {name: options[name] for name in options if hasattr(known, name)}
    return numba.njit(error_model="numpy", **chosen)(function)
