"""Deciding what kind of table a block is, and which of its columns has which role."""

import re
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.notation.headings import IMPLIED, VAGUE, key
from cellgraph.io.reading.notation.lengths import metres_in, split_length, without_degrees
from cellgraph.io.reading.notation.measures import measure_of
from cellgraph.io.reading.notation.numbers import MARKED, STEP_NUMBER, is_mark, looks_numeric
from cellgraph.io.reading.notation.stamps import (
    event_of,
    has_time_of_day,
    is_clock,
    is_dated,
    is_day_number,
    is_truncated,
)
from cellgraph.io.reading.notation.vocabulary import mentions, words
from cellgraph.io.reading.recognition.blocks import Block
from cellgraph.io.reading.recognition.kinds import Kind, possible_kinds, rank
from cellgraph.io.reading.recognition.resources import are_resource_kinds
from cellgraph.io.reading.roles import CALENDAR, LOSSES, STAMPS

# How well the cells support a kind of table. Routings need so little that they only ever fit.
SURE, LIKELY, FITS, UNLIKELY = 1.0, 0.6, 0.5, 0.4
# A reading that scores within this of the best is its rival.
CLOSE = 0.25
# Above this share of rows that repeat the order and machine before them, they are bookings.
OFTEN = 0.2

# What no single machine is called.
_LIST = re.compile(r"[,;|\n→]|[^<>]>[^<>]| - |^[A-Z]?\d+(?:[- ][A-Z]?\d+)+$")
_POSITION = re.compile(r"\W*\d[\d.,]* ?[a-z]{0,2}(?:\s*[,;|/ ]\s*-?\d[\d.,]* ?[a-z]{0,2}){1,2}\W*")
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
    score: float = 0.0

    @property
    def best(self) -> dict[str, int]:
        return {role: columns[0] for role, columns in self.candidates.items()}


def readings(block: Block, shape: str | None = None) -> list[Roles]:
    """Return the roles under each kind of table that the block may be, the best first."""
    if block.kind:
        roles = _assign(block, block.kind)
        return [roles] if roles.candidates.keys() >= set(block.kind.needs) else []
    chosen = {r for h in block.headings.values() for r, m in h.meanings.items() if m.is_chosen}
    found = []
    for kind in possible_kinds(block.headings.values()):
        if shape and kind.name in _PLANT_KINDS and kind.name not in KINDS_OF_SHAPE.get(shape, ()):
            continue
        roles = _assign(block, kind)
        if roles.candidates.keys() >= set(kind.needs):
            roles.score = SURE if shape == kind.name == "log" else _support(block, roles)
            if roles.score:
                roles.score -= len(chosen - {*kind.roles})  # What the user named needs a place.
                found.append(roles)
    return sorted(found, key=lambda roles: -roles.score)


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
    best, cells, meanings = roles.best, block.sample(column), block.headings[column].meanings
    if any(meaning.one_of_many for meaning in meanings.values()):
        return True  # A month with no demand at all still counts towards the period.
    if role == "order" and rank >= VAGUE:
        # "OP" is an order in Spanish and Portuguese, and an operation in English.
        may_interleave = roles.kind.name == "log" and (
            rank == VAGUE or all(map(_is_order_number, cells))
        )
        return bool(cells) and (may_interleave or _comes_in_runs(cells))
    if role == "step" and rank > 1 and "order" in meanings:
        owner = best.get("order", best.get("part"))
        if owner is not None and _is_constant_within(block.sample_rows(owner, column)):
            return False
    if role == "start" and "run_time" in meanings and holds_numbers(block, column):
        return rank < 0  # Numbers under a plain "Time" are durations.
    if role == "start_clock" and rank > 2:
        # A plain "Time" is a time of day only beside a plain date.
        dates = block.sample(best["start"]) if "start" in best else []
        if not dates or any(map(has_time_of_day, dates)):
            return False
    if role == "demand" and "usage" in meanings and "part" in best:
        # A part's usage is its demand. One that differs from step to step is a share of a machine.
        pairs = set(block.sample_rows(best["part"], column))
        if (
            "machine_type" in best
            and rank >= VAGUE
            and len({part for part, _ in pairs}) < len(pairs)
        ):
            return False
    if role == "rotation" and "cell" in best:
        return bool(cells)  # What is no angle is then passed over aloud.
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
        return _mostly([bool(looks_numeric(c) or split_length(without_degrees(c))) for c in cells])
    if role == "position":
        return _mostly([bool(_POSITION.fullmatch(as_text(cell))) for cell in cells])
    if role == "length_unit":
        return _mostly([bool(metres_in(words(as_text(cell)) or as_text(cell))) for cell in cells])
    if role == "units":
        return bool(cells) and not _holds_time_units(cells) and not _holds("length_unit", 1, cells)
    return bool(cells)


