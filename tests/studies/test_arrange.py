import json

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph import sample
from cellgraph.errors import OutputWarning
from cellgraph.model.graph import allocation, assumptions
from cellgraph.results.tables import result_tables
from tests.floors import chain, rises, roomy_floors, sample_proposal, sized_layouts, small_plan
from tests.plants import lay_out, small_layout, small_plant
from tests.proposals import records


def positions(result):
    nodes = result.layout.nodes
    return {m: (nodes[m]["x"], nodes[m]["y"]) for m in cg.machines(result.layout)}


@settings(max_examples=15)
@given(st.data(), sized_layouts())
def test_a_plan_is_feasible_and_leaves_the_cells_and_the_input_alone(data, layout):
    before = layout.copy()
    result = cg.arrange(layout, floor=data.draw(roomy_floors(layout)), time_limit=0.08)
    assert result.violations == ()
    assert cg.partition(result.layout) == cg.partition(layout)
    assert result.intercell_flow == pytest.approx(cg.intercell_flow(layout))
    assert nx.utils.graphs_equal(layout, before)


def test_a_seed_fixes_the_plan_whatever_the_cores():
    layout = chain("ABCDEFG", cells=[1, 2, 1, 2, 3, 3, 1])
    assert positions(cg.arrange(layout, jobs=1)) == positions(cg.arrange(layout, jobs=3))


@pytest.mark.parametrize("seed", range(3))
def test_of_equal_plans_it_takes_the_one_that_flows_forwards(seed):
    result = cg.arrange(chain("CADB"), floor={"rows": 1, "depth": 3}, seed=seed)
    assert rises([positions(result)[f"{name}#1"][0] for name in "CADB"])


def test_machines_without_flow_stand_close_together():
    x, y = zip(
        *positions(cg.arrange(chain("ABCDEF", [1, 1, 2, 2, 3, 3], flow=0))).values(), strict=True
    )
    assert (min(x), min(y)) == (1.5, 1.5)
    assert (max(x) + 1.5) * (max(y) + 1.5) <= 6 * 15


def test_a_missing_footprint_is_assumed_aloud():
    layout = small_layout()
    layout.nodes["Saw#1"].update(width=5, depth=2)
    layout.nodes["Mill#1"].update(width=4)
    first, second = assumptions(cg.arrange(layout).layout)
    assert first.startswith(
        "No width or depth is stated for 'Lathe', 'Drill', so it is taken as 3 m"
    )
    assert second.startswith("No depth is stated for 'Mill'")


def twins(**rules):
    """Two parts whose ends are fixed far apart, each on the wrong one of two lathes."""
    builder = cg.PlantBuilder().machines("Lathe", 2)
    builder.route("P", [("A", 0.1), ("Lathe", 0.6)], flow=10).route(
        "Q", [("B", 0.1), ("Lathe", 0.1)]
    )
    plant = builder.route("R", [("A", 0.1), ("Lathe", 0.3)], flow=4).build()
    shares = {"P:2": {"Lathe#2": 1}, "Q:2": {"Lathe#1": 1}, "R:2": {"Lathe#1": 1}}
    layout = lay_out(plant, dict.fromkeys(cg.machines(plant), 1), shares)
    layout.graph["rules"] = json.dumps(rules)
    places = {"A#1": 2, "Lathe#1": 5, "Lathe#2": 20, "B#1": 23}
    return cg.arrange(layout, floor={"fixed": {name: (x, 2) for name, x in places.items()}})


@pytest.mark.parametrize(
    ("rules", "near_load"), [({}, 0.9), ({"max_load": 0.75}, 0.75), ({"balance": 0.1}, 0.6)]
)
def test_identical_machines_trade_work_within_the_load_rules(rules, near_load):
    result = twins(**rules)
    assert result.violations == ()
    assert max(cg.machine_loads(result.layout).values()) == pytest.approx(near_load)
    assert result.travel == pytest.approx(15 * 3 + 4 * 15 * (0.9 - near_load) / 0.3)


def test_work_stays_where_trading_gains_nothing():
    plant = cg.PlantBuilder().operation("a", "Saw", 0.2).operation("b", "Saw", 0.2)
    layout = lay_out(plant.machines("Saw", 2).build(), {"Saw#1": 1, "Saw#2": 1})
    assert allocation(cg.arrange(layout).layout) == allocation(layout)


