import json

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.cli import main
from cellgraph.model.floor.positions import position
from cellgraph.queries.travel import TravelFacts
from cellgraph.search.relocation import driver
from cellgraph.viz.floor.view import FloorView

HALL = {"width": 40, "depth": 14, "doors": {"receiving": (0, 6), "shipping": (0, 9)}}
# The drill stands far from the rest of its route.
TODAY = [
    ("Saw", "Front", 5, 2),
    ("Lathe", "Front", 10, 2),
    ("Mill", "Back", 31, 2),
    ("Drill", "Back", 36, 2),
    ("Mill", "Back", 36, 10),
]


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr(driver, "TRIAL_EFFORT", 1e5)
    monkeypatch.setattr(driver, "TRIALS", 4)
    monkeypatch.setattr(driver, "STAGES", 8)


def plant(mill=0.6):
    builder = cg.PlantBuilder().route(
        "Shaft", [("Saw", 0.2), ("Lathe", 0.5), ("Drill", 0.3)], flow=90
    )
    return (
        builder.route("Plate", [("Saw", 0.2), ("Mill", mill)], flow=10).machines("Mill", 2).build()
    )


def table(rows=TODAY):
    return dict(zip(("machine_type", "cell", "x", "y"), zip(*rows, strict=True), strict=True))


def solve(moves, rows=TODAY, floor=HALL, rules=None, source=None, **options):
    rules = {"max_moves": moves} | (rules or {})
    return cg.solve(source or plant(), current=table(rows), floor=floor, rules=rules, **options)


def travel(layout):
    return TravelFacts(layout).total_path_travel


def places(layout):
    return {machine: position(layout.nodes[machine]) for machine in cg.machines(layout)}


def shifted(result):
    today = places(result.current)
    return {machine for machine, at in places(result.layout).items() if at != today.get(machine)}


def test_the_machine_that_saves_most_moves_and_joins_the_cell_beside_it():
    result = solve(1)
    assert shifted(result) == {"Drill#1"} and result.summary()["moves"] == 1
    assert travel(result.layout) < 0.5 * travel(result.current)
    row = {key: values[0] for key, values in result.tables["relocations"].items()}
    assert [row[key] for key in ("from_cell", "to_cell", "from_x", "from_y")] == [
        "Back",
        "Front",
        36,
        2,
    ]
    assert (row["to_x"], row["to_y"], row["to_rotation"]) == places(result.layout)["Drill#1"]
    assert not cg.violations(result) and not result.proven_optimal


def test_no_moves_leave_today_as_it_is_whatever_the_size_of_its_cells():
    rows = [(name, "Front" if x > 5 else "Back", x, y) for name, _, x, y in TODAY]
    assert not shifted(solve(0, rows))


def test_a_machine_with_nothing_to_save_stays():
    assert len({"Mill#1", "Mill#2"} & shifted(solve(5))) == 1


def test_a_seed_fixes_the_moves_on_any_number_of_cores():
    assert places(solve(3, jobs=1).layout) == places(solve(3, jobs=2).layout)


def test_a_fixed_machine_stays_even_if_an_identical_one_has_its_name():
    result = solve(3, floor=HALL | {"fixed": {"Drill#1": (36, 2), "Mill#1": (36, 10)}})
    assert not {move.machine for move in cg.moved_machines(result)} & {"Drill#1", "Mill#1"}
    assert places(result.layout)["Mill#1"] == (36, 10, 0)


def test_a_fixed_place_other_than_todays_takes_a_move():
    floor = HALL | {"fixed": {"Lathe#1": (10, 6, 180)}}
    assert shifted(solve(1, floor=floor)) == {"Lathe#1"}
    with pytest.raises(cg.InfeasibleError, match="Raise --max-moves"):
        solve(0, floor=floor)


def test_a_limit_that_today_breaks_is_met_by_moves_or_named_as_a_conflict():
    rules = {"apart": [["Saw", "Lathe"]]}
    assert shifted(solve(1, rules=rules)) & {"Saw#1", "Lathe#1"}
    with pytest.raises(cg.InfeasibleError, match="max_moves"):
        solve(0, rules=rules)


