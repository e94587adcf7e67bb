"""A table's header: the name of each column, and finding the column that a mapping names."""

from collections import Counter

from xlsxwriter.utility import xl_col_to_name

from cellgraph.errors import InputError, did_you_mean
from cellgraph.io.reading.findings import Place, listed, quoted
from cellgraph.io.reading.grids.grid import Grid, as_text
from cellgraph.io.reading.notation.headings import key, read_heading, split_bracket
from cellgraph.io.reading.notation.measures import Measure, measure_of, split_measure
from cellgraph.io.reading.notation.numbers import looks_numeric

# How far down a sheet to look for a header, and for the width of its table.
TOP_ROWS = 50
HEADINGS_SHOWN = 12


class Header:
    """`row` counts from 1, and 0 is no header. The rows of data start at `end`, from 0.

    A column's name is its heading, or its letter if that is blank. Headings that repeat are
    numbered, as in `Unit #2`.
    """

    def __init__(self, grid: Grid, row: int, lines: int = 1) -> None:
        if row > len(grid.rows):
            raise InputError(f"{grid.source} has no row {row}. Correct header_row.")
        self.grid, self.row, self.end = grid, row, row and min(row + lines - 1, len(grid.rows))
        width = max(
            map(len, grid.rows[max(row - 1, 0) : row + TOP_ROWS if row else None]), default=0
        )
        self.texts, above = dict[int, str](), ""
        for place in range(width if row else 0):
            text = as_text(grid.cell(row - 1, place))
            above = text or above
            if self.end > row and (below := as_text(grid.cell(row, place))):
                text = join_lines(above, below)
            if text:
                self.texts[place] = text
        names = [self.texts.get(place) or xl_col_to_name(place) for place in range(width)]
        counts, seen, self.names = Counter(names), Counter[str](), dict[int, str]()
        for place, name in enumerate(names):
            seen[name] += 1
            self.names[place] = name if counts[name] == 1 else f"{name} #{seen[name]}"

    def look_for(self, reference: str) -> int | None:
        """Return the column of a name, which may be spelt otherwise or have a unit added."""
        for text in (reference, split_bracket(reference)[0]):
            exact = [place for place, name in self.names.items() if name == text]
            alike = [p for p, name in self.names.items() if key(name) == key(text) != ""]
            if len(found := exact or alike) == 1:
                return found[0]
        return None

    def find(self, reference: str) -> int:
        """Return the column of a name, or raise with the likeliest cure."""
        if (place := self.look_for(reference)) is not None:
            return place
        rows = enumerate(self.grid.rows, 1)
        elsewhere = next((row for row, cells in rows if reference in cells), self.row)
        cure = did_you_mean(reference, self.names.values())
        if elsewhere != self.row:
            cure = f" If the header is in row {elsewhere}, give header_row = {elsewhere}."
        raise InputError(
            f"{Place(self.grid.source, self.row)}: no column is headed {quoted(reference)}.{cure} "
            f"The headings are {listed(self.names.values(), HEADINGS_SHOWN)}."
        )

    def measure(self, reference: str, role: str) -> Measure:
        """Return what a column counts: by the unit added to its name, and else by its heading."""
        text = self.texts.get(self.find(reference), "")
        meanings = read_heading(text).meanings
        own = meanings[role].measure if role in meanings else split_measure(text)[1]
        is_added = key(reference) != key(self.names[self.find(reference)])
        if not is_added:
            return own
        unit = split_bracket(reference)[1]
        demand = read_heading(f"demand {unit}").meanings.get(role)  # It may count in thousands.
        return (demand.measure if demand else split_measure(unit)[1]).over(own)

    def around(self, places: list[int]) -> range:
        """Return the stretch of headings that these columns stand in."""
        first, last = min(places), max(places)
        while first - 1 in self.texts:
            first -= 1
        while last + 1 in self.texts:
            last += 1
        return range(first, last + 1)


def join_lines(above: str, below: str) -> str:
    """Return one heading for two lines, such as `Run` over `time` or `Time (h)` over `Setup`."""
    if key(below) in ("", key(above)):
        return above
    if measure_of(below) is None and read_heading(below).meanings:
        if read_heading(f"{above} {below}").meanings:
            return f"{above} {below}".strip()
        if "label" not in read_heading(below).meanings:
            unit = split_measure(above)[1].unit
            return f"{below} ({unit})" if unit else below
    return f"{above} ({below.strip('()[]')})" if above else below


def likely_header_row(grid: Grid) -> int:
    """Return the first of the top rows that has most words, from 0."""
    counts = [sum(c != "" and not looks_numeric(c) for c in row) for row in grid.rows[:TOP_ROWS]]
    return counts.index(max(counts)) if counts else -1
