"""A quick lower bound on intercell flow, valid under every rule and in both flow models.

Each argument here looks at flows that form a forest. On a forest, a batch can be given one cell
for each operation so that it crosses exactly as often as the routed model says. So a bound for
undivided operations holds for divided ones too, and proportional flow is never below routed.

An operation with alternatives is taken to need no machine at all, which only lowers the bound.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from operator import or_

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from cellgraph.model.rules.apart import Apart
from cellgraph.model.rules.inventory import Floats
from cellgraph.model.rules.together import Together
from cellgraph.search.problem import NO_MACHINE, Problem

# No further pass of tree packing starts after this many flows were looked at: half a second.
PACKING_EFFORT = 100_000


def lower_bound(problem: Problem) -> float:
    """Return a figure that no feasible plan's intercell flow is below."""
    if problem.max_cells == 1 or not len(problem.flow):
        return 0.0
    crowded, spare_flow = _crowded_neighbours(problem)
    contracted = problem.contracted()
    bounds = [_pinned_forest(problem), _packed_trees(problem)]
    if crowded:
        bounds.append(crowded + _packed_trees(replace(problem, flow=spare_flow).contracted()))
    if not np.array_equal([contracted.tail, contracted.head], [problem.tail, problem.head]):
        bounds.append(_packed_trees(contracted))
    return float(max(bounds))


def _crowded_neighbours(problem: Problem) -> tuple[float, Floats]:
    """Bound the flow that crosses because a type has more neighbours than its cells have room for.

    At best it stands with the types that it has most flow with, and the rest crosses. A row that
    needs no one type, such as a part's home, counts as a type that takes no room. Also return the
    flow that this bound leaves unused, for another bound to add to it.
    """
    types, size = len(problem.types), problem.max_machines
    free = problem.required_type == NO_MACHINE
    group = np.where(free, types + np.cumsum(free) - 1, problem.required_type)
    room = np.concatenate([problem.most_units * (size - 1), np.full(free.sum(), size)])

    # Each flow is listed from both its ends.
    near = group[np.concatenate([problem.tail, problem.head])]
    far = group[np.concatenate([problem.head, problem.tail])]
    pairs, pair_of = np.unique(near * len(room) + far, return_inverse=True)
    centre, neighbour = np.divmod(pairs, len(room))
    takes_room = (centre != neighbour) & (neighbour < types)
    is_crowded = takes_room & (np.bincount(centre, takes_room, len(room)) > room)[centre]

    # A flow that is crowded at both ends is halved between them, so that it counts once.
    ends = is_crowded[pair_of].reshape(2, -1)
    portion = (ends * problem.flow / np.maximum(ends.sum(axis=0), 1)).ravel()
    weight = np.bincount(pair_of, portion)
    order = np.lexsort((-weight, centre))
    rank = np.empty(len(pairs), np.int64)
    rank[order] = np.arange(len(pairs)) - np.searchsorted(centre, centre)
    left_out = rank >= room[centre]

    # The bound stays the same if no neighbour weighs more than the heaviest one left out.
    heaviest = np.zeros(len(room))
    np.maximum.at(heaviest, centre[left_out], weight[left_out])
    needed = np.minimum(weight, heaviest[centre]) / np.where(weight > 0, weight, 1)
    used = (portion * needed[pair_of]).reshape(2, -1).sum(axis=0)
    return weight[left_out].sum(), np.maximum(problem.flow - used, 0)


class _Cell:
    """Tells whether one cell can hold a set of types. Sets are bit masks."""

    def __init__(self, problem: Problem) -> None:
        self.size = problem.max_machines
        self.apart = [1 << one | 1 << other for one, other in problem.rule(Apart).pairs(problem)]
        # Each type with those that `together` joins to it. The last entry is for NO_MACHINE.
        self.together = [1 << kind for kind in range(len(problem.types))] + [0]
        for one, other in problem.rule(Together).pairs(problem):
            group = self.together[one] | self.together[other]
            self.together = [group if mask & group else mask for mask in self.together]

    def mask(self, types: Iterable[int]) -> int:
        return reduce(or_, (self.together[kind] for kind in types), 0)

    def holds(self, mask: int) -> bool:
        if mask.bit_count() > self.size:
            return False
        return not (self.apart and any(mask & pair == pair for pair in self.apart))


@dataclass(slots=True)
class _Tree:
    rows: list[int]
    edges: list[int]
    mask: int


def _packed_trees(problem: Problem) -> float:
    """Share the flows out among trees that fit in no cell, and so are each cut at least once."""
    cell, left = _Cell(problem), problem.flow.copy()
    ends = list(zip(problem.tail.tolist(), problem.head.tolist(), strict=True))
    type_of, total, effort = problem.required_type.tolist(), 0.0, 0
    while effort < PACKING_EFFORT and (edges := _edges_to_cut(problem, left, cell)):
        for tree in _oversized_trees(edges, ends, type_of, cell):
            needed = _pruned(tree, ends, type_of, cell)
            weight = left[needed].min()
            left[needed] -= weight
            total += weight
        effort += len(problem.flow)
    return total


