"""The search for least lead time: annealing by a queueing formula, and judging by simulation."""

import math
import time
from dataclasses import replace

import networkx as nx
import numpy as np

from cellgraph.errors import InfeasibleError
from cellgraph.model.conditions import stored_conditions
from cellgraph.search.plans import write_plan
from cellgraph.search.problem import Outcome, Plan, Problem
from cellgraph.simulation.lead_times import LeadTimes, Simulation
from cellgraph.studies.run import Run

# The shares of the search for its rounds. Each one's best plan is simulated, and corrects the
# formula for the next.
ROUNDS = 0.15, 0.7, 0.15
# Without a time limit, the effort is a share of that for flow, since each move takes longer. Small
# plants settle sooner, so it grows with the operations, between these limits.
EFFORT_PER_OPERATION, EFFORT_LIMITS = 0.001, (0.2, 0.4)
# Not the seed of a result's own figures, which would then gain from the luck of the choice.
JUDGING_SEED = 1
# A smaller gain by the formula is not worth a simulation, and a larger one needs no comparison.
LEAST_GAIN, SURE_GAIN = 1e-4, 0.3
# The formula is corrected by no more than this factor, and hardly for a queue this short.
MOST_CORRECTION, SHORT_QUEUE = 5, 0.01


class LeadTimeSearch:
    """The searches for one plant, under the conditions that its graph has."""

    def __init__(self, plant: nx.DiGraph, run: Run) -> None:
        self._plant, self._run, self._conditions = plant, run, stored_conditions(plant)
        self._simulated: list[tuple[Plan, LeadTimes | None]] = []
        self._correction: np.ndarray | None = None
        self._seconds_to_judge = 0.0

    def lead_time(self, problem: Problem, plan: Plan) -> float:
        """Return a plan's simulated lead time, which is infinite if a queue has no end."""
        times = self._times(problem, plan)
        return times.mean if times else math.inf

    def optimise(
        self,
        problem: Problem,
        start: Plan,
        *,
        share: float = 1.0,
        effort_factor: float = 1.0,
        stage: str | None = None,
        bound: float = 0.0,
    ) -> Outcome:
        """Do what `Run.search` does. No `bound` is known on a simulation, so that is not used."""
        run, best, left = self._run, start, 1.0
        effort_factor *= float(np.clip(EFFORT_PER_OPERATION * len(problem.usage), *EFFORT_LIMITS))
        for part in ROUNDS:
            corrected = self._corrected(problem)
            judging = self._seconds_to_judge / max(run.clock.left, self._seconds_to_judge, 1e-9)
            own_share = max(share * part / left - judging, 0)
            found = run.search(
                corrected,
                best,
                share=own_share,
                effort_factor=effort_factor * part,
                stage=stage,
            ).plan
            left -= share * part
            gain = 1 - corrected.cost(found) / corrected.cost(best)
            if run.ctrl_c.pressed:
                return Outcome(found if best is start else best)
            if gain < LEAST_GAIN:
                if part == max(ROUNDS) and not run.clock.is_limited:
                    break  # the formula has not changed, so a shorter round would find no more
                continue
            # Where both have a queue without end, the formula decides.
            finalists = [found] if gain > SURE_GAIN else [found, best]
            best = min(finalists, key=lambda plan: self.lead_time(problem, plan))
            if times := self._times(problem, best):
                self._correct(problem, best, times)
                if stage is None:
                    run.record(times.mean)
        return Outcome(best)

    def _times(self, problem: Problem, plan: Plan) -> LeadTimes | None:
        for known, times in self._simulated:
            if known is plan:
                return times
        began, layout, times = time.monotonic(), self._plant.copy(), None
        write_plan(layout, problem, plan)
        simulation = Simulation(layout, self._conditions.transfer_batch)
        try:
            times = simulation.run(self._conditions, JUDGING_SEED)
        except InfeasibleError:
            times = None
        self._simulated.append((plan, times))
        self._seconds_to_judge = max(self._seconds_to_judge, time.monotonic() - began)
        return times

    def _correct(self, problem: Problem, plan: Plan, times: LeadTimes) -> None:
        """Scale each type's formula to the simulation. It is too high where releases are steady."""
        assert problem.queues
        by_formula = problem.queues.batches(problem.choices.type, *plan)[0].sum(axis=1)
        simulated = np.zeros(len(problem.types))
        for queue in times.queues:
            if queue.cell is not None:
                simulated[problem.index[queue.machine_type]] += queue.length
        ratio = (simulated + SHORT_QUEUE) / (by_formula + SHORT_QUEUE)
        self._correction = ratio.clip(1 / MOST_CORRECTION, MOST_CORRECTION)

    def _corrected(self, problem: Problem) -> Problem:
        if problem.queues is None or self._correction is None:
            return problem
        return replace(problem, queues=replace(problem.queues, factor=self._correction))
