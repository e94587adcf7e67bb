"""The hall that a plan must fit, and the room that it must leave."""

import json
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.floor.areas import Area, area_faults, is_length, normal_area, repeated_boxes
from cellgraph.model.floor.backdrop import BACKDROP, embedded, is_embedded, located
from cellgraph.model.floor.geometry import Box, Point
from cellgraph.model.settings import Settings, as_settings, read_settings, unknown_keys
from cellgraph.model.tolerance import exceeds
from cellgraph.model.validation import is_count

RECEIVING, SHIPPING = DOORS = ("receiving", "shipping")
# The attributes in which an operation of a from-to chart has its flow to and from each door.
DOOR_TRIPS = {RECEIVING: "receiving_flow", SHIPPING: "shipping_flow"}
# Unless `rows` says otherwise, a cell of up to so many machines is a line or a U.
MOST_IN_TWO_ROWS = 16
# The room that a trip needs, in metres, unless a walkway or an aisle is narrower.
USUAL_PATH_WIDTH = 1.2
# A blocked area with no side above so many metres is a column.
WIDEST_COLUMN = 1.0

ROTATIONS = (0, 90, 180, 270)


@dataclass(frozen=True, kw_only=True)
class Floor(Settings):
    """A hall. Lengths are metres, and the origin is its corner.

    Parameters
    ----------
    width, depth : float, optional
        The hall along x and along y. Where one is left out, the plan takes the room that it needs.
    aisle : float, default 3
        The least room between cells, and around a shared machine.
    walkway : float, default 1.5
        The least room between a cell's rows.
    rows : int, optional
        The most rows in a cell: 1 is a line, 2 a U. By default 2, and any number in a cell of more
        than 16 machines.
    path_width : float, optional
        The room that a trip needs. By default the least of 1.2, `walkway` and `aisle`. With 0,
        nothing is in a trip's way.
    blocked : list of dict, optional
        Solid areas. Each has the `x` and `y` of its corner nearest the origin, a `width`, a
        `depth`, and perhaps a `name`. With `repeat` and `spacing`, each along x and y, it is a grid
        of them. One with no side over 1 m is a column, and may stand between a cell's machines.
        One that a door touches is only kept clear.
    clear : list of dict, optional
        Areas where no cell stands, but which trips may cross. They have the same keys.
    fixed : dict, optional
        The centre `(x, y)` of each machine that cannot move, by its id. With `(x, y, rotation)` it
        cannot turn either.
    doors : dict, optional
        The point `(x, y)` of "receiving", where parts come from before their first step, and of
        "shipping", where they go after their last.
    backdrop : str or path, optional
        A PNG or JPEG drawing of the hall, of at most 5 MB, shown under the plan from wall to wall.
        It is read at once, and kept as a `data:` URL. `to_dict` and `==` leave it out.

    Raises
    ------
    InputError
        A value cannot be used as it is.

    Examples
    --------
    >>> Floor(width=60, depth=40, fixed={"Furnace#1": (4.5, 20)})
    Floor(width=60.0, depth=40.0, fixed={'Furnace#1': [4.5, 20.0]})
    """

    width: float | None = None
    depth: float | None = None
    aisle: float = 3.0
    walkway: float = 1.5
    rows: int | None = None
    path_width: float | None = None
    blocked: Sequence[Mapping[str, Any]] = ()
    clear: Sequence[Mapping[str, Any]] = ()
    fixed: Mapping[str, Sequence[float]] = field(default_factory=dict)
    doors: Mapping[str, Sequence[float]] = field(default_factory=dict)
    backdrop: str | os.PathLike[str] | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        faults = list(self._faults())
        if faults:
            raise InputError(*faults)
        # One spelling of each value, so that equal floors compare equal and go into JSON.
        normal = {
            "width": self.width and float(self.width),
            "depth": self.depth and float(self.depth),
            "aisle": float(self.aisle),
            "walkway": float(self.walkway),
            "rows": self.rows and int(self.rows),
            "path_width": None if self.path_width is None else float(self.path_width),
            "blocked": tuple(map(normal_area, self.blocked)),
            "clear": tuple(map(normal_area, self.clear)),
            "fixed": {str(name): tuple(map(float, at)) for name, at in self.fixed.items()},
            "doors": {name: tuple(map(float, at)) for name, at in self.doors.items()},
            "backdrop": None if self.backdrop is None else embedded(self.backdrop),
        }
        for key, value in normal.items():
            object.__setattr__(self, key, value)

    _WORDS = "floor", "key", "A floor has"
    __hash__ = Settings.__hash__  # or `dataclass` would hash the fields, some of which are dicts

    def __repr__(self) -> str:
        return f"Floor({', '.join(f'{key}={value}' for key, value in self.to_dict().items())})"

    def _faults(self) -> Iterator[str]:
        for key in ("width", "depth"):
            value = getattr(self, key)
            if value is not None and not (is_length(value) and value > 0):
                yield f"{key} is {value!r}. Give the hall's {key} in metres, such as 40."
        for key in ("aisle", "walkway"):
            if not is_length(getattr(self, key)):
                yield f"{key} is {getattr(self, key)!r}. Give a number of metres from 0."
        if self.rows is not None and not (is_count(self.rows) and self.rows):
            yield f"rows is {self.rows!r}. Give a whole number from 1."
        if self.path_width is not None and not is_length(self.path_width):
            yield f"path_width is {self.path_width!r}. Give a number of metres from 0."
        yield from area_faults("blocked", self.blocked)
        yield from area_faults("clear", self.clear)
        yield from _point_faults("fixed", self.fixed, '"Furnace#1" = [4.5, 20]', ROTATIONS)
        yield from _point_faults("doors", self.doors, "receiving = [0, 20]")
        if isinstance(self.doors, Mapping):
            yield from unknown_keys(self.doors, DOORS, "door", "The doors")
        if self.backdrop is not None and None in (self.width, self.depth):
            yield "backdrop is shown from wall to wall. Give the hall's width and depth too."

    @classmethod
    def _misread_as(cls, table: str, key: str, value: Any) -> str:
        is_setting = key in ("width", "depth", "aisle", "walkway", "rows", "path_width", BACKDROP)
        return "part of that" if is_setting and table in ("fixed", "doors") else ""

    @classmethod
    def _check_alone(cls, key: str, values: dict[str, Any]) -> None:
        # A backdrop is faulty without the hall's sides, whose own faults are found in their turn.
        sides = {side: 1 for side in ("width", "depth") if side in values and key == BACKDROP}
        cls.from_dict({key: values[key]} | sides)

    @classmethod
    def _located(cls, values: dict[str, Any], folder: Path) -> dict[str, Any]:
        return values | {key: located(values[key], folder) for key in values.keys() & {BACKDROP}}