def test_solve_may_fix_whichever_identical_machine_suits():
    builder = cg.PlantBuilder().route("P", [("Saw", 0.9), ("A", 0.1)], flow=50)
    plant = builder.route("Q", [("Saw", 0.9), ("B", 0.1)]).build()
    for name in ("Saw#1", "Saw#2"):
        floor = cg.Floor(depth=3, fixed={name: (1.5, 1.5)}, doors={"receiving": (0, 1.5)})
        layout = cg.solve(plant, cells=2, max_machines=2, floor=floor).layout
        assert {name, "A#1"} in cg.partition(layout)


@pytest.mark.parametrize(
    ("floor", "words"),
    [
        (
            {"width": 5, "depth": 5},
            r"is proven .* need an area of at least \d+ m², and it has 25 m²",
        ),
        ({"width": 12, "depth": 3}, "is proven .* their aisles need an area of at least 54 m²"),
        ({"width": 2.9}, "is proven that a hall 2.9 m wide is too small: cell 1 needs"),
        ({"width": 8.5, "depth": 8.5}, r"not proven .* A plan does fit in \d+ × \d+ m, an area of"),
        ({"fixed": {"Saw#1": (1, 5)}}, "Saw#1 is fixed at .* outside the hall"),
        ({"fixed": {"Saw#1": (5, 5), "Mill#1": (6, 5)}}, "fixed where they overlap"),
        (
            {"fixed": {"Saw#1": (5, 5), "Mill#1": (9, 5)}},
            "not proven .* look at the fixed machines",
        ),
    ],
)
def test_a_floor_without_room_says_what_is_needed_and_whether_that_is_proven(floor, words):
    with pytest.raises(cg.InfeasibleError, match=words):
        cg.arrange(small_layout(), floor=floor)


@pytest.mark.parametrize(
    ("layout", "options", "words"),
    [
        (small_plant(), {}, "Solve the plant first"),
        (sample.TODAY, {}, "Evaluate it with its plant first"),
        (small_layout(), {"floor": {"fixed": {"Saw": (5, 5)}}}, "Did you mean 'Saw#1'"),
        (small_layout(), {"floor": 60}, "Give a Floor object"),
        (small_layout(), {"current": small_layout()}, "has no positions"),
    ],
)
def test_bad_input_names_its_cure(layout, options, words):
    with pytest.raises(cg.InputError, match=words):
        cg.arrange(layout, **options)


def test_ctrl_c_keeps_the_best_plan_so_far():
    def press(event):
        if event.stage == "arranging":
            assert event.travel >= 270
            raise KeyboardInterrupt

    result = cg.arrange(small_layout(), time_limit=600, progress=press)
    assert result.interrupted
    assert (result.violations, result.travel >= 270) == ((), True)


def test_no_time_at_all_still_gives_a_plan():
    result = cg.solve(small_plant(), cells=2, max_machines=2, floor=cg.Floor(), time_limit=0)
    assert result.travel >= 270


def test_the_floor_gets_the_time_that_the_cells_leave(monkeypatch):
    from cellgraph.search import floor

    limits, search = [], floor.search

    def note(layout, hall, options, *rest):
        limits.append(options.time_limit)
        return search(layout, hall, type(options)(time_limit=0), *rest)

    monkeypatch.setattr(floor, "search", note)
    cg.solve(small_plant(), cells=1, max_machines=4, floor=cg.Floor(), time_limit=1000)
    assert 900 < limits[0] < 1000


def test_today_is_scored_as_it_stands_and_travels_with_the_layout(tmp_path):
    today = small_plan(Lathe=(2.5, 9), Drill=(12, 20))
    result = cg.arrange(small_layout(), current=today)
    assert result.summary()["current"]["travel"] == cg.travel(today) == 40 * 9.5 + 60 + 30 * 20
    cg.write_layout(result.layout, tmp_path / "plan.graphml")
    tables = result_tables(cg.arrange(tmp_path / "plan.graphml"))
    assert (
        records(tables["part_travel"])[0].items()
        >= {
            "part": "Shaft",
            "travel": 120,
            "current_travel": 380,
            "saved": 260,
            "total_path_travel": 120,
            "current_total_path_travel": 380,
            "path_saved": 260,
        }.items()
    )
    assert [move["travel"] for move in records(tables["longest_moves"])] == [120, 90, 60]


