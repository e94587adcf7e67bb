"""What all the searches of one call share: the options, the clock, Ctrl-C and progress."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from typing import Any

from cellgraph.model.conditions import Conditions
from cellgraph.model.validation import check_choice, check_count
from cellgraph.progress import Progress, ProgressCallback
from cellgraph.queries.flow import FLOW_MODELS
from cellgraph.results.result import meets_bound
from cellgraph.search import annealer
from cellgraph.search.exact import proof
from cellgraph.search.options import Clock, SearchOptions
from cellgraph.search.problem import Outcome, Plan, Problem

# Of the time for an exact solution, the part that goes to finding a good layout to start from.
START_OF_PROOF = 0.2
# Loading compiled kernels counts against the time limit, but for at most these seconds and this
# share of the limit, so that a short search still gets to run.
LOADING_SECONDS, LOADING_SHARE = 1.0, 0.15


class CtrlC:
    """Records Ctrl-C in `pressed`, so that a layout already found is finished and not lost."""

    def __init__(self) -> None:
        self.pressed = False
        self._has_deferred = False

    @contextmanager
    def deferred(self) -> Iterator[None]:
        """Let the block run to its end through one Ctrl-C. A second one raises as usual."""
        with _handler_swapped(signal.default_int_handler, self._on_signal):
            yield

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Let Ctrl-C end the block at once, and go on after it."""
        try:
            with _handler_swapped(self._on_signal, signal.default_int_handler):
                yield
        except KeyboardInterrupt:
            self.pressed = True

    def _on_signal(self, *_: object) -> None:
        if self._has_deferred:
            raise KeyboardInterrupt
        self.pressed = self._has_deferred = True


@contextmanager
def _handler_swapped(old: Any, new: Any) -> Iterator[None]:
    # Only the main thread gets signals, and a handler that the caller installed is left alone.
    if threading.current_thread() is not threading.main_thread() or (
        signal.getsignal(signal.SIGINT) != old
    ):
        yield
        return
    signal.signal(signal.SIGINT, new)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, old)


