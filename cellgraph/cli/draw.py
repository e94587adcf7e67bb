"""`cellgraph draw`: a picture of a saved layout."""

import argparse
from pathlib import Path

import cellgraph as cg
from cellgraph.cli.outputs import writing_to
from cellgraph.cli.terminal import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument(
        "layout", type=Path, metavar="LAYOUT", help="a layout.json, result folder or export"
    )
    parser.add_argument(
        "--to",
        metavar="FILE",
        default="cells.svg",
        help="the picture to write: .svg, .png, .pdf or .dot (default: cells.svg)",
    )
    parser.add_argument(
        "--view",
        choices=["machines", "operations", "cells", "cell", "floor"],
        help="machines in their cells, operations joined to machines, cells alone, one cell, or "
        "the floor plan (default: machines, or cells for a very large plant)",
    )
    parser.add_argument("--cell", help="the number or name of one cell to draw in detail")


def run(args: argparse.Namespace) -> int:
    """Draw the layout, and print what the picture leaves out."""
    layout = cg.read_layout(args.layout)
    with writing_to(args):
        drawing = cg.draw(layout, args.to, view=args.view, cell=args.cell)
    for line in (f"Wrote {args.to}, the {drawing.view} view.", *drawing.notes):
        say(line)
    return 0
