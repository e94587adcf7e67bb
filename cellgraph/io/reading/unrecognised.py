"""Saying what is missing when the files hold no plant, or lack a column that the user named."""

from cellgraph.errors import InputError, did_you_mean
from cellgraph.io.reading.findings import Findings, Place, listed, quoted
from cellgraph.io.reading.grids.grid import Grid, as_text
from cellgraph.io.reading.recognition.headings import VAGUE, Choices, systems_of
from cellgraph.io.reading.recognition.numbers import looks_numeric
from cellgraph.io.reading.recognition.table import Table

# How far down a sheet to look for what the user meant as its header.
HEADER_ROWS = 50
HEADINGS_SHOWN = 12
# With this many known columns, a table that lacks another was meant for the plant.
NEARLY_A_TABLE = 2

_SHAPES = (
    "A plant needs routings (a part and a machine type in each row), operations and flows, "
    "a from-to chart, or an incidence matrix. `cellgraph template plant.xlsx` writes an example."
)


def check_choices(choices: Choices, grids: list[Grid], tables: list[Table]) -> None:
    """Refuse a heading that the user named and no file has."""
    if not choices.named:
        return
    texts = {text for table in tables for text in (*table.read_as, *table.unread)}
    texts |= {text for grid in grids for text in _likely_header(grid)[1]}
    found = {(role, given) for text in texts for role, given, _ in choices.matching(text)}
    faults = [
        f"{listed(dict.fromkeys(grid.file for grid in grids))}: no column is headed "
        f"{quoted(given)}.{did_you_mean(given, texts)} Correct --column {role}=."
        for role, given in choices.named
        if given and (role, given) not in found
    ]
    if faults:
        raise InputError(*faults)


def check_plant_is_there(
    source: str, grids: list[Grid], tables: list[Table], choices: Choices, findings: Findings
) -> None:
    """Refuse files that hold no routes or flows, saying what comes closest."""
    kinds = {table.kind for table in tables if table.size}
    if kinds & {"steps", "operations"}:
        return
    read = {table.grid for table in tables if table.kind in ("flows", "incidence")}
    lacks = [lack for grid in grids if grid not in read and (lack := _lack(grid, choices))]
    most = max((known for known, _ in lacks), default=0)
    if kinds & {"flows", "incidence"} and most < NEARLY_A_TABLE:
        return
    found = f" Passed over {'; '.join(findings.ignored[:5])}." if findings.ignored else ""
    nothing = f"{source or 'The tables given'}: no plant is there.{found} {_SHAPES}"
    raise InputError(*[fault for known, fault in lacks if known == most] or [nothing])


def _likely_header(grid: Grid) -> tuple[int, list[str]]:
    rows = [
        [as_text(cell) for cell in cells if cell != "" and not looks_numeric(cell)]
        for cells in grid.rows[:HEADER_ROWS]
    ]
    return max(enumerate(rows), key=lambda row: len(row[1]), default=(0, []))


def _lack(grid: Grid, choices: Choices) -> tuple[int, str] | None:
    """Return how many columns of a plant's main table a grid has, and what it lacks."""
    row, texts = _likely_header(grid)
    headings = [choices.read(text, systems_of(texts)) for text in texts]
    roles = {r for h in headings for r, meaning in h.meanings.items() if meaning.rank < VAGUE}
    needs = ["part", "machine_type"]
    if roles & {"from", "to"}:
        needs = ["from", "to", "flow"]
    elif "usage" in roles and "part" not in roles:
        needs = ["operation", "machine_type"]
    missing = [role for role in needs if role not in roles]
    known = roles & {*needs, "step", "run_time", "usage"}
    is_side_table = len(known) < NEARLY_A_TABLE and roles & {"capacity", "units", "demand"}
    if len(texts) < 2 or not missing or is_side_table or row + 1 == len(grid.rows):
        return None
    options = " ".join(f'--column {role}="HEADING"' for role in missing)
    fault = (
        f"{Place(grid.source, row + 1)}: no column for the {' or the '.join(missing)} among "
        f"{', '.join(map(quoted, texts[:HEADINGS_SHOWN]))}. Add it, or name it with {options}."
    )
    return len(known), fault if known else f"{fault} {_SHAPES}"
