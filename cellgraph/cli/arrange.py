"""`cellgraph arrange`: place a result's cells and machines in the hall."""

import argparse
from pathlib import Path

import cellgraph as cg
from cellgraph.cli import options, outputs
from cellgraph.cli.progress_bar import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument(
        "result", type=Path, metavar="RESULT", help="a result folder, layout.json or export"
    )
    options.add_floor_argument(
        parser, "default: the result's own, or else the plan takes the room that it needs"
    )
    options.add_current_argument(parser, "it needs x and y; default: the result's own")
    options.add_moves_argument(parser)
    options.add_search_arguments(parser)


def run(args: argparse.Namespace) -> int:
    """Arrange the layout, then write and print the result."""
    from cellgraph.cli.summary import deliver
    from cellgraph.studies.arrange import as_result

    outputs.check_writable(args.out)
    names = ("floor", "current", "max_moves", "seed", "time_limit", "jobs")
    with progress_bar() as progress:
        given = as_result(args.result)
        outputs.check_out(args, given.layout, replaceable=["result"], always=["floor"])
        result = cg.arrange(given, progress=progress, **{n: getattr(args, n) for n in names})
    deliver(result, args.out, as_json=args.json)
    return 0
