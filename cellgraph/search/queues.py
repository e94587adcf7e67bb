"""Lead time as a cost that the annealer can add up.

By Little's law, least mean lead time is least work in process. That is a cut, in which a move
weighs its batches times the time that it loses, plus the batches at each type in each cell.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse, special

from cellgraph.model.rules.inventory import Floats, Ints

# A slot with less work than this, in machines, holds a rounding error.
NO_WORK = 1e-9


@dataclass(frozen=True, eq=False)
class Queues:
    """What each choice brings to the queue of its type, and how each type's queues behave."""

    # [choice, 3]: batches in a unit of time, and that times the mean and the mean square of a
    # batch's time. The second is the choice's work, in machines.
    traffic: Floats
    arrival_scv: float  # the squared coefficient of variation of the time between arrivals
    factor: Floats  # [type]; what the formula's queues are multiplied by
    # [type]; beyond this load the formula goes on as a parabola, so that an overload has a cost.
    knee: Floats

    def part(self, choices: Ints, portions: Floats) -> Self:
        """Return the queues of these portions of some of the choices."""
        return replace(self, traffic=self.traffic[choices] * portions[:, None])

    def batches(self, types: Ints, units: Ints, shares: sparse.csr_array) -> tuple[Floats, Floats]:
        """Return the batches that wait, and those on a machine, by type and cell.

        This is the Allen-Cunneen formula. `types` has each choice's type.
        """
        entries = shares.tocoo()
        slot = types[entries.row] * units.shape[1] + entries.col
        rate, work, moment = (
            np.bincount(slot, entries.data * each[entries.row], units.size).reshape(units.shape)
            for each in self.traffic.T
        )
        machines, knee, busy = np.maximum(units, 1), self.knee[:, None], np.maximum(work, NO_WORK)
        offered = np.minimum(busy, knee * machines)
        blocked = 1 - special.pdtr(machines - 1, offered) / special.pdtr(machines, offered)
        delayed = blocked / (1 - offered / machines * (1 - blocked))  # Erlang's C from his B
        variability = (self.arrival_scv - 1 + rate * moment / busy**2) / 2
        beyond = (busy - offered) / (machines * (1 - knee))
        waiting = delayed * offered / (machines - offered) * variability
        waiting *= self.factor[:, None] * (1 + beyond + beyond**2)
        return np.where(work > NO_WORK, waiting, 0), work.astype(float)
