"""`cellgraph demo`: design cells for the sample plant."""

import argparse
import os
import tempfile
from pathlib import Path
from typing import Any

import cellgraph as cg
from cellgraph import sample
from cellgraph.cli.outputs import check_out, check_writable
from cellgraph.cli.progress_bar import progress_bar
from cellgraph.cli.terminal import quoted, say
from cellgraph.errors import InputError
from cellgraph.files import write_bytes
from cellgraph.model.wording import option_words

FOLDER = Path("cellgraph-demo")
AIM: dict[str, Any] = {"cells": 4, "max_machines": 7, "objective": "lead-time"}
# A pallet waits half a shift for the forklift, and in a cell each piece is handed on.
CONDITIONS = {"move_time": "4h", "transfer_batch": 1}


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
        check_out(args, plant, always=["floor", "current"])
        given: dict[str, Any] = {"current": sample.TODAY, "floor": sample.FLOOR}
        result = cg.solve(plant, **AIM, conditions=CONDITIONS, **given, progress=progress)
    _copy_sample(copy)
    deliver(result, folder)

    say()
    say(f"The sample's own files are in {copy}. Next, add its rules, which allow a purchase:")
    files = given | {"rules": sample.RULES}
    paths = (f"--{flag} {quoted(copy / file.name)}" for flag, file in files.items())
    say(" ".join(["  cellgraph solve", quoted(copy), *option_words(AIM | CONDITIONS), *paths]))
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
