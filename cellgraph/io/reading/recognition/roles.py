"""Deciding what kind of table a block is, and which of its columns has which role."""

import re
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.recognition.blocks import Block
from cellgraph.io.reading.recognition.bookings import event_of, has_time_of_day, is_log
from cellgraph.io.reading.recognition.headings import IMPLIED, VAGUE, key
from cellgraph.io.reading.recognition.kinds import CALENDAR, LOSSES, Kind, possible_kinds, rank
from cellgraph.io.reading.recognition.lengths import is_length
from cellgraph.io.reading.recognition.marks import MARKED, is_mark
from cellgraph.io.reading.recognition.measures import measure_of
from cellgraph.io.reading.recognition.numbers import looks_numeric
from cellgraph.io.reading.recognition.resources import are_resource_kinds
from cellgraph.io.reading.recognition.stamps import is_clock, is_dated, is_day_number, is_truncated

STEP_NUMBER = re.compile(
    r"(?:(?:op|step|ag|vg|s)[ .\-#]*)?(\d+(?:[.,]\d+)?)(?:[ .\-]?([a-z]))?\.?",
    re.IGNORECASE | re.ASCII,
)
# What no single machine is called.
_LIST = re.compile(r"[,;|\n→]|[^<>]>[^<>]| - |^[A-Z]?\d+(?:[- ][A-Z]?\d+)+$")
_OWN_UNIT = {"run_time": "run_unit", "setup_time": "setup_unit", "capacity": "", "duration": ""}
# The kinds of list that hold each shape of plant. The other shapes are matrices.
KINDS_OF_SHAPE = {
    "routings": ("steps", "routes", "numbered steps"),
    "log": ("log",),
    "operations": ("operations", "flows"),
    "from-to": ("flows",),
}
_PLANT_KINDS = {kind for kinds in KINDS_OF_SHAPE.values() for kind in kinds}


@dataclass
class Roles:
    """The grid columns that could have each role, best first, and those of numbered steps."""

    kind: Kind
    candidates: dict[str, list[int]] = field(default_factory=dict)
    numbered: list[int] = field(default_factory=list)

    @property
    def best(self) -> dict[str, int]:
        return {role: columns[0] for role, columns in self.candidates.items()}


def assign_roles(block: Block, shape: str | None = None) -> Roles | None:
    """Return the roles under the first kind of table that suits the block's cells."""
    if block.kind:
        roles = _assign(block, block.kind)
        return roles if roles.candidates.keys() >= set(block.kind.needs) else None
    for kind in possible_kinds(block.headings.values()):
        if shape and kind.name in _PLANT_KINDS and kind.name not in KINDS_OF_SHAPE.get(shape, ()):
            continue
        roles = _assign(block, kind)
        is_told = shape == kind.name == "log"
        if roles.candidates.keys() >= set(kind.needs) and (is_told or _suits(block, roles)):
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
    general = [c for c, heading in others.items() if "time_unit" in heading.meanings]
    chosen = [c for c in general if others[c].rank("time_unit") < 0]
    if chosen or meaning.measure.unit:
        return next(iter(chosen), None)
    beside = [column + 1] if column + 1 in others else []
    plain = [c for c in general if others[c].meanings["time_unit"].rank <= 1]
    by_cells = [c for c in beside + general if _holds_time_units(block.sample(c))]
    return next(iter(by_cells + plain), None)


def holds_numbers(block: Block, column: int) -> bool:
    return _mostly([looks_numeric(cell) for cell in block.sample(column)])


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
        if role in heading.meanings and heading.meanings[role].is_chosen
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
        fit = [c for c in ranks if _may_have(block, roles, role, c, ranks[c])]
        if not fit and role in kind.needs and not any(block.sample(c) for c in ranks):
            fit = list(ranks)  # An empty column fails later, row by row.
        if fit:
            roles.candidates[role] = sorted(fit, key=ranks.__getitem__)
    return roles


def _may_have(block: Block, roles: Roles, role: str, column: int, rank: int) -> bool:
    """Tell whether a column can have a role, given the roles that are handed out already."""
    best, cells = roles.best, block.sample(column)
    if _is_period(block, column):
        return True  # A month with no demand at all still counts towards the period.
    if role == "order" and rank >= VAGUE:
        # "OP" is an order in Spanish and Portuguese, and an operation in English.
        may_interleave = roles.kind.name == "log" and (
            rank == VAGUE or all(map(_is_order_number, cells))
        )
        return bool(cells) and (may_interleave or _comes_in_runs(cells))
    if role == "step" and rank > 1 and "order" in block.headings[column].meanings:
        owner = best.get("order", best.get("part"))
        if owner is not None and _is_constant_within(block.sample_rows(owner, column)):
            return False
    if (
        role == "start"
        and "run_time" in block.headings[column].meanings
        and holds_numbers(block, column)
    ):
        return rank < 0  # Numbers under a plain "Time" are durations.
    if role == "start_clock" and rank > 2:
        # A plain "Time" is a time of day only beside a plain date.
        dates = block.sample(best["start"]) if "start" in best else []
        if not dates or any(map(has_time_of_day, dates)):
            return False
    if role in ("owner", "step") and "frePPLe" in block.systems:
        return True
    return _holds(role, rank, cells)


