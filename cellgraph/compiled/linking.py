"""Compiling each entry point as one program, which takes LLVM a quarter of the time.

By itself, Numba optimises every inner kernel and emits its machine code, and does both again in
each of its callers. Here an inner kernel stays unoptimised until an entry point links it in.

This changes private parts of Numba for the whole process, so only the compiler's child process
imports it. If it fails there in any way, the parent compiles with Numba as it is.
"""

from typing import Any

import llvmlite.binding as llvm
from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import CPUDispatcher, cpu_target
from numba.core.runtime import rtsys

# How the name of the wrapper starts through which Python calls an entry point.
_WRAPPER = "_ZN7cpython"


class _Library(JITCodeLibrary):
    """The LLVM code of one kernel."""

    def _optimize_functions(self, module: Any) -> None:
        """Leave this to the entry point."""

    def finalize(self) -> None:
        if not any(function.name.startswith(_WRAPPER) for function in self._final_module.functions):
            self._finalized = True
            return
        callees = self._linking_libraries
        for callee in callees:  # grows as their own callees are found
            callees += [each for each in callee._linking_libraries if each not in callees]
        super().finalize()

    def _optimize_final_module(self) -> None:
        # Once nothing else can call a kernel, LLVM may drop the arguments that it does not use.
        for function in self._final_module.functions:
            if function.linkage == llvm.Linkage.linkonce_odr:
                function.linkage = llvm.Linkage.internal
        # The kernels' loops are short: unrolling them would cost compile time and gain no speed.
        tuning = llvm.create_pipeline_tuning_options(speed_level=3)
        tuning.loop_unrolling = tuning.loop_vectorization = tuning.slp_vectorization = False
        builder = llvm.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)


def link_whole_programs() -> None:
    """Make Numba compile in this way from now on."""
    context: Any = cpu_target.target_context
    rtsys.initialize(context)  # Numba's own runtime has no entry point, but needs machine code
    codegen = context.codegen()
    set_env, call_template = codegen.set_env, CPUDispatcher.get_call_template

    def set_env_if_emitted(name: str, environment: Any) -> None:
        if codegen._engine.is_symbol_defined(name):
            set_env(name, environment)

    def call_with_int64(kernel: Any, kinds: Any, keywords: Any) -> Any:
        """Compile a kernel once, and not for each constant or narrow integer that it is given."""
        if not kernel.py_func.__module__.startswith("numba."):
            kinds = [types.int64 if isinstance(kind, types.Integer) else kind for kind in kinds]
        return call_template(kernel, kinds, keywords)

    codegen._library_class, codegen.set_env = _Library, set_env_if_emitted
    CPUDispatcher.get_call_template = call_with_int64  # type: ignore[method-assign, assignment]
