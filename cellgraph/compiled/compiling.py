"""Getting kernels ready before the clock starts: from the cache, or compiled in child processes."""

import gc
import os
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from pkgutil import resolve_name

from cellgraph.compiled.child import in_child
from cellgraph.errors import CellgraphError
from cellgraph.progress import Progress, ProgressCallback

# For each set of kernels, a function that calls its entry points with the types of a real problem.
# They are given by name, since importing them loads Numba. An idle core takes them in order.
WARM_UPS = {
    "simulation": "cellgraph.simulation.kernels.events:warm_up",
    "floor": "cellgraph.search.floor.warm_up:annealing",
    "trading": "cellgraph.search.floor.warm_up:trading",
    "paths": "cellgraph.search.paths.distances:warm_up",
    "annealer": "cellgraph.search.annealer.trials:warm_up",
    "queues": "cellgraph.search.annealer.trials:warm_up_with_queues",
    "efficacy": "cellgraph.search.efficacy.trials:warm_up",
    "relocation": "cellgraph.search.relocation.warm_up:annealing",
}
# The end of a long warm-up, which the idle core compiles before the first core gets there.
LAST_KERNELS = {WARM_UPS["annealer"]: "cellgraph.search.annealer.trials:warm_up_after_annealing"}

_lock = threading.Lock()
_ready: set[str] = set()


def usable_cores() -> int:
    """Return the cores that this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return cores or 1


def load_kernels(names: Sequence[str], progress: ProgressCallback | None = None) -> None:
    """Load these sets of kernels. If they are not in the cache, say so and compile them."""
    from cellgraph.compiled.kernel_cache import cache_folder, runs_without_compiling  # loads Numba

    began = time.monotonic()

    def report() -> None:
        if progress:
            progress(Progress("compiling", time.monotonic() - began, None, None))

    with _lock:
        needed = [WARM_UPS[name] for name in names if name not in _ready]
        missing = [each for each in needed if not runs_without_compiling(resolve_name(each))]
        if missing:
            report()
        if missing and cache_folder():
            _fill_cache(missing, report)
        for warm_up in missing:
            resolve_name(warm_up)()  # compiles whatever the child has failed to
        _ready.update(names)


def _fill_cache(missing: list[str], report: Callable[[], None]) -> None:
    """Compile in a child process, which unlike the compiler stops at Ctrl-C.

    For as long as that takes, a second core compiles the kernels that may be needed next.
    """
    others = [LAST_KERNELS[warm_up] for warm_up in missing if warm_up in LAST_KERNELS]
    others += [warm_up for warm_up in WARM_UPS.values() if warm_up not in missing]
    with suppress(CellgraphError, OSError), ExitStack() as children:
        messages = children.enter_context(in_child(_compile, missing))
        if usable_cores() > 1:
            children.enter_context(in_child(_compile, others))
        for _ in messages:
            report()


def _compile(_send: object, warm_ups: list[str]) -> None:
    gc.disable()  # the child is short-lived, and collecting slows the compiler
    from cellgraph.compiled.linking import link_whole_programs

    link_whole_programs()
    for warm_up in warm_ups:
        resolve_name(warm_up)()
