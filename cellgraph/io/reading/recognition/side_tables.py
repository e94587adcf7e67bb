"""Tying the tables of machines and of demand to the names that the plant's own tables use."""

from cellgraph.io.reading.findings import Cure, Findings, Place, listed
from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.notation.headings import IMPLIED, VAGUE, read_heading
from cellgraph.io.reading.recognition.candidates import Candidate, Guess
from cellgraph.io.reading.recognition.resources import is_person, is_person_or_tool
from cellgraph.io.reading.roles import AMOUNTS
from cellgraph.io.reading.shapes.alternatives import split_choices
from cellgraph.io.reading.shapes.names import Directory
from cellgraph.io.reading.shapes.step_rows import BETWEEN_RESOURCES
from cellgraph.io.reading.shapes.unfolding import split_routes
from cellgraph.io.reading.tables.research_formats import cut_research_format
from cellgraph.io.reading.tables.table import Column

SIDE_KINDS = ("machines", "groups", "demand", "bom")
_NAMING_MACHINES = ("machine_type", "machine", "route", "alternatives", "other_types", "from", "to")


def listed_types(tables: list[Candidate]) -> set[str]:
    """Return the names in the tables of machines, in lower case."""
    keys = (key for t in tables if t.kind == "machines" for key in t.options_for("machine_type"))
    return {name.casefold() for key in keys for name in key.names}


def names_in(table: Candidate, roles: tuple[str, ...], types: set[str]) -> set[str]:
    """Return the parts or machines that a table names, and perhaps some more."""
    if not table.block and not table.matrices:
        cut = cut_research_format(table.grid, table.entry.shape, Findings())
        return {as_text(cell) for role in roles if role in cut for cell in cut[role].cells}
    names: set[Cell] = set()
    for matrix in table.matrices[:1]:
        labels = *matrix.rows.values(), *matrix.columns.values()
        names |= {*labels, *(matrix.cells if table.entry.shape == "machine-numbers" else ())}
        # Rows and columns that have no labels get these.
        names |= {letter + label for letter in "MPJ" * matrix.is_unlabelled for label in labels}
    for role, column in table.read:
        if role == "route" and role in roles and role in table:
            cells = Column("", table.grid, [0] * len(column.names), [*column.names])
            names |= {step for route in split_routes(cells, types, Findings()) for step in route}
        elif role in roles:
            names |= column.names
        elif role == "run_time" and role in table.series and "machine_type" in roles:
            names.add(column.heading)
    if "machine_type" in roles:
        names |= {choice for name in names for choice in split_choices(name)}
    return set(map(as_text, names))


def machine_names(tables: list[Candidate]) -> set[str]:
    """Return the machines that the plant's own tables give work."""
    types, own = listed_types(tables), (t for t in tables if t.kind not in SIDE_KINDS)
    return set().union(*(names_in(table, _NAMING_MACHINES, types) for table in own))


def tie_side_tables(tables: list[Candidate], findings: Findings) -> list[Candidate]:
    """Choose each side table's key. Return those that have nothing to do with the plant."""
    has_log, unrelated = any(table.kind == "log" for table in tables), {}
    for table in tables:
        looked_up = "machine_type" in table and table["machine_type"].rank == IMPLIED
        if looked_up and table.kind == "steps":
            table.columns["operation"] = table.columns.pop("machine_type")
    machines = Directory(machine_names(tables))
    for table in tables:
        is_grouping = table.kind == "groups" or (table.kind == "machines" and has_log)
        if is_grouping and _choose_grouping(table, machines, has_log):
            continue
        if table.kind == "groups":
            unrelated[table] = "it groups no machine of the plant"
        elif table.kind == "machines" and not _choose_key(table, "machine_type", machines):
            unrelated[table] = "none of its names is in the plant"
    _list_people_and_tools(tables, machines, has_log, findings)
    unrelated |= _tie_demand(tables, has_log, findings)
    for table, why in unrelated.items():
        findings.ignore(table.place, why, matters=True)
    return list(unrelated)


def _tie_demand(tables: list[Candidate], has_log: bool, findings: Findings) -> dict[Candidate, str]:
    listing, unrelated = [table for table in tables if table.kind == "demand"], {}
    naming = [t for t in tables if listing and t.kind != "demand"]
    roles = ("order",) if has_log else ("part", "parent", "component")
    known = {name for table in naming for name in names_in(table, roles, set())}
    for items in listing if len(listing) > 1 else ():
        known |= _choose_items(items, [own for own in listing if own is not items], known)
    parts = Directory(known)
    for table in listing:
        if not _choose_key(table, "part", parts):
            unrelated[table] = "none of its names is in the plant"
        elif has_log and not ("demand" in table and _found(table["part"], parts)):
            unrelated[table] = "the log's own orders are the demand"
    has_demand = any("demand" in table for table in tables if table not in unrelated)
    if not (has_demand or has_log) and (lost := [t for t in unrelated if "demand" in t]):
        findings.doubt(
            f"No name in {Place(lost[0].grid.source, column=lost[0]['part'].heading)} has a "
            "routing, so there is no demand. If that table is the demand, name the parts there as "
            "the routings do."
        )
    return unrelated


