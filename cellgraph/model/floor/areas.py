"""The parts of a hall where no machine stands, as a floor file states them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from cellgraph.errors import did_you_mean
from cellgraph.model.floor.geometry import Box
from cellgraph.model.validation import is_amount, is_count

# Far above any hall, in metres. A greater length is in another unit.
LONGEST = 100_000
# The most areas that repeats may make: the columns of a square kilometre, 8 m apart, are fewer.
MOST_REPEATED = 20_000

_MEASURES = ("x", "y", "width", "depth")
_KEYS = ("name", *_MEASURES, "repeat", "spacing")

StatedArea = Mapping[str, Any]


class Area(NamedTuple):
    """A rectangle where no machine stands. Its name may be empty.

    Trips go round it if it is solid. Only a column may lie inside a cell's outline.
    """

    name: str
    box: Box
    is_solid: bool
    is_column: bool


def is_length(value: Any) -> bool:
    """Tell whether a value can be metres in a hall."""
    return is_amount(value) and value <= LONGEST


def normal_area(area: StatedArea) -> dict[str, Any]:
    """Return a valid area in one spelling."""
    normal = {"name": str(area.get("name", ""))} | {key: float(area[key]) for key in _MEASURES}
    if math.prod(area.get("repeat", ())) == 1:
        return normal
    repeat, spacing = tuple(map(int, area["repeat"])), tuple(map(float, area["spacing"]))
    return normal | {"repeat": repeat, "spacing": spacing}


def repeated_boxes(area: StatedArea) -> Iterator[Box]:
    """Yield an area's rectangle as often as it is repeated, the one nearest the origin first."""
    step_x, step_y = area.get("spacing", (0, 0))
    for along_x, along_y in product(*map(range, area.get("repeat", (1, 1)))):
        x, y = area["x"] + along_x * step_x, area["y"] + along_y * step_y
        yield Box(x, y, x + area["width"], y + area["depth"])


def area_faults(kind: str, areas: Any) -> Iterator[str]:
    """Name the faults of the areas under `blocked` or `clear`."""
    if not isinstance(areas, list | tuple) or not all(isinstance(a, Mapping) for a in areas):
        yield f"{kind} is {areas!r}. Begin each area with [[{kind}]], in double brackets."
        return
    repeated = 0
    for number, area in enumerate(areas, 1):
        label = f"{kind.capitalize()} area {area.get('name', number)!r}"
        faults = [*_measure_faults(area), *_repeat_faults(area)]
        yield from (f"{label} has {fault}" for fault in faults)
        if not faults and "repeat" in area:
            repeated += math.prod(map(int, area["repeat"]))
            if repeated > MOST_REPEATED:
                yield (
                    f"{label} has repeat {area['repeat']!r}, and repeats may make at most "
                    f"{MOST_REPEATED:,} areas in all. Give how many there are along x and along y."
                )
                return


def _measure_faults(area: StatedArea) -> Iterator[str]:
    for key in area:
        if key not in _KEYS:
            hint = did_you_mean(str(key), _KEYS)
            yield f"the unknown key '{key}'.{hint} An area has: {', '.join(_KEYS)}."
    for key in _MEASURES:
        if key not in area:
            yield f"no {key}. Give it in metres."
        elif not is_length(area[key]):
            yield f"{key} {area[key]!r}. Give a number of metres from 0."


def _repeat_faults(area: StatedArea) -> Iterator[str]:
    if not area.keys() & {"repeat", "spacing"}:
        return
    repeat: Sequence[Any] = area.get("repeat", ())
    spacing: Sequence[Any] = area.get("spacing", ())
    if not (_is_pair(repeat) and all(is_count(count) and count for count in repeat)):
        stated = f"repeat {repeat!r}" if "repeat" in area else "a spacing, but no repeat"
        yield f"{stated}. Give how many there are along x and along y, from 1: repeat = [6, 4]."
    elif "spacing" not in area and max(repeat) == 1:
        return
    elif not (_is_pair(spacing) and all(map(is_length, spacing))):
        stated = f"spacing {spacing!r}" if "spacing" in area else "a repeat, but no spacing"
        yield f"{stated}. Give the metres from one to the next along x and y: spacing = [8, 8]."
    else:
        for axis, count, step in zip("xy", repeat, spacing, strict=True):
            if count > 1 and not step:
                yield f"a spacing of 0 along {axis}, so its repeats coincide. Give it in metres."


def _is_pair(value: Any) -> bool:
    return hasattr(value, "__len__") and len(value) == 2