def _edges_to_cut(problem: Problem, flow: Floats, cell: _Cell) -> list[int]:
    """Return the flows, heaviest first, of the connected pieces that fit in no cell."""
    edges, rows = np.flatnonzero(flow > 0), len(problem.required_type)
    links = flow[edges], (problem.tail[edges], problem.head[edges])
    count, piece_of = csgraph.connected_components(sparse.csr_array(links, shape=(rows, rows)))
    masks = [0] * count
    for piece, kind in zip(piece_of.tolist(), problem.required_type.tolist(), strict=True):
        masks[piece] |= cell.together[kind]
    fits = np.array([cell.holds(mask) for mask in masks])
    edges = edges[~fits[piece_of[problem.tail[edges]]]]
    return edges[np.argsort(-flow[edges], kind="stable")].tolist()


def _oversized_trees(
    edges: list[int], ends: list[tuple[int, int]], type_of: list[int], cell: _Cell
) -> Iterator[_Tree]:
    """Grow trees as Kruskal does. Yield each that outgrows a cell, and free its operations."""
    tree_of: dict[int, _Tree] = {}
    for edge in edges:
        for row in ends[edge]:
            if row not in tree_of:
                tree_of[row] = _Tree([row], [], cell.together[type_of[row]])
        large, small = tree_of[ends[edge][0]], tree_of[ends[edge][1]]
        if large is small:
            continue
        if len(large.rows) < len(small.rows):
            large, small = small, large
        large.rows += small.rows
        large.edges += [*small.edges, edge]
        large.mask |= small.mask
        for row in small.rows:
            tree_of[row] = large
        if not cell.holds(large.mask):
            for row in large.rows:
                del tree_of[row]
            yield large


def _pruned(tree: _Tree, ends: list[tuple[int, int]], type_of: list[int], cell: _Cell) -> list[int]:
    """Return the tree's edges, after removing leaves for as long as it still fits in no cell."""
    edges_at: dict[int, set[int]] = defaultdict(set)
    for edge in tree.edges:
        for row in ends[edge]:
            edges_at[row].add(edge)
    types, edges = Counter(type_of[row] for row in tree.rows), set(tree.edges)
    leaves = [row for row in tree.rows if len(edges_at[row]) == 1]
    while leaves and len(edges) > 1:
        leaf = leaves.pop()
        kind = type_of[leaf]
        if types[kind] == 1 and cell.holds(cell.mask(k for k in types if types[k] and k != kind)):
            continue
        types[kind] -= 1
        edge = edges_at[leaf].pop()
        edges.remove(edge)
        inner = sum(ends[edge]) - leaf
        edges_at[inner].remove(edge)
        if len(edges_at[inner]) == 1:
            leaves.append(inner)
    return list(edges)


def _pinned_forest(problem: Problem) -> float:
    """Return the least cut of the heaviest forest, with each type only where it can stand."""
    allowed = _allowed_cells(problem)
    if allowed.all():
        return 0.0
    # One more row joins the pieces into a single tree, by edges that cost nothing to cut.
    root = len(problem.required_type)
    tail = np.concatenate([problem.tail, np.arange(root)])
    head = np.concatenate([problem.head, np.full(root, root)])
    weight = np.concatenate([-problem.flow, np.ones(root)])
    places = tail.astype(np.int32), head.astype(np.int32)
    tree = csgraph.minimum_spanning_tree(sparse.csr_array((weight, places), shape=(root + 1,) * 2))
    order, parent = csgraph.breadth_first_order(tree, root, directed=False)
    rows = order[:0:-1]
    flows = np.maximum(-sparse.csr_array(tree + tree.T)[rows, parent[rows]], 0)

    # cost[row, cell]: the least cut below the row, if it is done in that cell.
    cost = np.where(allowed[np.append(problem.required_type, NO_MACHINE)], 0.0, np.inf)
    for row, above, flow in zip(rows.tolist(), parent[rows].tolist(), flows.tolist(), strict=True):
        cost[above] += np.minimum(cost[row], cost[row].min() + flow)
    return cost[root].min()


def _allowed_cells(problem: Problem) -> NDArray[np.bool_]:
    """Tell by type and cell whether a unit can stand there. The last row is for NO_MACHINE."""
    fixed = problem.pinned
    has_unpinned_unit = problem.most_units > fixed.sum(axis=1)
    allowed = np.outer(has_unpinned_unit, fixed.sum(axis=0) < problem.max_machines)
    for one, other in problem.rule(Apart).pairs(problem):
        allowed[[one, other]] &= fixed[[other, one]] == 0
    return np.vstack([allowed | (fixed > 0), np.ones(problem.cells, bool)])
