"""What the cards and panels of a diagram say about machines and cells."""

from collections.abc import Iterable, Sequence

from cellgraph.model.wording import counted, rounded
from cellgraph.queries.flow import shared_flow
from cellgraph.queries.titles import name_and_tag, type_title
from cellgraph.viz.diagrams.model import Card, Panel
from cellgraph.viz.scene import SHARED_TITLE, Scene
from cellgraph.viz.text import load_percent

# With more cards than this, each cell keeps its share of them, or at least so many.
CROWDED_PLANT, LEAST_PER_CELL = 150, 15
TOOLTIP_LINES = 12


def cell_panel(scene: Scene, cell: int, cards: list[Card]) -> Panel:
    """Return a cell's panel."""
    facts = [counted(len(scene.members[cell]), "machine"), scene.kept(cell)]
    subtitle = " · ".join(filter(None, facts))
    return Panel(
        id=panel_id(cell), cell=cell, title=scene.titles[cell], subtitle=subtitle, cards=cards
    )


def panel_id(cell: int) -> str:
    """Return the id of a cell's panel."""
    return f"cell{cell}"


def machine_panel(scene: Scene, cell: int, fold: bool) -> Panel:
    """Return a cell's panel with its machines on it."""
    cards = machine_cards(scene, scene.members[cell], fold, panel_id(cell))
    return cell_panel(scene, cell, cards)


def shared_panel(scene: Scene) -> Panel | None:
    """Return the panel of the machines that serve all cells, if there are any."""
    if not scene.shared:
        return None
    return Panel(
        id="shared",
        cell=None,
        title=SHARED_TITLE,
        subtitle=f"{rounded(shared_flow(scene.layout))} {scene.unit} to and from, not drawn",
        cards=machine_cards(scene, scene.shared, scene.folds, "shared"),
    )


def machine_cards(scene: Scene, members: Iterable[str], fold: bool, prefix: str = "") -> list[Card]:
    """Return a card for each machine or, with `fold`, for each group of identical ones."""
    return [
        Card(
            id=f"{prefix}_machine{number}",
            kind="bought" if scene.nodes[group[0]].get("bought") else "machine",
            members=group,
            name=name,
            tag=tag,
            load=scene.mean_load(group),
            overloaded=scene.overloaded(group) > 0,
            remarks=_remarks(scene, group),
            tooltip="\n".join(first_few([_describe(scene, m) for m in group], TOOLTIP_LINES)),
        )
        for number, group in enumerate(scene.groups(members, fold), 1)
        for name, tag in [_name_and_tag(scene, group, fold)]
    ]


def contents_card(scene: Scene, cell: int, lines: int) -> Card:
    """Return a card that lists the machine types of a cell, the most numerous first."""
    members = scene.members[cell]
    names = [scene.group_name(g) for g in sorted(scene.groups(members), key=len, reverse=True)]
    return Card(
        id=f"{panel_id(cell)}_contents",
        kind="contents",
        members=members,
        load=scene.mean_load(members),
        overloaded=scene.overloaded(members) > 0,
        remarks=first_few(names, lines) + _overloads(scene, members),
        tooltip=", ".join(names),
    )


def fold_minor_types(scene: Scene, panels: Sequence[Panel]) -> None:
    """In a crowded picture, give the least busy types of each large cell one card together."""
    if sum(len(panel.cards) for panel in panels) <= CROWDED_PLANT:
        return

    def prominence(card: Card) -> tuple[bool, float, int]:
        urgent = card.kind == "bought" or card.overloaded
        return urgent, (card.load or 0.0) * len(card.members), len(card.members)

    most = max(LEAST_PER_CELL, CROWDED_PLANT // len(panels))
    for panel in panels:
        if len(panel.cards) > most:
            ranked = sorted(panel.cards, key=prominence, reverse=True)
            panel.cards = [*ranked[: most - 1], _rest_card(scene, panel, ranked[most - 1 :])]


def card_notes(scene: Scene, cards: Sequence[Card]) -> list[str]:
    """Say what the cards fold together, and what their marks mean."""
    plain = [card for card in cards if card.kind in ("machine", "bought")]
    notes = []
    if any(len(card.members) > 1 for card in plain):
        mean = ", which shows their mean load" if scene.has_loads else ""
        notes.append(f"Identical machines in a cell share a box (×){mean}.")
    if any(card.kind == "rest" for card in cards):
        notes.append("A large cell's least busy types share one grey box.")
    if any(machine in scene.origins for card in plain for machine in card.members):
        notes.append("“From” says where a machine stands today.")
    return notes


def first_few(lines: Sequence[str], most: int) -> list[str]:
    """Return at most so many lines, of which the last may count those left out."""
    if len(lines) <= most:
        return list(lines)
    return [*lines[: most - 1], f"and {len(lines) - most + 1:,} more"]


def _rest_card(scene: Scene, panel: Panel, cards: list[Card]) -> Card:
    members = [machine for card in cards for machine in card.members]
    return Card(
        id=f"{panel.id}_rest",
        kind="rest",
        members=members,
        name=f"{len(cards)} other types",
        load=scene.mean_load(members),
        overloaded=scene.overloaded(members) > 0,
        remarks=_overloads(scene, members),
        tooltip=", ".join(card.title for card in cards),
    )


def _name_and_tag(scene: Scene, group: list[str], fold: bool) -> tuple[str, str]:
    """Return a group's type and count, or one machine's label."""
    kind = scene.nodes[group[0]]["machine_type"]
    if len(group) > 1:
        return type_title(kind), f"×{len(group)}"
    return name_and_tag(group[0], kind, fold or scene.units[kind] == 1)


def _remarks(scene: Scene, group: list[str]) -> list[str]:
    remarks = ["new: to buy"] if scene.nodes[group[0]].get("bought") else []
    if origins := [scene.origins[machine] for machine in group if machine in scene.origins]:
        count = f"{len(origins)} " if len(origins) < len(group) else ""
        places = len(set(origins))
        remarks.append(f"{count}from {origins[0] if places == 1 else f'{places} cells'}")
    return remarks + (_overloads(scene, group) if len(group) > 1 else [])


def _overloads(scene: Scene, group: Sequence[str]) -> list[str]:
    """Return a remark on the overloads that a mean load could hide."""
    count = scene.overloaded(group)
    return [f"{count} overloaded"] if count else []


def _describe(scene: Scene, machine: str) -> str:
    load = f": {load_percent(scene.loads[machine])} load" if scene.has_loads else ""
    move = f", moves from {scene.origins[machine]}" if machine in scene.origins else ""
    return f"{machine}{load}{move}"
