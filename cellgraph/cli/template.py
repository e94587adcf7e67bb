"""`cellgraph template`: write a workbook to start a plant from, or the files for its floor plan."""

import argparse
from pathlib import Path

from cellgraph.cli.plant_options import add_reading_options, print_doubts, reading_options
from cellgraph.cli.terminal import quoted, say
from cellgraph.errors import InputError
from cellgraph.model.wording import Default

# Without these the search fills some machines and leaves their twins idle.
LOADS = "--max-load 0.85 --balance 0.1"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.usage = "%(prog)s [FILE]\n       %(prog)s --for PLANT [PLANT ...] FOLDER [options]"
    parser.add_argument(
        "file",
        nargs="?",
        default=Default("plant.xlsx"),
        metavar="FILE",
        help="the workbook to write (default: plant.xlsx), or with --for the folder",
    )
    parser.add_argument(
        "--for",
        dest="plant",
        nargs="+",
        metavar="PLANT",
        help="write this plant's machine table, today's layout and floor file, ready to edit",
    )
    add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    """Write the files, and say what to do with them."""
    if args.plant:
        _write_folder(args)
    elif any(reading_options(args).values()):
        raise InputError("Options for reading need a plant: template --for PLANT FOLDER.")
    else:
        _write_workbook(args.file)
    return 0


def _write_workbook(file: str) -> None:
    from cellgraph.io.writing.template import write_template

    write_template(file)
    say(f"Wrote {file}. Replace its rows with your own, then run:")
    say(f"  cellgraph inspect {quoted(file)}")


def _write_folder(args: argparse.Namespace) -> None:
    from cellgraph.io.reading.options import ReadingOptions
    from cellgraph.studies.template_folder import FILES, write_template_folder

    # `--for` takes the folder too, unless an option stands between them.
    *source, name = args.plant if isinstance(args.file, Default) else (*args.plant, args.file)
    if not source:
        raise InputError(f"Name a folder for the new files: template --for {quoted(name)} FOLDER.")
    folder = Path(name)
    written = write_template_folder(source, ReadingOptions(**reading_options(args)), folder)
    print_doubts(written.doubts)
    purposes = (
        "Check the types or units, and fill in each width and depth, in metres.",
        "It names the plant's files and the machine table. Give it as the plant.",
        "Give your hall's size and doors, and name your drawing of it as the backdrop.",
        "Each machine is parked at a made-up place, and each type is a department.",
    )
    say(f"Wrote, in {folder}:")
    for file, purpose in zip(FILES, purposes, strict=True):
        if file in written.files:
            say(f"  {file:13} {purpose}")
    _, plant, floor, today = (quoted(folder / file) for file in FILES)
    page, proposal = folder / "parked", quoted(folder / "proposal")
    say("\nEdit them, and run:")
    say(f"  cellgraph evaluate {plant} --layout {today} --floor {floor} --out {quoted(page)}")
    say(f"In {page / 'report.html'}, drag the machines into place and save over {today}. Then:")
    say(f"  cellgraph solve {plant} --current {today} --floor {floor} {LOADS} --out {proposal}")