def _choose_items(table: Candidate, others: list[Candidate], known: set[str]) -> set[str]:
    """Orders may name items, where a list of items gives the number of each one's routing."""
    parts, ordered = Directory(known), set().union(*(own["part"].names for own in others)) - known
    routings = max(table.options_for("part"), key=lambda column: _found(column, parts))
    for items in table.options_for("part"):
        pairs = zip(map(as_text, items.cells), map(as_text, routings.cells), strict=True)
        if any(item in ordered and parts.find(routing) for item, routing in pairs):
            table.columns |= {"item": items, "part": routings}
            table.rivals["part"] = []
            return items.names
    return set()


def _found(column: Guess, known: Directory) -> int:
    return sum(known.find(name) is not None for name in column.names)


def _choose_key(table: Candidate, role: str, known: Directory) -> bool:
    """Take the column that best matches the `known` names, and tell whether the table is of use."""
    columns = table.options_for(role)
    best = table[role] if table[role].is_chosen else max(columns, key=lambda c: _found(c, known))
    table.columns[role], table.rivals[role] = best, [own for own in columns if own is not best]
    # Where types repeat, a column with another name in each row makes each row a machine.
    serials = [own for own in table.rivals[role] if len(set(own.cells)) == len(own.cells)]
    if role == "machine_type" and serials and len(set(best.cells)) < len(best.cells):
        table.columns["serial"] = serials[0]
    figures = [column for name, column in table.columns.items() if name in AMOUNTS]
    is_vague = best.rank >= VAGUE or all(column.rank >= VAGUE for column in figures)
    return not is_vague or _found(best, known) > 0


def _choose_grouping(table: Candidate, machines: Directory, has_log: bool) -> bool:
    """Find a column of named machines and one of their types, and tell whether there are both."""
    columns = [*table.options_for("machine_type"), *table.options_for("group")]
    types = min(columns, key=lambda column: read_heading(column.heading).rank("group"))
    others = [column for column in columns if column.heading != types.heading]
    # Beside routings, a plain "Type" or "Group" is more often a remark than a machine type.
    if not others or read_heading(types.heading).rank("group") > (3 if has_log else 1):
        return False
    ids = max(others, key=lambda column: _found(column, machines))
    if not _found(ids, machines) and not (table.kind == "groups" and _found(types, machines)):
        return False
    table.columns.pop("group", None)
    table.kind, table.rivals = "machines", table.rivals | {"machine_type": []}
    table.columns |= {"machine_type": types, "machine": ids}
    return True


def _list_people_and_tools(
    tables: list[Candidate], machines: Directory, has_log: bool, findings: Findings
) -> None:
    """Have the mapping name them, so that the user can see and change the list."""
    types, people = listed_types(tables), set[str]()
    for table in tables:
        if table.kind == "machines":
            if "machine" in table:
                pairs = zip(table["machine"].cells, table["machine_type"].cells, strict=True)
                people |= {as_text(name) for name, own in pairs if is_person(own)}
                types |= {name.casefold() for name in table["machine"].names}
            idle = (name for name in table["machine_type"].names if not machines.find(name))
            table.entry.people_and_tools = sorted(filter(is_person_or_tool, idle))
    for table in tables:
        names = set() if table.kind in SIDE_KINDS else names_in(table, _NAMING_MACHINES, types)
        if table.kind == "log":
            column = table.columns.get("machine") or table["machine_type"]
            unlisted = (name for name in column.names if name.casefold() not in types)
            guessed = set() if column.is_chosen else set(filter(is_person, unlisted))
            table.entry.people_and_tools = sorted(guessed | (people & column.names))
            if guessed - people:
                findings.doubt(
                    f"Taken for people, and left out: {listed(sorted(guessed - people))}.",
                    Cure.column("machine_type", column.heading, "if they are machines"),
                )
        elif table.block and table.kind not in ("flows", "operations"):
            lists = [own for own in map(BETWEEN_RESOURCES.split, names) if any(map(is_person, own))]
            names = {n for n in names if BETWEEN_RESOURCES.split(n) not in lists}.union(*lists)
            # A step's alternatives are all machines, even one called `Injection mould 1`.
            is_helper = is_person if "alternative" in table else is_person_or_tool
            table.entry.people_and_tools += sorted(filter(is_helper, names))
