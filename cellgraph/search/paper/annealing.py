"""The annealing of the paper's Table 1, and the whole procedure."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx
import numpy as np

from cellgraph.errors import InputError
from cellgraph.model.graph import cell_members, machine_cells
from cellgraph.model.rules import stored_rules
from cellgraph.model.rules.rule_set import check_honoured
from cellgraph.model.rules.shared import Shared
from cellgraph.model.validation import check_count, is_amount, query
from cellgraph.progress import Progress, ProgressCallback
from cellgraph.queries.alternatives import alternative_work
from cellgraph.queries.feasibility import check_layout
from cellgraph.queries.flow import FlowModel, is_routed
from cellgraph.search.options import Clock, SearchOptions
from cellgraph.search.paper.initial import (
    MachineFlows,
    check_changeable,
    check_ordered,
    initial_shares,
)
from cellgraph.search.paper.neighbourhood import Neighbourhood
from cellgraph.search.paper.solution import Change, Solution, write_change

# The rules that this method honours. It refuses any other.
RULES = (Shared,)

SECONDS_BETWEEN_REPORTS = 0.2


class AnnealingStep(NamedTuple):
    """One solution that `anneal` generated. The first is the initial one.

    `best` is the least intercell flow so far.
    """

    seconds: float
    temperature: float
    move: str
    intercell_flow: float
    accepted: bool
    best: float


class Annealing(NamedTuple):
    """A run of `anneal`: its `trace`, with a step for each solution, and what it was `stopped_by`.

    That is the name of a stop criterion, "time_limit", "ctrl_c" or "no_intercell_flow".
    """

    trace: list[AnnealingStep]
    stopped_by: str

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C ended the run."""
        return self.stopped_by == "ctrl_c"


class _Schedule(NamedTuple):
    # The paper's values.
    initial_temperature: float = 50.0
    cooling: float = 0.9
    level_factor: float = 1.0
    # The paper gives no values for these.
    max_solutions: int | None = 10_000
    freezing_temperature: float = 0.01
    min_acceptance: float = 0.01


_DEFAULT = _Schedule()


