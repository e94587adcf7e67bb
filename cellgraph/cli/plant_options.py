"""The arguments that every command which reads a plant takes."""

import argparse
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import networkx as nx


def add_plant_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the plant's files and the options for reading them."""
    parser.add_argument(
        "plant", nargs="+", metavar="PLANT", help="a folder, or one or more CSV files or workbooks"
    )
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
        default="trips",
        help="count a trip for each batch (default), or count pieces",
    )
    options.add_argument(
        "--decimal",
        choices=["point", "comma"],
        help="the decimal mark, where only numbers like 1,234 show it",
    )
    options.add_argument(
        "--same-step",
        choices=["alternatives", "sequence"],
        help="what rows with one step number are: a choice of machines, or one after the other",
    )


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """Return the options as `read_plant` takes them."""
    headings: dict[str, list[str]] = {}
    for role, heading in args.column:
        headings.setdefault(role, []).append(heading)
    columns = {role: own[0] if len(own) == 1 else own for role, own in headings.items()}
    return {
        "capacity": args.capacity,
        "columns": columns,
        "flow": args.flow,
        "decimal": args.decimal,
        "same_step": args.same_step,
    }


def plant_from(args: argparse.Namespace) -> "nx.DiGraph":
    """Read the plant that the arguments name."""
    from cellgraph.io.reading.plants import read_plant

    return read_plant(args.plant, **reading_options(args))


def _role_and_heading(text: str) -> tuple[str, str]:
    role, equals, heading = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f'{text!r} has no "=". Write it as part="Article no".')
    return role.strip(), heading.strip()
