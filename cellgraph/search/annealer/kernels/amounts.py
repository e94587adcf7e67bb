"""Drawing how much of a row to shift."""

from cellgraph.search.annealer.kernels.choices import choice_type, choice_usage
from cellgraph.search.annealer.kernels.shares import share_in
from cellgraph.search.annealer.kernels.slots import overload, room, spare, underload
from cellgraph.search.annealer.kernels.state import DUST, NOISE, State
from cellgraph.search.jit import inlined
from cellgraph.search.kernels import chance
from cellgraph.search.kernels.records import Records

# The smallest fraction of a row that is shifted for its own sake is 2 to the minus this.
HALVINGS = 8
# The probability that an exact amount aims at even loads, where those count, and not at a ceiling.
EVENING = 0.5
# In the routed model, the probability that neighbours go with just the share that the row has.
KEEPING_PROPORTION = 0.5


@inlined
def _exact_work(run: Records, left: Records, entered: Records, speed: float) -> float:
    """Return work of `left` that just brings one of the two slots to an end of its range.

    One machine's work in `entered` stands for `speed` machines' work in `left`.
    """
    work, free = overload(left), room(entered) * speed
    if work <= NOISE or NOISE < free < work:
        work = free
    if not run.evens_loads:
        return work
    if chance.happens(run, EVENING):
        if underload(entered) > NOISE:
            work = underload(entered) * speed
        elif run.peak_cost > 0:
            units = left.units + entered.units * speed
            work = (
                (left.load * entered.units - entered.load * left.units) * speed / max(units, DUST)
            )
    return spare(left) if left.floor > 0 and NOISE < spare(left) < work else work


@inlined
def draw_amount(
    state: State,
    row: int,
    source: int,
    target: int,
    leaving: int,
    entering: int,
    splitting: float,
    fractions: float,
) -> float:
    """Draw the share to shift: with probability `splitting` an exact one, and mostly all of it."""
    run = state.run[0]
    if not run.may_split and source != target:
        return 1.0
    if chance.happens(run, splitting):
        left = state.slots[choice_type(state, row, leaving), source]
        entered = state.slots[choice_type(state, row, entering), target]
        usage, speed = choice_usage(state, row, leaving), 1.0
        if leaving != entering:
            speed = usage / max(choice_usage(state, row, entering), DUST)
        work = _exact_work(run, left, entered, speed)
        return work / usage if work > NOISE * max(usage, 1.0) else 1.0
    if fractions and chance.happens(run, fractions):
        return 1 / (1 << chance.size(run, HALVINGS))
    if run.routed and chance.happens(run, KEEPING_PROPORTION):
        return share_in(state, row, source)
    return 1.0
