"""Which machine does what today: as a log shows it, or else as we allocate it."""

import pytest

import cellgraph as cg
from cellgraph.model.graph import TODAY_AS_LOGGED, TODAY_BY_US, assumptions

TYPES = {"S-1": "Saw", "L-1": "Lathe", "L-2": "Lathe"}
NAMED = "machine,machine_type,cell,x,y\nS-1,Saw,A,2,2\nL-1,Lathe,A,11,2\nL-2,Lathe,B,20,2"
UNNAMED = "machine_type,cell\nSaw,A\nLathe,A\nLathe,B"


@pytest.fixture(autouse=True)
def todays_tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "named.csv").write_text(NAMED)
    (tmp_path / "unnamed.csv").write_text(UNNAMED)


@pytest.fixture(scope="module")
def plant():
    """Both orders go from the saw to the far lathe, though the near one has time for them."""
    log = [
        {"order": order, "machine": machine, "start": f"{day} {hour}:00", "end": f"{day} {hour}:30"}
        for order, day in (("A", "2024-03-01"), ("B", "2024-03-11"))
        for hour, machine in ((10, "S-1"), (11, "L-2"))
    ]
    machines = [{"machine": machine, "machine_type": name} for machine, name in TYPES.items()]
    return cg.read_plant({"log": log, "machines": machines})


def today_in(result):
    """Return today's figures as a saved layout has them, and whose allocation they are."""
    notes = [note for note in result._decision.notes if note in (TODAY_AS_LOGGED, TODAY_BY_US)]
    assert sum("does what" in line for line in assumptions(result.layout)) == len(notes)
    return cg.Result(result.layout).summary()["current"]["intercell_flow"], notes


def test_today_has_the_work_of_the_log_if_its_table_names_the_machines(plant):
    result = cg.solve(plant, cells=2, max_machines=2, current="named.csv", rules={"balance": 0})
    assert today_in(result) == (2, [TODAY_AS_LOGGED])
    assert plant.graph["demand_period"] == "10 days"


def test_otherwise_the_work_is_said_to_be_our_allocation(plant):
    result = cg.evaluate(plant, "named.csv", current="unnamed.csv")
    assert today_in(result) == (0, [TODAY_BY_US])


def test_another_layout_of_today_replaces_what_was_said(plant):
    first = cg.solve(plant, cells=2, max_machines=2, current="unnamed.csv")
    assert today_in(cg.arrange(first, current="named.csv", time_limit=0.2)) == (
        2,
        [TODAY_AS_LOGGED],
    )


def test_nothing_is_said_where_there_is_no_choice():
    plant = cg.PlantBuilder().route("Pin", [("Saw", 0.5), ("Lathe", 0.5)]).build()
    assert (
        today_in(cg.evaluate(plant, [{"Saw#1", "Lathe#1"}], current={"Saw": 1, "Lathe": 2}))[1]
        == []
    )
