"""Reading rules from a TOML file."""

import codecs
import os
import re
import tomllib
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import Any

from cellgraph.errors import InputError
from cellgraph.model.rules.rule_set import Rules

# A file without a `version` key is of version 1.
VERSION = 1

# Far above any list of rules. A larger file was named by mistake.
MOST_BYTES = 1_000_000

_KEYS = [rule.name for rule in fields(Rules)]


def read_rules(path: str | os.PathLike[str]) -> Rules:
    """Read a rules file. Its keys are the fields of `Rules`.

    >>> from pathlib import Path
    >>> _ = Path("rules.toml").write_text('apart = [["Saw", "Mill"]]')
    >>> read_rules("rules.toml").apart
    (('Saw', 'Mill'),)
    """
    text = _read_text(Path(path))
    try:
        values = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path}: {error}. Write one `key = value` to a line, with names in straight double "
            "quotes, true and false in lower case, and numbers without separators."
        ) from None
    version = values.pop("version", VERSION)
    if version != VERSION:
        raise InputError(
            f"{_where(path, text, 'version')}: version is {version!r}, and this cellgraph reads "
            f"version {VERSION}. Upgrade cellgraph."
        )
    faults = [f"{_where(path, text, key)}: {fault}" for key, fault in _faults(values)]
    if faults:
        raise InputError(*faults)
    return Rules.from_dict(values)


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"{path}: cannot read the rules ({error.strerror}). Give the path of a TOML file."
        ) from None
    if len(data) > MOST_BYTES:
        raise InputError(f"{path} is too large to be a rules file. Give the path of a TOML file.")
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}, line {line}: this is not UTF-8. Save the file as UTF-8."
        ) from None


def _faults(values: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield `(key, fault)`. Each key is tried alone, so that a fault can name its line."""
    for key, value in values.items():
        # TOML puts every line after `[pin]` into that table, which is easy to overlook.
        misplaced = [name for name in value if name in _KEYS] if isinstance(value, dict) else []
        for name in misplaced:
            yield name, f"{name} stands below [{key}], so it reads as a machine type. Move it up."
        if misplaced:
            continue
        # A budget is faulty without prices, whose own faults are found in their turn.
        needs = {"price": {"any": 0}} if key == "budget" and values.get("price") else {}
        try:
            Rules.from_dict({key: value} | needs)
        except InputError as error:
            yield from ((key, fault) for fault in error.faults)


def _where(path: object, text: str, key: str) -> str:
    found = re.search(rf"""^[ \t\["']*{re.escape(key)}["' \t]*[=\].]""", text, re.MULTILINE)
    line = text.count("\n", 0, found.start()) + 1 if found else None
    return f"{path}, line {line}" if line else str(path)
