"""The report's first screen: the headline figures, and which machines stand where."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from cellgraph.model.wording import amount, change, counted, length, percent
from cellgraph.queries.changes import bought_machines, knows_origins, moved_machines
from cellgraph.results.comparison import Comparison, travel_change
from cellgraph.results.result import Result
from cellgraph.viz.diagrams.cards import machine_cards
from cellgraph.viz.scene import SHARED_TITLE, Scene

# A bound further below the cut than this says more about the bound than about the layout.
WIDEST_TELLING_GAP = 0.25


class Figure(NamedTuple):
    """A headline figure, and what it means."""

    value: str
    meaning: str


class Group(NamedTuple):
    """Identical machines in one place, and how many of them come from another cell."""

    name: str
    units: int
    moved: int
    bought: bool
    overloaded: bool


class Place(NamedTuple):
    """A cell, or the shared machines if `cell` is `None`. `loads` has the busiest first."""

    cell: int | None
    title: str
    facts: str
    kept: str
    groups: list[Group]
    loads: list[tuple[str, float]]


def figures(result: Result, scene: Scene, comparison: Comparison) -> list[Figure]:
    """Return the figures that stand beside the objective's own."""
    found = [*_grouping_figures(result), *_travel_figures(comparison)]
    cut, today = result.intercell_flow, comparison.today
    if result.total_flow:
        meaning = f"of {amount(result.total_flow)} {scene.unit} cross between cells"
        found.append(Figure(amount(cut), meaning))
    if today is not None and today.intercell_flow:
        meaning = f"crossing flow, from {amount(today.intercell_flow)} today"
        found.append(Figure(change(cut / today.intercell_flow - 1), meaning))
    moved, bought = moved_machines(result.layout), bought_machines(result.layout)
    if moved or (today is not None and knows_origins(result.layout)):
        owned = counted(len(scene.loads) - len(bought), "machine")
        found.append(Figure(f"{len(moved):,}", f"of {owned} to move"))
    if bought:
        prices = [price for *_, price, _ in bought if price is not None]
        cost = f", for {amount(sum(prices))}" if len(prices) == len(bought) else ""
        found.append(Figure(f"{len(bought):,}", f"machine{'s' * (len(bought) > 1)} to buy{cost}"))
    if result.total_flow and result.proven_optimal:
        found.append(
            Figure("Optimal", "proven: no layout within these limits has less crossing flow")
        )
    elif has_telling_bound(result):
        gap = percent(1 - result.lower_bound / cut, 1).lstrip("<")
        found.append(Figure(gap, "less crossing flow is the most that any layout could reach"))
    return found


def _grouping_figures(result: Result) -> Iterator[Figure]:
    if result.objective == "efficacy":
        ones, exceptions, voids, _ = result.grouping
        meaning = f"of {counted(ones, 'one')} outside the blocks: the exceptional elements"
        yield Figure(f"{exceptions:,}", meaning)
        yield Figure(f"{voids:,}", f"void{'s' * (voids != 1)}: the zeros inside the blocks")


def _travel_figures(comparison: Comparison) -> Iterator[Figure]:
    if (plan := comparison.plan) is None:
        return
    if plan.total_path_travel is None:
        yield Figure("Not known", f"travel along paths. {plan.path_fault}")
    else:
        yield Figure(length(plan.total_path_travel), f"of travel {plan.measure}")
    for baseline, before in comparison.baseline_plans:
        if found := travel_change(before, plan):
            beside = f"{baseline.title.lower()}, {length(found.before)}{found.caveat}"
            yield Figure(change(found.fraction), f"travel: {found.effect} than {beside}")


def has_telling_bound(result: Result) -> bool:
    """Tell whether the lower bound is near enough to the cut to be worth showing."""
    near = (1 - WIDEST_TELLING_GAP) * result.intercell_flow
    return not result.violations and 0 < near <= result.lower_bound


def places(scene: Scene) -> list[Place]:
    """Return each cell, then the shared machines."""
    parts, found = Counter(scene.homes.values()), []
    for cell, members in scene.members.items():
        family = f" · {counted(parts[cell], 'part')}" if parts[cell] else ""
        facts = counted(len(members), "machine") + family
        found.append(
            Place(cell, scene.titles[cell], facts, scene.kept(cell), *_contents(scene, members))
        )
    if scene.shared:
        facts = f"{counted(len(scene.shared), 'machine')} outside the cells"
        found.append(Place(None, SHARED_TITLE, facts, "", *_contents(scene, scene.shared)))
    return found


def _contents(scene: Scene, members: list[str]) -> tuple[list[Group], list[tuple[str, float]]]:
    groups = [
        Group(
            scene.group_name(group),
            len(group),
            sum(machine in scene.origins for machine in group),
            bool(scene.nodes[group[0]].get("bought")),
            scene.overloaded(group) > 0,
        )
        for group in scene.groups(members)
    ]
    cards = machine_cards(scene, members, scene.folds)
    loads = [(card.title, card.load) for card in cards if card.load is not None]
    return groups, sorted(loads, key=lambda bar: -bar[1])
