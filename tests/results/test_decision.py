"""The decision's sentences and table, in each case that they must be true of."""

import pickle

import pytest

import cellgraph as cg
from cellgraph.model.floor.hall import record_floor
from cellgraph.model.floor.positions import PARKED, parking_place
from cellgraph.results.advice import Advice
from cellgraph.results.comparison import Baseline
from cellgraph.simulation.lead_times import Simulation
from tests.floors import placed, small_plan
from tests.plants import lay_out, small_layout, small_plant
from tests.shops import DEPARTMENTS, FAMILIES, shop, twins


def table(result):
    return {row.label: list(map(str, row.entries)) for row in result._decision.rows}


def in_line(order, pitch=3):
    """Today's departments, which every move but one crosses, at these places along x."""
    layout = lay_out(small_plant(), {"Saw#1": 1, "Mill#1": 1, "Lathe#1": 2, "Drill#1": 2})
    names = order.split()
    return placed(layout, {f"{name}#1": (1.5 + pitch * n, 1.5) for n, name in enumerate(names)})


def three_plans(today, rearranged, floor=None):
    """The proposal travels 270 m, and takes 45 m²."""
    proposal = small_plan()
    for layout in (proposal, today, rearranged):
        record_floor(layout, floor or cg.Floor(path_width=0))
    Baseline(today).store_in(proposal)
    Baseline(rearranged, "rearranged").store_in(proposal)
    return cg.Result(proposal)


def test_three_plans_stand_side_by_side_and_rearranging_gets_its_credit():
    result = three_plans(in_line("Saw Mill Lathe Drill", 6), in_line("Saw Mill Lathe Drill"))
    assert result._decision.titles == ["Today", "Today, rearranged", "Proposal"]
    assert table(result)["Travel"] == ["900 m", "450 m (−50%)", "270 m (−70%)"]
    assert table(result)["Floor area"] == ["63 m²", "36 m² (−43%)", "45 m² (−29%)"]
    assert table(result)["Machines moved"] == ["0", "3", "4"]
    assert result._decision.sentences == [
        "The proposal cuts travel by 70%, units between cells by 86% and floor area by 29%.",
        "Merely rearranging today's departments gives 71% of the saving in travel.",
        "The proposal means moving 4 of 4 machines; no figure here gets worse.",
    ]


def test_cells_that_save_no_travel_are_hardly_worth_it_and_what_grows_is_named():
    result = three_plans(in_line("Saw Mill Lathe Drill"), in_line("Lathe Saw Mill Drill"))
    verdict, _, cost = result._decision.sentences
    assert verdict == (
        "These cells are hardly worth it: merely rearranging today's departments gives less travel."
    )
    assert cost.endswith("it raises floor area by 25%.")


def test_where_a_door_is_walled_up_the_plans_are_compared_by_direct_travel():
    floor = cg.Floor(width=30, depth=3, doors={"receiving": (30, 1.5)})
    result = three_plans(in_line("Saw Mill Lathe Drill", 6), in_line("Saw Mill Lathe Drill"), floor)
    assert table(result)["Travel"] == ["no path"] * 3
    assert table(result)["Direct travel"][2].endswith("%)")
    assert result._decision.sentences[-3].startswith("The proposal cuts direct travel by")


def test_made_up_places_are_named_above_the_sentences():
    today = in_line("Saw Mill Lathe Drill")
    today.nodes["Saw#1"][PARKED] = parking_place(1.5, 1.5)
    (caution,) = three_plans(today, in_line("Lathe Saw Mill Drill"))._decision.cautions
    assert caution.heading.startswith("Today's plan is not real")


def test_without_todays_places_only_changes_of_cell_are_counted_and_it_says_so():
    today = {"Saw": 1, "Mill": 1, "Lathe": 2, "Drill": 2}
    result = cg.evaluate(small_plant(), small_plan(), current=today)
    assert table(result)["Travel"][0] == table(result)["Floor area"][0] == "not known"
    assert "travel" not in result._decision.sentences[0]
    assert "moving 2 of 4 machines to another cell" in result._decision.sentences[-1]


def test_without_today_or_a_floor_nothing_is_claimed():
    result = cg.Result(small_layout())
    assert table(result) == {"Units between cells": ["10"]}
    assert result._decision.sentences[-1].endswith("what is gained or lost is not known.")


