"""`cellgraph export`: write a saved layout for other graph tools."""

import argparse
from pathlib import Path

from cellgraph.cli.outputs import writing_to
from cellgraph.cli.terminal import say
from cellgraph.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument(
        "layout",
        type=Path,
        metavar="LAYOUT",
        help="a result folder, layout.json, or another export",
    )
    parser.add_argument(
        "--to",
        type=Path,
        required=True,
        metavar="FILE",
        help="the file to write: .graphml, .gexf (Gephi), .gml, .json, or .dxf for the floor plan",
    )
    parser.add_argument(
        "--graph",
        choices=["layout", "machines", "cells"],
        default="layout",
        help="the whole layout (default), the flow between machines, or the flow between cells",
    )


def run(args: argparse.Namespace) -> int:
    """Read the layout, and write the chosen graph."""
    from cellgraph.io.graph_formats import format_of
    from cellgraph.io.reading.layouts import read_layout
    from cellgraph.io.writing import dxf
    from cellgraph.io.writing.exports import write_layout
    from cellgraph.model.graph import operations

    format_name = "DXF" if args.to.suffix.lower() == dxf.SUFFIX else format_of(args.to).name
    layout = read_layout(args.layout)
    if not operations(layout):
        raise InputError(
            f"{args.layout} tells only where the machines stand, not what flows between them. "
            f"Run `cellgraph evaluate PLANT --layout {args.layout} --out DIR`, and export DIR."
        )
    with writing_to(args):
        write_layout(layout, args.to, graph=args.graph)
    say(f"Wrote {args.to} ({format_name}).")
    return 0
