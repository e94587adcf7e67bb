"""A result in the terminal: details first, so that the figures that matter stay on the screen."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

import networkx as nx

from cellgraph.cli.terminal import console, print_json, print_list, print_table, say, warn
from cellgraph.model.floor.positions import Position, is_same_position, parked_machines, position
from cellgraph.model.graph import (
    assumptions,
    cell_members,
    cell_names,
    flow_unit,
    is_for_lead_time,
    machines,
)
from cellgraph.model.wording import amount, counted, duration, percent, rounded
from cellgraph.queries.alternatives import alternative_work
from cellgraph.queries.changes import bought_machines, moved_machines, previous_positions
from cellgraph.queries.loads import machine_loads
from cellgraph.queries.titles import machine_label, retitled, titles_key
from cellgraph.results.advice import fact_of
from cellgraph.results.comparison import Comparison
from cellgraph.results.decision import Decision
from cellgraph.results.lead_time_wording import (
    break_even,
    conditions_in_words,
    growing_queues,
    meaning_in_words,
)
from cellgraph.results.measures import measures_in_words
from cellgraph.results.result import Result
from cellgraph.simulation.lead_times import report_unit
from cellgraph.studies.result_folder import save_result
from cellgraph.studies.run import CtrlC
from cellgraph.viz.text import load_percent

# A large plant's summary still fits a few screens; the result folder has everything.
MOST_CELLS = 20
MOST_LINES = 20
MOST_MOVES = 8
MOST_TYPES_IN_ALL = 70

# The width of the table's number columns, with the gaps between all columns.
OTHER_COLUMNS = 22

FILES_TO_OPEN = {"Diagram": "cells.svg", "Floor plan": "floor.svg", "Report": "report.html"}


def deliver(result: Result, folder: Path | None, *, as_json: bool = False) -> None:
    """Write the result, then print it, so that a closed pipe never costs the files."""
    if result.interrupted:
        warn("Stopped early. This is the best layout so far.")
    if folder is not None:
        with CtrlC().deferred():
            for warning in save_result(result, folder):
                warn(f"Warning: {warning}")
    if as_json:
        print_json(result.summary())
        return
    if folder is not None and (parked := parked_machines(result.layout)):
        say(f"Still parked at made-up places: {counted(len(parked), 'machine')}.", style="bold")
        say(f"Open {folder / 'report.html'}, drag them into place, and save the table.")
        return
    print_result(result)
    say()
    if folder is None:
        say("Add --out DIR to keep this layout, with its tables, diagram and report.")
        return
    say(f"The tables and the layout are in {folder}.")
    for label, name in FILES_TO_OPEN.items():
        if (folder / name).exists():
            say(f"{label}: {folder / name}")


def print_result(result: Result) -> None:
    """Print the cells, what changes and what was assumed, and then the decision."""
    layout = result.layout
    units, cells = len(machines(layout)), len(cell_members(layout))
    plant = f"{counted(units, 'machine')} in {counted(cells, 'cell')}"
    name = layout.graph.get("name")
    say(f"{name}: {plant}" if name else plant, style="bold")
    say()
    _print_cells(layout)
    print_list("Machines to move", _relocations(layout), most=MOST_MOVES)
    print_list("Machines to buy", _purchases(layout), most=MOST_LINES)
    print_list("Work on alternative machines", _alternative_work(layout), most=MOST_LINES)
    print_list("Assumptions", assumptions(layout))
    print_list("This layout is not feasible", result.violations, most=MOST_LINES)
    print_list("Advice", result.advice, most=MOST_LINES)
    print_list("Details", [*measures_in_words(result), *_on_lead_time(result._comparison)])
    say()
    _print_decision(result._decision)


def _on_lead_time(comparison: Comparison) -> Iterator[str]:
    layout, own = comparison.layout, comparison.lead_time
    if comparison.today and comparison.today.lead_time.is_endless and own.times:
        yield f"Today: {fact_of(comparison.today.lead_time.fault)}"
    if own.times is None:
        yield own.fault
        return
    if (effect := comparison.lead_time_change) and effect.is_slower:
        yield from (*growing_queues(effect, layout), break_even(effect))
    yield from (meaning_in_words(layout), conditions_in_words(layout), *own.times.warnings)


def _print_decision(decision: Decision) -> None:
    for caution in decision.cautions:
        say(" ".join([caution.heading, *caution.facts[:1]]), style="bold", wrap=True)
    for number, sentence in enumerate(decision.sentences):
        say(sentence, style=None if number else "bold", wrap=True)
    if decision.rows:
        say()
        rows = [(row.heading, *map(str, row.entries)) for row in decision.rows]
        print_table(["", *decision.titles], rows, numeric=decision.titles)


def _print_cells(layout: nx.DiGraph) -> None:
    loads, names = machine_loads(layout), cell_names(layout) | retitled(layout)
    groups = [(names[cell], members) for cell, members in cell_members(layout).items()]
    hidden, groups = len(groups) - MOST_CELLS, groups[:MOST_CELLS]
    if shared := [machine for machine in loads if layout.nodes[machine].get("shared")]:
        groups.append(("shared", shared))
    width = console().width - max(len("Cell"), *(len(name) for name, _ in groups)) - OTHER_COLUMNS
    has_loads, rows = any(loads.values()), []
    for name, members in groups:
        by_type = defaultdict(list)
        for machine in members:
            by_type[layout.nodes[machine]["machine_type"]].append(loads[machine])
        mean = fmean(loads[machine] for machine in members)
        types = _listed(by_type, MOST_TYPES_IN_ALL // len(groups), has_loads)
        load = [load_percent(mean)] if has_loads else []
        rows.append((name, f"{len(members):,}", *load, _wrapped(types, width)))
    headings = ["Cell", "Machines", *(["Load", "Types (load)"] if has_loads else ["Types"])]
    print_table(headings, rows, numeric={"Machines", "Load"})
    if hidden > 0:
        say(f"... and {counted(hidden, 'more cell')}; --out lists them all in cells.csv.")
    if key := titles_key(layout):
        say(key)


def _listed(loads: dict[str, list[float]], most: int, has_loads: bool) -> list[str]:
    """Name a cell's types with their units and load; the busiest, if there are too many."""
    shown = sorted(sorted(loads, key=lambda name: -sum(loads[name]))[:most], key=str.casefold)
    units = {name: f" x{len(loads[name])}" if len(loads[name]) > 1 else "" for name in shown}
    rest = [f"{len(loads) - most} more"] if len(loads) > most else []
    load = {name: f" ({load_percent(fmean(loads[name]))})" if has_loads else "" for name in shown}
    return [f"{name}{units[name]}{load[name]}" for name in shown] + rest


