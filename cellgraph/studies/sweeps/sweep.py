"""Solving one plant under many limits."""

import time
from collections.abc import Iterator
from concurrent.futures import Executor, as_completed
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import networkx as nx

from cellgraph.errors import InfeasibleError, InputError
from cellgraph.files import StrPath
from cellgraph.model.floor.hall import Floor, FloorSource
from cellgraph.model.graph import machines
from cellgraph.model.rules import Rules
from cellgraph.model.rules.rule_set import RulesSource, as_rules
from cellgraph.progress import Progress, ProgressCallback
from cellgraph.queries.flow import FlowModel
from cellgraph.results.result import Result
from cellgraph.results.sweep_point import SweepPoint
from cellgraph.studies.output_folder import input_files
from cellgraph.studies.run import CtrlC, Options
from cellgraph.studies.solve import solve_with
from cellgraph.studies.steps.layout_sources import LayoutSource, read_given_layout
from cellgraph.studies.steps.methods import Method, check_method
from cellgraph.studies.steps.preparation import as_plant
from cellgraph.studies.steps.relocating import keeps_todays_places
from cellgraph.studies.steps.study import Study, prepare_study
from cellgraph.studies.sweeps.folder import SweepFolder, fingerprint
from cellgraph.studies.sweeps.grid import (
    Loads,
    Values,
    common_rules,
    counts_of,
    grid,
    improved_by,
    mark_worth_a_look,
    rules_at,
)


class SweepInterrupted(KeyboardInterrupt):
    """The `KeyboardInterrupt` that ends a sweep. `points` holds those that were finished."""

    def __init__(self, points: list[SweepPoint]) -> None:
        super().__init__()
        self.points = points


def sweep(
    plant: nx.Graph | Result,
    *,
    cells: Values = None,
    max_machines: Values = None,
    extra_machines: Values = None,
    max_load: Loads = None,
    max_moves: Values = None,
    method: Method = "fast",
    flow_model: FlowModel = "proportional",
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int | None = None,
    rules: RulesSource = None,
    current: LayoutSource | None = None,
    floor: FloorSource = None,
    out: StrPath | None = None,
    executor: Executor | None = None,
    progress: ProgressCallback | None = None,
) -> list[SweepPoint]:
    """Solve a plant for every combination of cell count, cell size, purchases, reserve and moves.

    A looser point is never worse than a tighter one: it takes over that layout if its own search
    did worse.

    Parameters
    ----------
    plant : networkx.Graph or Result
        As for `solve`.
    cells, max_machines : int or iterable of int, optional
        One value or several. If one is left out, it is chosen to suit each value of the other.
    extra_machines : int or iterable of int, optional
        In place of the rule of that name.
    max_load : float or iterable of float, optional
        In place of the rule of that name, for the types that have no limit of their own.
    max_moves : int or iterable of int, optional
        In place of the rule of that name. If `current` has positions, the moves are chosen for
        least path travel, and the points are compared by that.
    floor : Floor or path, optional
        The hall for those moves; an open floor by default.
    method, flow_model, seed, jobs, rules, current, progress : optional
        As for `solve`.
    time_limit : float, optional
        Seconds for each point.
    out : str or path, optional
        A folder that gets each point as it finishes, and `sweep.csv`. Points that it holds are not
        solved again.
    executor : concurrent.futures.Executor, optional
        Such as Dask's `client.get_executor()`. Each point then uses one core, unless `jobs` says
        otherwise.

    Returns
    -------
    list of SweepPoint
        In the order of the grid, the infeasible ones too.

    Raises
    ------
    InputError
        An argument cannot be used, or `out` holds another sweep or files in the way.
    SweepInterrupted
        Ctrl-C was pressed. Its `points` are those that were finished.

    Examples
    --------
    >>> for point in sweep(plant, cells=2, max_machines=[1, 2, 4]):
    ...     print(point.name, point.feasible, point.intercell_flow)
    2x1 False None
    2x2 True 10.0
    2x4 True 0.0
    """
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor is {executor!r}. Give a concurrent.futures.Executor, or jobs.")
    if isinstance(current, Iterator):
        current = list(current)  # it is read twice, and NetworkX often yields its partitions
    options = Options(
        method=method,
        flow_model=flow_model,
        seed=seed,
        time_limit=time_limit,
        jobs=1 if jobs is None and executor else jobs,
        progress=progress,
    )
    plant = as_plant(plant)
    rules_file, rules = rules, as_rules(rules)
    moves = counts_of("max_moves", rules.max_moves if max_moves is None and floor else max_moves, 0)
    if moves:
        rules = replace(rules, max_moves=moves[-1])
    study = prepare_study(plant, options, rules, current, None, floor)
    hall = _hall_for_moves(study, moves)
    in_cells = sum(not study.plant.nodes[m].get("shared") for m in machines(study.plant))
    points = grid(
        cells, max_machines, extra_machines, max_load, moves, study.rules, in_cells, study.today
    )
    for stated in {rules_at(point, study.rules) for point in points}:
        check_method(options, study.plant, stated)
    folder = None
    if out is not None:
        common = {"rules": common_rules(points, study.rules).to_dict()}
        if hall is not None and study.today is not None:
            common |= {"floor": hall.to_dict(), "current": {"positions": fingerprint(study.today)}}
        inputs = input_files((), [rules_file, current, floor])
        folder = SweepFolder(Path(out), options.settings() | common, study.plant, points, inputs)

    # A worker may be on another computer, which has neither today's file nor the callback.
    today = None if current is None else read_given_layout(current, plant, "current").graph
    solve_point = partial(
        _solve_point,
        plant,
        options=replace(options, progress=None),
        rules=study.rules,
        current=today,
        floor=hall,
    )
    done, futures = _FinishedPoints(points, folder, progress), []
    try:
        waiting = done.resume()
        if executor is None:
            for point in waiting:
                done.add(solve_point(point, options=replace(options, progress=done.report)))
        else:
            futures = [executor.submit(solve_point, point) for point in waiting]
            for future in as_completed(futures):
                done.add(future.result())
    except KeyboardInterrupt:
        raise SweepInterrupted(done.finished()) from None
    finally:
        for future in futures:
            future.cancel()
    if folder:
        folder.write_table(done.finished())
    return done.finished()


