"""Time the first commands on a computer, when no kernel is compiled yet, and later ones."""

import argparse
import compileall
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

ROOT = Path(__file__).parents[1]
PAPER = ROOT / "examples" / "xambre2003"
LATER_RUNS = 3
COMMANDS = {
    "`cellgraph demo`": ["demo"],
    "the paper's example": ["solve", str(PAPER), "--cells", "3", "--max-machines", "4"],
}


def first_run(checkout: Path, command: list[str]) -> tuple[float, float]:
    """Return a command's seconds on a fresh copy of a checkout's package, and in later runs."""
    with TemporaryDirectory() as folder:
        package = Path(folder, "cellgraph")
        shutil.copytree(
            checkout / "cellgraph", package, ignore=shutil.ignore_patterns("__pycache__")
        )
        compileall.compile_dir(package, quiet=1)  # as pip does
        settings = {"PYTHONPATH": folder, "NUMBA_CACHE_DIR": str(Path(folder, "kernels"))}
        seconds = []
        for _ in range(1 + LATER_RUNS):
            began = time.perf_counter()
            subprocess.run(
                [sys.executable, "-m", "cellgraph", *command, "--out", "result"],
                cwd=folder,
                env=os.environ | settings,
                capture_output=True,
                check=True,
            )
            seconds.append(time.perf_counter() - began)
        return seconds[0], median(seconds[1:])


def main(argv: list[str] | None = None) -> None:
    """Run each command in each checkout by turns, and print the medians as a Markdown table."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.first_run", description=__doc__)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="time this one too")
    parser.add_argument("--runs", type=int, default=3, metavar="N")
    args = parser.parse_args(argv)
    if args.against and not (args.against / "cellgraph").is_dir():
        parser.error(f"{args.against} has no folder cellgraph: give the top of a checkout")
    if args.runs < 1:
        parser.error("--runs must be 1 or more")
    checkouts, columns = [ROOT], ["First run, seconds", "Later"]
    if args.against:
        checkouts.append(args.against)
        columns += ["Other's first", "Other's later", "Ratio, first", "Ratio, later"]
    print(f"| Command | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    for name, command in COMMANDS.items():
        runs = [
            [seconds for checkout in checkouts for seconds in first_run(checkout, command)]
            for _ in range(args.runs)
        ]
        medians = [median(column) for column in zip(*runs, strict=True)]
        cells = [f"{seconds:.1f}" for seconds in medians]
        if args.against:
            cells += [f"{medians[n] / medians[n + 2]:.2f}" for n in (0, 1)]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
