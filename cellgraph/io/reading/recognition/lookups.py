"""Routings that name operations, whose machines stand in a table of their own."""

from cellgraph.io.reading.grids.grid import as_text
from cellgraph.io.reading.notation.headings import IMPLIED, VAGUE, Heading, Meaning
from cellgraph.io.reading.recognition.blocks import Block
from cellgraph.io.reading.recognition.kinds import LOOKUP
from cellgraph.io.reading.roles import OF_A_MACHINE

# The share of the routings' operations that a table must list to be their lookup table.
LISTED = 0.3


def link_lookups(blocks: list[Block]) -> None:
    """Mark each lookup table, and let the operations that it lists stand for their machines."""
    lookups = [block for block in blocks if _may_be_lookup(block)]
    for block in blocks:
        if not lookups or not block.columns_for("part") or not _lacks_machines(block):
            continue
        links = [
            (_share_listed(block, column, lookup, key), column, lookup, key)
            for column in _operation_columns(block)
            for lookup in lookups
            for key in _operation_columns(lookup) + lookup.columns_for("label")
        ]
        if links and (link := max(links, key=lambda link: link[0]))[0] >= LISTED:
            _, column, lookup, key = link
            lookup.kind = LOOKUP
            _give_role(lookup, key, "operation", 0)
            if block.columns_for("machine_type"):
                _give_role(block, column, "operation", 0)
            else:
                _give_role(block, column, "machine_type", IMPLIED)


def _may_be_lookup(block: Block) -> bool:
    is_something_else = (
        block.columns_for("part")
        or block.columns_for("usage")
        or any(block.columns_for(role, 1) for role in OF_A_MACHINE)
    )
    return bool(block.columns_for("machine_type")) and not is_something_else


def _lacks_machines(block: Block) -> bool:
    columns = block.columns_for("machine_type")
    return not columns or len(block.sample_rows(columns[0])) < max(
        (len(block.sample_rows(column)) for column in _operation_columns(block)), default=0
    )


def _operation_columns(block: Block) -> list[int]:
    vague = block.columns_for("machine_type", VAGUE + 2)
    machines = block.columns_for("machine_type")
    return [c for c in dict.fromkeys(block.columns_for("operation") + vague) if c not in machines]


def _share_listed(block: Block, column: int, lookup: Block, key: int) -> float:
    listed = {as_text(cell).casefold() for cell in set(lookup.grid.column(key, lookup.rows))}
    used = {as_text(cell).casefold() for cell in block.sample(column)}
    return len(used & listed) / (len(used) or 1)


def _give_role(block: Block, column: int, role: str, rank: int) -> None:
    heading = block.headings[column]
    if heading.rank(role) > rank:
        block.headings[column] = Heading(heading.text, {role: Meaning(rank)})