def _hall_for_moves(study: Study, moves: list[int]) -> Floor | None:
    """Return the floor on which the moves are chosen, if the sweep is over real moves."""
    if moves and keeps_todays_places(study.rules, study.today):
        return study.floor or Floor()
    if study.floor is not None:
        raise InputError(
            "A sweep takes a floor only to choose moves in it. Give --max-moves, such as 0:8, and "
            "--current with each machine's x and y; or arrange a point afterwards."
        )
    return None


def _solve_point(
    plant: nx.DiGraph,
    point: SweepPoint,
    options: Options,
    rules: Rules,
    current: nx.DiGraph | None,
    floor: Floor | None,
) -> SweepPoint:
    options = replace(options, cells=point.cells, max_machines=point.max_machines)
    try:
        result = solve_with(plant, options, rules_at(point, rules), current, None, floor)
    except InfeasibleError as error:
        return replace(point, reason=" ".join(error.faults))
    return replace(point, result=result)


@dataclass
class _FinishedPoints:
    """The finished points, none worse than a tighter one, and saved if there is a folder."""

    _points: list[SweepPoint]
    _folder: SweepFolder | None
    _progress: ProgressCallback | None
    _done: dict[str, SweepPoint] = field(default_factory=dict)
    _began: float = field(default_factory=time.monotonic)

    def resume(self) -> list[SweepPoint]:
        """Take in the points that the folder holds, and return the others."""
        for point in self._points:
            if saved := self._folder and self._folder.load(point):
                self.add(saved, is_saved=True)
        self.report()
        return [point for point in self._points if point.name not in self._done]

    def add(self, new: SweepPoint, *, is_saved: bool = False) -> None:
        """Take in a point. One whose search was cut short is not finished, and ends the sweep."""
        if new.result and new.result.interrupted:
            raise KeyboardInterrupt
        ctrl_c = CtrlC()
        with ctrl_c.deferred():
            for point in list(improved_by(new, self._done.values())):
                self._done[point.name] = point
                if self._folder and not (is_saved and point is new):
                    self._folder.save(point)
            if self._folder and not is_saved:
                self._folder.write_table(self.finished())
        if ctrl_c.pressed:
            raise KeyboardInterrupt
        self.report()

    def finished(self) -> list[SweepPoint]:
        """Return the finished points, in the order of the grid."""
        return mark_worth_a_look([self._done[p.name] for p in self._points if p.name in self._done])

    def report(self, within: Progress | None = None) -> None:
        """Report the sweep's progress. `within` is the progress of the point being solved."""
        if self._progress:
            stage = "compiling" if within and within.stage == "compiling" else "searching"
            done = (len(self._done) + ((within and within.done) or 0)) / len(self._points)
            self._progress(Progress(stage, time.monotonic() - self._began, done, None))
