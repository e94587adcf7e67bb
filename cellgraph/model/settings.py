"""What `Rules` and `Floor` share: they are read from TOML files, and saved as plain dicts."""

import codecs
import json
import os
import re
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, Self, TypeVar

from cellgraph.errors import InputError, did_you_mean
from cellgraph.model.wording import shown

# Far above any file of settings. A larger one was named by mistake.
MOST_BYTES = 1_000_000
# The version of rules files, floor files and mappings. One without a `version` key is of version 1.
VERSION = 1

# Given a file's keys and values, yields `(key, fault)`.
Check = Callable[[dict[str, Any]], Iterable[tuple[str, str]]]


@dataclass(frozen=True)
class Settings:
    """Values whose fields are the keys of a file that a person types."""

    # For messages: what the file holds, what one key is called, and what heads the list of keys.
    _WORDS: ClassVar[tuple[str, str, str]]

    def __hash__(self) -> int:
        return hash(json.dumps(self.to_dict(), sort_keys=True))

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Self:
        """Make rules or a floor from the keys and values of their file.

        Parameters
        ----------
        values : dict
            A value for each key that differs from its default.

        Returns
        -------
        Rules or Floor

        Raises
        ------
        InputError
            A key is unknown, or has a value that it cannot have.

        Examples
        --------
        >>> cg.Rules.from_dict({"max_load": "85%"}).max_load
        0.85
        >>> cg.Floor.from_dict({"width": 60, "depth": 40}).width
        60.0
        """
        if faults := unknown_keys(values, [key.name for key in fields(cls)], *cls._WORDS[1:]):
            raise InputError(*faults)
        return cls(**values)

    def to_dict(self) -> dict[str, Any]:
        """Return the values that differ from the defaults.

        Returns
        -------
        dict
            Plain lists, dicts and numbers, as `from_dict` and JSON take them.

        Examples
        --------
        >>> cg.Rules(apart=[("Saw", "Mill")]).to_dict()
        {'apart': [['Saw', 'Mill']]}
        >>> cg.Floor(aisle=2).to_dict()
        {'aisle': 2.0}
        """
        default = vars(type(self)())
        values = {key.name: getattr(self, key.name) for key in fields(self) if key.compare}
        changed = {key: value for key, value in values.items() if value != default[key]}
        return json.loads(json.dumps(changed))

    @classmethod
    def _misread_as(cls, table: str, key: str, value: Any) -> str:
        """Return what an entry of a table is read as, if it was meant as a key of the file."""
        raise NotImplementedError

    @classmethod
    def _check_alone(cls, key: str, values: dict[str, Any]) -> None:
        """Raise `InputError` for the faults of one of these keys."""
        cls.from_dict({key: values[key]})

    @classmethod
    def _located(cls, values: dict[str, Any], folder: Path) -> dict[str, Any]:
        """Return the values of a file in `folder`, with the paths that they stand for."""
        return values


Kind = TypeVar("Kind", bound=Settings)


def as_settings(kind: type[Kind], source: Any) -> Kind:
    """Return the rules or the floor that an argument stands for."""
    if source is None or isinstance(source, kind):
        return source or kind()
    if isinstance(source, Mapping):
        return kind.from_dict(source)
    if isinstance(source, str | os.PathLike):
        return read_settings(kind, Path(source))
    subject = kind._WORDS[0]
    raise InputError(
        f"{subject} is {shown(source)}. Give a {kind.__name__} object, or the path of a {subject} "
        "file."
    )


def unknown_keys(given: Iterable[str], known: Sequence[str], noun: str, heading: str) -> list[str]:
    """Return a fault for each key that is not known, listing those that are."""
    return [
        f"Unknown {noun} '{key}'.{did_you_mean(str(key), known)} {heading}: {', '.join(known)}."
        for key in given
        if key not in known
    ]


def read_settings(kind: type[Kind], path: Path) -> Kind:
    """Read a file of rules, or of a floor."""
    located = partial(kind._located, folder=path.parent)
    values = read_toml(path, kind._WORDS[0], lambda values: _faults(kind, located(values)))
    return kind.from_dict(located(values))


def read_toml(path: Path, subject: str, check: Check) -> dict[str, Any]:
    """Return a TOML file's checked values, or raise with errors that name its lines."""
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


def _faults(kind: type[Settings], values: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield `(key, fault)`. Each key is tried alone, so that a fault can name its line."""
    for key, value in values.items():
        # TOML puts every line after `[pin]` into that table, which is easy to overlook.
        misplaced = [
            (name, f"{name} stands below [{key}], so it reads as {meaning}. Move it up.")
            for name, entry in (value.items() if isinstance(value, dict) else ())
            if (meaning := kind._misread_as(key, name, entry))
        ]
        yield from misplaced
        try:
            if not misplaced:
                kind._check_alone(key, values)
        except InputError as error:
            yield from ((key, fault) for fault in error.faults)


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
