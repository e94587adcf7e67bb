"""Machines' names at a size that can be read: wrapped, turned or abbreviated, and shrunk last."""

import re
from collections.abc import Iterator
from itertools import count

from cellgraph.viz.floor.lettering import READABLE, Label, fitted, whole
from cellgraph.viz.text import text_width

# In points: the sizes tried for a name in full. They are close, since names of one size look calm.
SIZES = (13.0, 12.0, READABLE)
# A word is not cut to fewer letters than this.
FEWEST_LETTERS = 3

_WORD = re.compile(r"[^\W\d_]+|\d+")


class Names:
    """Fits names into boxes. An abbreviation means the same on every plan of a sheet."""

    def __init__(self, turns: bool) -> None:
        self._turns = turns
        self._meanings: dict[str, str] = {}

    def label(self, name: str, tag: str, width: float, height: float) -> tuple[Label, str]:
        """Return a label, and the key's entry for it if it is abbreviated."""
        text = f"{name} {tag}".strip()
        boxes = [(width, height, False), *[(height, width, True)] * self._turns]
        for along, across, turned in boxes:
            for size in SIZES:
                if label := whole(text, along, across, size):
                    return label._replace(turned=turned), ""
        for along, across, turned in boxes:
            short = _cut(name, along)
            label = whole(f"{short} {tag}".strip(), along, across, READABLE)
            if label and self._claim(short, name):
                return label._replace(turned=turned), f"{short} = {name}"
        code = next(code for code in _codes(name) if self._claim(code, name))
        labels = (
            fitted(f"{code} {tag}".strip(), along, across, READABLE)._replace(turned=turned)
            for along, across, turned in boxes
        )
        label = max(labels, key=lambda label: (bool(label.lines), label.size))
        return label, f"{code} = {name}" if label.lines and code != name else ""

    def _claim(self, short: str, name: str) -> bool:
        return self._meanings.setdefault(short, name) == name


def _cut(name: str, width: float) -> str:
    """Cut each word that is too wide, as far as it may be.

    >>> _cut("Manual Deburring", 45)
    'Manual Deburr.'
    """

    def cut(match: re.Match[str]) -> str:
        word = match[0]
        ends = range(len(word) - 2, FEWEST_LETTERS - 1, -1) if word.isalpha() else ()
        forms = (word, *(f"{word[:end]}." for end in ends if word[end - 1] not in "aeiou"))
        return next((form for form in forms if text_width(form, READABLE) <= width), word)

    return _WORD.sub(cut, name)


def _codes(name: str) -> Iterator[str]:
    """Yield codes for a name: its initials with its numbers, and then variants of that."""
    words = _WORD.findall(name)
    code = "".join(word if word.isdigit() else word[0].upper() for word in words[:4])
    yield name[:2] if len(words) < 2 else code
    yield from (code + letter for letter in "".join(words[-1:])[1:] if letter.isalpha())
    yield from (f"{code}-{number}" for number in count(2))
