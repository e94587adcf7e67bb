"""The prices of overloads and broken rules, which follow how often these occur."""

from cellgraph.search.annealer.kernels.changes import overload, plant_breaches
from cellgraph.search.annealer.kernels.stage import Stage
from cellgraph.search.annealer.kernels.state import SLACK, Records, State
from cellgraph.search.jit import inlined

# Limits on a price, as multiples of its usual value. Nothing is worth paying the highest.
LOWEST, HIGHEST = 0.01, 1e5


@inlined
def _adjust(priced: Records, usual: float, factor: float) -> None:
    priced.price = min(max(priced.price * factor, LOWEST * usual), HIGHEST * usual)


@inlined
def adjust_prices(state: State, stage: Stage) -> bool:
    """Raise the price of what is overloaded or broken, and lower the rest.

    Return whether the plan is sound: nothing is broken that splitting operations cannot mend.
    """
    run = state.run[0]
    sound = plant_breaches(run) == 0
    _adjust(run, run.usual_price, stage.rule_fall if sound else stage.rule_rise)
    for cell in range(run.cells):
        place = state.cells[cell]
        sound &= place.breaches == 0
        _adjust(place, run.usual_price, stage.rule_rise if place.breaches else stage.rule_fall)
    for machine_type in range(len(state.types) - 1):
        kind, excess = state.types[machine_type], 0.0
        for cell in range(run.cells):
            excess += overload(state.slots[machine_type, cell])
        sound &= run.may_split or excess <= SLACK
        for cell in range(run.cells):
            slot = state.slots[machine_type, cell]
            beyond = excess - stage.tolerance * kind.units if stage.by_type else overload(slot)
            _adjust(slot, kind.usual_price, stage.rise if beyond > SLACK else stage.fall)
    run.work += len(state.types) * run.cells // 2
    return sound
