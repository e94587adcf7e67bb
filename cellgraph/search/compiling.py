"""Getting a package of kernels ready before the clock starts."""

import gc
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from itertools import chain

from cellgraph.errors import CellgraphError
from cellgraph.results.result import Progress, ProgressCallback
from cellgraph.search.child import in_child

WarmUp = Callable[[], None]

_lock = threading.Lock()
_ready: set[WarmUp] = set()


def load_kernels(warm_ups: Sequence[WarmUp], progress: ProgressCallback | None = None) -> None:
    """Load the kernels that `warm_ups` call. If they are not in the cache, say so and compile them.

    A warm-up is a module's function that calls entry points on a toy problem, with the types of a
    real one. Each is compiled in a process of its own, so two of like size halve the wait.
    """
    from cellgraph.search.kernel_cache import cache_folder, runs_without_compiling  # loads Numba

    began = time.monotonic()

    def report() -> None:
        if progress:
            progress(Progress("compiling", time.monotonic() - began, None, None))

    with _lock:
        missing = [
            warm_up
            for warm_up in warm_ups
            if warm_up not in _ready and not runs_without_compiling(warm_up)
        ]
        if missing:
            report()
        if missing and cache_folder():
            _fill_cache(missing, report)
        for warm_up in missing:
            warm_up()
        _ready.update(warm_ups)


def _fill_cache(warm_ups: list[WarmUp], report: Callable[[], None]) -> None:
    """Compile in child processes: they use two cores, and unlike the compiler stop at Ctrl-C.

    If they fail, the caller compiles what is still missing.
    """
    with suppress(CellgraphError, OSError), ExitStack() as children:
        for _ in chain(*[children.enter_context(in_child(_run, each)) for each in warm_ups]):
            report()


def _run(_send: object, warm_up: WarmUp) -> None:
    gc.disable()  # the child is short-lived, and collecting slows the compiler
    warm_up()
