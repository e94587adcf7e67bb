"""The record in `G.graph["source"]`: a plant's files, and the options that it was read with."""

from collections.abc import Mapping
from typing import Any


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