def test_a_machine_is_bought_only_if_the_load_needs_it_and_takes_no_move():
    rules = {"extra_machines": 1, "price": {"Mill": 70}}
    assert not cg.bought_machines(solve(1, rules=rules))
    result = solve(0, rules=rules, source=plant(mill=2.5))
    assert [each.price for each in cg.bought_machines(result)] == [70]
    assert shifted(result) == {"Mill#3"} and not cg.moved_machines(result)


def test_a_way_is_cleared_to_a_machine_that_is_walled_in_today():
    rows = [("Saw", "A", 1.5, 1.5), ("Lathe", "A", 4.5, 2.5), ("Mill", "A", 1.5, 4.5), *TODAY[3:]]
    floor = HALL | {"doors": {"receiving": (20, 0)}}
    assert solve(0, rows, floor).summary()["unreachable"] == ["Saw#1"]
    assert solve(1, rows, floor).summary()["unreachable"] == []


def test_machines_that_overlap_today_are_no_fault_of_the_proposal():
    result = solve(0, [("Saw", "Front", 8, 2), *TODAY[1:]])
    assert "Saw#1 and Lathe#1" in " ".join(result.advice) and not cg.violations(result)


def test_another_hall_is_refused():
    with pytest.raises(cg.InputError, match="outside this hall"):
        solve(1, floor={"width": 20, "depth": 20})


def test_without_a_floor_the_cells_are_those_of_least_flow_and_the_movers_get_places():
    result = solve(1, floor=None, cells=2, max_machines=3)
    assert (result.intercell_flow, shifted(result)) == (10, {"Drill#1"})
    assert "Add --floor" in " ".join(result.advice)


def test_a_pin_finds_its_cell_by_name_after_the_first_machine_has_left_it():
    rows = [("Saw", "Back", 31, 10), *TODAY[1:]]
    result = solve(1, rows, rules={"pin": {"Drill": "Back"}})
    assert result.layout.nodes["Saw#1"]["cell_name"] == "Front" and not cg.violations(result)
    assert not cg.violations(solve(1, rows, rules={"pin": {"Drill": "Back"}}, start=result))


def test_a_start_is_never_made_worse():
    start = solve(2)
    again = solve(2, start=start, time_limit=0)
    assert travel(again.layout) <= travel(start.layout) * (1 + 1e-9) < travel(start.current)


def test_arranging_keeps_the_limit_the_cells_and_a_better_plan():
    solved = solve(2)
    again = cg.arrange(solved, time_limit=0)
    assert travel(again.layout) <= travel(solved.layout) and not again.violations
    assert cg.partition(again.layout) == cg.partition(solved.layout)


def test_a_free_plan_counts_every_move_and_can_be_arranged_with_fewer():
    free = cg.solve(plant(), cells=2, max_machines=3, current=table(), floor=HALL, time_limit=0.2)
    assert free.summary()["moves"] == len(shifted(free)) == 5
    scored = cg.evaluate(plant(), free, current=table(), rules={"max_moves": 4})
    assert scored.violations == ("5 machines move, more than 4 (rule max_moves).",)
    fewer = cg.arrange(free, max_moves=3)
    assert len(shifted(fewer)) <= 3 and not fewer.violations
    with pytest.raises(cg.InfeasibleError, match="change their cell"):
        cg.arrange(free, max_moves=0)


def test_identical_machines_that_swap_names_have_not_moved():
    swapped = [TODAY[n] for n in (0, 1, 4, 3, 2)]
    assert not cg.moved_machines(cg.evaluate(plant(), table(swapped), current=table()))


@pytest.mark.parametrize(
    ("drill", "fault"),
    [
        (("Front", 14, 2), None),
        (("Front", 11, 2), "overlap"),
        (("Front", 20, 2), "neither in nor beside"),
        (("Front", 10, 1e-3 + 5), "must stay clear"),
        (("Back", 39, 6), "not inside the hall"),
    ],
)
def test_a_given_plan_is_checked_where_it_moves(drill, fault):
    floor = HALL | {"clear": [{"x": 0, "y": 5, "width": 12, "depth": 2}]}
    plan = table([*TODAY[:3], ("Drill", *drill), TODAY[4]])
    found = cg.evaluate(
        plant(), plan, current=table(), floor=floor, rules={"max_moves": 1}
    ).violations
    assert [fault in sentence for sentence in found] == [True] * bool(fault)


