"""`cellgraph inspect`: show how a plant's files are read, and each machine type's load."""

import argparse
from collections import Counter, defaultdict
from collections.abc import Iterator
from heapq import nlargest
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cellgraph.cli.plant_options import add_plant_arguments, print_doubts, reading_options
from cellgraph.cli.terminal import print_json, print_list, print_table, quoted, say
from cellgraph.model.wording import amount, amount_beside, counted, some_of

if TYPE_CHECKING:
    from cellgraph.io.reading.apply import Reading

EXAMPLES, STEPS_SHOWN, IGNORED_SHOWN = 3, 12, 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    add_plant_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--write-types",
        type=Path,
        metavar="FILE",
        help="write a log's machines and their likely types as a CSV table, for you to edit",
    )
    parser.add_argument(
        "--write-mapping",
        type=Path,
        metavar="FILE",
        help="write how the files are read as a .toml file, to edit and to give in their place",
    )


def run(args: argparse.Namespace) -> int:
    """Read the plant, and describe it."""
    from cellgraph.io.reading.options import ReadingOptions
    from cellgraph.io.reading.plants import no_garbage_collection, read
    from cellgraph.io.writing.template import write_types

    with no_garbage_collection():
        facts = _facts(
            read(args.plant, ReadingOptions(**reading_options(args)), args.write_mapping)
        )
    if args.write_types:
        write_types(args.write_types, facts["suggested_types"])
    if args.json:
        print_json(facts)
    else:
        _print_facts(facts)
        _print_suggestions(facts["suggested_types"], args.write_types)
        if args.write_mapping:
            say(f"\nWrote {quoted(args.write_mapping)}. Give it in place of the files.")
    return 0


def _facts(reading: "Reading") -> dict[str, Any]:
    from cellgraph.model.graph import assumptions, doubts
    from cellgraph.queries.flow import total_flow

    plant, types = reading.plant, _types(reading)
    warnings = doubts(plant) + ([reading.lacks_capacity] if reading.lacks_capacity else [])
    members = defaultdict(list)
    for machine, machine_type in reading.draft.suggest_types().items():
        members[machine_type].append(machine)
    warnings += [
        f"'{row['machine_type']}' has {counted(row['units'], 'unit')} and a load of "
        f"{amount_beside(row['load'] - row['movable_load'], row['units'])}"
        f"{' that no other type can take' if row['movable_load'] else ''}"
        f", which needs {row['units_needed']}. "
        "Add units or capacity."
        for row in types
        if row["units"] < (row["units_needed"] or 0)
    ]
    return {
        "doubts": doubts(plant),
        "name": plant.name,
        "parts": len({part for _, part in plant.nodes(data="part") if part is not None}),
        "operations": sum(row["operations"] for row in types),
        "machine_types": len(types),
        "machines": sum(row["units"] for row in types),
        "total_flow": total_flow(plant),
        "flow_unit": plant.graph["flow_unit"],
        "examples": _examples(reading),
        "tables": [
            {
                "file": table.grid.file,
                "sheet": table.grid.sheet or None,
                "header_row": table.header_row + 1,
                "read_as": table.shape,
                "rows": table.size,
                "columns": table.read_as,
                "ignored_columns": table.unread,
            }
            for table in reading.tables
        ],
        "loads": types,
        "suggested_types": members,
        "ignored": reading.findings.ignored,
        "assumptions": assumptions(plant),
        "warnings": warnings,
    }


def _examples(reading: "Reading") -> list[str]:
    """Say the busiest parts and the longest route as their owner would, to show a misreading."""
    from cellgraph.model.graph import flow_edges

    plant, parts = reading.plant, reading.draft.parts
    if not parts:
        heaviest = nlargest(EXAMPLES, flow_edges(plant), key=lambda edge: edge[2])
        return [f"{a} > {b}: {amount(flow)} {plant.graph['flow_unit']}" for a, b, flow in heaviest]

    def work(name: str) -> tuple[float, float]:
        steps = parts[name].operations
        return sum(plant.nodes[step]["usage"] for step in steps), parts[name].flow * len(steps)

    busiest = nlargest(EXAMPLES, parts, key=work)
    longest = max((*busiest, *parts), key=lambda name: len(parts[name].operations))
    lines = [_told(name, reading) for name in busiest]
    return lines + [f"The longest route is {_told(longest, reading)}"] * (longest not in busiest)


