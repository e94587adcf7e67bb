"""The view of operations and machines, with the share of each operation on each machine."""

from collections import defaultdict

from cellgraph.model.graph import usage_by_type
from cellgraph.model.tolerance import TOLERANCE
from cellgraph.model.wording import percent
from cellgraph.viz.diagrams import cards, links
from cellgraph.viz.diagrams.model import Card, Diagram, Link, Panel
from cellgraph.viz.diagrams.views import assemble
from cellgraph.viz.scene import Scene

# Beyond these `dot` is slow, and its picture too large to read.
MOST_OPERATIONS, MOST_STEPS, MOST_FLOW_LINES = 40, 12, 80


def operations_view(scene: Scene, cell: int | None = None) -> Diagram:
    """Show operations, each in the cell that does most of it, joined to their machines.

    With `cell`, only the operations that it works on.
    """
    wanted = [o for o in scene.allocation if cell is None or cell in scene.shares.get(o, ())]
    shown = _busiest(scene, wanted)
    panels = _machine_panels(scene, shown)
    card_of = {m: card for panel in panels for card in panel.cards for m in card.members}
    panel_of = {panel.cell: panel for panel in panels}
    ids = {operation: f"operation{number}" for number, operation in enumerate(shown, 1)}

    share_links = []
    for operation, card_id in ids.items():
        by_cell = scene.shares.get(operation, {})
        main_cell = max(by_cell, key=by_cell.__getitem__, default=None)
        panel_of[main_cell].cards.append(_operation_card(scene, operation, card_id))
        share_links += _share_links(scene, operation, card_id, card_of)

    # Flow that crosses only in part, since an operation is divided, is a line of each kind.
    moves = [move for move in scene.transfers if move.source in ids and move.target in ids]
    names = {card_id: str(operation) for operation, card_id in ids.items()}
    inside, crossing = links.flow_links(scene, moves, lambda step, _: {ids[step]: 1.0}, names)
    every = sorted(inside + crossing, key=lambda link: -link.flow)
    drawn = links.labelled(every[:MOST_FLOW_LINES])

    notes = ["An operation stands in the cell that does most of it."]
    notes += ["Flow skips the steps on shared machines."] if scene.shared else []
    notes += _selection_note(scene, cell, len(shown), len(wanted))
    notes += links.thinning_note(drawn, every, "between these operations")
    return assemble(scene, "operations", panels, drawn + share_links, notes)


def _busiest(scene: Scene, wanted: list[str]) -> list[str]:
    """Return the operations if all can be drawn, or else the first steps of the busiest parts."""
    if len(wanted) <= MOST_OPERATIONS:
        return wanted
    heaviest: dict[str, float] = defaultdict(float)
    for move in scene.transfers:
        part = scene.part_of.get(move.source, move.source)
        heaviest[part] = max(heaviest[part], move.flow)
    steps = defaultdict(list)
    for operation in wanted:
        steps[scene.part_of.get(operation, operation)].append(operation)
    parts = sorted(steps, key=lambda part: -heaviest[part])
    return [step for part in parts for step in steps[part][:MOST_STEPS]][:MOST_OPERATIONS]


def _machine_panels(scene: Scene, shown: list[str]) -> list[Panel]:
    """Return the panels with their machines; if operations are left out, only the others' own."""
    panels = [cards.machine_panel(scene, cell, scene.folds) for cell in scene.members]
    panels += filter(None, [cards.shared_panel(scene)])
    if len(shown) < len(scene.allocation):
        used = {machine for operation in shown for machine in scene.allocation[operation]}
        for panel in panels:
            panel.cards = [card for card in panel.cards if used.intersection(card.members)]
    return [panel for panel in panels if panel.cards]


def _selection_note(scene: Scene, cell: int | None, shown: int, wanted: int) -> list[str]:
    where = "" if cell is None else f" in {scene.titles[cell]}"
    if shown < wanted:
        return [
            f"Only {shown} of the {wanted:,} operations{where} are drawn, with their machines: "
            f"up to {MOST_STEPS} steps of each of the parts with most flow."
        ]
    return [f"Only the operations{where} are drawn, and their machines."] if where else []


def _operation_card(scene: Scene, operation: str, card_id: str) -> Card:
    usages = usage_by_type(scene.nodes[operation])
    needs = " or ".join(f"{percent(usage)} of one {name}" for name, usage in usages.items())
    return Card(
        id=card_id,
        kind="operation",
        members=[operation],
        name=str(operation),
        tooltip=f"{operation}: {needs}",
    )


def _share_links(scene: Scene, operation: str, source: str, card_of: dict[str, Card]) -> list[Link]:
    on_card: dict[str, dict[str, float]] = defaultdict(dict)
    for machine, share in scene.allocation[operation].items():
        on_card[card_of[machine].id][machine] = share
    return [
        Link(
            source=source,
            target=target,
            kind="allocation",
            label=_share_label(scene, operation, own),
            tooltip="\n".join(
                f"{percent(share)} of {operation} on {m}" for m, share in own.items()
            ),
        )
        for target, own in on_card.items()
    ]


def _share_label(scene: Scene, operation: str, shares: dict[str, float]) -> str:
    """Label a line with its share, unless that is all, and say if it ends at an alternative."""
    share, usual = sum(shares.values()), scene.nodes[operation]["machine_type"]
    words = [percent(share)] if share < 1 - TOLERANCE else []
    if any(scene.nodes[machine]["machine_type"] != usual for machine in shares):
        words.append("alternative")
    return " ".join(words)
