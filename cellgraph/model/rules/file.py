"""Reading rules from a TOML file."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from cellgraph.errors import InputError
from cellgraph.model.rules.rule_set import KEYS, Rules
from cellgraph.model.rules.values import fraction, shown
from cellgraph.model.toml_file import read_toml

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
    return Rules.from_dict(read_toml(Path(path), "rules", _faults))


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
