"""`cellgraph demo`: design cells for the sample plant."""

import argparse
import os
import tempfile
from pathlib import Path

import cellgraph as cg
from cellgraph import sample
from cellgraph.cli.outputs import check_out, check_writable
from cellgraph.cli.progress_bar import progress_bar
from cellgraph.cli.terminal import quoted, say
from cellgraph.errors import InputError
from cellgraph.files import write_bytes

FOLDER = Path("cellgraph-demo")
CELLS, MAX_MACHINES, MAX_LOAD, BALANCE = 4, 7, 0.85, 0.1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help=f"write the results here (default: {FOLDER})"
    )


def run(args: argparse.Namespace) -> int:
    """Solve the sample, and leave its files beside the results to go on from."""
    from cellgraph.cli.summary import deliver

    folder = args.out = args.out or _default_folder()
    copy = folder / "pump-works"
    check_writable(folder)
    check_writable(copy)
    with progress_bar() as progress:
        plant = cg.read_plant(sample.PLANT)
        plant.graph["name"] = "Pump works"
        check_out(args, plant, always=["floor"])
        rules = cg.Rules(max_load=MAX_LOAD, balance=BALANCE)
        cells = cg.solve(
            plant, cells=CELLS, max_machines=MAX_MACHINES, rules=rules, progress=progress
        )
        result = cg.arrange(cells, floor=sample.FLOOR, current=sample.TODAY, progress=progress)
    _copy_sample(copy)
    deliver(result, folder)

    say()
    say(f"The sample's own files are in {copy}. Next, add its rules, and list the moves:")
    say(
        f"  cellgraph solve {quoted(copy)} --cells {CELLS} --max-machines {MAX_MACHINES} "
        f"--max-load {MAX_LOAD} --balance {BALANCE} "
        f"--current {quoted(copy / sample.TODAY.name)} --rules {quoted(copy / sample.RULES.name)} "
        f"--floor {quoted(copy / sample.FLOOR.name)}"
    )
    return 0


def _default_folder() -> Path:
    try:
        check_writable(FOLDER)
    except InputError:
        return Path(tempfile.mkdtemp(prefix=f"{FOLDER}-"))
    return FOLDER


def _copy_sample(folder: Path) -> None:
    for file in (*sample.PLANT, sample.TODAY, sample.RULES, sample.FLOOR):
        # An earlier copy may hold the user's own changes.
        if not os.path.lexists(folder / file.name):
            write_bytes(folder / file.name, file.read_bytes())
