"""Rectangles whose sides run along x and y."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, TypeVar

from cellgraph.model.tolerance import exceeds

Point = tuple[float, float]
Key = TypeVar("Key")


class Box(NamedTuple):
    """A rectangle. `box[axis]` is its low edge and `box[axis + 2]` its high one; x is axis 0."""

    left: float
    bottom: float
    right: float
    top: float

    @property
    def width(self) -> float:
        """The length along x."""
        return self.right - self.left

    @property
    def depth(self) -> float:
        """The length along y."""
        return self.top - self.bottom

    @property
    def centre(self) -> Point:
        """The middle."""
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    def gap(self, other: "Box", axis: int) -> float:
        """Return the room between two boxes along an axis; negative where their spans overlap."""
        return max(self[axis] - other[axis + 2], other[axis] - self[axis + 2])

    def clearance(self, other: "Box") -> float:
        """Return the width of the widest straight aisle between two boxes; negative on overlap."""
        return max(self.gap(other, 0), self.gap(other, 1))

    def holds(self, other: "Box") -> bool:
        """Tell whether the other box lies inside this one."""
        return not any(
            exceeds(self[axis], other[axis]) or exceeds(other[axis + 2], self[axis + 2])
            for axis in (0, 1)
        )


def box_at(centre: Iterable[float], width: float, depth: float) -> Box:
    """Return the box of this size around a point."""
    x, y = centre
    return Box(x - width / 2, y - depth / 2, x + width / 2, y + depth / 2)


def around(boxes: Iterable[Box]) -> Box:
    """Return the smallest box that holds all these."""
    left, bottom, right, top = zip(*boxes, strict=True)
    return Box(min(left), min(bottom), max(right), max(top))


def distance(one: Point, other: Point) -> float:
    """Return the rectilinear distance."""
    return abs(one[0] - other[0]) + abs(one[1] - other[1])


def closer_than(boxes: Mapping[Key, Box], room: float) -> Iterator[tuple[Key, Key]]:
    """Yield the pairs of boxes that have less than this room between them."""
    ordered = sorted(boxes.items(), key=lambda item: item[1].left)
    for index, (key, box) in enumerate(ordered):
        for other_key, other in ordered[index + 1 :]:
            if other.left >= box.right + room:
                break
            if exceeds(room, box.clearance(other)):
                yield key, other_key
