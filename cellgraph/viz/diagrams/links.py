"""Turning flows into the lines of a diagram, and choosing the ones worth drawing."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache

from cellgraph.model.wording import counted, percent, rounded
from cellgraph.queries.flow import Transfer
from cellgraph.viz.diagrams.cards import panel_id
from cellgraph.viz.diagrams.model import Link, LinkKind, Panel
from cellgraph.viz.scene import Scene

THINNEST, WIDEST = 1.0, 6.0
# Even the smallest cell has room for so many lines.
LEAST_LINES = 6

# Given an operation and a cell: the ids where its flow there ends, and the fraction at each.
Ends = Callable[[str, int], Mapping[str, float]]


def flow_links(
    scene: Scene, moves: Iterable[Transfer], ends: Ends, names: Mapping[str, str]
) -> tuple[list[Link], list[Link]]:
    """Return the links inside cells and those between cells, each heaviest first."""
    inside: dict[tuple[str, str], float] = defaultdict(float)
    crossing: dict[tuple[str, str], float] = defaultdict(float)
    for move in moves:
        flows = inside if move.source_cell == move.target_cell else crossing
        for sender, x in ends(move.source, move.source_cell).items():
            for receiver, y in ends(move.target, move.target_cell).items():
                flows[sender, receiver] += move.flow * x * y
    return (
        _links(inside, "inside", names, scene.unit) if scene.has_order else [],
        _links(crossing, "crossing", names, scene.unit),
    )


def machine_ends(scene: Scene, end_of: Mapping[str, str]) -> Ends:
    """Divide an operation's flow among its machines in a cell, given where each is drawn."""

    @cache
    def ends(operation: str, cell: int) -> dict[str, float]:
        shares: dict[str, float] = defaultdict(float)
        for machine, fraction in scene.fractions(operation, cell).items():
            shares[end_of[machine]] += fraction
        return shares

    return ends


def cell_links(scene: Scene) -> list[Link]:
    """Return the links between the cells' panels, heaviest first."""
    flows = {(panel_id(a), panel_id(b)): flow for (a, b), flow in scene.cell_flows.items()}
    names = {panel_id(cell): title for cell, title in scene.titles.items()}
    return _links(flows, "crossing", names, scene.unit)


def _links(
    flows: Mapping[tuple[str, str], float], kind: LinkKind, names: Mapping[str, str], unit: str
) -> list[Link]:
    """Return one link for each pair that exchanges flow, pointing the way that most of it goes."""
    links = []
    for (source, target), flow in flows.items():
        back = flows.get((target, source), 0.0)
        if source == target or not flow or (back, source) > (flow, target):
            continue
        ways = [(source, target, flow), (target, source, back)]
        tips = [
            f"{names[a]} → {names[b]}: {rounded(moved)} {unit}" for a, b, moved in ways if moved
        ]
        links.append(
            Link(
                source=source,
                target=target,
                kind=kind,
                flow=flow + back,
                both_ways=back > 0,
                tooltip="\n".join(tips),
            )
        )
    return sorted(links, key=lambda link: -link.flow)


def main_links(panel: Panel, inside: Iterable[Link], per_card: float) -> list[Link]:
    """Return as many of a panel's heaviest links as it has room for."""
    own = {card.id for card in panel.cards}
    most = max(LEAST_LINES, int(per_card * len(own)))
    return [link for link in inside if link.source in own][:most]


def carried(links: Iterable[Link]) -> float:
    """Return the flow on some links."""
    return sum(link.flow for link in links)


def thinning_note(drawn: Sequence[Link], every: Sequence[Link], where: str) -> list[str]:
    """Say how many links are left out and what they carry, if any are."""
    if len(drawn) == len(every):
        return []
    left_out = counted(len(every) - len(drawn), "lesser line")
    share = percent(1 - carried(drawn) / carried(every))
    return [f"Not drawn: {left_out} {where}, with {share} of the flow there."]


def labelled(links: list[Link]) -> list[Link]:
    """Write each link's flow on it, and return the links."""
    for link in links:
        link.label = rounded(link.flow)
    return links


def set_widths(links: Sequence[Link], scale: float) -> None:
    """Make the links' widths proportional to their flow, down to the thinnest that shows.

    Crossing links run in the aisles, which have room for them to grow with `scale`.
    """
    room = [scale if link.kind == "crossing" else 1.0 for link in links]
    most = max((link.flow / own for link, own in zip(links, room, strict=True)), default=0.0)
    for link, own in zip(links, room, strict=True):
        link.width = max(THINNEST * own, WIDEST * link.flow / most if most else 0.0)
