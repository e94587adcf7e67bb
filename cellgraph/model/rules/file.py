"""Reading rules from a TOML file."""

import codecs
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from cellgraph.errors import InputError
from cellgraph.model.rules.rule_set import KEYS, Rules
from cellgraph.model.rules.values import fraction, shown

# A file without a `version` key is of version 1.
VERSION = 1

# Far above any list of rules. A larger file was named by mistake.
MOST_BYTES = 1_000_000

RulesSource = Rules | Mapping[str, Any] | str | os.PathLike[str] | None


def as_rules(source: RulesSource) -> Rules:
    """Return the rules that an argument stands for."""
    if source is None or isinstance(source, Rules):
        return source or Rules()
    if isinstance(source, Mapping):
        return Rules.from_dict(source)
    if isinstance(source, str | os.PathLike):
        return read_rules(source)
    raise InputError(f"rules is {shown(source)}. Give a Rules object, or the path of a rules file.")


def read_rules(path: str | os.PathLike[str]) -> Rules:
    """Read a rules file.

    Parameters
    ----------
    path : str or path
        A TOML file, whose keys are the parameters of `Rules`.

    Returns
    -------
    Rules

    Raises
    ------
    InputError
        The file cannot be read, or a key or value is wrong. The message names the line.

    Examples
    --------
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
    except (RecursionError, ValueError):
        raise InputError(
            f"{path}: a value is nested too deeply, or is too long a number. "
            'No rule has more than a list of lists, as in apart = [["Saw", "Mill"]].'
        ) from None
    version = values.pop("version", VERSION)
    if version != VERSION:
        raise InputError(
            f"{_where(path, text, 'version')}: version is {shown(version)}, and this cellgraph "
            f"reads version {VERSION}. Upgrade cellgraph."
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
        entries = value if isinstance(value, dict) else {}
        misplaced = [name for name, entry in entries.items() if _is_rule(name, entry)]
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


def _is_rule(name: str, value: Any) -> bool:
    """Tell a rule from a machine type's entry in a table. A balance is also a kind of machine."""
    if name == "balance":
        return not isinstance(value, int) and fraction(value) is not None
    return name in KEYS


def _where(path: object, text: str, key: str) -> str:
    found = re.search(rf"""^[ \t\["']*{re.escape(key)}["' \t]*[=\].]""", text, re.MULTILINE)
    line = text.count("\n", 0, found.start()) + 1 if found else None
    return f"{path}, line {line}" if line else str(path)
