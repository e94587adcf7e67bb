"""Floors, floor plans and Hypothesis strategies that the floor's tests share."""

from functools import cache
from itertools import pairwise
from pathlib import Path

from hypothesis import strategies as st

import cellgraph as cg
from cellgraph import sample
from tests.plants import lay_out, layouts, small_layout

# Five pixels by three.
PNG = (Path(__file__).parent / "released/saved/v3/backdrop/hall.png").read_bytes()


def placed(layout, positions, floor=None):
    """Put machines at `(x, y)` or `(x, y, rotation)`, on a floor if one is given."""
    for machine, (x, y, *rotation) in positions.items():
        layout.nodes[machine].update(x=x, y=y, rotation=rotation[0] if rotation else 0)
    return layout if floor is None else cg.evaluate(layout, layout, floor=floor).layout


def small_plan(floor=None, **moved):
    """Two cells in one line, with a travel of 40 × 3 + 10 × 6 + 30 × 3."""
    places = {"Lathe": (1.5, 1.5), "Saw": (4.5, 1.5), "Mill": (10.5, 1.5), "Drill": (13.5, 1.5)}
    return placed(small_layout(), {f"{name}#1": at for name, at in (places | moved).items()}, floor)


def chain(names, cells=None, flow=1):
    """One part that visits a machine of each name, all in one cell unless `cells` are given."""
    plant = cg.PlantBuilder().route("Part", [(name, 0.5) for name in names], flow=flow).build()
    return lay_out(plant, dict(zip(cg.machines(plant), cells or [1] * len(names), strict=True)))


def write_log(folder):
    """Write a log of six orders on a saw, two lathes, a mill and a drill."""
    routes = [("Saw", "Lathe 1", "Mill"), ("Saw", "Lathe 2", "Drill")] * 3
    rows = [
        f"{order},{machine},2025-03-0{order} 1{hour}:00,2025-03-0{order} 1{hour}:45"
        for order, route in enumerate(routes, 1)
        for hour, machine in enumerate(route)
    ]
    (folder / "log.csv").write_text("\n".join(["Order,Machine,Start,End", *rows]))
    return folder / "log.csv"


def rises(values):
    return all(a < b for a, b in pairwise(values))


@cache
def sample_proposal():
    """The sample in its hall, beside today's plan. Tests must not change it."""
    files = {"rules": sample.RULES, "current": sample.TODAY, "floor": sample.FLOOR}
    return cg.solve(cg.read_plant(sample.PLANT), cells=4, max_machines=7, **files)


@st.composite
def sized_layouts(draw):
    """Layouts with footprints of all sorts, perhaps a shared type, in either flow model."""
    layout, sides = draw(layouts()), st.sampled_from([1.0, 2.0, 2.5, 3.0, 10 / 3, 5.0])
    types = sorted(cg.type_loads(layout))
    sizes = {name: {"width": draw(sides), "depth": draw(sides)} for name in types}
    shared = draw(st.sampled_from([None, None, types[0]])) if len(types) > 1 else None
    for data in map(layout.nodes.get, cg.machines(layout)):
        data.update(sizes[data["machine_type"]])
        if data["machine_type"] == shared:
            data["shared"] = 1
            del data["cell"]
    layout.graph["flow_model"] = draw(st.sampled_from(["proportional", "routed"]))
    return layout


@st.composite
def roomy_floors(draw, layout):
    """Floors of every kind, with room for the layout."""
    side = st.sampled_from([None, 120])
    office = {"x": 4, "y": 0, "width": 6, "depth": 9}
    columns = {"x": 2, "y": 10, "width": 0.5, "depth": 0.5, "repeat": (9, 9), "spacing": (8, 7)}
    fixed = draw(st.lists(st.sampled_from(cg.machines(layout)), max_size=2, unique=True))
    return cg.Floor(
        width=draw(side),
        depth=draw(side),
        aisle=draw(st.sampled_from([0, 3])),
        walkway=draw(st.sampled_from([0, 1.5])),
        rows=draw(st.sampled_from([None, 1, 3])),
        blocked=draw(st.sampled_from([[], [office], [office, columns]])),
        fixed=dict(zip(fixed, [(30, 20), (44.5, 20.25)], strict=False)),
        doors=draw(st.sampled_from([{}, {"receiving": (0, 12), "shipping": (25, 0)}])),
    )
