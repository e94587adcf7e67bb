"""Which parts belong to which cell, and how well the two form blocks."""

from collections import Counter, defaultdict
from typing import NamedTuple

from cellgraph.model.tolerance import TOLERANCE
from cellgraph.queries.facts import Layout, LayoutFacts, facts_of
from cellgraph.queries.flow import FlowModel


class PartHome(NamedTuple):
    """A part's home `cell`, and the fractions of its work and of its moves that stay there."""

    part: str
    cell: int | None
    work_at_home: float
    moves_at_home: float
    flow: float
    intercell_flow: float


class GroupingQuality(NamedTuple):
    """The counts of the part-by-machine matrix, and the grouping efficacy that follows."""

    ones: int
    exceptional_elements: int
    voids: int
    grouping_efficacy: float


def part_families(layout: Layout, flow_model: FlowModel | None = None) -> list[PartHome]:
    """Return each part's home cell, family by family.

    The home is the `home_cell` of the part's operations, which the objective "efficacy" chooses.
    Without one, it is the cell that does most of the operations, or on a tie most of the work.
    Work is `usage`; a part with no times counts each operation once. Steps on shared machines are
    left out, and a part with no other steps has the home `None`.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout.
    flow_model : {"proportional", "routed"}, optional
        See `intercell_flow`. By default the layout's own.

    Returns
    -------
    list of PartHome
        One for each part; none for a from-to chart.

    Raises
    ------
    InputError
        The graph is no whole layout.

    Examples
    --------
    >>> for home in part_families(layout):
    ...     print(home.part, home.cell, home.work_at_home, home.moves_at_home)
    Shaft 1 1.0 1.0
    Key 1 0.5 0.0
    Plate 2 1.0 1.0
    """
    facts = facts_of(layout, flow_model)
    homes, part_of = facts.homes, facts.part_of
    if not homes:
        return []
    flow, at_home, crossing = (dict.fromkeys(homes, 0.0) for _ in range(3))
    for move in facts.transfers:
        part = part_of[move.source]
        flow[part] += move.flow
        if move.source_cell != move.target_cell:
            crossing[part] += move.flow
        elif move.source_cell == homes[part]:
            at_home[part] += move.flow
    families = [
        PartHome(
            part,
            home,
            _work_at_home(facts, part),
            at_home[part] / flow[part] if flow[part] else 1.0,
            flow[part],
            crossing[part],
        )
        for part, home in homes.items()
    ]
    return sorted(families, key=lambda family: (family.cell is None, family.cell))


def _work_at_home(facts: LayoutFacts, part: str) -> float:
    home, shares = facts.homes[part], facts.shares
    if home is None:
        return 1.0
    work = {step: facts.nodes[step]["usage"] for step in facts.parts[part] if step in shares}
    if not any(work.values()):
        work = dict.fromkeys(work, 1.0)
    kept = sum(usage * shares[step].get(home, 0.0) for step, usage in work.items())
    return kept / sum(work.values())


def grouping_quality(layout: Layout) -> GroupingQuality:
    """Return the exceptional elements, voids and grouping efficacy of a layout.

    The part-by-machine matrix has a column for each machine type in each cell, so identical units
    that stand together count once, and a one where a part has work. An exceptional element is a
    one outside the part's home cell, and a void is a zero inside it. Grouping efficacy (Kumar and
    Chandrasekharan, 1990) is `(ones - exceptional elements) / (ones + voids)`.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout.

    Returns
    -------
    GroupingQuality
        The counts, and the efficacy from 0 to 1.

    Raises
    ------
    InputError
        The graph is no whole layout.

    Examples
    --------
    >>> quality = grouping_quality(layout)
    >>> quality.exceptional_elements, quality.voids, round(quality.grouping_efficacy, 3)
    (1, 1, 0.714)
    """
    facts = facts_of(layout)
    columns = Counter(cell for _, cell in facts.pools)
    ones = inside = block_area = 0
    for part, used in incidence(facts).items():
        home = facts.homes[part]
        ones += len(used)
        inside += sum(cell == home for _, cell in used)
        block_area += columns[home]
    voids = block_area - inside
    return GroupingQuality(ones, ones - inside, voids, inside / (ones + voids) if ones else 1.0)


def incidence(facts: LayoutFacts) -> dict[str, set[tuple[str, int]]]:
    """Return the ones of the part-by-machine matrix, as `{part: {(machine_type, cell), ...}}`."""
    used = defaultdict(set)
    for operation, part in facts.part_of.items():
        for machine, share in facts.allocation[operation].items():
            if share > TOLERANCE and machine in facts.cell_of:
                used[part].add((facts.nodes[machine]["machine_type"], facts.cell_of[machine]))
    return dict(used)
