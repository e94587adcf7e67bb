"""The penalties for loads out of range and for broken rules, which follow how often these occur."""

from cellgraph.model.tolerance import ROUNDING
from cellgraph.search.annealer.kernels.rule_terms import plant_breaches
from cellgraph.search.annealer.kernels.slots import excess
from cellgraph.search.annealer.kernels.stage import Stage
from cellgraph.search.annealer.kernels.state import State
from cellgraph.search.jit import inlined
from cellgraph.search.kernels.records import Records

# Limits on a penalty, as multiples of its usual value. No gain in flow outweighs the highest.
LOWEST, HIGHEST = 0.01, 1e5


@inlined
def _adjust(record: Records, usual: float, factor: float) -> None:
    record.penalty = min(max(record.penalty * factor, LOWEST * usual), HIGHEST * usual)


@inlined
def adjust_penalties(state: State, stage: Stage) -> bool:
    """Raise the penalty on what is out of range or broken, and lower the rest.

    Return whether the plan is repairable: nothing is broken that splitting operations cannot mend.
    """
    run = state.run[0]
    repairable = plant_breaches(run) == 0
    _adjust(run, run.usual_penalty, stage.rule_fall if repairable else stage.rule_rise)
    for cell in range(run.cells):
        place = state.cells[cell]
        repairable &= place.breaches == 0
        _adjust(place, run.usual_penalty, stage.rule_rise if place.breaches else stage.rule_fall)
    for machine_type in range(len(state.types) - 1):
        kind, in_all = state.types[machine_type], 0.0
        for cell in range(run.cells):
            in_all += excess(state.slots[machine_type, cell])
        repairable &= run.may_split or in_all <= ROUNDING
        for cell in range(run.cells):
            slot = state.slots[machine_type, cell]
            beyond = in_all - stage.allowance * kind.units if stage.by_type else excess(slot)
            _adjust(slot, kind.usual_penalty, stage.rise if beyond > ROUNDING else stage.fall)
    run.effort += len(state.types) * run.cells // 2
    return repairable