@dataclass(frozen=True, kw_only=True)
class Options(SearchOptions):
    """What to search for, and how. Limits that are `None` are chosen to suit the plant."""

    cells: int | None = None
    max_machines: int | None = None
    method: str = "fast"
    flow_model: str = "proportional"
    objective: str | None = None  # for flow, which a layout does not record
    conditions: Conditions = field(default=Conditions(), compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("cells", "max_machines"):
            if getattr(self, name) is not None:
                check_count(name, getattr(self, name))
                object.__setattr__(self, name, int(getattr(self, name)))
        object.__setattr__(self, "flow_model", self.flow_model or "proportional")
        check_choice("flow model", self.flow_model, FLOW_MODELS)

    @property
    def routed(self) -> bool:
        """Whether flow is counted in the routed model."""
        return self.flow_model == "routed"

    def settings(self) -> dict[str, Any]:
        """Return the options in use that affect the layout: it records them, and a sweep too."""
        values = {each.name: getattr(self, each.name) for each in fields(self) if each.compare}
        return {name: value for name, value in values.items() if value is not None}


class Run:
    """Runs searches one after another, within one time limit.

    Each search gets a `share` of the time that is left. Once the time is up or Ctrl-C is pressed,
    each returns its start, so callers need no other way out.
    """

    def __init__(self, options: SearchOptions, began: float | None = None) -> None:
        self._began = time.monotonic() if began is None else began
        self.options, self.clock, self.ctrl_c = options, Clock(options), CtrlC()
        self.trace: list[tuple[float, float]] = []
        self.has_searched = False  # whether a search for the layout itself has made a plan
        self._is_for_flow = getattr(options, "objective", None) is None
        self._compiled: set[bool] = set()  # whether with queues

    @property
    def seconds(self) -> float:
        """The time since the call began, compiling included."""
        return time.monotonic() - self._began

    @property
    def is_over(self) -> bool:
        """Whether no further search may start."""
        return self.ctrl_c.pressed or self.clock.left == 0

    def options_for(self, share: float = 1.0, stage: str | None = None) -> SearchOptions:
        """Return the options of one search, which gets that share of the time that is left."""
        seconds = share * self.clock.left if self.clock.is_limited else None
        return replace(self.options, time_limit=seconds, progress=self._reporter(stage))

    def record(self, figure: float) -> None:
        """Add the objective's figure for a feasible layout to the trace, if it is the best."""
        if not self.trace or not meets_bound(self.trace[-1][1], figure):
            self.trace.append((self.clock.seconds, float(figure)))

    def search(
        self,
        problem: Problem,
        start: Plan,
        *,
        bound: float = 0.0,
        share: float = 1.0,
        effort_factor: float = 1.0,
        stage: str | None = None,
        prove: bool = False,
    ) -> Outcome:
        """Run the default search, and with `prove` the exact method from its result.

        A `stage` names an auxiliary search, whose intercell flow stays out of the trace.
        """
        first = share * START_OF_PROOF if prove else share

        def searching() -> Outcome:
            self.compile(problem)
            options = self.options_for(first, stage)
            return annealer.search(
                problem, start, options, lower_bound=bound, effort_factor=effort_factor
            )

        found = self.attempt(searching, Outcome(start))
        self.has_searched |= found.has_searched and stage is None
        if not prove or meets_bound(problem.cut(found.plan), bound):
            return found
        options = self.options_for((share - first) / (1 - first), stage)
        return self.attempt(lambda: proof.prove(problem, found.plan, options), found)

    def polish(self, problem: Problem, plan: Plan) -> Plan:
        """Return the plan after a short final improvement, even if the time is up."""
        if self.ctrl_c.pressed or self.clock.allowed == 0:
            return plan
        with self.ctrl_c.interruptible():
            self.compile(problem)
            return annealer.polish(problem, plan, self.options.seed)
        return plan

    def attempt(self, search: Callable[[], Outcome], otherwise: Outcome) -> Outcome:
        """Return what `search` finds, or `otherwise` if it may not start or is cut off."""
        outcome = otherwise
        if not self.is_over:
            with self.ctrl_c.interruptible():
                outcome = search()
        self.ctrl_c.pressed |= outcome.interrupted
        return outcome

    def _reporter(self, stage: str | None) -> ProgressCallback:
        """Return a callback that puts one search's progress in terms of the whole run."""

        def report(event: Progress) -> None:
            if stage is None and event.intercell_flow is not None:
                self.record(event.intercell_flow)
            if self.options.progress:
                done = self.clock.done if self.clock.is_limited else event.done
                best = self.trace[-1][1] if self.trace and self._is_for_flow else None
                self.options.progress(
                    Progress(stage or event.stage, self.clock.seconds, done, best)
                )

        return report

    @property
    def progress(self) -> ProgressCallback | None:
        """The caller's own callback."""
        return self.options.progress

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        """Leave the time that the block takes to compile kernels out of the time limit."""
        before = time.monotonic()
        try:
            yield
        finally:
            loading = min(LOADING_SECONDS, LOADING_SHARE * self.clock.allowed)
            self.clock.began += max(time.monotonic() - before - loading, 0)

    @contextmanager
    def time_share(self, share: float) -> Iterator[None]:
        """Give the block only this share of the time limit."""
        whole = self.clock.allowed
        self.clock.allowed = share * whole
        try:
            yield
        finally:
            self.clock.allowed = whole

    def compile(self, problem: Problem) -> None:
        """Compile or load the annealer's kernels for a problem, once."""
        if (with_queues := bool(problem.queues)) not in self._compiled:
            with self.off_the_clock():
                annealer.prepare(self.progress, with_queues=with_queues)
            self._compiled.add(with_queues)