@query
def anneal(
    layout: nx.DiGraph,
    *,
    cells: int | None = None,
    max_machines: int | None = None,
    flow_model: FlowModel | None = None,
    seed: int = 0,
    initial_temperature: float = _DEFAULT.initial_temperature,
    cooling: float = _DEFAULT.cooling,
    level_factor: float = _DEFAULT.level_factor,
    max_solutions: int | None = _DEFAULT.max_solutions,
    freezing_temperature: float = _DEFAULT.freezing_temperature,
    min_acceptance: float = _DEFAULT.min_acceptance,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> Annealing:
    """Improve a feasible layout in place, by the annealing of Xambre and Vilarinho (2003).

    A neighbour that raises flow inefficiency by `delta` percentage points is accepted with
    probability `exp(-delta / temperature)`. When the run ends, Ctrl-C included, the graph holds
    the best layout found.

    Parameters
    ----------
    layout : networkx.DiGraph
        Its `cell` and `share` attributes are changed.
    cells, max_machines : int, optional
        The most cells, and the most machines in one. By default those that the layout was made for.
    flow_model : {"proportional", "routed"}, optional
        See `intercell_flow`. By default the layout's own.
    seed : int, default 0
        Without a time limit, the same seed gives the same layout.
    initial_temperature : float, default 50
        The paper's T0.
    cooling : float, default 0.9
        What the temperature is multiplied by after each level.
    level_factor : float, default 1
        The paper's K: a level has K solutions for each operation.
    max_solutions : int or None, default 10000
        Stop after generating this many.
    freezing_temperature : float, default 0.01
        Stop when the temperature falls below this.
    min_acceptance : float, default 0.01
        Stop when a level accepts less than this fraction of its solutions.
    time_limit : float, optional
        Stop after this many seconds.
    progress : callable, optional
        Called with a `Progress` on each improvement, and a few times a second.

    Returns
    -------
    Annealing
        A step for each solution, and why the run stopped.

    Raises
    ------
    InputError
        An argument is wrong, or the layout has rules or alternative work that the procedure does
        not know.
    InfeasibleError
        The layout breaks its limits.

    References
    ----------
    A. R. Xambre and P. M. Vilarinho, "A simulated annealing approach for manufacturing cell
    formation with multiple identical machines", European Journal of Operational Research, 2003.

    Examples
    --------
    >>> run = anneal(layout, cells=2, max_machines=3)
    >>> run.trace[1].move, cg.intercell_flow(layout)
    ('machine Saw#1 to cell 2', 10.0)
    """
    options = SearchOptions(seed=seed, time_limit=time_limit, progress=progress)
    clock = Clock(options)
    schedule = _Schedule(
        initial_temperature,
        cooling,
        level_factor,
        max_solutions,
        freezing_temperature,
        min_acceptance,
    )
    _check_schedule(schedule)
    check_changeable(layout)
    cells, max_machines = _limits(layout, cells, max_machines)
    check_ordered(layout)
    if found := alternative_work(layout):
        raise InputError(
            "The paper's method knows only each operation's usual type, and "
            f"{found[0].operation} is on {found[0].machine}. Call allocate first, or use solve "
            "with start."
        )
    check_honoured(stored_rules(layout), "paper", RULES)
    is_routed(layout, flow_model)  # raises if there is no such model
    layout.graph.update(cells=cells, max_machines=max_machines)
    if flow_model:
        layout.graph["flow_model"] = flow_model
    return _Run(layout, options, clock, schedule).run()


def improve(layout: nx.DiGraph, options: SearchOptions) -> Annealing:
    """Anneal a feasible layout in place, within its own limits and on the default schedule."""
    return _Run(layout, options, Clock(options)).run()


def run_paper(G: nx.DiGraph, cells: int, max_machines: int, options: SearchOptions) -> Annealing:
    """Turn a plant into a layout by the whole procedure, in the flow model of `G.graph`.

    `G` is a valid plant with enough machines and room for them, and its shared machines are marked
    `shared`.
    """
    clock = Clock(options)
    shares = initial_shares(G)
    flows = MachineFlows(G, shares)
    grouping = flows.group(flows.cores(cells), max_machines, np.random.default_rng(options.seed))
    write_change(G, Change(shares, grouping))
    G.graph.update(cells=cells, max_machines=max_machines)
    # Setting up the annealing takes about as long as the steps above, and cannot be cut short.
    if clock.seconds > clock.left:
        return Annealing([], "time_limit")
    return _Run(G, options, clock).run()


class _Run:
    def __init__(
        self,
        layout: nx.DiGraph,
        options: SearchOptions,
        clock: Clock,
        schedule: _Schedule = _DEFAULT,
    ) -> None:
        self.layout, self.schedule = layout, schedule
        self.options, self.clock, self.last_report = options, clock, -math.inf
        self.trace: list[AnnealingStep] = []
        self.best, self.best_cut = Change({}, {}), math.inf

    def run(self) -> Annealing:
        """Anneal, and leave the best solution in the graph however that ends."""
        nodes = self.layout.nodes
        names = {
            cell: nodes[first]["cell_name"]
            for cell, (first, *_) in cell_members(self.layout).items()
            if "cell_name" in nodes[first]
        }
        try:
            stopped_by = self._anneal(np.random.default_rng(self.options.seed))
        except KeyboardInterrupt:
            stopped_by = "ctrl_c"
        finally:
            write_change(self.layout, self.best)
            if names:
                for machine, cell in machine_cells(self.layout).items():
                    nodes[machine]["cell_name"] = names.get(cell, str(cell))
        return Annealing(self.trace, stopped_by)

    def _anneal(self, rng: np.random.Generator) -> str:
        """Run the loop of the paper's Table 1, and return the criterion that stopped it."""
        schedule, settings = self.schedule, self.layout.graph
        solution = Solution(self.layout, is_routed(self.layout))
        neighbourhood = Neighbourhood(solution, settings["cells"], settings["max_machines"], rng)
        total_flow = math.fsum(flow for _, _, flow in solution.flows)
        level_length = max(1, round(schedule.level_factor * len(solution.shares)))

        temperature = schedule.initial_temperature
        self._record(solution, temperature, "initial solution", accepted=True)
        while temperature >= schedule.freezing_temperature:
            acceptances = 0
            for _ in range(level_length):
                if reason := self._reason_to_stop():
                    return reason
                before, change = solution.intercell_flow, neighbourhood.generate()
                undo = solution.apply(change)
                delta = 100 * (solution.intercell_flow - before) / total_flow
                accepted = delta <= 0 or rng.random() < math.exp(-delta / temperature)
                self._record(solution, temperature, change.label, accepted)
                if not accepted:
                    solution.apply(undo)
                acceptances += accepted
            if acceptances < schedule.min_acceptance * level_length:
                return "min_acceptance"
            temperature *= schedule.cooling
        return "freezing_temperature"

    def _reason_to_stop(self) -> str | None:
        max_solutions = self.schedule.max_solutions
        if self.best_cut == 0:
            return "no_intercell_flow"
        if max_solutions is not None and len(self.trace) > max_solutions:
            return "max_solutions"
        if self.clock.left == 0:
            return "time_limit"
        return None

    def _record(self, solution: Solution, temperature: float, move: str, accepted: bool) -> None:
        cut, seconds = solution.intercell_flow, self.clock.seconds
        improved = cut < self.best_cut
        if improved:
            self.best, self.best_cut = solution.snapshot(), cut
        self.trace.append(AnnealingStep(seconds, temperature, move, cut, accepted, self.best_cut))
        if self.options.progress and (
            improved or seconds > self.last_report + SECONDS_BETWEEN_REPORTS
        ):
            self.last_report = seconds
            done = min(1.0, max(self._fractions_done(temperature)))
            self.options.progress(Progress("searching", seconds, done, self.best_cut))

    def _fractions_done(self, temperature: float) -> Iterator[float]:
        schedule = self.schedule
        yield self.clock.done or 0.0
        if schedule.max_solutions:
            yield len(self.trace) / schedule.max_solutions
        hottest, coldest = schedule.initial_temperature, schedule.freezing_temperature
        if hottest > coldest:
            yield math.log(hottest / temperature) / math.log(hottest / coldest)


def _check_schedule(schedule: _Schedule) -> None:
    if schedule.max_solutions is not None:
        check_count("max_solutions", schedule.max_solutions, least=0)
    ranges = {
        "initial_temperature": ("above 0", lambda value: value > 0),
        "cooling": ("above 0 and below 1", lambda value: 0 < value < 1),
        "level_factor": ("above 0", lambda value: value > 0),
        "freezing_temperature": ("above 0", lambda value: value > 0),
        "min_acceptance": ("from 0 to 1", lambda value: value <= 1),
    }
    for name, (wanted, is_within) in ranges.items():
        value = getattr(schedule, name)
        if not is_amount(value) or not is_within(value):
            raise InputError(f"{name} is {value!r}. Give a number {wanted}.")


def _limits(layout: nx.DiGraph, cells: int | None, max_machines: int | None) -> tuple[int, int]:
    """Return the limits given, or else the layout's, once the layout is seen to keep them."""
    cells = layout.graph.get("cells") if cells is None else cells
    max_machines = layout.graph.get("max_machines") if max_machines is None else max_machines
    if cells is None or max_machines is None:
        raise InputError(
            "anneal needs a layout and its limits. Call allocate and group_machines first, or "
            "give it cells and max_machines."
        )
    check_count("cells", cells)
    check_count("max_machines", max_machines)
    check_layout(layout, cells=cells, max_machines=max_machines)
    return int(cells), int(max_machines)
