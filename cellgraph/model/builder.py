"""Making a plant in code."""

import json
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any, Self

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.graph import add_machine
from cellgraph.model.units import minimum_units
from cellgraph.model.validation import is_amount, is_count

# Far above any real plant. A count beyond it means that times and capacity differ in their unit.
MOST_UNITS = 100_000

Step = str | tuple[str, float] | Mapping[str, float]


class PlantBuilder:
    """Collects operations, flows and machines, and builds the plant's graph.

    `usage` is a fraction of one machine's capacity, and may exceed 1.

    Parameters
    ----------
    name : str, optional
        The plant's name, for titles.

    Examples
    --------
    >>> plant = (
    ...     PlantBuilder()
    ...     .route("Shaft", [("Saw", 0.2), ("Lathe", 1.4)], flow=120)
    ...     .machines("Saw", 2)
    ...     .build()
    ... )
    >>> list(plant)
    ['Shaft:1', 'Shaft:2', 'Saw#1', 'Saw#2', 'Lathe#1', 'Lathe#2']
    """

    def __init__(self, name: str = "") -> None:
        self._name = name
        self._operations: dict[str, dict[str, Any]] = {}
        self._flows: dict[tuple[str, str], float] = {}
        self._units: dict[str, int] = {}

    def operation(
        self,
        name: str,
        machine_type: str,
        usage: float = 0.0,
        *,
        part: str | None = None,
        step: float | None = None,
        visits: float | None = None,
        alternatives: Mapping[str, float] | None = None,
    ) -> Self:
        """Add an operation.

        Parameters
        ----------
        name : str
            Its node id.
        machine_type : str
            The type that usually does it.
        usage : float, default 0
            The fraction of one such machine's capacity that it takes.
        part : str, optional
            The part that it is a step of.
        step : float, optional
            Its number in the part's routing.
        visits : float, optional
            For a part whose order of steps is unknown, as in an incidence matrix: this much flow
            crosses when the operation is done outside its part's home cell.
        alternatives : dict, optional
            Its usage on each other type that can do it.

        Returns
        -------
        PlantBuilder
            This builder, so that calls can be chained.

        Raises
        ------
        InputError
            The name is taken, or a figure is no number from 0.

        Examples
        --------
        >>> builder = PlantBuilder().operation("turn", "Lathe", 0.4, alternatives={"Old": 0.6})
        >>> builder.build().nodes["turn"]["alternatives"]
        '{"Old": 0.6}'
        """
        name = str(name)
        if name in self._operations:
            raise InputError(f"Operation '{name}' is added twice. Give each its own name.")
        data = {
            "kind": "operation",
            "bipartite": 0,
            "machine_type": str(machine_type),
            "usage": _amount(usage, "usage", name),
        }
        if part is not None:
            data["part"] = str(part)
        if step is not None:
            number = _amount(step, "step", name)
            data["step"] = int(number) if number.is_integer() else number
        if visits is not None:
            if part is None:
                raise InputError(f"Operation '{name}' has visits but no part. Give it a part.")
            data["visits"] = _amount(visits, "visits", name)
        if usages := _alternative_usages(alternatives, str(machine_type), name):
            data["alternatives"] = json.dumps(usages, ensure_ascii=False)
        self._operations[name] = data
        return self

    def flow(self, source: str, target: str, flow: float) -> Self:
        """Add flow from one operation to another. Flows between the same two add up.

        Parameters
        ----------
        source, target : str
            The operations, which may be added later.
        flow : float
            Trips or pieces in the period.

        Returns
        -------
        PlantBuilder
            This builder, so that calls can be chained.

        Raises
        ------
        InputError
            The flow is no number from 0.

        Examples
        --------
        >>> builder = PlantBuilder().operation("cut", "Saw").operation("turn", "Lathe")
        >>> cg.total_flow(builder.flow("cut", "turn", 40).build())
        40.0
        """
        pair = str(source), str(target)
        self._flows[pair] = self._flows.get(pair, 0.0) + _amount(flow, "flow", pair[0])
        return self

    def route(self, part: str, steps: Iterable[Step], flow: float = 1.0) -> Self:
        """Add a part's steps as `part:1`, `part:2`, ... and join them.

        Parameters
        ----------
        part : str
            The part's name.
        steps : iterable
            For each step `(machine_type, usage)`; a type alone, for a usage of 0; or a dict of
            usage by type whose first type is the usual one.
        flow : float, default 1
            The flow from each step to the next.

        Returns
        -------
        PlantBuilder
            This builder, so that calls can be chained.

        Raises
        ------
        InputError
            The part is added twice, a step has another form, or a figure is no number from 0.

        Examples
        --------
        >>> steps = [("Saw", 0.2), {"New lathe": 0.4, "Old lathe": 0.6}]
        >>> cg.machines(PlantBuilder().route("Pin", steps, flow=50).build())
        ['Saw#1', 'New lathe#1', 'Old lathe#1']
        """
        is_table = isinstance(steps, Mapping) or hasattr(steps, "columns")
        if is_table or isinstance(steps, str | set) or not isinstance(steps, Iterable):
            raise InputError(
                f"Part '{part}' has steps of the type {type(steps).__name__}. Give a list in their "
                'order, such as ["Saw", "Lathe"] or [("Saw", 0.2), ("Lathe", 0.6)].'
            )
        names = []
        for step, stated in enumerate(steps, 1):
            names.append(f"{part}:{step}")
            usual, *others = _types_of_step(stated, names[-1])
            self.operation(names[-1], *usual, part=part, step=step, alternatives=dict(others))
        for source, target in pairwise(names):
            self.flow(source, target, flow)
        return self

    def machines(self, machine_type: str, units: int) -> Self:
        """State how many units a type has. Other types get the fewest that carry their load.

        Parameters
        ----------
        machine_type : str
            The type.
        units : int
            How many identical machines it has.

        Returns
        -------
        PlantBuilder
            This builder, so that calls can be chained.

        Raises
        ------
        InputError
            `units` is no whole number from 1.

        Examples
        --------
        >>> cg.machines(PlantBuilder().machines("Saw", 2).build())
        ['Saw#1', 'Saw#2']
        """
        if not is_count(units) or units < 1:
            raise InputError(f"'{machine_type}' has {units!r} units. Give a whole number from 1.")
        self._units[str(machine_type)] = int(units)
        return self

    def build(self) -> nx.DiGraph:
        """Return the plant.

        Returns
        -------
        networkx.DiGraph
            A new graph of operations, flows and machines.

        Raises
        ------
        InputError
            A flow names an operation that was not added, or a type has absurdly many units.

        Examples
        --------
        >>> list(PlantBuilder().operation("cut", "Saw", 0.2).build())
        ['cut', 'Saw#1']
        """
        unknown = {name for pair in self._flows for name in pair} - self._operations.keys()
        if unknown:
            raise InputError(
                *(f"A flow names operation '{name}'. Add it first." for name in sorted(unknown))
            )
        plant = nx.DiGraph(name=self._name) if self._name else nx.DiGraph()
        plant.add_nodes_from(self._operations.items())
        if any(isinstance(data.get("step"), float) for data in self._operations.values()):
            # Graph writers need one type per attribute.
            for name, step in nx.get_node_attributes(plant, "step").items():
                plant.nodes[name]["step"] = float(step)
        plant.add_edges_from(
            (source, target, {"kind": "flow", "flow": flow})
            for (source, target), flow in self._flows.items()
        )
        add_units(plant, minimum_units(plant) | self._units)
        return plant