def _told(name: str, reading: "Reading") -> str:
    from cellgraph.model.graph import alternatives_of

    plant, part, period = reading.plant, reading.draft.parts[name], reading.draft.period
    steps = [plant.nodes[step] for step in part.operations]
    route = [" | ".join([data["machine_type"], *alternatives_of(data)]) for data in steps]
    if len(route) > STEPS_SHOWN:
        route[STEPS_SHOWN - 2 : -1] = [f"({len(route) - STEPS_SHOWN + 1} more)"]
    text = f"{name}: {(', ' if 'visits' in steps[0] else ' > ').join(route)}"
    if period is not None:
        per = f"in {period}" if period[:1].isdigit() else f"a {period}" if period else "in all"
        text += f", {amount(part.demand)} {per}"
        if part.batch_size:
            text = f"{text.removesuffix(' in all')} in lots of {amount(part.batch_size)}"
    last = part.operations[-1]
    parents = [plant.nodes[to]["part"] for to, edge in plant.succ[last].items() if "flow" in edge]
    return f"{text}, into {some_of(list(dict.fromkeys(parents)), 3)}" if parents else text


def _types(reading: "Reading") -> list[dict[str, Any]]:
    from cellgraph.model.graph import alternatives_of
    from cellgraph.model.tolerance import units_for
    from cellgraph.model.units import type_loads

    plant, has_loads = reading.plant, not reading.lacks_capacity
    counts, stands_in = Counter[tuple[str, str]](), Counter[str]()
    movable = defaultdict[str, float](float)
    for _, data in plant.nodes(data=True):
        counts[data["kind"], data["machine_type"]] += 1
        if "alternatives" in data:
            movable[data["machine_type"]] += data["usage"]
            stands_in.update(alternatives_of(data).keys())
    return [
        {
            "machine_type": name,
            "operations": counts["operation", name],
            "alternative_for": stands_in[name],
            "load": load if has_loads else None,
            "movable_load": movable[name] if has_loads else None,
            "units_needed": units_for(load - movable[name]) if has_loads else None,
            "units": counts["machine", name],
            "units_stated": name in reading.stated_units,
        }
        for name, load in type_loads(plant).items()
    ]


def _print_facts(facts: dict[str, Any]) -> None:
    print_doubts(facts["doubts"])
    parts = f"{counted(facts['parts'], 'part')}, " if facts["parts"] else ""
    say(
        f"{facts['name']}: {parts}{counted(facts['operations'], 'operation')}, "
        f"{counted(facts['machines'], 'machine')} of {counted(facts['machine_types'], 'type')}"
        f", total flow {amount(facts['total_flow'])} {facts['flow_unit']}",
        style="bold",
    )
    for line in facts["examples"]:
        say(f"  {line}")
    for table in facts["tables"]:
        _print_reading(table)
    say()
    headings = ("Machine type", "Operations", "Load in machines", "Units", "Utilisation", "")
    print_table(headings, map(_load_row, facts["loads"]), numeric=headings[1:-1])
    print_list("Ignored", facts["ignored"], most=IGNORED_SHOWN)
    print_list("Assumptions", facts["assumptions"])
    print_list("Before you solve", facts["warnings"][len(facts["doubts"]) :])


def _print_suggestions(types: dict[str, list[str]], written: Path | None) -> None:
    groups = [
        f"{name}: {', '.join(machines)}" for name, machines in types.items() if len(machines) > 1
    ]
    print_list("Machines that look like one type, and are not grouped", groups, most=IGNORED_SHOWN)
    if written:
        say()
        say(f"Wrote {quoted(written)}. Edit its types, then give it together with the log.")
    elif groups:
        say("To group them, add --write-types types.csv, edit that file, and give it with the log.")


def _print_reading(table: dict[str, Any]) -> None:
    sheet = f", sheet '{table['sheet']}'" if table["sheet"] else ""
    say()
    say(
        f"{table['file']}{sheet}, from row {table['header_row']}: "
        f"{table['read_as']}, {counted(table['rows'], 'row')}",
        style="bold",
    )
    roles = table["columns"] | dict.fromkeys(table["ignored_columns"], "(ignored)")
    width = max(map(len, roles))
    for heading, role in roles.items():
        say(f"  {' '.join(heading.split()):{width}}  ->  {role}")


def _load_row(row: dict[str, Any]) -> list[str]:
    load, units = row["load"], row["units"]
    return [
        row["machine_type"],
        f"{row['operations']:,}",
        "?" if load is None else amount(load),
        f"{units:,}",
        "?" if load is None else f"{load / units:.0%}",
        "; ".join(_notes(row)),
    ]


def _notes(row: dict[str, Any]) -> Iterator[str]:
    if row["units"] < (row["units_needed"] or 0):
        yield f"needs {row['units_needed']}"
    elif not row["units_stated"]:
        yield "units assumed"
    if row["movable_load"]:
        yield f"{amount(row['movable_load'])} can go elsewhere"
    if row["alternative_for"]:
        yield f"alternative for {row['alternative_for']:,}"
