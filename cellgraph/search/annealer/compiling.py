"""Getting the kernels ready before the clock starts."""

import gc
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from itertools import chain

from cellgraph.errors import CellgraphError
from cellgraph.results.result import Progress, ProgressCallback
from cellgraph.search.child import in_child

_lock, _ready = threading.Lock(), threading.Event()


def prepare(progress: ProgressCallback | None = None) -> None:
    """Load the kernels, and if they are not in the cache, say so and compile them."""
    from cellgraph.search.annealer.kernels import jit
    from cellgraph.search.annealer.warm_up import WARM_UPS

    began = time.monotonic()

    def report() -> None:
        if progress:
            progress(Progress("compiling", time.monotonic() - began, None, None))

    with _lock:
        if _ready.is_set():
            return
        missing = [warm_up for warm_up in WARM_UPS if not jit.runs_without_compiling(warm_up)]
        if missing:
            report()
        if missing and jit.cache_folder():
            _fill_cache(missing, report)
        for warm_up in missing:
            warm_up()
        _ready.set()


def _fill_cache(warm_ups: list[Callable[[], None]], report: Callable[[], None]) -> None:
    """Compile in child processes: they use two cores, and unlike the compiler stop at Ctrl-C.

    If they fail, the caller compiles what is still missing.
    """
    with suppress(CellgraphError, OSError), ExitStack() as children:
        for _ in chain(*[children.enter_context(in_child(_run, each)) for each in warm_ups]):
            report()


def _run(_send: object, warm_up: Callable[[], None]) -> None:
    gc.disable()  # the child is short-lived, and collecting slows the compiler
    warm_up()
