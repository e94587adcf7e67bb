"""Deciding what kind of table a block is, and which of its columns has which role."""

import re
from dataclasses import dataclass, field

from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.recognition.blocks import Block
from cellgraph.io.reading.recognition.headings import VAGUE, key
from cellgraph.io.reading.recognition.kinds import Kind, possible_kinds, rank
from cellgraph.io.reading.recognition.lengths import is_length
from cellgraph.io.reading.recognition.marks import is_mark
from cellgraph.io.reading.recognition.measures import measure_of
from cellgraph.io.reading.recognition.numbers import looks_numeric

SAMPLE_SIZE = 200

STEP_NUMBER = re.compile(
    r"(?:(?:op|step|ag|vg|s)[ .\-#]*)?(\d+(?:[.,]\d+)?)(?:[ .\-]?([a-z]))?\.?",
    re.IGNORECASE | re.ASCII,
)
# What no single machine is called.
_LIST = re.compile(r"[,;|\n→]|[^<>]>[^<>]| - |^[A-Z]?\d+(?:[- ][A-Z]?\d+)+$")
_OWN_UNIT = {"run_time": "run_unit", "setup_time": "setup_unit", "capacity": ""}


@dataclass
class Roles:
    """The grid columns that could have each role, best first, and those of numbered steps."""

    kind: Kind
    candidates: dict[str, list[int]] = field(default_factory=dict)
    numbered: list[int] = field(default_factory=list)

    @property
    def best(self) -> dict[str, int]:
        return {role: columns[0] for role, columns in self.candidates.items()}


def assign_roles(block: Block) -> Roles | None:
    """Return the roles under the first kind of table that suits the block's cells."""
    for kind in possible_kinds(block.headings.values()):
        roles = _assign(block, kind)
        if roles.candidates.keys() >= set(kind.needs) and _suits(block, roles):
            return roles
    return None


def unit_column(block: Block, role: str, column: int) -> int | None:
    """Return the column that gives the unit of each time in `column`, if one does."""
    if role not in _OWN_UNIT:
        return None
    meaning = block.headings[column].meanings[role]
    others = {c: heading for c, heading in block.headings.items() if c != column}
    for other, heading in others.items():
        if key(heading.text) == meaning.unit_column or _OWN_UNIT[role] in heading.meanings:
            return other
    if meaning.measure.unit:
        return None
    general = [c for c, heading in others.items() if "time_unit" in heading.meanings]
    beside = [column + 1] if column + 1 in others else []
    plain = [c for c in general if others[c].meanings["time_unit"].rank <= 1]
    by_cells = [c for c in beside + general if _holds_time_units(_sample(block, c))]
    return next(iter(by_cells + plain), None)


def holds_numbers(block: Block, column: int) -> bool:
    return _mostly([looks_numeric(cell) for cell in _sample(block, column)])


def _holds_time_units(cells: list[Cell]) -> bool:
    measures = (measure_of(as_text(cell)) for cell in cells)
    return _mostly([bool(measure and measure.unit) for measure in measures])


def _assign(block: Block, kind: Kind) -> Roles:
    roles = Roles(kind)
    if kind.name == "numbered steps":
        roles.numbered = [c for c, heading in block.headings.items() if heading.step is not None]
    # A column that the user named is not free for another role.
    chosen = {
        column: role
        for column, heading in block.headings.items()
        for role in kind.roles
        if role in heading.meanings and heading.meanings[role].rank < 0
    }
    for role in kind.roles:
        taken = roles.best.values()
        ranks = {
            column: found
            for column, heading in block.headings.items()
            if (found := rank(heading, role, kind)) is not None
            and column not in taken
            and chosen.get(column, role) == role
        }
        # A month with no demand at all still counts towards the period.
        fit = [
            c for c in ranks if _is_period(block, c) or _holds(role, ranks[c], _sample(block, c))
        ]
        if not fit and role in kind.needs and not any(_sample(block, c) for c in ranks):
            fit = list(ranks)  # An empty column fails later, row by row.
        if fit:
            roles.candidates[role] = sorted(fit, key=ranks.__getitem__)
    return roles


