import pytest

import cellgraph as cg
from cellgraph.queries.titles import cell_titles, machine_label, titles_key


@pytest.mark.parametrize(
    ("machine", "machine_type", "label"),
    [
        ("Machine 14 - Milling", "Milling", "Machine 14 - Milling"),
        ("Machine 4 - milling and turning", "Turning & Milling", "Machine 4 - milling and turning"),
        ("CNCLATHE02", "Lathe", "CNCLATHE02"),
        ("Mill 3", "Milling", "Mill 3"),
        ("Wire Cut - Machine 13", "Wire Cutting", "Wire Cut - Machine 13"),
        ("Lathe 2", "Lathes", "Lathe 2"),
        ("车床甲", "车床", "车床甲"),
        ("Lathe#2", "Lathe", "Lathe#2"),
        ("lathe", "CNC Lathe", "CNC Lathe"),
        ("Machine 2 - Grinding", "Round Grinding", "Machine 2 - Grinding (Round)"),
        ("Machine 14", "Machining", "Machining Machine 14"),
        ("M1", "Mill 1", "Mill 1 M1"),
        (1042, "7", "Type 7 1042"),
        ("A-1", "+++", "+++ A-1"),
        ("?", "Saw", "Saw ?"),
    ],
)
def test_a_label_says_the_id_and_the_type_once(machine, machine_type, label):
    assert machine_label(machine, machine_type) == label


def regrouped(**cells):
    """Return a layout from each cell's machines, as `(type, today's department)`."""
    units = [(name, *unit) for name, members in cells.items() for unit in members]
    kinds = [kind for _, kind, _ in units]
    builder = cg.PlantBuilder()
    for number, kind in enumerate(kinds):
        builder.route(f"P{number}", [(kind, 0.99)])
    layout, number = builder.build(), {name: n for n, name in enumerate(cells, 1)}
    for index, (name, kind, origin) in enumerate(units):
        machine = f"{kind}#{kinds[: index + 1].count(kind)}"
        layout.nodes[machine].update(cell=number[name], cell_name=name)
        layout.nodes[machine].update(previous_cell=number[origin], previous_cell_name=origin)
        layout.add_edge(f"P{index}:1", machine, kind="allocation", share=1.0)
    return layout


def test_a_cell_that_is_no_longer_its_department_is_called_after_its_machines():
    layout = regrouped(
        Turning=[("Mill", "Milling")] * 3 + [("Lathe", "Turning")],
        Milling=[("Lathe", "Turning")] * 2 + [("Mill", "Milling")],
        Finishing=[("Grinder", "Finishing")] * 4 + [("Lathe", "Turning")],
    )
    assert cell_titles(layout) == {1: "Mill + Lathe", 2: "Lathe + Mill", 3: "Finishing"}
    key = 'In rules and data files, Mill + Lathe is "Turning" and Lathe + Mill is "Milling".'
    assert titles_key(layout) == key
    assert "Mill + Lathe" in cg.draw(layout, cell="Mill + Lathe").svg


def test_titles_differ_from_each_other_and_from_every_name():
    layout = regrouped(
        Saw=[("Mill", "Mill")], Mill=[("Saw", "Saw"), ("Oven", "Heat")], Heat=[("Mill", "Mill")]
    )
    layout.nodes["Mill#1"].update(previous_cell=4, previous_cell_name="Old")
    assert cell_titles(layout) == {1: "Mill cell", 2: "Oven + Saw", 3: "Mill cell 2"}


def test_a_name_that_describes_nothing_is_kept():
    layout = regrouped(A=[("Mill", "B")], B=[("Saw", "A")])
    assert (cell_titles(layout), titles_key(layout)) == ({1: "Cell A", 2: "Cell B"}, "")