def _is_order_number(cell: Cell) -> bool:
    step = STEP_NUMBER.fullmatch(as_text(cell))
    return len(step[1].lstrip("0")) > 3 if step else any(map(str.isdigit, as_text(cell)))


def _comes_in_runs(cells: list[Cell]) -> bool:
    return 3 * sum(above == below for above, below in pairwise(cells)) >= len(cells)


def _is_constant_within(rows: list[tuple[Cell, ...]]) -> bool:
    """Tell an order's number from a step's: it stays the same over all of a part's next rows."""
    runs = [len(list(run)) for _, run in groupby(rows)]
    return bool(runs) and 2 * sum(length > 1 for length in runs) > len(runs)


def _is_period(block: Block, column: int) -> bool:
    return any(meaning.one_of_many for meaning in block.headings[column].meanings.values())


def _mostly(answers: list[bool]) -> bool:
    return sum(answers) * 2 >= len(answers) > 0


def _holds(role: str, rank: int, cells: list[Cell]) -> bool:
    """Tell whether the cells bear out a heading, as `Operation` may head numbers or words."""
    if role == "step" and rank > 0:
        are_steps = [STEP_NUMBER.fullmatch(as_text(cell)) is not None for cell in cells]
        return any(are_steps) if rank == 1 else _mostly(are_steps)
    if role in ("demand", "batch_size", "units", "capacity", "flow", "run_time") and rank > 1:
        return _mostly([looks_numeric(cell) for cell in cells])
    if role in ("start", "end") and rank >= 0:
        are_counted = rank < 3 and _mostly([looks_numeric(c) and ":" not in str(c) for c in cells])
        are_dated = [is_dated(c) or is_truncated(c) or is_day_number(c) for c in cells]
        return are_counted or _mostly(are_dated)
    if role in ("start_clock", "end_clock"):
        return _mostly([is_clock(cell) for cell in cells])
    if role == "event" and rank >= 0:
        return {"start", "end"} <= set(map(event_of, set(cells)))
    if role == "resource_kind" or (role in ("machine_type", "group") and rank >= 0):
        return bool(cells) and are_resource_kinds(cells) == (role == "resource_kind")
    if role in ("duration", *CALENDAR, *LOSSES) and rank >= 0:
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
        return (kind.name == "flows" or "units" in kind.one_of) and "cell" not in best
    if kind.name == "log":
        return is_log(block, best)
    if kind.name == "operations" and "part" in best:
        names = block.sample(best["operation"])
        is_named_so = block.headings[best["operation"]].meanings["operation"].rank <= 1
        return is_named_so and _names_operations_once(block, best, names)
    if kind.name == "numbered steps" and len(kind.needs) > 1:
        return _holds_choices(block, roles)
    if kind.name == "numbered steps":
        cells = [cell for column in roles.numbered for cell in block.sample(column)]
        is_incidence = sum(map(is_mark, cells)) > MARKED * len(cells) and len(roles.numbered) > 1
        return bool(cells) and not is_incidence and not _has_machine_column(block)
    if kind.name == "routes":
        return _holds_routes(block, best)
    return kind.name != "steps" or _holds_steps(block, best)


def _holds_choices(block: Block, roles: Roles) -> bool:
    """Tell a row for each step, under `Machine 1, Machine 2`, from a row for each part."""
    best, numbered = roles.best, [block.headings[column] for column in roles.numbered]
    step = roles.kind.needs[-1]
    return (
        any(heading.rank("machine_type") < IMPLIED for heading in numbered)
        and block.headings[best[step]].rank(step) <= 2
        and len(set(block.sample(best["part"]))) < len(block.sample(best[step]))
        and not _has_machine_column(block)
    )


def _names_operations_once(block: Block, best: dict[str, int], names: list[Cell]) -> bool:
    """Tell operations, which are the plant's, from steps, whose numbers recur in each part."""
    if "alternative" not in best:
        return len(set(names)) == len(names)
    return len(set(names)) == len(set(zip(names, block.sample(best["part"]), strict=False)))


def _holds_steps(block: Block, best: dict[str, int]) -> bool:
    has_steps = bool(best.keys() & {"step", "run_time"})
    if _has_machine_column(block):
        # An ERP system's list of items may have a column that its routings use for the machine.
        return has_steps or not (block.systems and best.keys() & {"demand", "base_quantity"})
    # "Process" or "Department" names the machines only if no other column could.
    is_all_known = all(heading.meanings for heading in block.headings.values())
    return has_steps and is_all_known and not holds_numbers(block, best["machine_type"])


def _has_machine_column(block: Block) -> bool:
    return bool(block.columns_for("machine_type"))


def _holds_routes(block: Block, best: dict[str, int]) -> bool:
    """Tell a column of whole routes from one of routing numbers, steps or single machines."""
    meanings = block.headings[best["route"]].meanings
    if "route" in meanings and meanings["route"].is_chosen:
        return True
    routes = [as_text(cell) for cell in block.sample(best["route"])]
    parts = block.sample(best["part"])
    if "machine_type" in meanings:
        has_step = any(
            "step" in h.meanings for c, h in block.headings.items() if c != best["route"]
        )
        is_one_row_each = len(set(parts)) == len(parts) >= len(routes) and not has_step
        return is_one_row_each and _mostly([bool(_LIST.search(route)) for route in routes])
    has_several = any(re.search(r"[^\w.]", route) for route in routes)
    return has_several and not _has_machine_column(block)