def test_today_has_one_figure_however_it_is_asked_for():
    plant = cg.read_plant(sample.PLANT)
    figure = pytest.approx(cg.evaluate(plant, sample.TODAY).travel)
    cells = cg.solve(plant, cells=4, max_machines=7, current=sample.TODAY, time_limit=0.2)
    assert "travel" not in cells.summary()
    assert cg.travel(cg.arrange(cells.layout, time_limit=0).current) == figure
    assert (
        cg.travel(cg.arrange(cells.layout, current=sample.TODAY, time_limit=0.1).current) == figure
    )
    in_hall = cg.evaluate(plant, sample.TODAY, floor=sample.FLOOR, rules=sample.RULES)
    assert sample_proposal().summary()["current"]["travel"] == pytest.approx(in_hall.travel)


def test_it_says_why_today_is_shorter():
    today = small_plan(Mill=(7.5, 1.5), Drill=(10.5, 1.5))
    (advice,) = cg.arrange(small_layout(), current=today).advice
    assert "less travel, but breaks what the proposal keeps: The aisle between" in advice


def test_solving_again_forgets_the_old_plan():
    layout = cg.solve(sample_proposal().layout, cells=4, max_machines=7, time_limit=0).layout
    assert not nx.get_node_attributes(layout, "x")
    assert not layout.graph.keys() & {"floor", "current_plan"}


def test_a_results_own_floor_table_evaluates_to_its_figure(tmp_path, no_pictures):
    result = sample_proposal()
    cg.write_result(result, tmp_path)
    again = cg.evaluate(cg.read_plant(sample.PLANT), tmp_path / "floor.csv", floor=sample.FLOOR)
    assert again.travel == pytest.approx(result.travel)
    assert again.door_travel == pytest.approx(result.door_travel)


def test_a_table_with_a_gap_or_damaged_work_is_named(tmp_path):
    table = tmp_path / "plan.csv"
    rows = "Saw,1,2,2,\nLathe,1,5,2,\nMill,2,12,2,\nDrill,2,,,{}\n"
    table.write_text(f"machine_type,cell,x,y,work_shares\n{rows}")
    assert cg.evaluate(small_plant(), table).violations == ("Machine Drill#1 has no position.",)
    table.write_text(f"machine_type,cell,x,y,work_shares\n{rows.format('all')}")
    with pytest.raises(cg.InputError, match=r"row 5.*delete the column"):
        cg.evaluate(small_plant(), table)


def test_a_results_own_floor_table_keeps_its_hall_and_its_flow_model(tmp_path, no_pictures):
    layout = small_plan(cg.Floor(width=15, depth=3))
    cg.write_result(cg.evaluate(layout, layout, flow_model="routed"), tmp_path)
    table = tmp_path / "floor.csv"
    table.write_bytes(table.read_bytes().replace(b"13.5", b"14.5"))
    edited = cg.evaluate(small_plant(), table)
    assert edited.violations == ("Part of cell 2 is outside the hall.",)
    assert edited.layout.graph["flow_model"] == "routed"
    with pytest.warns(OutputWarning, match="floor.csv has been edited"):
        assert cg.evaluate(small_plant(), tmp_path).travel == 270


def test_a_results_workbook_keeps_its_plan(tmp_path, no_pictures):
    cg.write_result(cg.evaluate(small_plant(), small_plan()), tmp_path)
    assert cg.evaluate(small_plant(), tmp_path / "layout.xlsx").travel == 270


def test_today_keeps_its_own_hall_when_the_proposal_goes_to_another(tmp_path):
    hall = cg.Floor(width=15, depth=3, doors={"receiving": (0, 1.5)})
    annex = cg.Floor(width=40, depth=40, doors={"receiving": (40, 40)})
    first = cg.arrange(small_layout(), floor=hall, current=small_plan(), time_limit=0)
    cg.write_layout(cg.arrange(first, floor=annex, time_limit=0).layout, tmp_path / "annex.json")
    moved = cg.arrange(tmp_path / "annex.json", time_limit=0)
    assert cg.door_travel(moved.current) == cg.door_travel(first.current) > 0
    assert any("stays in the hall that it was first given" in line for line in moved.advice)
    again = cg.arrange(moved, current=small_plan(), time_limit=0)
    assert cg.door_travel(again.current) == cg.door_travel(small_plan(annex))
    assert not any("stays in the hall" in line for line in again.advice)


