"""What `Rules` and `Floor` share as dataclasses that are read from, and saved as, plain dicts."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from cellgraph.errors import InputError, did_you_mean


def check_keys(given: Iterable[str], known: Sequence[str], noun: str, list_heading: str) -> None:
    """Raise with a fault for each key that is not known, listing those that are."""
    faults = [
        f"Unknown {noun} '{key}'.{did_you_mean(str(key), known)} "
        f"{list_heading}: {', '.join(known)}."
        for key in given
        if key not in known
    ]
    if faults:
        raise InputError(*faults)


def changed_values(settings: object, defaults: object) -> dict[str, Any]:
    """Return the fields that differ from the defaults, as plain lists, dicts and numbers."""
    default = vars(defaults)
    changed = {key: value for key, value in vars(settings).items() if value != default[key]}
    return json.loads(json.dumps(changed))
