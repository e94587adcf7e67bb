"""The options that every search takes."""

import math
import time
from dataclasses import dataclass, field

from cellgraph.compiled.compiling import usable_cores
from cellgraph.errors import InputError
from cellgraph.model.validation import check_count, is_amount
from cellgraph.progress import ProgressCallback


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """How to search. A field that does not take part in `==` has no effect on what is found."""

    seed: int = 0
    time_limit: float | None = None
    jobs: int | None = field(default=None, compare=False)
    progress: ProgressCallback | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        check_count("seed", self.seed, least=0)
        if self.jobs is not None:
            check_count("jobs", self.jobs)
        if self.time_limit is not None and not is_amount(self.time_limit):
            raise InputError(f"time_limit is {self.time_limit!r}. Give a number of seconds from 0.")
        if self.progress is not None and not callable(self.progress):
            raise InputError(f"progress is {self.progress!r}. Give a function, such as print.")
        object.__setattr__(self, "seed", int(self.seed))
        if self.time_limit is not None:
            object.__setattr__(self, "time_limit", float(self.time_limit))

    @property
    def threads(self) -> int:
        """The threads to search on: `jobs`, or else the cores that this process may use."""
        return self.jobs or usable_cores()


class Clock:
    """The time that a search has used, and has left."""

    def __init__(self, options: SearchOptions) -> None:
        self.began = time.monotonic()
        self.allowed = math.inf if options.time_limit is None else options.time_limit

    @property
    def is_limited(self) -> bool:
        """Whether there is a time limit."""
        return math.isfinite(self.allowed)

    @property
    def deadline(self) -> float:
        """When the time is up, as a reading of `time.monotonic`."""
        return self.began + self.allowed

    @property
    def seconds(self) -> float:
        """The time used."""
        return time.monotonic() - self.began

    @property
    def left(self) -> float:
        """The time left; infinite without a limit."""
        return max(0.0, self.allowed - self.seconds)

    @property
    def done(self) -> float | None:
        """The share of the time that is used, or `None` without a limit."""
        if not self.is_limited:
            return None
        return min(self.seconds / self.allowed, 1.0) if self.allowed else 1.0
