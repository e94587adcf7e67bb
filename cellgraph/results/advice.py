"""Remarks on a result have two readers: a meeting wants the fact, and an analyst the cure too."""

import re
from typing import Self

_END_OF_SENTENCE = re.compile(r"(?<=\.) (?=[A-Z])")
# The name of a rule, or the folder of the file that a doubt begins with.
_TECHNICAL = re.compile(r" \(rule \w+\)|^(?:\w:)?[^:']*[/\\](?=[^/\\:]+\.[a-z]+\b)")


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
    >>> fact_of("/data/2024/log.csv, row 7: this booking is there twice. Each counts.")
    'log.csv, row 7: this booking is there twice.'
    """
    return _TECHNICAL.sub("", _END_OF_SENTENCE.split(fault, maxsplit=1)[0])
