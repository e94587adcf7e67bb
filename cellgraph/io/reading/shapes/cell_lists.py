"""Splitting cells that hold a whole route, or all its times."""

import re

from cellgraph.io.reading.findings import Findings, quoted
from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.recognition.table import Column

_ARROW, _SEMICOLON, _BAR, _SPACED_DASH, _COMMA, _HYPHEN, _SLASH, _SPACE = (
    re.compile(rf"\s*(?:{pattern})\s*")
    for pattern in (r"[-=–]*>+|→|⇒", r"[;\n]", r"\|", r"\s[-–/]\s", ",", "[-–]", "/", r"\s")
)
# Hyphens, slashes and spaces are often part of a name, so they count only if nothing else does.
_CLEAR, _DOUBTFUL = (_ARROW, _SEMICOLON, _BAR, _SPACED_DASH, _COMMA), (_HYPHEN, _SLASH, _SPACE)
# A comma may be a decimal mark, so it comes late.
_BETWEEN_TIMES = (*_CLEAR[:-1], _HYPHEN, _SLASH, re.compile(r",\s+"), _COMMA, _SPACE)
_STRONGER_THAN_BAR = re.compile(r"[>→⇒;\n]")
_DATE = re.compile(r"(?:19|20)\d\d-\d\d-\d\d(?: 00:00:00)?")


def split_routes(column: Column, types: set[str], findings: Findings) -> list[list[Cell]]:
    """Return each cell's steps. `types` are the listed machine types, in lower case."""
    texts = [as_text(cell).strip("[]{}") for cell in column.cells]
    lists = {text for text in texts if text.casefold() not in types}
    for index, cell in enumerate(column.cells):
        if texts[index] in lists and _was_converted(cell):
            findings.fault(
                column.at(index),
                f"{quoted(cell)} looks like a route that the spreadsheet took for a number or a "
                "date. Format the column as text, and type the route again.",
            )
    separators = _separators(column, lists, types, findings)
    steps = {text: _split(text, separators) for text in lists}
    return [steps.get(text, [text]) for text in texts]


def _was_converted(cell: Cell) -> bool:
    return not cell.is_integer() if isinstance(cell, float) else bool(_DATE.fullmatch(cell))


def _separators(
    column: Column, lists: set[str], types: set[str], findings: Findings
) -> list[re.Pattern[str]]:
    if clear := [each for each in _CLEAR if any(map(each.search, lists))]:
        # In `Saw > Lathe | Mill` the bar parts a step's alternatives.
        lists_choices = any("|" in text and _STRONGER_THAN_BAR.search(text) for text in lists)
        return [each for each in clear if each is not _BAR or not lists_choices]
    doubtful = [each for each in _DOUBTFUL if any(map(each.search, lists))][:1]
    for separator in doubtful:
        findings.assume(f"The steps in {column.place} are parted at hyphens, slashes or spaces.")
        if name := next(filter(separator.search, sorted(types)), None):
            fault = f"what parts its steps is also in the name {quoted(name)}. Part them with >."
            findings.fault(column.place, fault)
    return doubtful


def _split(text: str, separators: list[re.Pattern[str]]) -> list[Cell]:
    separator = next((each for each in separators if each.search(text)), None)
    return [step for step in (separator.split(text) if separator else [text]) if step]


def split_times(column: Column, index: int, steps: int, findings: Findings) -> list[Cell]:
    """Return a time for each step of one route, by whichever separator gives as many."""
    cell = column.cells[index]
    text = as_text(cell).strip("[]{}")
    if steps <= 1 or not text:
        return [cell if isinstance(cell, float) else text] * steps
    for separator in _BETWEEN_TIMES:
        if len(times := separator.split(text)) == steps and not _was_converted(cell):
            return list(times)
    findings.fault(
        column.at(index),
        f"the route has {steps} steps, and {quoted(cell)} does not hold as many times. "
        "Give one time for each step.",
    )
    return [1.0] * steps
