"""Refusing files that hold no plant, and options that could not be obeyed, each with its cure."""

from cellgraph.errors import InputError, did_you_mean
from cellgraph.io.reading.findings import Findings, Place, column_option, listed, quoted, typed
from cellgraph.io.reading.grids.grid import Cell, Grid, as_text
from cellgraph.io.reading.guesses import guess_roles
from cellgraph.io.reading.options import ReadingOptions
from cellgraph.io.reading.recognition.clues import explain
from cellgraph.io.reading.recognition.headings import VAGUE, Choices, systems_of
from cellgraph.io.reading.recognition.matrices import ROWS_ABOVE
from cellgraph.io.reading.recognition.measures import words
from cellgraph.io.reading.recognition.numbers import looks_numeric
from cellgraph.io.reading.recognition.table import Table
from cellgraph.model.wording import option_words

# How far down a sheet to look for what the user meant as its header.
HEADER_ROWS = 50
HEADINGS_SHOWN = 12
SAMPLE_ROWS = 300
# With this many known columns, a table that lacks another was meant for the plant.
NEARLY_A_TABLE = 2

_SHAPES = (
    "A plant needs routings (a part and a machine type in each row), a production log, "
    "operations and flows, a from-to chart, or an incidence matrix. "
    "`cellgraph template plant.xlsx` writes an example."
)
_PLANT_KINDS = {"steps", "log", "operations", "flows", "incidence"}
# What `inspect` shows for a column that has the role, where that is not the role's own name.
_SHOWN_AS = {
    "time_unit": ("unit of time",),
    "machine_type": ("machine",),
    "start": ("start_clock",),
    "end": ("end_clock",),
    "run_time": ("duration",),
    "route": ("machine_type",),
}


def check_choices(choices: Choices, grids: list[Grid], tables: list[Table]) -> None:
    """Refuse a heading that the user named and no file has."""
    if not choices.named:
        return
    texts = {text for table in tables for text in (*table.read_as, *table.unread)}
    texts |= {text for grid in grids for text in _likely_header(grid)[1]}
    found = {(role, given) for text in texts for role, given, _ in choices.matching(text)}
    faults = [
        f"{listed(dict.fromkeys(grid.file for grid in grids))}: no column is headed "
        f"{quoted(given)}.{did_you_mean(given, texts)} Correct the heading given for the {role}."
        for role, given in choices.named
        if given and (role, given) not in found
    ]
    if faults:
        raise InputError(*faults)


def check_obeyed(choices: Choices, tables: list[Table], findings: Findings) -> None:
    """Refuse a column that the user named, and that the reading did not take in that role."""
    obeyed = {
        (role, given)
        for table in tables
        for heading, shown in table.read_as.items()
        for role, given, _ in choices.matching(heading)
        if shown.split()[0] == role or shown in _SHOWN_AS.get(role, ())
    }
    for role, given in choices.named:
        if given and (role, given) not in obeyed:
            others = [h for table in tables for h, shown in table.read_as.items() if shown == role]
            instead = f" The {role} is {listed(others)}." if others else ""
            findings.fault(
                Place(column_option(role, given)),
                f"{quoted(given)} is empty, or its table is no part of the plant or has no use for "
                f"a {role}.{instead} Leave the option out, or name that table's other columns too.",
            )


def check_plant_is_there(
    files: list[str],
    grids: list[Grid],
    tables: list[Table],
    options: ReadingOptions,
    findings: Findings,
) -> None:
    """Refuse files that hold no routes or flows, saying what comes closest."""
    kinds = {table.kind for table in tables if table.size}
    if kinds & {"steps", "log", "operations"}:
        return
    if unclear := [table for table in tables if table.kind == "unclear"]:
        findings.faults += unclear[0].faults
        findings.raise_faults()
    read = {table.grid.source for table in tables if table.kind in _PLANT_KINDS}
    lacks = [
        lack for grid in grids if grid.source not in read and (lack := _lack(grid, files, options))
    ]
    most = max((known for known, _ in lacks), default=0)
    if kinds & _PLANT_KINDS and most < NEARLY_A_TABLE:
        return
    shape = f" of the shape {quoted(options.shape)}" if options.shape else ""
    found = f" Passed over {'; '.join(findings.ignored[:5])}." if findings.ignored else ""
    nothing = (
        f"{', '.join(files) or 'The tables given'}: no plant{shape} is there.{found} {_SHAPES}"
    )
    faults = [fault for known, fault in lacks if known == most]
    was_dropped = any("a matrix of" in line for line in findings.ignored)
    if not faults or (not most and (was_dropped or options.shape)):
        faults = [nothing]
    if any(sum(map(any, grid.rows)) > ROWS_ABOVE for grid in grids) and not most:
        faults[-1] += f" A matrix must start within the first {ROWS_ABOVE:,} filled rows."
    raise InputError(*faults)


