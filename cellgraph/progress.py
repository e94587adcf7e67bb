"""What a search reports while it runs."""

from collections.abc import Callable
from typing import NamedTuple


class Progress(NamedTuple):
    """The state of a running search, as passed to a `progress` callback.

    `stage` is "compiling", "allocating" (a given layout), "searching", "proving", "pricing" (the
    purchases), "arranging" (the floor) or "rearranging" (today's departments). `done` runs from 0
    to 1, and `intercell_flow` and `travel` are the best so far; each is `None` while it is unknown.

    >>> Progress("searching", seconds=1.5, done=0.5, intercell_flow=240.0).done
    0.5
    """

    stage: str
    seconds: float
    done: float | None
    intercell_flow: float | None

    @property
    def travel(self) -> float | None:
        """The least travel so far, with the doors', while the floor is arranged."""
        return getattr(self, "_travel", None)

    @property
    def efficacy(self) -> float | None:
        """The greatest grouping efficacy so far, where that is the objective."""
        return getattr(self, "_efficacy", None)


class FloorProgress(Progress):
    """`Progress` with a travel. That is no field, so that callers can still unpack four."""

    _travel: float | None

    @classmethod
    def of(cls, seconds: float, done: float | None, travel: float | None) -> Progress:
        """Return the progress of a floor search."""
        event = cls("arranging", seconds, done, None)
        event._travel = travel
        return event


class EfficacyProgress(Progress):
    """`Progress` with a grouping efficacy, which likewise is no field."""

    _efficacy: float

    @classmethod
    def of(cls, seconds: float, done: float | None, efficacy: float) -> Progress:
        """Return the progress of a search for grouping efficacy."""
        event = cls("searching", seconds, done, None)
        event._efficacy = efficacy
        return event


ProgressCallback = Callable[[Progress], None]
