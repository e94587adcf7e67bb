"""The views of the whole plant: machines in their cells, and cells alone."""

import math

from cellgraph.errors import InputError
from cellgraph.model.wording import counted, percent, rounded
from cellgraph.viz.diagrams import cards, links
from cellgraph.viz.diagrams.model import Diagram, Link, Panel
from cellgraph.viz.scene import MOST_UNFOLDED, Scene

# Beyond these no machine's name can be read on a page, and the default view shows cells alone.
MOST_CARDS, MOST_CELLS = 400, 40
# Routing lines between more cells than this takes too long.
MOST_PANELS = 150
# Crossing lines join machines, not cells, if a few of them carry this much of the crossing flow.
# How many are a few depends on the cards that they must wind between.
ENOUGH_CROSSING, LINES_TIMES_CARDS = 0.95, 100
# Each cell adds a line between cells to the picture, within these bounds.
LEAST_CELL_LINES, MOST_CELL_LINES = 12, 40
LARGEST_SCALE = 1.6
NO_ORDER = (
    "The order of steps is unknown, so no flow is drawn inside cells. An arrow runs from a part's "
    "home cell to one that it visits."
)


def default_view(scene: Scene) -> str:
    """Return the most detailed view of the whole plant that can still be read."""
    sizes = [min(len(scene.groups(cell)), cards.LEAST_PER_CELL) for cell in scene.members.values()]
    return "machines" if sum(sizes) <= MOST_CARDS and len(sizes) <= MOST_CELLS else "cells"


def machines_view(scene: Scene) -> Diagram:
    """Show machines in their cells."""
    if len(scene.members) > MOST_PANELS:
        raise InputError(
            f"The view 'machines' holds {MOST_PANELS} cells, and this layout has "
            f"{len(scene.members):,}. Choose the view 'cells', or draw one cell."
        )
    panels = [cards.machine_panel(scene, cell, scene.folds) for cell in scene.members]
    cards.fold_minor_types(scene, panels)
    every = [card for panel in panels for card in panel.cards]
    ends = links.machine_ends(scene, {m: card.id for card in every for m in card.members})
    names = {card.id: card.title for card in every}
    inside, crossing = links.flow_links(scene, scene.transfers, ends, names)

    per_card = 1.5 if len(every) <= 2 * MOST_UNFOLDED else 0.9
    main_inside = [link for panel in panels for link in links.main_links(panel, inside, per_card)]
    notes = links.thinning_note(main_inside, inside, "inside cells")
    main_crossing = crossing[: LINES_TIMES_CARDS // max(len(every), 10)]
    enough = links.carried(main_crossing) >= ENOUGH_CROSSING * links.carried(crossing)
    if crossing and not (enough and scene.has_order):
        crossing = links.cell_links(scene)
        main_crossing = _main_cell_links(scene, crossing)
        notes.append("Crossing flow is summed from cell to cell.")
    notes += links.thinning_note(main_crossing, crossing, "between cells")
    drawn = main_inside + links.labelled(main_crossing)
    return assemble(scene, "machines", panels, drawn, notes, cards.shared_panel(scene))


def cells_view(scene: Scene) -> Diagram:
    """Show cells alone, with the flow between them."""
    lines = 8 if len(scene.members) <= 12 else 4
    largest = sorted(scene.members, key=lambda cell: -len(scene.members[cell]))[:MOST_PANELS]
    panels = [
        cards.cell_panel(scene, n, [cards.contents_card(scene, n, lines)]) for n in sorted(largest)
    ]
    crossing, shown = links.cell_links(scene), {panel.id for panel in panels}
    within = [link for link in crossing if link.source in shown and link.target in shown]
    drawn = links.labelled(_main_cell_links(scene, within))
    notes = ["Each box lists a cell's machines, the most numerous first."]
    if len(panels) < len(scene.members):
        notes.append(f"Only the largest {len(panels)} of {len(scene.members):,} cells are drawn.")
    notes += links.thinning_note(drawn, crossing, "between cells")
    return assemble(scene, "cells", panels, drawn, notes, cards.shared_panel(scene))


def assemble(
    scene: Scene,
    view: str,
    panels: list[Panel],
    drawn: list[Link],
    notes: list[str],
    shared: Panel | None = None,
) -> Diagram:
    """Put a view's parts under the plant's name and headline."""
    diagram = Diagram(
        view=view,
        title=scene.name,
        subtitle=_headline(scene),
        flow_unit=scene.unit,
        panels=panels,
        shared=shared,
        links=drawn,
        notes=notes if scene.has_order else [*notes, NO_ORDER],
        scale=_scale(panels) if view == "machines" else 1.0,
    )
    diagram.notes[:0] = cards.card_notes(scene, diagram.cards)
    links.set_widths(drawn, diagram.scale)
    return diagram


def _headline(scene: Scene) -> str:
    size = f"{counted(len(scene.loads), 'machine')} in {counted(len(scene.members), 'cell')}"
    total = sum(scene.cell_flows.values())
    crossing = sum(flow for (a, b), flow in scene.cell_flows.items() if a != b)
    if not total:
        return f"{size}. Nothing flows between them." if scene.allocation else f"{size}."
    return (
        f"{size}. {percent(1 - crossing / total, 1)} of the flow stays inside cells; "
        f"{rounded(crossing)} of {rounded(total)} {scene.unit} cross."
    )


def _scale(panels: list[Panel]) -> float:
    """Return how much to enlarge headings and lines, as far as the cells have room for it."""
    count = sum(len(panel.cards) for panel in panels)
    # Three cards take about the room of a heading.
    needed, room = count / MOST_UNFOLDED, count / max(len(panels), 1) / 3
    return min(math.sqrt(max(1.0, min(needed, room))), LARGEST_SCALE)


def _main_cell_links(scene: Scene, crossing: list[Link]) -> list[Link]:
    return crossing[: min(max(LEAST_CELL_LINES, len(scene.members)), MOST_CELL_LINES)]