def test_today_is_not_measured_to_the_doors_of_a_hall_that_it_is_not_in():
    hall = cg.Floor(width=15, depth=3, doors={"receiving": (0, 1.5)})
    result = cg.arrange(
        small_layout(), floor=hall, current=small_plan(Drill=(12, 20)), time_limit=0
    )
    assert cg.door_travel(result.current) == 0
    assert any("beyond this hall's walls" in line for line in result.advice)


@pytest.mark.parametrize(
    ("beyond", "words"),
    [
        ({"doors": {"shipping": (300, 1)}}, "shipping door is outside the hall, at (300, 1)"),
        ({"blocked": [{"x": 50, "y": 0, "width": 2, "depth": 2}]}, "area 1 is outside the hall"),
    ],
)
def test_what_lies_beyond_the_walls_is_named(beyond, words):
    floor = cg.Floor(width=15, depth=6, **beyond)
    assert words in cg.arrange(small_layout(), floor=floor, time_limit=0).advice[0]


@pytest.mark.parametrize(
    ("stated", "length"),
    [
        ({"width": 47000, "depth": 30000}, "47,000 m"),
        ({"depth": 1800}, "1,800 m"),
        ({"aisle": 300}, "300 m"),
        ({"doors": {"shipping": (0, 12000)}}, "12,000 m"),
        ({"fixed": {"Saw#1": (4500, 2000)}}, "4,500 m"),
        ({"blocked": [{"x": 0, "y": 50, "width": 8000, "depth": 2}]}, "8,000 m"),
        ({"width": 600, "depth": 400, "aisle": 12}, None),
    ],
)
def test_a_floor_in_millimetres_or_centimetres_is_doubted(stated, length):
    advice = cg.arrange(small_layout(), floor=cg.Floor(**stated), time_limit=0).advice
    doubts = [line.split(". ")[0] for line in advice if "mm or cm" in line]
    assert doubts == ([f"The floor has a length of {length}"] if length else [])


def long_saw(layout):
    layout.nodes["Saw#1"].update(width=3, depth=5)
    return layout


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
@pytest.mark.parametrize("is_stated", [True, False])
def test_a_fixed_machine_keeps_its_stated_rotation_or_else_todays(rotation, is_stated):
    floor = cg.Floor(fixed={"Saw#1": (20, 20, rotation) if is_stated else (20, 20)})
    today = long_saw(small_plan(Saw=(20, 20, 0 if is_stated else rotation)))
    result = cg.arrange(long_saw(small_layout()), floor=floor, current=today, time_limit=0.1)
    assert (result.layout.nodes["Saw#1"]["rotation"], result.violations) == (rotation, ())


def test_a_fixed_machine_that_fits_only_when_turned_is_turned_aloud():
    floor = cg.Floor(width=40, depth=3, fixed={"Saw#1": (20, 1.5)})
    layout = lay_out(small_plant(), {"Saw#1": 1, "Lathe#1": 2, "Mill#1": 2, "Drill#1": 2})
    today = long_saw(small_plan(Saw=(20, 1.5, 0)))
    result = cg.arrange(long_saw(layout), floor=floor, current=today, time_limit=0.1)
    assert result.violations == ()
    assert any("Saw#1 is at its fixed place, but turned" in line for line in result.advice)


def test_a_fixed_rotation_is_checked():
    layout = small_plan(cg.Floor(fixed={"Saw#1": (4.5, 1.5, 180)}))
    assert cg.violations(layout) == ["Machine Saw#1 is turned from its fixed rotation, 180."]
    with pytest.raises(cg.InputError, match="has the rotation 45"):
        cg.Floor(fixed={"Saw#1": (4.5, 1.5, 45)})


def test_arranging_again_keeps_a_better_plan_only_where_it_fits():
    best = cg.arrange(chain("CADBFE", cells=[1, 1, 1, 2, 2, 2]))
    again = cg.arrange(best, time_limit=0)
    assert positions(again) == positions(best)
    assert any("no better floor plan" in line for line in again.advice)
    assert cg.arrange(again, floor={"aisle": 9}, time_limit=0).advice == ()


def test_a_hall_that_is_too_shallow_is_told_the_depth_that_would_do():
    with pytest.raises(cg.InfeasibleError, match="needs at least 12 × 3 m"):
        cg.arrange(chain("ABCD"), floor={"width": 100, "depth": 2.5})


def test_the_samples_furnace_stays_on_its_foundation():
    result = sample_proposal()
    assert result.layout.nodes["Furnace#1"]["rotation"] == 90
    assert not any("turned" in line for line in result.advice)
