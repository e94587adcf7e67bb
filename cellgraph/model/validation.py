"""Checks that a graph, perhaps built by hand, has the attributes of a plant."""

import inspect
import json
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import wraps
from numbers import Integral, Real
from typing import Any, Concatenate, ParamSpec, Protocol, TypeVar

import networkx as nx

from cellgraph.errors import InputError, did_you_mean
from cellgraph.model.wording import listing

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

# What an operation carries for lead time. Only lead time checks these, since a user's own graph
# may have such names for something else.
BATCH_FIGURES = ("batches", "batch_size", "setup_usage")
_DOOR_FLOWS = ("receiving_flow", "shipping_flow")
# The numbers that an operation may have beside its usage.
AMOUNTS = (*BATCH_FIGURES, *_DOOR_FLOWS)
_BY_TYPE = ("alternatives", "alternative_setups")


class HasLayout(Protocol):
    """A `Result`, which this package cannot import."""

    @property
    def layout(self) -> nx.DiGraph: ...


def is_amount(value: Any) -> bool:
    """Tell whether `value` is a finite number, zero or more."""
    is_number = type(value) is float or (isinstance(value, Real) and not isinstance(value, bool))
    try:
        return is_number and math.isfinite(value) and value >= 0
    except OverflowError:  # an integer that no float holds
        return False


def is_number(value: Any) -> bool:
    """Tell whether `value` is a finite number, of either sign."""
    return isinstance(value, Real) and not isinstance(value, bool) and is_amount(abs(value))


def is_count(value: Any) -> bool:
    """Tell whether `value` is a whole number, zero or more."""
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= 0


def check_count(name: str, value: Any, *, least: int = 1, most: float = math.inf) -> None:
    """Raise `InputError` unless an argument is a whole number from `least` to `most`."""
    if not is_count(value) or not least <= value <= most:
        limit = f" to {most:,}" if most < math.inf else ""
        raise InputError(f"{name} is {value!r}. Give a whole number from {least:,}{limit}.")


def check_choice(noun: str, value: Any, choices: Sequence[str]) -> None:
    """Raise `InputError` unless an argument is one of the choices."""
    if value not in choices:
        hint, quoted = did_you_mean(str(value), choices), [f"'{each}'" for each in choices]
        raise InputError(f"Unknown {noun} {value!r}.{hint} Choose {listing(quoted, 'or')}.")


def validate(G: nx.DiGraph) -> None:
    """Raise `InputError` with every node and edge that a plant or layout cannot have."""
    _check_class(G)
    faults = [*_node_faults(G), *_home_faults(G), *_edge_faults(G)]
    if faults:
        raise InputError(*faults)


def graph_of(source: Any) -> Any:
    """Return a `Result`'s layout, and anything else as it is."""
    layout = getattr(source, "layout", None)
    return layout if isinstance(layout, nx.Graph) else source


def query(
    function: Callable[Concatenate[nx.DiGraph, Arguments], Answer],
) -> Callable[Concatenate[nx.DiGraph | HasLayout, Arguments], Answer]:
    """Let a function of a graph take a `Result` too, and explain a graph that it trips over.

    That spares validating the whole graph at every call.
    """
    first = next(iter(inspect.signature(function).parameters))

    @wraps(function)
    def guarded(*arguments: Any, **options: Any) -> Answer:
        G = graph_of(arguments[0] if arguments else options.pop(first, None))
        _check_class(G)
        try:
            return function(G, *arguments[1:], **options)
        except (KeyError, TypeError, AttributeError, json.JSONDecodeError):
            validate(G)
            raise

    return guarded


def _check_class(G: Any) -> None:
    if not isinstance(G, nx.DiGraph) or G.is_multigraph():
        raise InputError(
            f"A plant is a networkx.DiGraph, not a {type(G).__name__}. "
            "Make one with read_plant or PlantBuilder."
        )


def _node_faults(G: nx.DiGraph) -> Iterator[str]:
    for node, data in G.nodes(data=True):
        kind = data.get("kind")
        if kind not in ("operation", "machine"):
            yield f"Node {node!r} has kind {kind!r}. Set it to 'operation' or 'machine'."
        elif not isinstance(data.get("machine_type"), str):
            yield f"Node {node!r} has machine_type {data.get('machine_type')!r}. Give it a string."
        elif kind == "machine":
            if "cell" in data and not is_count(data["cell"]):
                yield f"Machine {node!r} has cell {data['cell']!r}. Number the cells 1, 2, ..."
        elif not is_amount(data.get("usage")):
            yield f"Operation {node!r} has usage {data.get('usage')!r}. Give a number from 0."
        elif "visits" in data and not (is_amount(data["visits"]) and "part" in data):
            yield f"Operation {node!r} has visits. Give it a part, and visits a number from 0."
        elif wrong := [key for key in _DOOR_FLOWS if not is_amount(data.get(key, 0.0))]:
            yield f"Operation {node!r} has {wrong[0]} {data[wrong[0]]!r}. Give a number from 0."
        elif wrong := [key for key in _BY_TYPE if key in data and not _is_by_type(data, key)]:
            yield (
                f"Operation {node!r} has {wrong[0]} {data[wrong[0]]!r}. Give JSON text "
                """with the usage on each other type, as in '{"Old lathe": 0.6}'."""
            )


def _home_faults(G: nx.DiGraph) -> Iterator[str]:
    homes = defaultdict(set)
    for node, home in nx.get_node_attributes(G, "home_cell").items():
        if not is_count(home):
            yield f"Operation {node!r} has home_cell {home!r}. Give the number of a cell."
        elif "part" in G.nodes[node]:
            homes[str(G.nodes[node]["part"])].add(home)
    for part, cells in homes.items():
        if len(cells) > 1:
            yield f"Part {part!r} has several home cells. Give all its operations one home_cell."


def _is_by_type(operation: dict[str, Any], key: str) -> bool:
    try:
        usages = json.loads(operation[key])
    except (TypeError, ValueError, RecursionError):
        return False
    return (
        isinstance(usages, dict)
        and operation["machine_type"] not in usages
        and all(map(is_amount, usages.values()))
    )


def _edge_faults(G: nx.DiGraph) -> Iterator[str]:
    kinds = dict(G.nodes(data="kind"))
    expected = {"flow": ("operation", "flow"), "allocation": ("machine", "share")}
    for source, target, data in G.edges(data=True):
        kind = data.get("kind")
        if kind not in expected:
            fault = f"has kind {kind!r}. Set it to 'flow' or 'allocation'."
        else:
            target_kind, amount = expected[kind]
            if kinds[source] != "operation" or kinds[target] != target_kind:
                fault = f"has kind '{kind}', so it must run from operation to {target_kind}."
            elif not is_amount(data.get(amount)):
                fault = f"has {amount} {data.get(amount)!r}. Give a number from 0."
            else:
                continue
        yield f"Edge {source!r} -> {target!r} {fault}"
