"""The decorators that make a function a kernel, in any package of kernels."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

from cellgraph.compiled.kernel_cache import KERNEL_MODULES, attach_cache

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return _jit(function, is_inner=True)


def inlined(function: Function) -> Function:
    """Compile a small kernel into its callers: passing the state costs more than its body."""
    return _jit(function, is_inner=True, forceinline=True)


def entry_point(function: Function) -> Function:
    """Compile a kernel that Python calls. It is cached, and lets other threads run."""
    dispatcher = _jit(function, is_inner=False, nogil=True)
    attach_cache(dispatcher)
    return dispatcher


def _jit(function: Function, is_inner: bool, **options: Any) -> Function:
    KERNEL_MODULES.add(function.__module__)
    # Kernels allocate nothing, so they run without reference counting, which would dominate a move.
    # These options are private to Numba. They only save time, so any that it lacks is left out.
    private = {"_nrt": False, "no_cfunc_wrapper": True, "no_cpython_wrapper": is_inner}
    known = getattr(getattr(numba.core, "cpu", None), "CPUTargetOptions", None)
    options |= {name: value for name, value in private.items() if hasattr(known, name)}
    return numba.njit(error_model="numpy", **options)(function)
