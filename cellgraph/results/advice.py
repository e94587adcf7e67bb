"""Remarks on a result have two readers: a meeting wants the fact, and an analyst the cure too."""

import re
from typing import Self

_END_OF_SENTENCE = re.compile(r"(?<=\.) (?=[A-Z])")
_RULE = re.compile(r" \(rule \w+\)")


class Advice(str):
    """Advice that begins with a `fact` for the meeting. Plain text is for the analyst alone.

    >>> advice = Advice("Cell 2 is idle.", "Try --balance 0.1.")
    >>> advice, advice.fact
    ('Cell 2 is idle. Try --balance 0.1.', 'Cell 2 is idle.')
    """

    fact: str

    def __new__(cls, fact: str, cure: str = "") -> Self:
        advice = super().__new__(cls, f"{fact} {cure}".rstrip())
        advice.fact = fact
        return advice


def fact_of(fault: str) -> str:
    """Return a fault or a doubt without its cure, which follows the first sentence.

    >>> fact_of("3 machines move, more than 2 (rule max_moves). Raise it.")
    '3 machines move, more than 2.'
    """
    return _RULE.sub("", _END_OF_SENTENCE.split(fault, maxsplit=1)[0])
