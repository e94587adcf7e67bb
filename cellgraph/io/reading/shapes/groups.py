"""A table of `machine, machine_type`, which groups named machines into types."""

from collections.abc import Iterable

from cellgraph.io.reading.findings import Findings, quoted
from cellgraph.io.reading.recognition.headings import read_heading
from cellgraph.io.reading.recognition.table import Table
from cellgraph.io.reading.shapes.names import Directory, read_names


def read_groups(
    tables: list[Table], used: Iterable[str], findings: Findings, *, of_a_log: bool = False
) -> dict[str, str]:
    """Return the type of each name in use that is a listed machine's.

    Each such table becomes a table of machine types, whose `machine_id` names the units. Routings
    keep their own names where a table gives these a capacity or units.
    """
    in_use, type_of = Directory(used), dict[str, str]()
    for table in tables:
        if table.kind == "groups" or (table.kind == "machines" and of_a_log):
            if _find_columns(table, in_use, of_a_log):
                _read_pairs(table, type_of, findings)
            elif table.kind == "groups":
                table.kind = "unrelated"
                findings.ignore(table.place, "it groups no machine of the plant", matters=True)
    listed = Directory(type_of)
    return {name: type_of[same] for name in in_use.names if (same := listed.find(name))}


def _find_columns(table: Table, in_use: Directory, of_a_log: bool) -> bool:
    keys = [table[role] for role in ("machine_type", "group") if role in table]
    columns = [column for key in keys for column in (key, *key.rivals)]
    types = min(columns, key=lambda column: read_heading(column.heading).rank("group"))
    others = [column for column in columns if column.heading != types.heading]
    # Beside routings, a plain "Type" or "Group" is more often a remark than a machine type.
    if not others or read_heading(types.heading).rank("group") > (3 if of_a_log else 1):
        return False
    ids = max(others, key=in_use.count_found)
    if not in_use.count_found(ids) and not (table.kind == "groups" and in_use.count_found(types)):
        return False
    for key in keys:
        table.read_as.pop(key.heading, None)
    table.columns.pop("group", None)
    table.columns |= {"machine_type": types, "machine_id": ids}
    table.read_as |= {ids.heading: "machine", types.heading: "machine_type"}
    # A machine with no type is its own.
    types.cells = [own or name for own, name in zip(types.cells, ids.cells, strict=True)]
    types.rivals = []
    table.kind = table.shape = "machines"
    return True


def _read_pairs(table: Table, type_of: dict[str, str], findings: Findings) -> None:
    ids = read_names(table["machine_id"], findings, "machine")
    firsts: dict[str, int] = {}
    for index, (name, own) in enumerate(
        zip(ids, read_names(table["machine_type"], findings), strict=True)
    ):
        firsts.setdefault(name, index)
        if type_of.setdefault(name, own) != own:
            fault = f"{quoted(name)} is also listed as {quoted(type_of[name])}. Give it one type."
            findings.fault(table["machine_type"].at(index), fault)
    table.keep(list(firsts.values()))
    table.size = len(firsts)
    findings.assume(f"Machines have the types that {table.grid.source} gives them.")
