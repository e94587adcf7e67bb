"""What a study returns."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import networkx as nx

import cellgraph
from cellgraph.model.conditions import stored_conditions
from cellgraph.model.floor.hall import stored_floor
from cellgraph.model.formats import format_version
from cellgraph.model.graph import SETTINGS, assumptions, cell_members, doubts, machines, operations
from cellgraph.model.rules import stored_rules
from cellgraph.model.tolerance import TOLERANCE
from cellgraph.queries import flow
from cellgraph.queries.changes import knows_origins, moved_machines
from cellgraph.queries.families import GroupingQuality, grouping_quality
from cellgraph.results.comparison import Comparison
from cellgraph.results.decision import Decision, make_decision
from cellgraph.results.notebook import notebook_html
from cellgraph.results.tables import file_stem, result_tables
from cellgraph.simulation.lead_times import report_unit


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A layout, and how it was found. Its figures are queries on `layout`, made on first use.

    Whatever takes a layout takes a result too. A notebook shows its figures and its picture.

    Attributes
    ----------
    layout : networkx.DiGraph
        The plant with cells and allocation filled in; `layout.graph` has the settings.
    lower_bound : float
        No layout under the same limits and rules has less intercell flow.
    seconds : float
        The time taken.
    trace : tuple
        `(seconds, intercell flow)` each time the best layout improved; or its lead time or
        grouping efficacy, where that is the objective.
    interrupted : bool
        Whether Ctrl-C ended the search.
    current : networkx.DiGraph or None
        Today's layout as it was scored, if one was given.
    violations : tuple of str
        The constraints that an evaluated layout breaks. A solved one breaks none.
    advice : tuple of str
        Suggestions for the person who asked.

    Examples
    --------
    >>> Result(layout)
    <Result: intercell_flow=10, total_flow=80, lower_bound=0, proven_optimal=False>
    """

    layout: nx.DiGraph
    lower_bound: float = 0.0
    seconds: float = 0.0
    trace: tuple[tuple[float, float], ...] = ()
    interrupted: bool = False
    current: nx.DiGraph | None = None
    violations: tuple[str, ...] = ()
    advice: tuple[str, ...] = ()

    def __repr__(self) -> str:
        names = ["intercell_flow", "total_flow", "lower_bound"]
        figures = {name: getattr(self, name) for name in names}
        if self.objective == "efficacy":
            figures = {"grouping_efficacy": self.grouping.grouping_efficacy}
        elif self.objective == "lead-time" and self.lead_time is not None:
            figures = {"lead_time": self.lead_time, "intercell_flow": self.intercell_flow}
        if self.travel is not None:
            figures["travel"] = self.travel
        listed = ", ".join(f"{name}={value:g}" for name, value in figures.items())
        return f"<Result: {listed}, proven_optimal={self.proven_optimal}>"

    def _repr_html_(self) -> str:
        remarks = [*doubts(self.layout), *self.violations, *self.advice]
        return notebook_html(self._comparison, self._decision, remarks)

    @cached_property
    def _decision(self) -> Decision:
        return make_decision(self)

    @cached_property
    def _comparison(self) -> Comparison:
        return Comparison(self.layout, self.current)

    @cached_property
    def tables(self) -> dict[str, dict[str, list[Any]]]:
        """Every table by the name of its CSV file, as a list for each column.

        `pandas.DataFrame` and `polars.DataFrame` take one as it is.

        >>> Result(layout).tables["cell_flow"]
        {'from_cell': ['1'], 'to_cell': ['2'], 'flow': [10.0]}
        """
        return {file_stem(name): table.by_column() for name, table in result_tables(self).items()}

    @property
    def objective(self) -> str:
        """What the layout was made for: "flow", "lead-time" or "efficacy"."""
        return self.layout.graph.get("objective", "flow")

    @cached_property
    def grouping(self) -> GroupingQuality:
        """The layout's `grouping_quality`."""
        return grouping_quality(self.layout)

    @property
    def intercell_flow(self) -> float:
        """The flow between cells, in the layout's flow model."""
        return self._comparison.intercell_flow

    @property
    def total_flow(self) -> float:
        """All flow between operations."""
        return self._comparison.total_flow

    @property
    def flow_inefficiency(self) -> float:
        """Intercell flow as a fraction of total flow."""
        return self._comparison.flow_inefficiency

    @property
    def proven_optimal(self) -> bool:
        """Whether the layout is feasible and meets `lower_bound`; for efficacy, if that is 1."""
        if self.objective == "lead-time":
            return False
        if self.objective == "efficacy":
            return not self.violations and self.grouping.grouping_efficacy == 1
        return not self.violations and meets_bound(self.intercell_flow, self.lower_bound)

    @property
    def lead_time(self) -> float | None:
        """The mean of `lead_times`, or `None` if the layout has none."""
        times = self._comparison.lead_time.times
        return times.mean if times else None

    @property
    def travel(self) -> float | None:
        """The rectilinear metres between machines, or `None` without a floor plan."""
        return self._of_plan("travel")

    @property
    def door_travel(self) -> float | None:
        """The rectilinear metres to and from the doors, or `None` without a floor plan."""
        return self._of_plan("door_travel")

    @property
    def path_travel(self) -> float | None:
        """The metres along paths between machines; `None` also if a trip has no path."""
        return self._of_plan("path_travel")

    @property
    def door_path_travel(self) -> float | None:
        """The metres along paths to and from the doors; `None` also if a trip has no path."""
        return self._of_plan("door_path_travel")

    def _of_plan(self, figure: str) -> float | None:
        plan = self._comparison.plan
        return getattr(plan, figure) if plan else None

    @cached_property
    def _other_flows(self) -> dict[str, float]:
        own = "routed" if flow.is_routed(self.layout) else "proportional"
        by_model = {
            f"intercell_flow_{model}": (
                self.intercell_flow if model == own else flow.intercell_flow(self.layout, model)
            )
            for model in flow.FLOW_MODELS
        }
        return by_model | {"shared_flow": flow.shared_flow(self.layout)}

    @property
    def _grouping_figures(self) -> dict[str, float]:
        if self.objective != "efficacy":
            return {}
        return {"grouping_efficacy": self.grouping.grouping_efficacy} | self.grouping._asdict()

    def summary(self) -> dict[str, Any]:
        """Return the figures and settings, as `summary.json` holds them.

        Returns
        -------
        dict
            Plain values, which JSON takes.

        Examples
        --------
        >>> Result(layout).summary()["cells_used"]
        2
        """
        layout, comparison = self.layout, self._comparison
        summary = {
            **self._grouping_figures,
            "intercell_flow": self.intercell_flow,
            "total_flow": self.total_flow,
            "flow_inefficiency": self.flow_inefficiency,
            "lower_bound": self.lower_bound,
            "proven_optimal": self.proven_optimal,
            **self._other_flows,
            **comparison.travels(),
            **comparison.lead_time.figures(),
            "lead_time_change": comparison.lead_time_change
            and comparison.lead_time_change.figures(),
            "time_unit": report_unit(layout)[0],
            "measured_lead_time": layout.graph.get("measured_lead_time"),
            "feasible": not self.violations,
            "violations": list(self.violations),
            "operations": len(operations(layout)),
            "machines": len(machines(layout)),
            "cells_used": len(cell_members(layout)),
            **{key: layout.graph.get(key) for key in SETTINGS},
            "objective": self.objective,
            "rules": stored_rules(layout).to_dict(),
            "conditions": asdict(stored_conditions(layout)),
            "seconds": self.seconds,
            "interrupted": self.interrupted,
            "doubts": doubts(layout),
            "assumptions": assumptions(layout),
            "advice": list(map(str, self.advice)),
            "version": cellgraph.__version__,
            "format_version": format_version(layout),
        }
        if knows_origins(layout):
            summary["moves"] = len(moved_machines(layout))
        if "floor" in layout.graph:
            summary["floor"] = stored_floor(layout).to_dict()
        for name, baseline in comparison.baselines.items():
            summary[name] = comparison.figures_of(baseline)
        return summary


def meets_bound(cut: float, bound: float) -> bool:
    """Tell whether `cut` equals `bound`, to the precision of the solvers."""
    return cut - bound <= TOLERANCE * cut + 1e-12