RULES = [
    {},
    {"balance": 0.1},
    {"split_operations": False},
    {"shared": ["Saw"]},
    {"pin": {"Drill": "Back"}},
    {"together": [["Mill", "Drill"]]},
    {"apart": [["Lathe", "Drill"]]},
    {"min_machines": 2},
]


@settings(max_examples=15)
@given(
    st.permutations([(x, y) for x in range(4, 40, 5) for y in (2, 7, 12)]),
    st.sampled_from(RULES),
    st.sampled_from([{}, {"path_width": 0}, {"aisle": 1}, {"width": None}]),
    st.sampled_from(["proportional", "routed"]),
    st.integers(0, 5),
)
def test_the_result_keeps_every_rule_and_is_never_worse_than_today(
    spots, rules, keys, model, moves
):
    rows = [(name, cell, *spot) for (name, cell, *_), spot in zip(TODAY, spots, strict=False)]
    floor = HALL | {"blocked": [{"x": 21, "y": 0, "width": 1, "depth": 9}]} | keys
    result = solve(moves, rows, floor, rules, flow_model=model, cells=2, max_machines=3)
    assume(travel(result.current) is not None)
    assert not cg.violations(result) and not result.summary()["unreachable"]
    assert shifted(result) <= {move.machine for move in cg.moved_machines(result)}
    assert travel(result.layout) <= travel(result.current) * (1 + 1e-9)


def test_more_moves_are_never_worse_in_a_sweep_which_resumes_only_in_the_same_hall(tmp_path):
    def sweep(floor=HALL):
        return cg.sweep(plant(), max_moves=range(4), current=table(), floor=floor, out=tmp_path)

    points = sweep()
    travels = [point.total_path_travel for point in points]
    assert travels == sorted(travels, reverse=True) and travels[1] < travels[0]
    assert all(point.moves <= point.max_moves for point in points)
    assert [point.summary() for point in sweep()] == [point.summary() for point in points]
    with pytest.raises(cg.InputError, match="differs in: floor"):
        sweep(HALL | {"width": 50})
    with pytest.raises(cg.InputError, match="only to choose moves"):
        cg.sweep(plant(), cells=2, current=table(), floor=HALL)


def test_the_commands_take_the_flag(tmp_path, capsys, monkeypatch, no_pictures):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "routes.csv").write_text("part,route\nA,Saw > Lathe > Drill\nB,Saw > Mill\n")
    lines = ["machine_type,cell,x,y", *(",".join(map(str, row)) for row in TODAY[:4])]
    (tmp_path / "today.csv").write_text("\n".join(lines))
    (tmp_path / "floor.toml").write_text("width = 40\ndepth = 14\n")

    def run(words):
        assert main([*words.split(), "--current", "today.csv", "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    solved = run("solve routes.csv --floor floor.toml --max-moves 2 --out two")
    assert (solved["moves"], solved["format_version"]) == (2, 3) and "rearranged" not in solved
    assert run("arrange two --max-moves 3")["rules"] == {"max_moves": 3}
    assert run("evaluate routes.csv --layout two/floor.csv")["feasible"]
    assert not run("evaluate routes.csv --layout two --max-moves 1")["feasible"]
    points = run("sweep routes.csv --floor floor.toml --max-moves 0:1 --out all")["points"]
    assert [point["moves"] for point in points] == [0, 1]
    assert "Path travel saved (%)" in (tmp_path / "all" / "report.html").read_text("utf-8")


def test_the_picture_numbers_the_moves_on_both_plans():
    before, after = FloorView(solve(1)._comparison).plans
    assert before.moves == after.moves == {"Drill#1": (1, (34.5, 0.5, 37.5, 3.5))}


def test_ctrl_c_keeps_the_best_plan_so_far():
    def interrupt(event):
        if event.stage == "arranging":
            raise KeyboardInterrupt

    result = solve(2, progress=interrupt)
    assert result.interrupted and not cg.violations(result)
    assert travel(result.layout) <= travel(result.current)
