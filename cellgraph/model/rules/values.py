"""The kinds of value that several rules take."""

from collections.abc import Collection
from contextlib import suppress
from decimal import Decimal
from typing import Any

from cellgraph.errors import InputError
from cellgraph.model.validation import is_amount, is_count
from cellgraph.model.wording import shown


def refusal(key: str, value: Any, cure: str) -> InputError:
    """Return the error for a value that a key cannot have."""
    return InputError(f"{key} is {shown(value)}. {cure}")


def is_list(value: Any) -> bool:
    """Tell whether a value is a list, as TOML or Python may give one."""
    return isinstance(value, list | tuple | set | frozenset)


def is_names(value: Any) -> bool:
    """Tell whether a value is a list of machine types."""
    return is_list(value) and all(isinstance(name, str) or is_count(name) for name in value)


def names(listed: Collection[Any]) -> tuple[str, ...]:
    """Return machine types as text, each once, and those of a set in a fixed order."""
    ordered = sorted(map(str, listed)) if isinstance(listed, set | frozenset) else map(str, listed)
    return tuple(dict.fromkeys(ordered))


def count(key: str, value: Any) -> int:
    """Parse a whole number from 0."""
    if not is_count(value):
        raise refusal(key, value, "Give a whole number from 0.")
    return int(value)


def fraction(value: Any) -> float | None:
    """Return a number from 0 to 1, also from text such as "85%"; `None` if it is neither.

    >>> fraction("85%"), fraction("0.85"), fraction(85)
    (0.85, 0.85, None)
    """
    if isinstance(value, str):
        with suppress(ArithmeticError, ValueError):
            digits = value.strip().removesuffix("%")
            value = float(Decimal(digits) / (1 if digits == value.strip() else 100))
    return float(value) if is_amount(value) and value <= 1 else None