FloorSource = Floor | Mapping[str, Any] | str | os.PathLike[str] | None


def as_floor(source: FloorSource) -> Floor:
    """Return the floor that an argument stands for."""
    return as_settings(Floor, source)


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
    return read_settings(Floor, Path(path))


def record_floor(layout: nx.DiGraph, floor: Floor) -> None:
    """Record the floor that a layout is placed on."""
    layout.graph["floor"] = json.dumps(floor.to_dict(), ensure_ascii=False)
    layout.graph.pop(BACKDROP, None)
    if floor.backdrop:
        layout.graph[BACKDROP] = floor.backdrop


def stored_floor(layout: nx.DiGraph) -> Floor:
    """Return the floor that a layout was placed on, or else an open one."""
    values, image = json.loads(layout.graph.get("floor", "{}")), layout.graph.get(BACKDROP)
    # The layout may be somebody else's, so a path in it is never opened.
    has_image = is_embedded(image) and "width" in values and "depth" in values
    return Floor.from_dict({**values, BACKDROP: image if has_image else None})


def hall_box(floor: Floor) -> Box:
    """Return the hall, which is endless where its side is not stated."""
    return Box(0.0, 0.0, floor.width or math.inf, floor.depth or math.inf)


def wall_box(floor: Floor) -> Box:
    """Return the hall's walls. Along an axis whose side is not stated there are none, even at 0."""
    left, bottom = (0.0 if side else -math.inf for side in (floor.width, floor.depth))
    return hall_box(floor)._replace(left=left, bottom=bottom)


def path_width(floor: Floor) -> float:
    """Return the room that a trip needs."""
    if floor.path_width is None:
        return min(USUAL_PATH_WIDTH, floor.walkway, floor.aisle)
    return floor.path_width


def beside_distance(floor: Floor) -> float:
    """Return the most room between a moved machine and a cell that it stands beside."""
    return max(floor.aisle, floor.walkway, path_width(floor))


def floor_areas(floor: Floor) -> list[Area]:
    """Return the blocked areas and then the clear ones, each as often as it is repeated."""
    doors = [Box(x, y, x, y) for x, y in floor.doors.values()]
    areas = []
    for area in floor.blocked:
        is_column = not exceeds(max(area["width"], area["depth"]), WIDEST_COLUMN)
        for box in repeated_boxes(area):
            areas.append(Area(area["name"], box, not any(map(box.holds, doors)), is_column))
    for area in floor.clear:
        areas += (Area(area["name"], box, False, False) for box in repeated_boxes(area))
    return areas


def blocked_boxes(floor: Floor) -> list[tuple[str, Box]]:
    """Return each area where no machine stands, with its name."""
    return [(area.name, area.box) for area in floor_areas(floor)]


def fixed_places(floor: Floor) -> dict[str, Point]:
    """Return the centre of each fixed machine."""
    return {name: (x, y) for name, (x, y, *_) in floor.fixed.items()}


def fixed_rotations(floor: Floor) -> dict[str, int]:
    """Return the rotation of each fixed machine that has one."""
    return {name: int(place[2]) for name, place in floor.fixed.items() if len(place) > 2}


def most_rows(floor: Floor, machines: int) -> int:
    """Return the most rows that a cell of so many machines may have."""
    return min(machines, floor.rows or (2 if machines <= MOST_IN_TWO_ROWS else machines))


def _point_faults(
    key: str, points: Any, example: str, rotations: Sequence[int] = ()
) -> Iterator[str]:
    if not isinstance(points, Mapping):
        yield f"{key} is {points!r}. Give a table [{key}], with lines such as {example}."
        return
    for name, point in points.items():
        is_point = hasattr(point, "__len__") and len(point) in (2, 3 if rotations else 2)
        if not is_point or not all(map(is_length, point)):
            yield f"'{name}' in {key} is {point!r}. Give x and y in metres from 0: {example}."
        elif len(point) == 3 and point[2] not in rotations:
            yield f"'{name}' in {key} has the rotation {point[2]!r}. Give 0, 90, 180 or 270."