def _support(block: Block, roles: Roles) -> float:
    kind, best = roles.kind, roles.best
    if kind.name == "log":
        return _support_for_log(block, best)
    if kind.name == "bom":
        return _support_for_bill(block, best)
    is_specific = kind.name in ("flows", "allocation", "numbered steps", "routes", "suboperations")
    return _suits(block, roles) * (SURE if is_specific or "usage" in kind.one_of else FITS)


def _support_for_log(block: Block, best: dict[str, int]) -> float:
    """Tell bookings, which say what happened, from routings, which say what to do."""
    order = block.headings[best["order"]]
    stamps = [best[role] for role in STAMPS if role in best]
    is_timed = any(has_time_of_day(cell) for column in stamps for cell in block.sample(column))
    has_both_ends = {role.removesuffix("_clock") for role in best} >= {"start", "end"}
    has_standards = "run_time" in best and "duration" not in best
    if "order" not in order.meanings:
        return SURE * (is_timed and "step" not in best and (has_both_ends or not has_standards))
    if "case" in order.meanings and not has_standards and "step" not in best:
        return SURE
    times = block.headings[best["run_time"]] if "run_time" in best else None
    measure = times and times.meanings["run_time"].measure
    may_be_whole_time = not (block.systems or (measure and measure.basis in ("piece", "rate")))
    # A timesheet has a plain `Hours`. Routings say which time they mean.
    is_timesheet = times is not None and measure_of(times.text) is not None
    is_reported = "completed" in best and "demand" not in best
    if stamps and may_be_whole_time and (is_reported or is_timesheet):
        return SURE
    # Job shops call their parts jobs, and routings may well repeat a machine.
    may_be_booked = may_be_whole_time and not key(order.text).startswith("job")
    rows = block.sample_rows(*(best[r] for r in ("order", "machine_type", "step") if r in best))
    repeats = may_be_booked * sum(above == below for above, below in pairwise(rows))
    if repeats and (stamps or is_timesheet or not has_standards):
        return SURE
    if repeats and ("step" in best or repeats > max(1, OFTEN * len(rows))):
        return LIKELY
    if "step" in best:
        steps = block.sample_rows(best["order"], best["step"])
        is_log = bool(stamps) and len(set(steps)) < len(steps)
        is_log |= (is_timed or has_both_ends) and not has_standards
    else:
        is_planned = block.systems or has_standards or block.columns_for("batch_size")
        is_booked = stamps or (may_be_booked and best.keys() & {"duration", "part"})
        is_log = is_timed or has_both_ends or bool(is_booked and not is_planned)
    # An order's time may be for one piece, or for its whole quantity.
    is_open = measure and not (measure.basis or measure.pieces or block.systems)
    is_open = is_open and "batch_size" not in order.meanings
    may_be_log = times and is_open and times.rank("run_time") >= 0 and "demand" in best
    is_clocked = is_timed and has_both_ends and not block.systems
    return SURE if is_log else UNLIKELY * bool(repeats or may_be_log or is_clocked)


def _support_for_bill(block: Block, best: dict[str, int]) -> float:
    """`Part, Material` may be a list of parts, and `Parent, Component, Machine` routings."""
    ranks = [block.headings[best[role]].rank(role) for role in ("parent", "component")]
    if max(ranks) <= 1 and "quantity" in best and not block.columns_for("run_time"):
        return SURE
    is_named = min(ranks) <= 1 or mentions(block.grid.name, "bill")
    return FITS * (is_named and not block.columns_for("demand"))


def _suits(block: Block, roles: Roles) -> bool:
    kind, best = roles.kind, roles.best
    if kind.one_of and not best.keys() & set(kind.one_of):
        # A table with no rows, or with only its names filled in, is still that table.
        return (kind.name == "flows" or "units" in kind.one_of) and "cell" not in best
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
