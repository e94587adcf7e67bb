"""The page on which today's parked machines are dragged to where they really stand."""

from typing import Any

import networkx as nx

from cellgraph.files import StrPath
from cellgraph.model.floor.backdrop import BACKDROP
from cellgraph.model.floor.geometry import around
from cellgraph.model.floor.hall import Floor, stored_floor
from cellgraph.model.floor.parking import park
from cellgraph.model.floor.positions import PARKED, SIDES, machine_boxes, parked_machines
from cellgraph.model.graph import cell_names, machines
from cellgraph.results.comparison import Comparison
from cellgraph.results.formulas import guard
from cellgraph.results.palette import WHITE, cell_color, mix
from cellgraph.results.tables.table import Table
from cellgraph.viz.pages.floor import floor_section
from cellgraph.viz.pages.rendering import write_page

# The room between machines that wait to be placed, in metres.
GAP = 1.0
# Departments beyond so many share colours.
COLORS = 32
# Of the graph's attributes, the page needs the hall, and no plan to compare with.
SHOWN = ("floor", BACKDROP)


def write_placing_page(layout: nx.DiGraph, positions: Table, path: StrPath) -> None:
    """Write the page, given the result's floor table. It has no figures, as they mean nothing."""
    parked, names = set(parked_machines(layout)), cell_names(layout)
    section = floor_section(Comparison(_with_parked_outside(layout)), positions, [])
    section["data"] |= {
        "needsAisles": False,
        "table": _todays_table(layout, positions),
        "placing": {
            "parked": [machine in parked for machine in machines(layout)],
            "departments": [
                names.get(layout.nodes[m].get("cell"), "shared") for m in machines(layout)
            ],
            "colors": [mix(cell_color(cell), WHITE, 0.6) for cell in range(1, COLORS + 1)],
        },
    }
    name, has_backdrop = (
        layout.graph.get("name") or "Floor plan",
        bool(stored_floor(layout).backdrop),
    )
    write_page("placing.html.j2", path, name=name, floor=section, has_backdrop=has_backdrop)


def _with_parked_outside(layout: nx.DiGraph) -> nx.DiGraph:
    """Return a copy whose parked machines wait above the hall, where they hide nothing."""
    shown, floor = layout.copy(), stored_floor(layout)
    shown.graph = {key: value for key, value in layout.graph.items() if key in SHOWN}
    taken = around(machine_boxes(layout).values())
    shelf = Floor(width=floor.width or max(taken.width, GAP), aisle=GAP, walkway=GAP, rows=1)
    waiting = nx.DiGraph()
    waiting.add_nodes_from((machine, layout.nodes[machine]) for machine in parked_machines(layout))
    for machine, (x, y) in park(waiting, shelf)[0].items():
        shown.nodes[machine].update(x=x, y=y + (floor.depth or taken.top) + GAP)
    return shown


def _todays_table(layout: nx.DiGraph, positions: Table) -> dict[str, Any]:
    """Return the table that the page saves.

    It leaves out the machines' work, which suits the parked places, and the hall and the
    footprints, which the user may yet correct in their own files.
    """
    kept = {n: column.key for n, column in enumerate(positions.columns) if column.key not in SIDES}
    rows = (
        [*(row[n] for n in kept), layout.nodes[machine].get(PARKED, "")]
        for machine, row in zip(machines(layout), positions.rows, strict=True)
    )
    return {
        "file": "today.csv",
        "headings": [*kept.values(), PARKED],
        "rows": [[guard(v) if isinstance(v, str) else v for v in row] for row in rows],
    }
