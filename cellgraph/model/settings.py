"""What `Rules` and `Floor` share as dataclasses that are read from, and saved as, plain dicts."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from cellgraph.errors import did_you_mean


def unknown_keys(given: Iterable[str], known: Sequence[str], noun: str, heading: str) -> list[str]:
    """Return a fault for each key that is not known, listing those that are."""
    return [
        f"Unknown {noun} '{key}'.{did_you_mean(str(key), known)} {heading}: {', '.join(known)}."
        for key in given
        if key not in known
    ]


def changed_values(settings: object, defaults: object) -> dict[str, Any]:
    """Return the fields that differ from the defaults, as plain lists, dicts and numbers."""
    default = vars(defaults)
    changed = {key: value for key, value in vars(settings).items() if value != default[key]}
    return json.loads(json.dumps(changed))
