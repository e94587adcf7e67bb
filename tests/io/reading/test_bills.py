"""Bills of materials: the demand for components, and their flow into their parents."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.model.graph import doubts
from cellgraph.queries.trips import Traffic
from tests.io.reading.files import flows, moves, refusal, write_texts

ROUTINGS = """part,step,machine_type,batch_size
    Cart,10,Weld,5\nCart,20,Bench,5\nBarrow,10,Press,1\nAxle,10,Saw,20\nAxle,20,Lathe,20"""


def read(folder, bom, demand="part,demand\nCart,100\nBarrow,50", **options):
    return cg.read_plant(write_texts(folder, r=ROUTINGS, d=demand, bom=bom), **options)


def into_parents(plant):
    return {to: flow for (source, to), flow in flows(plant).items() if source == "Axle:20"}


@pytest.mark.parametrize(
    ("bom", "expected"),
    [
        ("parent,component\nCart,Axle", {"Cart:10": 5}),
        ("Parent item,Child item,Qty per\ncart,AXLE,2\n,Tyre,4", {"Cart:10": 10}),
        ("Baugruppe;Komponente;Menge;Vorgang\nCart;Axle;0,5;0020", {"Cart:20": 3}),
        ("Product,Material,Quantity\nCart,Axle,3\nBarrow,Axle,2", {"Cart:10": 15, "Barrow:10": 5}),
        ("parent,component,quantity,step\nCart,Set,2,20\nSet,Axle,3,", {"Cart:20": 30}),
        ("parent,component,step\nCart,Axle,10\nCart,Axle,20", {"Cart:10": 5, "Cart:20": 5}),
    ],
)
def test_a_component_flows_into_its_parents_by_what_each_needs(bom, expected, tmp_path):
    plant = read(tmp_path, bom)
    assert into_parents(plant) == expected
    assert not doubts(plant)


def test_a_stated_demand_is_kept(tmp_path):
    plant = read(tmp_path, "parent,component\nCart,Axle", "part,demand\nCart,100\nAxle,140")
    assert into_parents(plant) == {"Cart:10": 7}


def test_a_kit_with_no_routing_passes_its_demand_on(tmp_path):
    bom = "parent,component,quantity\nKit,Cart,2\nKit,Bolt,8\nCart,Axle,2"
    plant = read(tmp_path, bom, "part,demand\nKit,10\nBolt,80", flow="pieces")
    assert moves(plant) == {"Weld>Bench": 20, "Saw>Lathe": 40, "Lathe>Weld": 40}


def test_with_no_demand_each_product_counts_once(tmp_path):
    write_texts(tmp_path, r=ROUTINGS, bom="parent,component,quantity\nCart,Axle,2")
    assert into_parents(cg.read_plant(tmp_path, flow="pieces")) == {"Cart:10": 2}


def test_a_components_demand_may_be_blank_in_the_routings(tmp_path):
    routings = "part,machine,demand\nCart,Weld,7\nAxle,Saw,"
    write_texts(tmp_path, r=routings, bom="parent,component,quantity\nCart,Axle,2")
    assert moves(cg.read_plant(tmp_path)) == {"Saw>Weld": 14}


def test_a_logs_orders_flow_into_those_of_their_parents(tmp_path):
    log = "Case,Product,Machine\n1,Axle,Saw\n2,Axle,Saw\n3,Cart,Weld\n3,Cart,Bench"
    write_texts(tmp_path, log=log, bom="parent,component\nCart,Axle")
    assert moves(cg.read_plant(tmp_path)) == {"Saw>Weld": 2, "Weld>Bench": 1}


@pytest.mark.parametrize(
    ("bom", "said"),
    [
        ("parent,component\nCart,Axle\nAxle,Set\nSet,Cart", "'Cart' > 'Axle' > 'Set' > 'Cart'"),
        ("parent,component\nCart,Cart", "row 2: a part goes into itself"),
        ("parent,component,step\nCart,Axle,30", "row 2: 'Cart' has no step 30. Give one of 10, 20"),
        ("parent,component,quantity\nCart,Axle,-1", "row 2, column 'quantity'"),
    ],
)
def test_a_faulty_bill_is_refused(bom, said, tmp_path):
    assert said in refusal(write_texts(tmp_path, r=ROUTINGS, bom=bom))


def test_a_bill_of_other_names_is_doubted(tmp_path):
    assert "adds no flow" in doubts(read(tmp_path, "parent,component\nC-1,A-1"))[0]


def test_a_part_with_a_blank_demand_that_goes_into_nothing_is_doubted():
    routings = [{"part": p, "machine": "Saw", "demand": d} for p, d in [("Cart", 5), ("Axle", "")]]
    plant = cg.read_plant({"routings": routings, "bom": [{"parent": "Cart", "component": "Axel"}]})
    assert "go into no other, so they add no load or flow: 'Axle'" in doubts(plant)[0]


@given(
    st.dictionaries(st.tuples(st.integers(0, 5), st.integers(1, 3)), st.integers(1, 4), min_size=1)
)
def test_each_step_receives_the_pieces_that_it_needs(lines):
    bom = [
        {"parent": f"P{a}", "component": f"P{a + b}", "quantity": n} for (a, b), n in lines.items()
    ]
    routings = [{"part": f"P{n}", "machine": m} for n in range(9) for m in ("Saw", "Mill")]
    found = flows(cg.read_plant({"routings": routings, "bom": bom}, flow="pieces"))
    for line in bom:
        made = found[f"{line['parent']}:1", f"{line['parent']}:2"]
        received = found[f"{line['component']}:2", f"{line['parent']}:1"]
        assert received == pytest.approx(made * line["quantity"])


@pytest.mark.parametrize("step", [10, 20])
def test_only_raw_material_is_received_and_only_the_product_is_shipped(step, tmp_path):
    plant = read(
        tmp_path, f"parent,component,quantity,step\nCart,Axle,2,{step}", "part,demand\nCart,100"
    )
    layout = cg.evaluate(plant, [set(cg.machines(plant))]).layout
    trips = {(door, job.operation): flow for door, job, flow in Traffic(layout).at_doors()}
    expected = {("receiving", "Axle:10"): 10, ("shipping", "Cart:20"): 20}
    assert trips == expected | ({("receiving", "Cart:10"): 20} if step == 20 else {})


def test_a_components_demand_may_be_blank_in_a_list_of_parts(tmp_path):
    plant = read(tmp_path, "parent,component\nCart,Axle", "part,demand\nCart,100\nAxle,")
    assert into_parents(plant) == {"Cart:10": 5}


@pytest.mark.parametrize(
    ("bom", "said"),
    [
        ("Goes into,Made of,Count\nCart,Axle,2", "this table is not read"),
        ("Level,Part,Qty\n0,Cart,1\n1,Axle,2", "this table is not read"),
        ("parent,component,Draw\nCart,Axle,2", "Give --column quantity=Draw"),
    ],
)
def test_a_bill_or_its_quantity_is_never_passed_over_in_silence(bom, said, tmp_path):
    assert said in doubts(read(tmp_path, bom))[0]
