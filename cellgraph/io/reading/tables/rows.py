"""Telling a table's rows of data from the totals and notes among them."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from cellgraph.io.reading.findings import Findings, Place, quoted
from cellgraph.io.reading.grids.grid import UNCALCULATED, Cell, Grid
from cellgraph.io.reading.notation.numbers import NotANumber, looks_numeric, read_number
from cellgraph.io.reading.notation.vocabulary import is_placeholder, means, pattern, words

PROSE_WORDS = 4
# Totals are often shown rounded.
TOTAL_TOLERANCE = 1e-3

_NOTE = re.compile(r"(?:#|\*+|//) .*|```.*|.*[^\W\d]:", re.DOTALL)
_RULE = re.compile(r"[-=_:+ ]{3,}")
_NO_NUMBER = re.compile(r"inf\w*|#.*", re.IGNORECASE)
_FOOTER = re.compile(rf"{pattern('footer')}\b")
_MENTIONS_TOTAL = re.compile(rf"{pattern('total')}\b.*|.* {pattern('total')}")


def is_total(cell: Cell) -> bool:
    return cell == "∑" or means(cell, "total")


def _mentions_total(cell: Cell) -> bool:
    return is_total(cell) or _MENTIONS_TOTAL.fullmatch(words(str(cell))) is not None


def is_note(cell: Cell) -> bool:
    """Tell text that says of itself that it is a note, such as `Source: ERP`."""
    if not isinstance(cell, str) or (cell.isalnum() and cell[-1:].isdigit()):
        return False
    label, colon, _ = cell.replace("：", ":").partition(":")
    is_labelled = bool(colon) and means(label, "note")
    return is_labelled or bool(_NOTE.fullmatch(cell) or _FOOTER.match(words(cell)))


def is_prose(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell.split()) >= PROSE_WORDS


def is_rule(cell: Cell) -> bool:
    """Tell a line drawn with dashes, as printed lists have."""
    return isinstance(cell, str) and _RULE.fullmatch(cell) is not None


@dataclass
class RowSieve:
    """Picks a table's rows of data. Columns are given by their place on the grid.

    `keys` are the columns of names that the table needs, and every row of data fills the last, its
    `anchor`. `amounts` are those of numbers. A doubtful row is kept, and then fails aloud.
    """

    grid: Grid
    span: range
    read: list[int]
    keys: list[int]
    amounts: list[int]
    findings: Findings

    @property
    def anchor(self) -> int:
        return self.keys[-1]

    def data_rows(self, rows: list[int]) -> list[int]:
        doubtful = self._doubtful(rows)
        kept: list[int] = []
        seen: set[Cell] = set()
        for paragraph in self._paragraphs(rows):
            if kept and self._is_aside(paragraph, seen):
                self._skip(paragraph, "not part of the table above")
            else:
                seen.update(self.grid.column(self.anchor, paragraph))
                kept += [row for row in paragraph if row not in doubtful or self._is_data(row)]
        if len(kept) > 2 and self._sums_up(kept[-1], kept[:-1]):
            self._skip([kept.pop()], "the sum of the rows above it")
        return kept

    def _doubtful(self, rows: list[int]) -> set[int]:
        """Return the few rows that need a closer look."""
        anchors, starts = (self.grid.column(c, rows) for c in (self.anchor, self.span.start))
        names = set(anchors)
        odd = {
            cell for cell in names if cell == "" or is_total(cell) or is_note(cell) or is_rule(cell)
        }
        notes = set(filter(is_note, set(starts)))
        cells = zip(rows, anchors, starts, strict=True)
        doubtful = {row for row, anchor, start in cells if anchor in odd or start in notes}
        # A long name is no note if the row has its other key.
        if prose := set(filter(is_prose, names)):
            others = self.grid.column(self.keys[0], rows)
            cells = zip(rows, anchors, others, strict=True)
            doubtful |= {row for row, own, other in cells if own in prose and other in ("", own)}
        return doubtful

    def _filled(self, row: int) -> list[Cell]:
        return [
            cell for cell in self.grid.rows[row][self.span.start : self.span.stop] if cell != ""
        ]

    def _paragraphs(self, rows: list[int]) -> Iterator[list[int]]:
        """Yield the stretches of rows between empty ones."""
        paragraph: list[int] = []
        for row, anchor in zip(rows, self.grid.column(self.anchor, rows), strict=True):
            if anchor != "" or self._filled(row):
                paragraph.append(row)
            elif paragraph:
                yield paragraph
                paragraph = []
        if paragraph:
            yield paragraph

    def _has_number(self, row: int) -> bool:
        return any(looks_numeric(self.grid.cell(row, column)) for column in self.amounts)

    def _is_aside(self, paragraph: list[int], seen: set[Cell]) -> bool:
        """Tell whether rows after a gap are notes, or another table with a header of its own."""
        first = next((row for row in paragraph if len(self._filled(row)) > 1), None)
        if first is None:
            return len(self.read) > 1 and self.grid.cell(paragraph[0], self.anchor) not in seen
        if self._has_number(first) or self.grid.cell(first, self.anchor) in seen:
            return False
        if not self.amounts:
            # With no numbers to go by, only a line of prose or a title sets rows apart.
            return first != paragraph[0] and self.grid.cell(first, self.keys[0]) != ""
        texts = [str(self.grid.cell(first, column)) for column in self.amounts]
        if any(is_placeholder(text) or _NO_NUMBER.fullmatch(text) for text in texts):
            return False
        has_header = any(texts) and not any(map(looks_numeric, self._filled(first)))
        return has_header or not any(map(self._has_number, paragraph))

    def _is_data(self, row: int) -> bool:
        if all(self.grid.cell(row, column) == "" for column in self.read):
            return False
        filled = self._filled(row)
        if all(map(is_rule, filled)):
            return False
        why = "totals" if self._is_totals(row, filled) else self._kind_of_note(row, filled)
        if why:
            self._skip([row], why, harmless=True)
        return not why

    def _is_totals(self, row: int, filled: list[Cell]) -> bool:
        if self.grid.cell(row, self.anchor) == "":
            return any(map(_mentions_total, filled))
        keys = [self.grid.cell(row, column) for column in self.keys]
        return all(cell == "" or is_total(cell) for cell in keys)

    def _kind_of_note(self, row: int, filled: list[Cell]) -> str:
        first = filled[0]
        if len(filled) > 1:
            is_data = len(self.keys) > 1 and self._has_number(row)
            return f"a note, {quoted(first)}" if is_note(first) and not is_data else ""
        # A part that stands alone may head the steps below it.
        in_key = self.grid.cell(row, self.keys[0]) != "" and self.keys[0] != self.anchor
        is_name = in_key or (self.grid.cell(row, self.anchor) != "" and not self.amounts)
        if is_note(first) or (is_prose(first) and not is_name):
            return f"a note, {quoted(first)}"
        return ""

    def _sums_up(self, last: int, above: list[int]) -> bool:
        """Tell a last row of totals that has no label, or one like `Total hours`."""
        keys = [str(self.grid.cell(last, column)) for column in self.keys]
        if any(keys) and not any(map(_mentions_total, self._filled(last))):
            return False
        return any(self._is_sum(column, last, above) for column in self.amounts)

    def _is_sum(self, column: int, last: int, above: list[int]) -> bool:
        total, cells = self.grid.cell(last, column), self.grid.column(column, above)
        for mark in ".,":
            with suppress(NotANumber):
                added = math.fsum(read_number(cell, mark)[0] for cell in cells if cell != "")
                if added and math.isclose(
                    read_number(total, mark)[0], added, rel_tol=TOTAL_TOLERANCE
                ):
                    return True
        return total == UNCALCULATED

    def _skip(self, rows: list[int], why: str, harmless: bool = False) -> None:
        more = f" (and the rows down to {rows[-1] + 1})" if len(rows) > 1 else ""
        matters = not harmless and any(len(self._filled(row)) > 1 for row in rows)
        self.findings.ignore(Place(self.grid.source, rows[0] + 1), why + more, matters=matters)