def add_units(G: nx.DiGraph, units: dict[str, int]) -> None:
    """Add the machine nodes of types that have none yet."""
    for machine_type, count in units.items():
        if count > MOST_UNITS:
            raise InputError(
                f"'{machine_type}' would have {count:,} units, and the limit is {MOST_UNITS:,}. "
                "Check that times and capacity share one unit and one period."
            )
        for unit in range(1, count + 1):
            add_machine(G, machine_type, unit)


def _amount(value: float, what: str, operation: str) -> float:
    if not is_amount(value):
        raise InputError(f"Operation '{operation}' has {what} {value!r}. Give a number from 0.")
    return float(value)


def _types_of_step(step: Any, operation: str) -> list[tuple[str, float]]:
    match step:
        case str(name) | [name] if str(name):
            return [(name, 0.0)]
        case [name, usage]:
            return [(name, usage)]
        case Mapping() if step:
            return list(step.items())
    raise InputError(f"Operation '{operation}' is {step!r}. Give a machine type, or (type, usage).")


def _alternative_usages(alternatives: Any, usual: str, operation: str) -> dict[str, float]:
    try:
        stated = {} if alternatives is None else dict(alternatives)
    except (TypeError, ValueError):
        raise InputError(
            f"Operation '{operation}' has alternatives {alternatives!r}. "
            'Give each other type its usage, as in {"Old lathe": 0.6}.'
        ) from None
    usages = {str(name): _amount(usage, "usage", operation) for name, usage in stated.items()}
    if usual in usages:
        raise InputError(
            f"Operation '{operation}' has its usual type '{usual}' as an alternative. Name it once."
        )
    return usages
