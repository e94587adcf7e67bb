"""One point of a sweep."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from cellgraph.model.floor.positions import parked_machines
from cellgraph.model.graph import cell_members
from cellgraph.model.wording import counted
from cellgraph.queries.changes import bought_machines, moved_machines
from cellgraph.results.result import Result


@dataclass(frozen=True)
class SweepPoint:
    """One combination of limits, and the best layout found within them.

    Attributes
    ----------
    cells : int
        The most cells.
    max_machines : int
        The most machines in a cell.
    extra_machines : int or None
        The most machines to buy; `None` if only a budget limits them.
    result : Result or None
        The best layout; `None` if no layout meets the limits.
    reason : str
        Why no layout meets the limits.
    worth_a_look : bool
        Whether the point is clearly better than every tighter one.
    max_load : float or None
        The most load on a machine; `None` unless the sweep was given values for it.
    max_moves : int or None
        The most machines that move; likewise.
    feasible : bool
        Whether some layout meets the limits.
    intercell_flow, flow_inefficiency : float or None
        The flow between the layout's cells, and its fraction of total flow.

    Examples
    --------
    >>> point = SweepPoint(2, 2, 0, cg.Result(layout))
    >>> point.name, point.intercell_flow, point.largest_cell
    ('2x2', 10.0, 2)
    """

    cells: int
    max_machines: int
    extra_machines: int | None = 0
    result: Result | None = None
    reason: str = ""
    worth_a_look: bool = False
    max_load: float | None = None
    max_moves: int | None = None
    # These are fields, since `pandas.DataFrame` makes no column of a property.
    feasible: bool = field(init=False)
    intercell_flow: float | None = field(init=False)
    flow_inefficiency: float | None = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "feasible", self.result is not None)
        for name in ("intercell_flow", "flow_inefficiency"):
            object.__setattr__(self, name, getattr(self.result, name) if self.result else None)

    @property
    def name(self) -> str:
        """Such as `3x4`, `3x4+1` with an extra machine, `3x4@85` with a reserve, or `3x4-move2`.

        The point's folder has this name.
        """
        extra = f"+{self.extra_machines}" if self.extra_machines else ""
        reserve = f"@{100 * self.max_load:.10g}" if self.max_load and self.max_load < 1 else ""
        moves = "" if self.max_moves is None else f"-move{self.max_moves}"
        return f"{self.cells}x{self.max_machines}{extra}{reserve}{moves}"

    @property
    def aims_at_travel(self) -> bool:
        """Whether the layout's moves were chosen for least path travel, and not intercell flow."""
        return self.max_moves is not None and bool(self.result and self.result._comparison.plan)

    @property
    def total_path_travel(self) -> float | None:
        """The metres along paths, with the doors, if the layout has a floor plan."""
        plan = self.result._comparison.plan if self.result else None
        return plan.total_path_travel if plan else None

    @property
    def proven_optimal(self) -> bool | None:
        """Whether no layout within the limits does better, by what the sweep compares."""
        return self.result.proven_optimal and not self.aims_at_travel if self.result else None

    @property
    def moves(self) -> int | None:
        """The machines that the layout moves."""
        return len(moved_machines(self.result)) if self.result else None

    @property
    def cells_used(self) -> int | None:
        """The cells that hold a machine."""
        return len(cell_members(self.result.layout)) if self.result else None

    @property
    def largest_cell(self) -> int | None:
        """The machines in the layout's largest cell."""
        if not self.result:
            return None
        return max(map(len, cell_members(self.result.layout).values()), default=0)

    @property
    def machines_bought(self) -> int | None:
        """The machines that the layout buys."""
        return len(bought_machines(self.result)) if self.result else None

    def summary(self) -> dict[str, Any]:
        """Return the point as a row of `sweep.csv`. An infeasible point's figures are `None`.

        Returns
        -------
        dict
            By column.

        Examples
        --------
        >>> SweepPoint(2, 2, 0, cg.Result(layout)).summary()["intercell_flow"]
        10.0
        """
        return {
            "cells": self.cells,
            "max_machines": self.max_machines,
            "extra_machines": self.extra_machines,
            **({} if self.max_load is None else {"max_load": self.max_load}),
            **({} if self.max_moves is None else {"max_moves": self.max_moves}),
            "feasible": self.feasible,
            **({} if self.max_moves is None else self._of_moves()),
            "intercell_flow": self.intercell_flow,
            "flow_inefficiency": self.flow_inefficiency,
            "lower_bound": self.result.lower_bound if self.result else None,
            "proven_optimal": self.proven_optimal,
            "cells_used": self.cells_used,
            "largest_cell": self.largest_cell,
            "machines_bought": self.machines_bought,
            "worth_a_look": self.worth_a_look,
            "folder": self.name if self.result else None,
            "reason": self.reason,
        }

    def _of_moves(self) -> dict[str, float | None]:
        figures = self.result._comparison.travels() if self.result else {}
        return {
            "moves": self.moves,
            **{key: figures.get(key) for key in ("path_travel", "door_path_travel")},
            "total_path_travel": self.total_path_travel,
            "current_total_path_travel": todays_path_travel([self]),
        }


def todays_path_travel(points: Iterable[SweepPoint]) -> float | None:
    """Return today's path travel: the least, since each point allocates today's work anew."""
    plans = (point.result._comparison.todays_plan for point in points if point.result)
    known = (plan.total_path_travel for plan in plans if plan)
    return min((metres for metres in known if metres is not None), default=None)


def parking_doubts(points: Iterable[SweepPoint]) -> list[str]:
    """Say so if today's machines still stand where a template has parked them."""
    plans = (point.result._comparison.todays_plan for point in points if point.result)
    if (plan := next(filter(None, plans), None)) and (parked := parked_machines(plan.layout)):
        return [
            f"Today's plan is not real: it has {counted(len(parked), 'machine')} at made-up places."
        ]
    return []
