"""What a move does to the detours that trips make round machines and solid areas."""

import math

from cellgraph.compiled.jit import inlined, kernel
from cellgraph.compiled.kernels import Records
from cellgraph.search.floor.kernels.state import NOISE, State
from cellgraph.search.paths.distances import NO_PATH, distance, unreached
from cellgraph.search.paths.graph import Paths, put

# The cost of a machine or door that cannot be reached, in metres of travel on an average link.
UNREACHED = 1e4
# Measuring paths takes far longer than making a move. So a move is given up once it could not pay
# even if the trips not yet measured lost a share of their detours: the first where the move shifts
# a trip's ends against each other, and the second where it does not.
HOPE_IF_SHIFTED, HOPE_OTHERWISE = 0.7, 0.07


@kernel
def measure_detours(state: State, paths: Paths, allowed: float) -> float:
    """Set the `new_` detours, and return their added cost, or infinity once that is too much."""
    run, hope = state.run[0], 0.0
    for index in range(len(state.trips)):
        trip = state.trips[index]
        one, other = state.machines[trip.one], state.machines[trip.other]
        shift = abs(one.new_x - other.new_x - one.x + other.x)
        trip.is_shifted = shift + abs(one.new_y - other.new_y - one.y + other.y) > NOISE
        hope += _hope(trip)
    run.effort += len(state.trips)
    cost = -UNREACHED * run.unreached
    if cost - hope > allowed:
        return math.inf
    for index in range(run.machines):
        machine = state.machines[index]
        size_x, size_y = machine.width, machine.depth
        if state.cells[machine.cell].is_turned:
            size_x, size_y = size_y, size_x
        put(paths, index, machine.new_x, machine.new_y, size_x, size_y)
    for is_shifted in range(1, -1, -1):
        for index in range(len(state.trips)):
            trip = state.trips[index]
            if trip.is_shifted == is_shifted:
                hope -= _hope(trip)
                one, other = state.machines[trip.one], state.machines[trip.other]
                direct = abs(one.new_x - other.new_x) + abs(one.new_y - other.new_y)
                most = trip.detour + (allowed + hope - cost) / trip.flow + 1e-6
                length = distance(paths, trip.one, trip.other, direct + min(most, NO_PATH))
                trip.new_detour = length - direct
                if trip.new_detour > most - NOISE:
                    return math.inf
                cost += trip.flow * (trip.new_detour - trip.detour)
    run.new_unreached = unreached(paths)
    return cost + UNREACHED * run.new_unreached


@kernel
def keep_detours(state: State) -> None:
    """Make the detours that were last measured final."""
    run = state.run[0]
    run.unreached, run.detours = run.new_unreached, 0.0
    for index in range(len(state.trips)):
        trip = state.trips[index]
        trip.detour = trip.new_detour
        run.detours += trip.flow * trip.detour


@inlined
def _hope(trip: Records) -> float:
    """Return what a move might save on a trip. For one that has no path, that is all."""
    if trip.detour > NO_PATH / 2:
        return trip.flow * trip.detour
    return trip.flow * trip.detour * (HOPE_IF_SHIFTED if trip.is_shifted else HOPE_OTHERWISE)
