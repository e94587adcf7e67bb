"""The errors that cellgraph raises, and help with wording them."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

FAULTS_SHOWN = 20


class CellgraphError(Exception):
    """Root of cellgraph's errors. `faults` lists every fault found, each with its cure."""

    def __init__(self, *faults: str, advice: str = "") -> None:
        super().__init__(*faults)
        self.faults, self._advice = list(faults), advice

    def __str__(self) -> str:
        lines = [f"{len(self.faults)} faults:", *(f"  - {f}" for f in self.faults[:FAULTS_SHOWN])]
        if len(self.faults) == 1:
            lines = [self.faults[0]]
        if len(self.faults) > FAULTS_SHOWN:
            lines.append(f"  ... and {len(self.faults) - FAULTS_SHOWN} more")
        return "\n".join(filter(None, [*lines, self._advice]))


class InputError(CellgraphError, ValueError):
    """A file, graph or argument cannot be used as it is."""


class InfeasibleError(CellgraphError):
    """No layout meets the limits and rules, or the given layout breaks them.

    Where `solve` found cells and only their floor plan failed, `result` has the cells.
    """

    result: Any = None


class TooIntricate(CellgraphError):
    """Finding a floor plan's paths would take too much time or memory."""


class OutputWarning(UserWarning):
    """A folder is incomplete, or a file in it was kept under another name or was not written."""


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """Return " Did you mean 'X'?" for the nearest known name, or "" when none is near."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(name.casefold(), by_folded, n=1)
    return f" Did you mean '{by_folded[nearest[0]]}'?" if nearest else ""


def solver_failure(reason: str) -> CellgraphError:
    """Return the error for a solver that ended with no answer."""
    return CellgraphError(f"The solver failed: {reason}. Try fewer cells or rules.")
