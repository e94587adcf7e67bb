"""Numbers, lists and options as people read them, the same in messages, pictures and pages."""

import math
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from cellgraph.model.tolerance import ROUNDING

SIGNIFICANT_DIGITS = 4

_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxother = 80


class Default(str):
    """An option's default. It gives way to a file, as the same word from the user does not."""


def shown(value: Any) -> str:
    """Return a value as a message quotes it, cut short if it is long or deeply nested."""
    return _SHORT.repr(value)


def decimals(number: float) -> int:
    """Return the decimals that `amount` shows of a number."""
    return len(amount(number).partition(".")[2])


def amount(number: float, digits: int = SIGNIFICANT_DIGITS) -> str:
    """Write a flow, a load or a price with four significant digits, or all of its whole ones.

    >>> [amount(number) for number in (41978.2, 1163.58, 235.758, 5.7, 0.00123, 12.0, 1e-14)]
    ['41,978', '1,164', '235.8', '5.7', '0.00123', '12', '0']
    """
    if abs(number) < ROUNDING:
        return "0"
    if not math.isfinite(number):
        return str(number)
    places = max(0, digits - 1 - math.floor(math.log10(abs(number))))
    text = f"{number:,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def rounded(number: float) -> str:
    """Write trips or metres as a meeting reads them: whole from ten on, and one decimal below.

    >>> [rounded(number) for number in (1163.58, 235.758, 5.72, 0.9668, 0.0123)]
    ['1,164', '236', '5.7', '1', '0.01']
    """
    return amount(number, 1 if abs(number) < 1 else 2)


def amount_beside(number: float, limit: float) -> str:
    """Write an `amount` with the digits that it takes to tell it from a limit.

    >>> amount_beside(2.00003, 2), amount_beside(2.34567, 2)
    ('2.00003', '2.346')
    """
    for digits in range(SIGNIFICANT_DIGITS, 16):
        if amount(number, digits) != amount(limit, digits):
            return amount(number, digits)
    return amount(number)


def percent(fraction: float, places: int = 0) -> str:
    """Write a fraction as a percentage that rounds to neither 0% nor 100% unless it is so.

    >>> [percent(fraction) for fraction in (0.0, 0.001, 0.5, 0.999, 1.0)]
    ['0%', '<1%', '50%', '>99%', '100%']
    """
    step = 10.0 ** -(places + 2)
    if ROUNDING < fraction < step / 2:
        return f"<{step:.{places}%}"
    if ROUNDING < 1 - fraction < step / 2:
        return f">{1 - step:.{places}%}"
    return f"{fraction:.{places}%}"


def counted(number: int, noun: str) -> str:
    """Write "1 cell" or "1,200 machines"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def length(metres: float) -> str:
    """Write a distance, in kilometres once it is ten or more of them.

    >>> length(413.15), length(123858)
    ('413.1 m', '123.9 km')
    """
    return f"{amount(metres)} m" if metres < 10_000 else f"{amount(metres / 1000)} km"


def duration(time: float, unit: str | None) -> str:
    """Write an estimated time, with its unit if that is known.

    >>> duration(47.312, "h"), duration(2838.4, None)
    ('47.3 h', '2,840')
    """
    return f"{estimate(time)} {unit or ''}".rstrip()


def estimate(number: float) -> str:
    """Write a figure that a model gives, with no more than three significant digits."""
    return amount(float(f"{number:.3g}"), 3)


def change(fraction: float) -> str:
    """Write a change as a percentage with its sign.

    >>> change(-0.25), change(0.1), change(0)
    ('−25%', '+10%', '0%')
    """
    sign = "" if abs(fraction) <= ROUNDING else "+" if fraction > 0 else "−"
    return sign + percent(abs(fraction))


def some_of(names: Sequence[object], most: int = 8) -> str:
    """Quote the first of some names, and count the others.

    >>> some_of(["Saw", "Mill", "Drill"], most=2)
    "'Saw', 'Mill' and 1 more"
    """
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(f"'{name}'" for name in names[:most]) + more


def listing(items: Iterable[str], conjunction: str = "and") -> str:
    """Write "Saw, Mill and Drill"."""
    *others, last = items
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def option_words(options: Mapping[str, Any]) -> list[str]:
    """Return options as words of a command. Each has the flag of its own name.

    >>> option_words({"sheet": ["A", "B"], "skip_unrouted": True, "columns": {"part": "Ref"}})
    ['--sheet', 'A', '--sheet', 'B', '--skip-unrouted', '--column', 'part=Ref']
    """
    words = []
    for name, value in options.items():
        flag = f"--{name.replace('_', '-')}"
        if name == "columns":
            flag, value = "--column", [f"{r}={h}" for r, own in value.items() for h in _each(own)]
        if value is True:
            words.append(flag)
        elif value is not None and value is not False:
            for each in _each(value):
                text = str(each).removesuffix(".0") if isinstance(each, float) else str(each)
                words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return words


def _each(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]
