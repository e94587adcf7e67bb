"""Small plants with batches and times, for the tests of lead time."""

import cellgraph as cg

PERIOD = 1000


def shop(routes, units=None, *, capacity=None, heading="run_time"):
    """Read `{part: (demand, batch size, [(type, run time, setup time), ...])}`."""
    rows = [
        {"part": part, "step": number, "machine_type": name, "demand": demand, "batch_size": size}
        | {heading: run, "setup_time": sum(setup)}
        for part, (demand, size, steps) in routes.items()
        for number, (name, run, *setup) in enumerate(steps, 1)
    ]
    types = dict.fromkeys(row["machine_type"] for row in rows)
    machines = [
        {"machine_type": name, "units": (units or {}).get(name, 1)}
        | {"capacity": (capacity or {}).get(name, PERIOD)}
        for name in types
    ]
    return cg.read_plant({"routings": rows, "machines": machines})


def one_cell(plant):
    return cg.evaluate(plant, [set(cg.machines(plant))]).layout


def twins():
    """Two families that each need a lathe. Cells split the lathes' queue, and save every move."""
    routes = {
        "Pin": (200, 2, [("Saw", 1, 1), ("Lathe", 3, 2)]),
        "Hub": (200, 2, [("Drill", 1, 1), ("Lathe", 3, 2)]),
    }
    return shop(routes, {"Lathe": 2})


DEPARTMENTS = {"Saw": "A", "Drill": "A", "Lathe": "B"}
FAMILIES = [{"Saw#1", "Lathe#1"}, {"Drill#1", "Lathe#2"}]