def test_a_layout_beside_itself_gains_nothing():
    assert cg.evaluate(small_plant(), small_layout(), current=small_layout())._decision[1] == [
        "The proposal gains nothing on today.",
        "It keeps today's cells as they are.",
        "No machine is bought or put in another cell; no figure here gets worse.",
    ]


def test_cells_are_judged_by_what_they_do_to_lead_time():
    slow, fast = (
        cg.evaluate(twins(), FAMILIES, current=DEPARTMENTS, conditions={"move_time": time})
        for time in (0, 40)
    )
    growth = slow.summary()["lead_time_change"]["fraction"]
    assert slow._decision.sentences[0] == (
        f"These cells are not worth it if lead time matters: it grows by {growth:.0%}."
    )
    assert table(slow)["Its change"][1].endswith(f" to +{growth:.0%}")
    assert fast._decision.sentences[0].startswith("The proposal cuts lead time by")


def test_a_queue_without_end_speaks_against_cells_only_if_today_has_none():
    def decision(units, families):
        routes = {"Pin": (200, 2, [("Saw", 1), ("Lathe", 5)])}
        plant = shop(routes, {"Lathe": units})
        return cg.evaluate(plant, families, current={"Saw": "A", "Lathe": "B"})._decision

    split = decision(2, [{"Saw#1", "Lathe#1"}, {"Lathe#2"}])
    assert split.sentences[0].startswith("These cells are not worth it as proposed")
    both = decision(1, [{"Saw#1", "Lathe#1"}])
    assert both.sentences[-1].endswith("at the capacity taken, a queue has no end.")
    assert not any("worth" in each or "--" in each for each in (*both.sentences, *split.notes))


def test_rearranged_departments_are_not_simulated_again(monkeypatch):
    proposal, today = (cg.evaluate(twins(), cells).layout for cells in (FAMILIES, DEPARTMENTS))
    for name in ("current", "rearranged"):
        Baseline(today, name).store_in(proposal)
    layouts, run = set(), Simulation.run
    monkeypatch.setattr(
        Simulation, "run", lambda self, *a, **k: layouts.add(self.layout) or run(self, *a, **k)
    )
    assert table(cg.Result(proposal))["Lead time"][1].endswith("(same)")
    assert len(layouts) == 2


@pytest.mark.parametrize(
    ("demand", "capacity", "period"),
    [
        ("demand per week", "40h", "a week"),
        ("demand", "1800h per year", "a year"),
        ("demand", "1800h", "in the period of the demand"),
    ],
)
def test_figures_have_the_period_that_the_files_state(demand, capacity, period):
    rows = [
        {"part": "Pin", "machine_type": name, "run_time (min)": 1, demand: 50}
        for name in ("Saw", "Lathe")
    ]
    result = cg.evaluate(cg.read_plant(rows, capacity=capacity), [{"Saw#1"}, {"Lathe#1"}])
    assert result._decision.rows[-1].heading == f"Trips between cells, of 50 {period}"


def test_advice_keeps_its_fact_on_the_way_from_another_process():
    again = pickle.loads(pickle.dumps(Advice("It is idle.", "Try --balance.")))
    assert (again, again.fact) == ("It is idle. Try --balance.", "It is idle.")


def test_a_saved_plan_that_is_scored_alone_still_counts_its_real_moves():
    plan = small_plan()
    for number, machine in enumerate(cg.machines(plan)):
        plan.nodes[machine].update(previous_x=3.0 * number, previous_y=20.0, previous_rotation=0)
    decision = cg.Result(plan)._decision
    assert decision.sentences[0].endswith("that means moving 4 of 4 machines.")
    assert "Machines moved, of 4" in [row.heading for row in decision.rows]


def test_the_cells_get_no_credit_for_what_a_purchase_brings():
    def notes(**marks):
        proposal = cg.evaluate(twins(), FAMILIES, current=DEPARTMENTS).layout
        proposal.nodes["Lathe#2"].update(marks)
        return " ".join(cg.Result(proposal)._decision.notes)

    assert "Only the proposal has the purchases" in notes(bought=1)
    assert "purchases" not in notes()
