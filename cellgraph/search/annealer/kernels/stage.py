"""The settings of one stretch of annealing."""

from typing import NamedTuple


class Stage(NamedTuple):
    """All fields are floats, so that every stage has one compiled form.

    Effort counts about one unit for each edge or cell that a move looks at. Unlike
    time, it is the same on every run.
    """

    effort: float
    hot: float  # the temperature falls geometrically from `hot` to `cold`
    cold: float
    ticks: float = 60  # times that the temperature falls and the penalties are adjusted

    # Shares of the effort; the rest goes to shifting patches.
    machines: float = 0
    rerouting: float = 0.05

    # Probabilities that a shift fetches the machines it needs, divides an operation to fit exactly,
    # and pushes out other work to make room.
    fetching: float = 0
    splitting: float = 0.1
    pushing: float = 0.45
    # The probability that it takes an arbitrary fraction. That pays in the routed model.
    fractions: float = 0

    # How many times hotter than the rest the moves of machines are. Each shifts much work at once.
    machine_heat: float = 1
    # Whether rows with little flow miss most of their turns.
    by_flow: float = False
    # The probability that a move skips ahead to a row at a crossing or in an overloaded slot.
    focusing: float = 0
    # The probability that a fetched unit sends an idle one back, if its new cell is full.
    swapping: float = 0

    # The most rows that one shift takes. Longer runs move piece by piece, or by rerouting.
    shift_size: float = 10
    # The largest tree that is rerouted around each row that follows a machine.
    following_size: float = 6
    # The most edges to draw in looking for a flow that crosses.
    edges_drawn: float = 8

    # At each tick the penalty of an overload is multiplied by `rise` where there is one, and by
    # `fall` elsewhere. While machines move, a type has one penalty in all cells (`by_type`), which
    # rises once the overload exceeds `allowance` of its units.
    rise: float = 1
    fall: float = 1
    by_type: float = True
    allowance: float = 0
    # The same for the penalty of breaking a rule.
    rule_rise: float = 1
    rule_fall: float = 1

    until_repairable: float = False  # end as soon as nothing is broken that splitting cannot mend

    def as_floats(self) -> "Stage":
        """Return the stage as the kernels take it."""
        return Stage(*map(float, self))