def _likely_header(grid: Grid) -> tuple[int, list[str]]:
    rows = [
        [as_text(cell) for cell in cells if cell != "" and not looks_numeric(cell)]
        for cells in grid.rows[:HEADER_ROWS]
    ]
    return max(enumerate(rows), key=lambda row: len(row[1]), default=(0, []))


def _lack(grid: Grid, files: list[str], options: ReadingOptions) -> tuple[int, str] | None:
    """Return how many columns of a plant's main table a grid has, and what it lacks."""
    row, texts = _likely_header(grid)
    if len(texts) < 2:
        return None
    cells = enumerate(map(as_text, grid.rows[row]))
    header = {
        n: options.choices.read(text, systems_of(texts)) for n, text in cells if text in texts
    }
    headings = explain(grid, row, header, is_log=options.shape == "log").values()
    best_first = sorted(
        (meaning.rank, role, heading.text)
        for heading in headings
        for role, meaning in heading.meanings.items()
        if meaning.rank < VAGUE and heading.step is None and (role != "start" or meaning.rank < 3)
    )
    roles = {role: text for _, role, text in reversed(best_first)}
    needs = ["order" if options.shape == "log" or "end" in roles else "part", "machine_type"]
    first_words = {words(h.text).partition(" ")[0] for h in headings if "start" not in h.meanings}
    has_ends = {"from", "to"} <= first_words
    if has_ends or roles.keys() & {"from", "to"} or options.shape == "from-to":
        needs = ["from", "to", "flow"]
    elif "usage" in roles and "part" not in roles:
        needs = ["operation", "machine_type"]
    missing = [role for role in needs if role not in roles]
    known = roles.keys() & {*needs, "step", "run_time", "usage", "start", "end"}
    is_side_table = len(known) < NEARLY_A_TABLE and roles.keys() & {"capacity", "units", "demand"}
    if not missing or is_side_table or not any(map(any, grid.rows[row + 1 :])):
        return None
    guesses = guess_roles(_columns(grid, row, texts), roles, needs)
    lacking = " or the ".join(missing)
    if (guesses | roles).keys() & {"part", "order"}:  # Either will do.
        missing = [role for role in missing if role not in ("part", "order")]
    shown = listed(texts, HEADINGS_SHOWN)
    fault = f"{Place(grid.source, row + 1)}: no column for the {lacking} among {shown}. "
    if not guesses.keys() >= set(missing):
        return len(known), f"{fault}Add it. {_SHAPES}"
    cure = "Add it, or name it. Going by the cells, these are the likeliest columns:"
    return len(known), f"{fault}{cure}\n    {_command(files, options, guesses)}"


def _columns(grid: Grid, header_row: int, texts: list[str]) -> dict[str, list[Cell]]:
    below = range(header_row + 1, min(len(grid.rows), header_row + SAMPLE_ROWS))
    rows = [row for row in below if any(grid.rows[row])] or [header_row]
    header = enumerate(map(as_text, grid.rows[header_row]))
    return {text: grid.column(place, rows) for place, text in header if text in texts}


def _command(files: list[str], options: ReadingOptions, guesses: dict[str, str]) -> str:
    """Return the call again, with the guessed columns added."""
    if not files:
        return f"columns={dict(options.columns or {}) | guesses!r}"
    given = {
        name: value for name, value in options.given.items() if (name, value) != ("flow", "trips")
    }
    call = ["cellgraph", "inspect", *map(typed, [*files, *option_words(given)])]
    return " ".join(call + [column_option(role, heading) for role, heading in guesses.items()])
