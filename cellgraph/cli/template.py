"""`cellgraph template`: write a filled-in workbook to start a plant from."""

import argparse

from cellgraph.cli.terminal import quoted, say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument(
        "file",
        nargs="?",
        default="plant.xlsx",
        metavar="FILE",
        help="the workbook to write (default: plant.xlsx)",
    )


def run(args: argparse.Namespace) -> int:
    """Write the workbook, and say what to do with it."""
    from cellgraph.io.writing.template import write_template

    write_template(args.file)
    say(f"Wrote {args.file}. Replace its rows with your own, then run:")
    say(f"  cellgraph inspect {quoted(args.file)}")
    return 0
