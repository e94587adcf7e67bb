"""The settings of one stretch of annealing."""

from typing import NamedTuple


class Stage(NamedTuple):
    """All fields are floats, so that every stage has one compiled form.

    Effort is counted in *work*, about one unit for each edge or cell that a move looks at. Unlike
    time, it is the same on every run.
    """

    work: float
    hot: float  # the temperature falls geometrically from `hot` to `cold`
    cold: float
    ticks: float = 60  # times that the temperature falls and the prices are adjusted

    # Shares of the work; the rest goes to shifting patches.
    machines: float = 0
    rerouting: float = 0.05

    # Chances that a shift fetches the machines it needs, divides an operation to fit exactly,
    # and pushes out other work to make room.
    fetching: float = 0
    splitting: float = 0.1
    pushing: float = 0.45
    # The chance that it takes an arbitrary fraction. That pays in the routed model.
    fractions: float = 0

    # At each tick the price of an overload is multiplied by `rise` where there is one, and by
    # `fall` elsewhere. While machines move, a type has one price in all cells (`by_type`), which
    # rises once the overload exceeds `tolerance` of its units.
    rise: float = 1
    fall: float = 1
    by_type: float = True
    tolerance: float = 0
    # The same for the price of breaking a rule.
    rule_rise: float = 1
    rule_fall: float = 1

    until_sound: float = False  # end as soon as nothing is broken that splitting cannot mend
