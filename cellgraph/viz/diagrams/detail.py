"""The view of one cell: its machines and their main work, among the cells that it deals with."""

from collections import defaultdict

from cellgraph.model.graph import usage_on
from cellgraph.model.wording import percent, rounded
from cellgraph.viz.diagrams import cards, links
from cellgraph.viz.diagrams.model import Card, Diagram, Link, Panel
from cellgraph.viz.diagrams.views import assemble
from cellgraph.viz.scene import MOST_UNFOLDED, Scene

MOST_NEIGHBOURS, MOST_NEIGHBOUR_LINES, WORK_LINES = 6, 12, 4


def cell_view(scene: Scene, cell: int) -> Diagram:
    """Show one cell in detail. Its panel comes first."""
    own = cards.machine_panel(scene, cell, fold=len(scene.members[cell]) > MOST_UNFOLDED)
    cards.fold_minor_types(scene, [own])
    _list_work(scene, own.cards)
    neighbours = _neighbours(scene, cell)
    others = list({panel.id: panel for panel in neighbours.values()}.values())

    end_of = {m: panel.id for other, panel in neighbours.items() for m in scene.members[other]}
    end_of |= {machine: card.id for card in own.cards for machine in card.members}
    names = {card.id: card.title for card in own.cards} | {p.id: p.title for p in others}
    moves = [m for m in scene.transfers if m.flow and cell in (m.source_cell, m.target_cell)]
    inside, crossing = links.flow_links(scene, moves, links.machine_ends(scene, end_of), names)
    main_inside = links.main_links(own, inside, per_card=1.5)
    main_crossing = _main_of_each(others, crossing)

    notes = ["Each machine lists the work that takes most of its capacity."] * scene.has_loads
    notes += links.thinning_note(main_inside, inside, "inside the cell")
    notes += links.thinning_note(main_crossing, crossing, "to other cells")
    notes += ["Flow skips the steps on shared machines."] if scene.shared else []
    drawn = links.labelled(main_inside + main_crossing)
    diagram = assemble(scene, "cell", [own, *others], drawn, notes)
    diagram.title += f" · {own.title}"
    diagram.subtitle = (
        f"{rounded(scene.cell_flows.get((cell, cell), 0.0))} {scene.unit} stay inside the cell, "
        f"and {rounded(links.carried(crossing))} enter or leave it."
    )
    return diagram


def _neighbours(scene: Scene, cell: int) -> dict[int, Panel]:
    """Return the panel of each cell that deals with `cell`. The minor ones share a panel."""
    exchanges = scene.exchanges(cell)
    ranked = sorted(exchanges, key=lambda other: -exchanges[other])
    minor = ranked[MOST_NEIGHBOURS - 1 :] if len(ranked) > MOST_NEIGHBOURS else []

    def traffic(*cells: int) -> str:
        return f"{rounded(sum(exchanges[other] for other in cells))} {scene.unit}"

    panels = {
        n: Panel(id=cards.panel_id(n), cell=n, title=scene.titles[n], subtitle=traffic(n))
        for n in ranked
    }
    rest = Panel(
        id="others", cell=None, title=f"{len(minor)} other cells", subtitle=traffic(*minor)
    )
    return panels | dict.fromkeys(minor, rest)


def _main_of_each(neighbours: list[Panel], crossing: list[Link]) -> list[Link]:
    """Return the heaviest links of each neighbour, so that none stands there without a line."""
    if len(crossing) <= MOST_NEIGHBOUR_LINES:
        return crossing
    main = []
    for panel in neighbours:
        own = [link for link in crossing if panel.id in (link.source, link.target)]
        main += own[: MOST_NEIGHBOUR_LINES // len(neighbours)]
    return main


def _list_work(scene: Scene, machine_cards: list[Card]) -> None:
    card_of = {machine: card for card in machine_cards for machine in card.members}
    work: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for operation, shares in scene.allocation.items():
        for machine, share in shares.items():
            if share and machine in card_of:
                card, data = card_of[machine], scene.nodes[operation]
                job = str(data.get("part", f"Operation {operation}"))
                usage = usage_on(data, scene.nodes[machine]["machine_type"])
                work[card.id][job] += usage * share / len(card.members)
    for card in machine_cards:
        jobs = sorted(work[card.id].items(), key=lambda job: -job[1])
        lines = [f"{percent(usage)} {job}" if usage else job for job, usage in jobs]
        card.remarks += cards.first_few(lines, WORK_LINES)
