"""Grouping efficacy on the literature's matrices, and the time to reach each published figure."""

import argparse
import csv
import math
import sys
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from statistics import median
from typing import NamedTuple

import networkx as nx

import cellgraph as cg
from benchmarks.plants import SHARED

MATRICES = SHARED / "plants" / "efficacy"
HEADINGS = (
    *("matrix", "source", "machines x parts", "published", "our worst", "our best"),
    *("seeds that reach it", "median time", "longest"),
)


class Attempt(NamedTuple):
    """A run's efficacy, and the seconds until it had the published one; infinite if never."""

    efficacy: Fraction
    seconds: float


def main(argv: list[str] | None = None) -> None:
    """Solve each matrix with each seed, and print a Markdown table."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.efficacy", description=__doc__)
    add = parser.add_argument
    add("--folder", type=Path, default=MATRICES, help="has optima.csv, and a NAME.txt for each row")
    add("--matrices", nargs="+", metavar="NAME", help="only these")
    add("--seeds", type=int, default=10, metavar="N")
    add("--time-limit", type=float, default=2, metavar="SECONDS")
    add("--whole", action="store_true", help="go on after the published figure is reached")
    args = parser.parse_args(argv)
    if not (args.folder / "optima.csv").is_file():
        parser.error(f"{args.folder} has no optima.csv. Give the matrices' folder with --folder.")
    with (args.folder / "optima.csv").open(encoding="utf-8", newline="") as file:
        rows = {row["matrix"]: row for row in csv.DictReader(file)}
    if unknown := set(args.matrices or ()) - rows.keys():
        parser.error(f"optima.csv has no matrix {', '.join(sorted(unknown))}.")

    print(_line(HEADINGS), "|---|---|" + "--:|" * (len(HEADINGS) - 2), sep="\n")
    names, always = args.matrices or list(rows), 0
    for name in names:
        plant, published = cg.read_plant(args.folder / f"{name}.txt"), rows[name]["efficacy"]
        attempts = [
            attempt(plant, Fraction(published), seed, args.time_limit, whole=args.whole)
            for seed in range(args.seeds)
        ]
        always += all(each.efficacy >= Fraction(published) for each in attempts)
        print(_line(tuple(_entries(rows[name], attempts))))
        sys.stdout.flush()
    print(f"\nEvery seed reaches the published figure on {always} of {len(names)} matrices.")


def attempt(
    plant: nx.DiGraph, published: Fraction, seed: int, time_limit: float, *, whole: bool
) -> Attempt:
    """Solve with no limits on the cells. Unless `whole`, stop as Ctrl-C does at the figure."""

    def stop_at_the_figure(event: cg.Progress) -> None:
        if not whole and (event.efficacy or 0) >= float(published):
            raise KeyboardInterrupt

    result = cg.solve(
        plant, objective="efficacy", seed=seed, time_limit=time_limit, progress=stop_at_the_figure
    )
    ones, exceptions, voids, _ = cg.grouping_quality(result.layout)
    reached = (seconds for seconds, found in result.trace if found >= float(published))
    return Attempt(Fraction(ones - exceptions, ones + voids), min(reached, default=math.inf))


def _entries(row: dict[str, str], attempts: list[Attempt]) -> Iterator[str]:
    published, (found, seconds) = Fraction(row["efficacy"]), zip(*attempts, strict=True)
    yield row["matrix"]
    yield row["source"].replace("_", " ").replace("(", " (").replace("[", ", ").replace("]", "")
    yield f"{row['machines']} x {row['parts']}"
    yield f"{float(published):.4f}" + ("" if row["proven"] == "yes" else "*")
    yield from (f"{float(pick(found)):.4f}" for pick in (min, max))
    yield f"{sum(each >= published for each in found)} of {len(found)}"
    for time in (median(seconds), max(seconds)):
        yield f"{time:.2f} s" if math.isfinite(time) else "not reached"


def _line(entries: tuple[str, ...]) -> str:
    return f"| {' | '.join(entries)} |"


if __name__ == "__main__":
    main()
