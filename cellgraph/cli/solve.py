"""`cellgraph solve`: group a plant's machines into cells."""

import argparse
from pathlib import Path

import cellgraph as cg
from cellgraph.cli import options, outputs
from cellgraph.cli.plant_options import add_plant_arguments, plant_from
from cellgraph.cli.progress_bar import progress_bar
from cellgraph.errors import InfeasibleError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument(
        "--cells", type=options.count, metavar="C", help="the most cells (default: chosen for you)"
    )
    parser.add_argument(
        "--max-machines",
        type=options.count,
        metavar="MC",
        help="the most machines in a cell (default: chosen for you)",
    )
    parser.add_argument(
        "--objective",
        choices=["flow", "lead-time", "efficacy"],
        default="flow",
        help="the least flow between cells (default), the least lead time, or the greatest "
        "grouping efficacy of the machine-part matrix",
    )
    options.add_load_arguments(parser)
    options.add_moves_argument(parser)
    options.add_decision_arguments(parser)
    parser.add_argument(
        "--start", type=Path, metavar="FILE", help="a layout to improve; the result is never worse"
    )
    options.add_floor_argument(parser, "the cells are then placed in it, for least travel")
    options.add_search_arguments(parser)
    options.add_condition_arguments(parser)
    add_plant_arguments(parser)


def run(args: argparse.Namespace) -> int:
    """Solve the plant, then write and print the result."""
    from cellgraph.cli.summary import deliver

    outputs.check_writable(args.out)
    names = ("cells", "max_machines", "objective", "method", "current", "start", "floor")
    settings = options.settings_from(args, *names)
    settings["rules"] = options.with_rule_flags(args.rules, **options.rule_flags(args))
    settings["conditions"] = options.condition_flags(args)
    try:
        with progress_bar() as progress:
            plant = plant_from(args)
            outputs.check_out(args, plant, replaceable=["start"])
            result = cg.solve(plant, progress=progress, **settings)
    except InfeasibleError as error:
        if error.result is not None:  # the cells are found, and only the floor plan failed
            deliver(error.result, args.out, as_json=args.json)
        raise
    deliver(result, args.out, as_json=args.json)
    return 0