def _wrapped(items: list[str], width: int) -> str:
    """Join items with commas, breaking lines only between them."""
    lines = items[:1]
    for item in items[1:]:
        if len(f"{lines[-1]}, {item},") > width:
            lines.append(item)
        else:
            lines[-1] += f", {item}"
    return ",\n".join(lines)


def _relocations(layout: nx.DiGraph) -> list[str]:
    names, before, lines = cell_names(layout) | retitled(layout), previous_positions(layout), []
    for machine, machine_type, previous, cell in moved_machines(layout):
        data, changes = layout.nodes[machine], []
        if cell is not None and previous != cell:
            origin = data.get("previous_cell_name", str(previous))
            changes.append(f"from {_cell(origin)} to {_cell(names[cell])}")
        if machine in before:
            changes += _shift_and_turn(before[machine], position(data))
        lines.append(f"{machine_label(machine, machine_type)} {', '.join(changes)}")
    return lines


def _shift_and_turn(old: Position, new: Position) -> Iterator[str]:
    if not is_same_position((*old[:2], 0), (*new[:2], 0)):
        start, end = (f"({round(x, 2):g}, {round(y, 2):g})" for x, y, _ in (old, new))
        yield f"from {start} to {end}"
    if (new[2] - old[2]) % 360:
        yield f"turned to {new[2]:g}°"


def _purchases(layout: nx.DiGraph) -> list[str]:
    names = cell_names(layout) | retitled(layout)

    def saved(figure: float) -> str:
        if is_for_lead_time(layout):
            return f"{duration(figure, report_unit(layout)[0])} of lead time"
        return f"{rounded(figure)} {flow_unit(layout)}"

    return [
        f"{machine}"
        + (f" for {_cell(names[cell])}" if cell else "")
        + (f", at {amount(price)}" if price is not None else "")
        + (f": saves {saved(saves)}" if saves is not None else "")
        for machine, _, cell, price, saves in bought_machines(layout)
    ]


def _alternative_work(layout: nx.DiGraph) -> list[str]:
    if not any("alternatives" in data for _, data in layout.nodes(data=True)):
        return []
    by_types = defaultdict(list)
    for work in alternative_work(layout):
        by_types[work.usual_type, work.machine_type].append(work)
    return [
        f"{name} takes {counted(len({work.operation for work in taken}), 'operation')} from "
        f"{usual}, whole or in part: {percent(sum(work.load for work in taken))} of a machine"
        for (usual, name), taken in by_types.items()
    ]


def _cell(name: str) -> str:
    return f"cell {name}" if name.isdecimal() else name
