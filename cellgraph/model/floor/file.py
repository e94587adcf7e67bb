"""Reading a floor from a TOML file."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from cellgraph.errors import InputError
from cellgraph.model.floor.hall import Floor
from cellgraph.model.toml_file import read_toml

_SETTINGS = ("width", "depth", "aisle", "walkway", "rows")

FloorSource = Floor | Mapping[str, Any] | str | os.PathLike[str] | None


def as_floor(source: FloorSource) -> Floor:
    """Return the floor that an argument stands for."""
    if source is None or isinstance(source, Floor):
        return source or Floor()
    if isinstance(source, Mapping):
        return Floor.from_dict(source)
    if isinstance(source, str | os.PathLike):
        return read_floor(source)
    raise InputError(f"floor is {source!r}. Give a Floor object, or the path of a floor file.")


def read_floor(path: str | os.PathLike[str]) -> Floor:
    """Read a floor file. Its keys are the parameters of `Floor`.

    Parameters
    ----------
    path : str or path
        A TOML file.

    Returns
    -------
    Floor

    Raises
    ------
    InputError
        The file cannot be read, or has faults. Each is named with its line.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("floor.toml").write_text("width = 60")
    >>> read_floor("floor.toml")
    Floor(width=60.0)
    """
    return Floor.from_dict(read_toml(Path(path), "floor", _faults))


def _faults(values: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield `(key, fault)`. Each key is tried alone, so that a fault can name its line."""
    for key, value in values.items():
        # TOML puts every line after `[doors]` into that table, which is easy to overlook.
        is_table = key in ("fixed", "doors") and isinstance(value, dict)
        misplaced = [name for name in _SETTINGS if is_table and name in value]
        for name in misplaced:
            yield name, f"{name} stands below [{key}], so it reads as part of that. Move it up."
        if misplaced:
            continue
        try:
            Floor.from_dict({key: value})
        except InputError as error:
            yield from ((key, fault) for fault in error.faults)
