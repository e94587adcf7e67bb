"""`cellgraph sweep`: compare numbers of cells, cell sizes, purchases, reserves and moves."""

import argparse
import re
from contextlib import nullcontext
from functools import partial
from typing import TYPE_CHECKING

from cellgraph.cli import INTERRUPTED, options, outputs
from cellgraph.cli.plant_options import add_plant_arguments, plant_from, print_doubts
from cellgraph.cli.progress_bar import progress_bar
from cellgraph.cli.terminal import print_json, print_list, print_table, say, warn
from cellgraph.model.wording import amount, length, percent

if TYPE_CHECKING:
    from cellgraph.results.sweep_point import SweepPoint

REASONS_SHOWN = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    for flag, least, purpose in (
        ("--cells", 1, "numbers of cells, such as 2:6, 2:10:2 or 3,5,8"),
        ("--max-machines", 1, "cell sizes; if this or --cells is left out, it is chosen for you"),
        ("--extra-machines", 0, "numbers of machines that may be bought, such as 0:3"),
        ("--max-moves", 0, "numbers of machines that may move from --current, such as 0:8"),
    ):
        parser.add_argument(flag, type=partial(_values, least=least), metavar="RANGE", help=purpose)
    options.add_load_arguments(parser, as_axis=True)
    options.add_decision_arguments(parser)
    options.add_floor_argument(parser, "in which the moves of --max-moves are chosen")
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="solve the points on this Dask cluster"
    )
    options.add_search_arguments(parser, limit_on="each point")
    add_plant_arguments(parser)


def run(args: argparse.Namespace) -> int:
    """Solve the grid, going on from what --out already holds, and print it."""
    from cellgraph.model.graph import assumptions
    from cellgraph.studies.steps.preparation import plant_of
    from cellgraph.studies.sweeps.cluster import dask_executor
    from cellgraph.studies.sweeps.folder import check_report, write_report
    from cellgraph.studies.sweeps.sweep import SweepInterrupted, sweep

    if args.out:
        outputs.check_writable(args.out)
        check_report(args.out, outputs.inputs_of(args))
    grid = "cells", "max_machines", "extra_machines", "max_load", "max_moves"
    settings = options.settings_from(args, *grid, "method", "current", "floor")
    settings["rules"] = options.with_rule_flags(args.rules, balance=args.balance)
    plant, status = plant_from(args), 0
    cluster = dask_executor(args.scheduler) if args.scheduler else nullcontext()
    try:
        with cluster as executor, progress_bar() as progress:
            points = sweep(plant, out=args.out, executor=executor, progress=progress, **settings)
    except SweepInterrupted as stop:
        points, status = stop.points, INTERRUPTED
        warn("Stopped early." + (" The same command goes on from here." if args.out else ""))

    if args.out and points:
        write_report(points, args.out)
    if args.json:
        print_json({"points": [point.summary() for point in points], "interrupted": bool(status)})
    elif points:
        _print_points(points)
        # A study assumes more of the plant than its reading does, such as which names are doors.
        studied = next((plant_of(point.result.layout) for point in points if point.result), plant)
        print_list("Assumptions", assumptions(studied))
        say()
        say(
            f"{args.out} has sweep.csv, report.html, and a folder with each point's layout."
            if args.out
            else "Add --out DIR to keep the layouts, and to be able to resume."
        )
    return status


def _values(text: str, least: int) -> list[int]:
    """Parse `3`, `2:6` or `2-6` (both ends included), `2:10:2`, or several of these with commas."""
    from cellgraph.studies.sweeps.grid import MOST_POINTS, TOO_MANY

    values: list[int] = []
    for piece in text.split(","):
        first, *rest = re.split(r":|(?<=\d)[-–]", piece)
        start = options.whole_number(first, least)
        stop = options.whole_number(rest[0], least) if rest else start
        if len(rest) > 2 or stop < start:
            raise argparse.ArgumentTypeError(f"{piece!r} is not a range such as 2:6, low to high")
        step = options.count(rest[1]) if rest[1:] else 1
        if (stop - start) // step >= MOST_POINTS:
            raise argparse.ArgumentTypeError(f"{piece!r}: {TOO_MANY}")
        values += range(start, stop + 1, step)
    return values


def _print_points(points: list["SweepPoint"]) -> None:
    from cellgraph.results.sweep_point import parking_doubts, todays_path_travel

    print_doubts(parking_doubts(points))
    allowed = {point.extra_machines for point in points}
    hidden = {"May buy", "Buys"} if allowed == {0} else {"May buy"} if None in allowed else set()
    if points[0].max_load is None:
        hidden.add("Most load")
    if points[0].max_moves is None:
        hidden |= {"May move", "Moves"}
    by_travel, today = any(point.aims_at_travel for point in points), todays_path_travel(points)
    hidden |= {"Share", "Cells used"} if by_travel else {"Path travel", "Saved"}
    rows = [
        {key: text for key, text in _row(p, today).items() if key not in hidden} for p in points
    ]
    print_table(list(rows[0]), (list(row.values()) for row in rows), numeric=rows[0].keys() - {""})
    if by_travel and today is not None:
        say(f"Path travel is with the doors. Today's is {length(today)}.")
    reasons = [f"{point.name}: {point.reason}" for point in points if not point.feasible]
    print_list("Infeasible", reasons, most=REASONS_SHOWN)


def _row(point: "SweepPoint", today: float | None) -> dict[str, str]:
    result, travel = point.result, point.total_path_travel if point.aims_at_travel else None
    notes = ["worth a look"] * point.worth_a_look
    notes += ["optimal"] * bool(point.proven_optimal) if result else ["infeasible"]
    return {
        "Cells": str(point.cells),
        "Size": str(point.max_machines),
        "May buy": str(point.extra_machines),
        "Most load": f"{amount(100 * (point.max_load or 1))}%",
        "May move": str(point.max_moves),
        "Moves": str(point.moves) if result else "",
        "Path travel": "" if travel is None else length(travel),
        "Saved": percent(1 - travel / today, 1) if today and travel is not None else "",
        "Intercell flow": amount(result.intercell_flow) if result else "",
        "Share": percent(result.flow_inefficiency, 1) if result else "",
        "Cells used": str(point.cells_used) if result else "",
        "Buys": str(point.machines_bought) if result else "",
        "": ", ".join(notes),
    }
