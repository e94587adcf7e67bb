"""Reading a small TOML file that a person typed, with errors that name its lines."""

import codecs
import re
import tomllib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from cellgraph.errors import InputError
from cellgraph.model.rules.values import shown

# Far above any file of settings. A larger one was named by mistake.
MOST_BYTES = 1_000_000
# The version of rules files and floor files. One without a `version` key is of version 1.
VERSION = 1

# Given a file's keys and values, yields `(key, fault)`.
Check = Callable[[dict[str, Any]], Iterable[tuple[str, str]]]


def read_toml(path: Path, subject: str, check: Check) -> dict[str, Any]:
    """Return the checked values of a file of some `subject`, such as "rules"."""
    text = _read_text(path, subject)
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
            "No value is more than a list of lists."
        ) from None
    stated = values.pop("version", VERSION)
    if stated != VERSION:
        raise InputError(
            f"{_where(path, text, 'version')}: version is {shown(stated)}, and this cellgraph "
            f"reads version {VERSION}. Upgrade cellgraph."
        )
    faults = [f"{_where(path, text, key)}: {fault}" for key, fault in check(values)]
    if faults:
        raise InputError(*faults)
    return values


def _read_text(path: Path, subject: str) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"{path}: cannot read the {subject} ({error.strerror}). Give the path of a TOML file."
        ) from None
    if len(data) > MOST_BYTES:
        raise InputError(
            f"{path} is too large to be a {subject} file. Give the path of a TOML file."
        )
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}, line {line}: this is not UTF-8. Save the file as UTF-8."
        ) from None


def _where(path: object, text: str, key: str) -> str:
    found = re.search(rf"""^[ \t\["']*{re.escape(key)}["' \t]*[=\].]""", text, re.MULTILINE)
    line = text.count("\n", 0, found.start()) + 1 if found else None
    return f"{path}, line {line}" if line else str(path)
