"""The state that the kernels work on: today's plan, with a few machines moved.

A machine's `base` is where one like it stands today. Identical machines may exchange their bases,
which changes who has to move and nothing else. Between moves, `run.travel` is what the links add up
to, `run.faults` is `count_faults`, and `run.moved` counts those that are `is_moved` and not new.
"""

from typing import NamedTuple

from cellgraph.compiled.jit import inlined
from cellgraph.compiled.kernels import Records, record_type
from cellgraph.search.problem import Ints

# No machine; and the cell of a shared machine or a door, or the base of a machine that is new.
NOBODY = NO_CELL = NO_BASE = -1
# Lengths below this, in metres, are rounding noise.
NOISE = 1e-7

# `x` and `y` are the centre, and `half_x` and `half_y` half of the extent as it `is_turned` or not.
# Machines of one `twin_group` are identical. One that `is_displaced` stands off its base, and one
# that `is_moved` also if it has only changed its cell. `mark` is the last move that changed it.
MACHINE = record_type(
    "type cell base twin_group is_turned is_fixed keeps_cell is_displaced is_moved is_attached "
    "first_link end_link mark",
    "x y half_x half_y flow",
)
BASE = record_type("cell is_turned", "x y")
# The flow between two machines, or a machine and a door, both ways together.
LINK = record_type("one other mark", "flow length new_length")
AREA = record_type(floats="x y half_x half_y")
# A rule on two types: a cell has both or neither if they are `together`, and otherwise never both.
PAIR = record_type("one other together")
PIN = record_type("type cell units")
# `mark` numbers the moves, and `changed` counts the machines that this one has saved. Links are as
# long as their paths if it `follows_paths`, and then at most `no_path`. `unreached` is counted only
# if it `checks_reach`. A machine is beside another within `beside` metres.
RUN = record_type(
    "random mark effort machines changed moved faults unreached follows_paths checks_reach "
    "max_moves max_cells max_machines min_machines",
    "left bottom right top path_width door_room beside mean_side no_path move_cost travel",
)
# The most machines that one move changes.
MOST_CHANGED = 6


class State(NamedTuple):
    """One plan being annealed. The doors come after the machines, and have no size."""

    machines: Records
    bases: Records
    links: Records
    links_by_machine: Ints  # each machine's are `first_link:end_link` here
    areas: Records  # where no machine may be put
    pairs: Records
    pins: Records
    changed: Ints
    saved: Records  # the `changed` machines as they were
    units: Ints  # [type, cell]; all 0 but while faults are counted
    sizes: Ints  # [cell]; likewise
    run: Records  # one record


@inlined
def clearance(one: Records, other: Records) -> float:
    """Return the room between two machines or areas; negative if they overlap."""
    along_x = abs(one.x - other.x) - one.half_x - other.half_x
    return max(along_x, abs(one.y - other.y) - one.half_y - other.half_y)
