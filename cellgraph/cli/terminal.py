"""Printing for people and for programs. Users' names are shown as text, never read as markup."""

import json
import re
import sys
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rich.console import Console

# Output that goes to a file or a pipe has no width of its own.
PLAIN_WIDTH = 100

_CONTROL_CODES = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def console(*, stderr: bool = False) -> "Console":
    """Return a rich console that takes every string literally."""
    from rich.console import Console

    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else PLAIN_WIDTH
    return Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


def say(text: str = "", style: str | None = None, *, wrap: bool = False) -> None:
    """Print a line on stdout. By default it is not wrapped, so paths and commands can be copied."""
    console().print(printable(text), style=style, soft_wrap=not wrap)


def warn(text: str) -> None:
    """Print a line on stderr."""
    print(printable(text), file=sys.stderr)


def print_list(title: str, lines: Sequence[str], *, most: int | None = None) -> None:
    """Print lines under a title, or nothing if there are none."""
    if not lines:
        return
    say()
    say(title, style="bold")
    for line in lines[:most]:
        say(f"  - {line}")
    if most is not None and len(lines) > most:
        say(f"  ... and {len(lines) - most:,} more")


def print_table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], *, numeric: Collection[str] = ()
) -> None:
    """Print a table. Columns whose heading is in `numeric` are aligned to the right."""
    from rich import box
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading in headings:
        table.add_column(
            heading, justify="right" if heading in numeric else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(printable, row))
    console().print(table)


def print_json(value: Any) -> None:
    """Print one JSON value, in ASCII so that every console carries it unchanged."""
    print(json.dumps(value, indent=2, allow_nan=False))


def printable(text: str) -> str:
    """Blank the control codes that a terminal would obey."""
    return _CONTROL_CODES.sub(" ", text)


def quoted(path: object) -> str:
    """Return a path as it can be typed in a command, on Windows too."""
    return f'"{path}"' if re.search(r"[\s&()';]", str(path)) else str(path)
