"""Files for the user to fill in: a workbook to start a plant from, and a log's machine types."""

import os
from pathlib import Path

from cellgraph.errors import InputError
from cellgraph.files import StrPath, real_place, write_bytes
from cellgraph.io.writing.csv_tables import encode_csv
from cellgraph.io.writing.workbook import Figure, write_workbook
from cellgraph.results.tables.table import Column, Table

# Each part's annual demand, batch size, and steps as (machine type, run minutes, setup minutes).
_PARTS: dict[str, tuple[int, int, list[tuple[str, float, float]]]] = {
    "Shaft": (9000, 100, [("Saw", 1.5, 10), ("Lathe", 9, 45), ("Grinder", 4, 30)]),
    "Bush": (12000, 200, [("Saw", 1, 10), ("Lathe", 5, 30)]),
    "Spindle": (3000, 50, [("Saw", 2, 10), ("Lathe", 11, 45), ("Mill", 4, 40), ("Grinder", 6, 30)]),
    "Bracket": (8000, 100, [("Mill", 7, 40), ("Drill", 3, 15), ("Deburr", 2, 0)]),
    "Housing": (4000, 50, [("Mill", 18, 60), ("Drill", 8, 20), ("Deburr", 4, 0)]),
}
# Other types that can do a step, with their own minutes, by part and usual type.
_ALTERNATIVES = {("Housing", "Drill"): [("Mill", 10, 30)]}
# Each type's units, and its width and depth in metres.
_MACHINES = {
    "Saw": (1, 4, 2.5),
    "Lathe": (2, 4.5, 3),
    "Grinder": (1, 3.5, 3),
    "Mill": (2, 4, 4),
    "Drill": (1, 2, 2),
    "Deburr": (1, 2.5, 2),
}
_HOURS_A_YEAR = 1800

_GUIDE: list[Figure] = [
    ("1. Fill in", "Replace the rows on the three sheets with your own.", "text"),
    ("2. Check", "cellgraph inspect FILE shows how it is read, and each type's load.", "text"),
    ("3. Solve", "cellgraph solve FILE --cells 2 --max-machines 4", "text"),
]
_PART, _TYPE = Column("part", "Part"), Column("machine_type", "Machine type")


def write_template(path: StrPath) -> None:
    """Write the workbook. It never replaces a file, which may be one that was filled in."""
    path = Path(path)
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the template is a workbook. Give a name that ends in .xlsx.")
    if os.path.lexists(real_place(path)):
        raise InputError(f"{path} is already there. Give another name, or delete it first.")
    write_workbook(path, {"How to use this workbook": _GUIDE}, [_steps(), _demand(), _types()], {})


def write_types(path: Path, types: dict[str, list[str]]) -> None:
    """Write a table of each type's machines. It never replaces a file, which may be edited."""
    if not types:
        raise InputError("--write-types is for a production log whose machines have no types yet.")
    if path.suffix.lower() != ".csv":
        raise InputError(f"{path}: the types are a CSV table. Give a name that ends in .csv.")
    if os.path.lexists(real_place(path)):
        raise InputError(f"{path} is already there. Give another name, or delete it first.")
    columns = Column("machine", "Machine"), _TYPE
    table = Table("Types", "", columns, [(each, name) for name in types for each in types[name]])
    write_bytes(path, encode_csv(table))


def _steps() -> Table:
    return Table(
        "Routings",
        "One row for each step. Run time is per piece and setup time per batch. Both are optional. "
        "If another type can do a step too, give it a row with the same step and Alternative 2.",
        (
            _PART,
            Column("step", "Step", "step"),
            Column("alternative", "Alternative", "count"),
            _TYPE,
            Column("run_time", "Run time (min)", "step"),
            Column("setup_time", "Setup time (min)", "step"),
        ),
        [
            (part, 10 * number, rank, *choice)
            for part, (_, _, steps) in _PARTS.items()
            for number, step in enumerate(steps, 1)
            for rank, choice in enumerate([step, *_ALTERNATIVES.get((part, step[0]), [])], 1)
        ],
    )


def _demand() -> Table:
    return Table(
        "Demand",
        "Pieces a year, and the pieces that travel together. Each batch is one trip.",
        (_PART, Column("demand", "Annual demand", "count"), Column("batch", "Batch size", "count")),
        [(part, demand, batch_size) for part, (demand, batch_size, _) in _PARTS.items()],
    )


def _types() -> Table:
    return Table(
        "Machines",
        "The time that one machine has. Leave Units blank for the fewest that carry the load. "
        "Width, along the front, and depth include working room. Only a floor plan needs them.",
        (
            _TYPE,
            Column("capacity", "Capacity (h/year)", "count"),
            Column("units", "Units", "count"),
            Column("width", "Width (m)", "number"),
            Column("depth", "Depth (m)", "number"),
        ),
        [
            (name, _HOURS_A_YEAR, units, *map(float, sides))
            for name, (units, *sides) in _MACHINES.items()
        ],
    )
