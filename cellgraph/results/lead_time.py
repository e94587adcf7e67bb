"""A layout's lead time, and what a proposal does to today's."""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from cellgraph.errors import CellgraphError, InfeasibleError, InputError
from cellgraph.model.conditions import Conditions, move_time_of
from cellgraph.simulation.lead_times import LeadTimes, Queue, Simulation, half_width, report_unit

STEADY, RANDOM = 0.0, 1.0
# The break-even is found once the lead times, or else the setup factors, are this close.
NEAR_ENOUGH = 0.004
# With steadier releases than those stated, a run this many times shorter is about as sure.
STEADIER_RUN = 3


class LeadTime:
    """A layout's simulations, each run on first use."""

    def __init__(self, layout: nx.DiGraph, conditions: Conditions) -> None:
        self.layout, self.conditions = layout, conditions
        self._runs: dict[Conditions, LeadTimes] = {}

    @cached_property
    def _simulation(self) -> Simulation:
        return Simulation(self.layout, self.conditions.transfer_batch)

    def under(self, **changes: Any) -> LeadTimes:
        """Return the figures with some conditions changed. Raise if there are none."""
        conditions = replace(self.conditions, **changes)
        if conditions not in self._runs:
            batches = self._simulation.usual_batches
            if conditions.release_cv < self.conditions.release_cv:
                batches //= STEADIER_RUN
            self._runs[conditions] = self._simulation.run(conditions, batches=batches)
        return self._runs[conditions]

    @cached_property
    def _error(self) -> CellgraphError | None:
        try:
            times = self.under()
        except CellgraphError as error:
            return error
        if not times.mean:
            return InputError("There is no lead time, since no simulated batch takes any time.")
        return None

    @property
    def fault(self) -> str:
        """Why there is no figure, or "" if there is one."""
        return str(self._error or "")

    @property
    def is_endless(self) -> bool:
        """Whether there is no figure since a queue has no end."""
        return isinstance(self._error, InfeasibleError)

    @property
    def times(self) -> LeadTimes | None:
        """The figures under the stated conditions, if there are any."""
        return None if self.fault else self.under()

    def figures(self) -> dict[str, Any]:
        """Return the figures by their keys in `summary.json`."""
        names = "half_width", "processing", "queueing", "moving"
        times = self.times
        return {
            "lead_time": times and times.mean,
            **{f"lead_time_{name}": times and getattr(times, name) for name in names},
            "work_in_process": times and times.work_in_process,
            "lead_time_warnings": times.warnings if times else [self.fault],
        }


class QueueChange(NamedTuple):
    """A queue, its type's mean wait today, and what the difference adds to the mean lead time."""

    queue: Queue
    wait_today: float | None
    added: float | None


class LeadTimeChange:
    """A proposal beside today, where both have a lead time. Changes are fractions of today's."""

    def __init__(self, today: LeadTime, proposal: LeadTime) -> None:
        self._today, self._proposal = today, proposal
        self.before, self.after = today.under(), proposal.under()
        self.fraction = self.after.mean / self.before.mean - 1
        # Both runs have the same random numbers, so the sections are compared in pairs.
        before, after = np.array([self.before._sections, self.after._sections])
        self.half_width = half_width(after - (1 + self.fraction) * before) / self.before.mean

    @property
    def is_slower(self) -> bool:
        """Whether the proposal is slower by more than chance could make it."""
        return self.fraction > self.half_width + 1e-9

    @property
    def is_faster(self) -> bool:
        """Whether it is faster by more than that."""
        return -self.fraction > self.half_width + 1e-9

    @property
    def sure_fraction(self) -> float:
        """The change, or 0 if chance could make it."""
        return self.fraction if self.is_slower or self.is_faster else 0.0

    def with_releases(self, cv: float) -> float:
        """Return the change if releases are `STEADY` or `RANDOM`."""
        before, after = (each.under(release_cv=cv) for each in (self._today, self._proposal))
        return after.mean / before.mean - 1 if before.mean else self.fraction

    @property
    def break_even_move_time(self) -> float | None:
        """The move time from which a slower proposal wins; `None` if it saves no moves.

        A delay on the way hardly changes the queues, so lead time grows by it for each move.
        """
        saved, layout = self.before.moves - self.after.moves, self._proposal.layout
        if not self.is_slower or saved <= 0:
            return None
        stated = move_time_of(self._proposal.conditions, layout) * report_unit(layout)[1]
        return stated + (self.after.mean - self.before.mean) / saved

    @cached_property
    def break_even_setup_factor(self) -> float | None:
        """The `setup_factor` below which a slower proposal wins; `None` if there is none."""
        has_setups = any(setups for _, setups in self._proposal.layout.nodes(data="setup_usage"))
        if not (self.is_slower and has_setups):
            return None
        stated = self._proposal.conditions.setup_factor

        def excess(factor: float) -> float:
            # Over their sum, since that stays bounded at no time and near a full queue alike.
            before, after = self.before.mean, self._proposal.under(setup_factor=factor).mean
            is_even = abs(after - before) < NEAR_ENOUGH * before and 0 < factor < stated
            return 0.0 if is_even else (after - before) / (after + before)

        if excess(0.0) >= 0:
            return None
        from scipy.optimize import brentq

        return float(brentq(excess, 0.0, stated, xtol=NEAR_ENOUGH))

    def figures(self) -> dict[str, float | None]:
        """Return the figures by their keys in `summary.json`."""
        return {
            "fraction": self.fraction,
            "half_width": self.half_width,
            "steady_releases": self.with_releases(STEADY),
            "random_releases": self.with_releases(RANDOM),
            "break_even_move_time": self.break_even_move_time,
            "break_even_setup_factor": self.break_even_setup_factor,
        }


def queue_changes(times: LeadTimes, today: LeadTimes | None) -> list[QueueChange]:
    """Return the queues, those that add most to today's lead time first, or else the longest."""
    lengths, arrivals = defaultdict[str, float](float), defaultdict[str, float](float)
    for queue in today.queues if today else ():
        lengths[queue.machine_type] += queue.length
        arrivals[queue.machine_type] += queue.arrivals
    changes, releases = [], times.work_in_process / times.mean
    for queue in times.queues:
        if today is None:
            changes.append(QueueChange(queue, None, None))
        elif queue.arrivals:
            before = lengths[queue.machine_type] / (arrivals[queue.machine_type] or 1)
            added = (queue.wait - before) * queue.arrivals / releases
            changes.append(QueueChange(queue, before, added))
    return sorted(changes, key=lambda change: -(change.added or 0))
