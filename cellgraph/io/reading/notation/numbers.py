"""Numbers as people write them: `1.234,5`, `12 %`, `0:01:30`, `90 min`; and yes or no."""

import math
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from cellgraph.io.reading.findings import quoted
from cellgraph.io.reading.grids.grid import NO_STORED_VALUE, UNCALCULATED, Cell, as_text
from cellgraph.io.reading.notation.measures import Measure, measure_of
from cellgraph.io.reading.notation.vocabulary import means

# The unit of `h:mm:ss`, counted in seconds. It says nothing of the unit of other numbers.
CLOCK = "h:mm:ss"
NO_MEASURE = Measure()
# In place of a decimal mark: `1.234` is as programs write it, and `1,234` is still open.
PLAIN = "plain"
# The share of an incidence matrix's entries that must be marks. The rest are faults in it.
MARKED = 0.8
STEP_NUMBER = re.compile(
    r"(?:(?:op|step|ag|vg|s)[ .\-#]*)?(\d+(?:[.,]\d+)?)(?:[ .\-]?([a-z]))?\.?",
    re.IGNORECASE | re.ASCII,
)

_DIGITS = re.compile(r"\d+(?:\.\d*)?", re.ASCII)
_NUMBER = re.compile(
    r"(?P<sign>[-+(]?)\s*(?P<digits>[.,]?\d(?:[\d.,]|[ '’](?=\d{3}))*)(?P<power>[eE][-+]?\d+)?"
    r"(?P<end>[-)]?)\s*(?P<measure>[^\W\d_].*|%|/.*)?",
    re.ASCII,
)
_CLOCK = re.compile(r"(\d{1,9}):([0-5]?\d)(?::([0-5]?\d(?:[.,]\d+)?))?", re.ASCII)
_EITHER = r"[1-9]\d{0,2}[.,]\d{3}(?![\d.,])"
_AMBIGUOUS = re.compile(f"^{_EITHER}", re.MULTILINE)
_GROUPED = {
    decimal: re.compile(
        rf"(?:\d*|\d{{1,3}}(?:[{group} '’]\d{{2,3}})*[{group} '’]\d{{3}})(?:[{decimal}]\d*)?"
    )
    for decimal, group in (".,", ",.")
}
_EVIDENCE = {
    decimal: re.compile(
        rf"^(?!{_EITHER})(?:(?:\d{{1,3}}(?:[{group} '’]\d{{3}})+|\d*)[{decimal}]\d+"
        rf"|\d{{1,3}}(?:[{group}]\d{{3}}){{2,}})(?![\d.,])",
        re.MULTILINE,
    )
    for decimal, group in (".,", ",.")
}


class NotANumber(ValueError):
    """A cell holds no usable number. The message says why, and gives the cure."""


def looks_numeric(cell: Cell) -> bool:
    """Tell a number, in any spelling and with any unit, from a name."""
    if isinstance(cell, float) or _DIGITS.fullmatch(cell) or _CLOCK.fullmatch(cell):
        return True
    found = _NUMBER.fullmatch(_plain_signs(cell))
    return bool(found and (not found["measure"] or measure_of(found["measure"])))


def decimal_evidence(cells: Iterable[Cell]) -> tuple[set[str], bool]:
    """Return the decimal marks that the cells prove, and whether any is like `1,234`."""
    text = "\n".join(cell for cell in set(cells) if isinstance(cell, str))
    marks = {mark for mark, proof in _EVIDENCE.items() if proof.search(text)}
    return marks, bool(_AMBIGUOUS.search(text))


def read_number(cell: Cell, decimal_mark: str, unit: str = "") -> tuple[float, Measure]:
    """Return a cell's number, zero or more, and the measure written beside it.

    `decimal_mark` settles `1,234`, and the column's `unit` settles `1:30`. Either may be empty.

    >>> read_number("1.234,5", "")[0], read_number("1,234", ".")[0], read_number("12%", "")[0]
    (1234.5, 1234.0, 0.12)
    """
    if isinstance(cell, float) or (decimal_mark == "." and _DIGITS.fullmatch(cell)):
        number, measure = float(cell), NO_MEASURE
    else:
        number, measure = _read_text(cell, decimal_mark, unit)
    if number < 0:
        raise NotANumber(f"{quoted(cell)} is negative. Give a number from 0.")
    if not math.isfinite(number):
        raise NotANumber(f"{quoted(cell)} is too large. Give a finite number.")
    return abs(number), measure


def _plain_signs(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("−", "-").removeprefix("'")


def _read_text(cell: str, decimal_mark: str, unit: str) -> tuple[float, Measure]:
    if cell == UNCALCULATED:
        raise NotANumber(NO_STORED_VALUE)
    text = _plain_signs(cell)
    if clock := _CLOCK.fullmatch(text):
        return _read_clock(clock, unit)
    found = _NUMBER.fullmatch(text)
    measure = found and (measure_of(found["measure"]) if found["measure"] else NO_MEASURE)
    digits = found and _plain_digits(found["digits"], "." if found["power"] else decimal_mark)
    if not (found and measure and digits):
        raise NotANumber(f"{quoted(cell)} is not a number. Give a number from 0, such as 12.5.")
    number = float(digits + (found["power"] or ""))
    if found["sign"] in ("-", "(") or found["end"]:
        number = -number
    return number / 100 if measure.percent else number, measure


def _plain_digits(digits: str, decimal_mark: str) -> str | None:
    if _AMBIGUOUS.fullmatch(digits):
        if decimal_mark == PLAIN and "." in digits:
            return digits
        if decimal_mark not in _GROUPED:
            whole, _, fraction = digits.replace(",", ".").partition(".")
            raise NotANumber(
                f"'{digits}' could be {whole}{fraction} or {float(f'{whole}.{fraction}'):g}, and "
                "nothing else in the file settles it. Name the decimal mark with --decimal point "
                "or --decimal comma."
            )
        marks = decimal_mark
    else:
        marks = ",." if digits.startswith("0,") else ".,"
    for mark in marks:
        if _GROUPED[mark].fullmatch(digits):
            return re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".")
    return None


def _read_clock(clock: re.Match[str], unit: str) -> tuple[float, Measure]:
    first, second, seconds = clock.groups()
    if seconds is not None:
        total = int(first) * 3600 + int(second) * 60 + float(seconds.replace(",", "."))
        return total, Measure(CLOCK)
    if unit not in ("h", "min"):
        raise NotANumber(
            f"'{clock[0]}' could be hours and minutes, or minutes and seconds. "
            "Write it as h:mm:ss, or put (h) or (min) in the heading."
        )
    return int(first) + int(second) / 60, NO_MEASURE


@lru_cache(maxsize=256)
def _as_mark(cell: Cell) -> bool | None:
    text = as_text(cell).casefold()
    with suppress(NotANumber):
        text = as_text(read_number(cell, "")[0])
    if text in ("1", *"x×✓✔•●*") or means(text, "yes"):
        return True
    return False if text in ("", *"0-–.") or means(text, "no") else None


def is_yes(cell: Cell) -> bool:
    return _as_mark(cell) is True


def is_no(cell: Cell) -> bool:
    return _as_mark(cell) is False


def is_mark(cell: Cell) -> bool:
    return _as_mark(cell) is not None
