"""The arguments that every command which reads a plant takes."""

import argparse
from collections.abc import Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from cellgraph.cli.terminal import say, warn
from cellgraph.model.wording import Default

if TYPE_CHECKING:
    import networkx as nx


def add_plant_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the plant's files and the options for reading them."""
    parser.add_argument(
        "plant",
        nargs="+",
        metavar="PLANT",
        help="a folder, one or more CSV files, workbooks or XES logs, or a mapping",
    )
    add_reading_options(parser)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Add the options for reading a plant."""
    options = parser.add_argument_group("reading the plant")
    options.add_argument(
        "--capacity",
        metavar="TIME",
        help="the time one machine has, such as 1800h, for types that state none",
    )
    options.add_argument(
        "--column",
        action="append",
        default=[],
        type=_role_and_heading,
        metavar="ROLE=HEADING",
        help='say what a column holds, as in part="Article no"; may be repeated',
    )
    options.add_argument(
        "--flow",
        choices=["trips", "pieces"],
        default=Default("trips"),
        help="count a trip for each batch (default), or count pieces",
    )
    options.add_argument(
        "--decimal",
        choices=["point", "comma"],
        help="the decimal mark, where only numbers like 1,234 show it",
    )
    options.add_argument(
        "--sheet", action="append", metavar="NAME", help="read only this sheet; may be repeated"
    )
    options.add_argument(
        "--shape",
        metavar="SHAPE",
        help="what the plant's table is: routings, log, operations, from-to, incidence, "
        "machine-part, part-machine, machine-numbers, step-numbers, adjacency, job-shop or "
        "flexible-job-shop",
    )
    options.add_argument(
        "--same-step",
        choices=["alternatives", "sequence", "first"],
        help="what rows of one step are: a choice of machines, one after the other, or the "
        "machine first and then other resources",
    )
    options.add_argument(
        "--skip-unrouted", action="store_true", help="leave out demand that has no routing"
    )
    options.add_argument(
        "--apply-efficiency",
        action="store_true",
        help="multiply capacity by the stated availability and efficiency",
    )
    options.add_argument(
        "--dates",
        choices=["day-first", "month-first"],
        help="the order in a log's dates, where only dates like 03/04/2025 show it",
    )
    options.add_argument(
        "--encoding", metavar="NAME", help="the encoding of text files, such as cp1250"
    )


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """Return the options as `read_plant` takes them."""
    from cellgraph.io.reading.options import ReadingOptions

    headings: dict[str, list[str]] = {}
    for role, heading in args.column:
        headings.setdefault(role, []).append(heading)
    columns = {role: own[0] if len(own) == 1 else own for role, own in headings.items()}
    flow = None if isinstance(args.flow, Default) else args.flow
    given = vars(args) | {"columns": columns, "flow": flow}
    return {option.name: given[option.name] for option in fields(ReadingOptions)}


def plant_from(args: argparse.Namespace) -> "nx.DiGraph":
    """Read the plant that the arguments name, and show any doubts before the work starts."""
    from cellgraph.io.reading.plants import read_plant
    from cellgraph.model.graph import doubts

    plant = read_plant(args.plant, **reading_options(args))
    if getattr(args, "json", False):
        for doubt in doubts(plant):
            warn(f"Warning: {doubt}")
    else:
        print_doubts(doubts(plant))
    return plant


def print_doubts(doubts: Sequence[str]) -> None:
    """Print what may make all that follows wrong."""
    if doubts:
        say("Check this first", style="bold yellow")
        for doubt in doubts:
            say(f"  - {doubt}")
        say()


def _role_and_heading(text: str) -> tuple[str, str]:
    role, equals, heading = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f'{text!r} has no "=". Write it as part="Article no".')
    return role.strip(), heading.strip()