def _is_period(block: Block, column: int) -> bool:
    return any(meaning.one_of_many for meaning in block.headings[column].meanings.values())


def _sample(block: Block, column: int) -> list[Cell]:
    """Return the first filled cells of a column."""
    cells = []
    for row in block.rows:
        if (cell := block.grid.cell(row, column)) != "":
            cells.append(cell)
            if len(cells) == SAMPLE_SIZE:
                break
    return cells


def _mostly(answers: list[bool]) -> bool:
    return sum(answers) * 2 >= len(answers) > 0


def _holds(role: str, rank: int, cells: list[Cell]) -> bool:
    """Tell whether the cells bear out a heading, as `Operation` may head numbers or words."""
    if role == "step" and rank > 0:
        are_steps = [STEP_NUMBER.fullmatch(as_text(cell)) is not None for cell in cells]
        return any(are_steps) if rank == 1 else _mostly(are_steps)
    if role in ("demand", "batch_size", "units", "capacity", "flow", "run_time") and rank > 1:
        return _mostly([looks_numeric(cell) for cell in cells])
    if role in ("x", "y", "rotation"):
        return _mostly([looks_numeric(cell) or is_length(cell) for cell in cells])
    if role == "units":
        return bool(cells) and not _holds_time_units(cells)
    return bool(cells)


def _suits(block: Block, roles: Roles) -> bool:
    kind, best = roles.kind, roles.best
    if kind.one_of and not best.keys() & set(kind.one_of):
        # A table with no rows, or with only its names filled in, is still that table.
        return kind.name in ("flows", "machines") and "cell" not in best
    if kind.name == "operations" and "part" in best:
        names = _sample(block, best["operation"])
        is_named_so = block.headings[best["operation"]].meanings["operation"].rank <= 1
        return is_named_so and _names_operations_once(block, best, names)
    if kind.name == "numbered steps":
        cells = [cell for column in roles.numbered for cell in _sample(block, column)]
        is_incidence = sum(map(is_mark, cells)) > 0.8 * len(cells) and len(roles.numbered) > 1
        return bool(cells) and not is_incidence and not _has_machine_column(block)
    if kind.name == "routes":
        return _holds_routes(block, best)
    return kind.name != "steps" or _holds_steps(block, best)


def _names_operations_once(block: Block, best: dict[str, int], names: list[Cell]) -> bool:
    """Tell operations, which are the plant's, from steps, whose numbers recur in each part."""
    if "alternative" not in best:
        return len(set(names)) == len(names)
    return len(set(names)) == len(set(zip(names, _sample(block, best["part"]), strict=False)))


def _holds_steps(block: Block, best: dict[str, int]) -> bool:
    has_steps = bool(best.keys() & {"step", "run_time"})
    if _has_machine_column(block):
        # An ERP system's list of items may have a column that its routings use for the machine.
        return has_steps or not (block.systems and "demand" in best)
    # "Process" or "Department" names the machines only if no other column could.
    is_all_known = all(heading.meanings for heading in block.headings.values())
    return has_steps and is_all_known and not holds_numbers(block, best["machine_type"])


def _has_machine_column(block: Block) -> bool:
    return any(
        heading.step is None and heading.meanings["machine_type"].rank < VAGUE
        for heading in block.headings.values()
        if "machine_type" in heading.meanings
    )


def _holds_routes(block: Block, best: dict[str, int]) -> bool:
    """Tell a column of whole routes from one of routing numbers, steps or single machines."""
    meanings = block.headings[best["route"]].meanings
    if "route" in meanings and meanings["route"].rank < 0:
        return True
    routes = [as_text(cell) for cell in _sample(block, best["route"])]
    parts = _sample(block, best["part"])
    if "machine_type" in meanings:
        has_step = any(
            "step" in h.meanings for c, h in block.headings.items() if c != best["route"]
        )
        is_one_row_each = len(set(parts)) == len(parts) >= len(routes) and not has_step
        return is_one_row_each and _mostly([bool(_LIST.search(route)) for route in routes])
    has_several = any(re.search(r"[^\w.]", route) for route in routes)
    return has_several and not _has_machine_column(block)
