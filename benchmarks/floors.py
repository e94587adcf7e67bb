"""Measure floor plans beside published results and simple peers, and print Markdown tables.

Each run is the command `cellgraph solve --floor`. The independent checkers must agree with the
travel in `summary.json`, and in a hall with its path travel.
"""

import argparse
import csv
import json
import math
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from scipy.optimize import quadratic_assignment

import cellgraph as cg
from benchmarks.plants import SHARED
from cellgraph.model.floor.hall import stored_floor
from cellgraph.model.graph import BASELINES
from cellgraph.model.wording import amount
from cellgraph.queries.loads import load_ranges
from cellgraph.queries.travel import TravelFacts

Run = dict[str, Any]
LOAD_RULES = {"max-load": 0.85, "balance": 0.1}


class Case(NamedTuple):
    """A plant with its limits, and its floor file unless the floor is open."""

    folder: Path
    cells: int
    max_machines: int
    floor: Path | None = None
    published: float | None = None
    seconds: float = 10
    today: Path | None = None  # with it, the load rules hold too
    max_moves: int | None = None

    @property
    def name(self) -> str:
        return self.folder.name + (f"-{self.max_moves}-moves" if self.max_moves else "")


def catalogue() -> dict[str, Case]:
    """Return the published instances, then the real plants, by name."""
    floors, plants = SHARED / "floors", SHARED / "plants"
    pumps, shop = plants / "pump-works", floors / "shop-today"
    with (floors / "best_known.csv").open(encoding="utf-8") as file:
        rows = {floors / row["plant"]: row for row in csv.DictReader(file)}
    cases = [
        Case(
            at, int(row["cells"]), int(row["max_machines"]), at / "floor.toml", float(row["travel"])
        )
        for at, row in rows.items()
    ]
    cases += [
        Case(plants / "vakharia1990", 3, 8, floors / "hall.toml"),
        Case(pumps, 4, 7, pumps / "floor.toml", today=pumps / "today.csv"),
        Case(shop, 4, 9, shop / "floor.toml", today=shop / "today.csv"),
        Case(pumps, 5, 10, pumps / "floor.toml", today=pumps / "today.csv", max_moves=6),
        Case(shop, 4, 9, shop / "floor.toml", today=shop / "today.csv", max_moves=4),
        Case(plants / "machine-shop", 4, 8),
        Case(plants / "smt2020-hvlm", 8, 140, seconds=60),
    ]
    return {case.name: case for case in cases}


def main(argv: list[str] | None = None) -> None:
    """Do the runs that the results file lacks, and print the tables of all that it then holds."""
    cases = catalogue()
    parser = argparse.ArgumentParser(prog="python -m benchmarks.floors", description=__doc__)
    add = parser.add_argument
    add("--plants", nargs="*", choices=cases, default=cases, metavar="P", help=", ".join(cases))
    add("--seeds", type=int, default=5, metavar="N")
    add("--time-limit", type=float, metavar="SECONDS", help="in place of each plant's own")
    add("--results", type=Path, metavar="FILE", help="keep runs here, and skip those that it has")
    args = parser.parse_args(argv)
    kept = args.results.read_text("utf-8") if args.results and args.results.exists() else ""
    runs = [json.loads(line) for line in kept.splitlines()]
    for name in args.plants:
        case = cases[name]._replace(seconds=args.time_limit or cases[name].seconds)
        done = {run["seed"] for run in runs if run["plant"] == name}
        for seed in sorted(set(range(args.seeds)) - done):
            runs.append(measure(case, seed))
            if args.results:
                with args.results.open("a", encoding="utf-8") as file:
                    print(json.dumps(runs[-1]), file=file)
    print("\n".join(markdown(cases, runs)))


def measure(case: Case, seed: int) -> Run:
    """Return the figures of one run. The first seed's has its peer's travel too."""
    with tempfile.TemporaryDirectory() as scratch:
        out, floor = Path(scratch, "result"), case.floor or Path(scratch, "open.toml")
        if case.floor is None:
            floor.touch()
        options = {"cells": case.cells, "max-machines": case.max_machines, "floor": floor}
        options |= {"seed": seed, "time-limit": case.seconds, "jobs": 2, "out": out}
        if case.today:
            options |= {"current": case.today, **LOAD_RULES}
        limit = [f"--max-moves={case.max_moves}"] if case.max_moves else []
        words = [f"--{name}={value}" for name, value in options.items()]
        command = [sys.executable, "-m", "cellgraph", "solve", str(case.folder), *words, *limit]
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, child.returncode, usage = os.wait4(child.pid, 0)
        if child.returncode:
            raise SystemExit(f"{' '.join(command)} failed.")
        summary = json.loads((out / "summary.json").read_bytes())
        today = [f"--today={case.today}", *limit] if limit else []
        _check("check_floor.py", [case.folder, out, floor, *today], [summary["travel"]])
        if case.floor and case.published is None:
            paths = [summary["path_travel"], summary["door_path_travel"]]
            _check("check_paths.py", [case.folder, out, floor], paths)
        layout = cg.read_layout(out)
    began = time.perf_counter()
    cg.path_travel(layout)
    path_seconds = time.perf_counter() - began
    peer = _plain_order if case.published is None else _scipy if case.max_machines == 1 else None
    return {
        "plant": case.name,
        "seed": seed,
        "machines": summary["machines"],
        "travel": summary["total_path_travel"],
        **{name: summary[name]["total_path_travel"] for name in BASELINES if name in summary},
        "seconds": summary["seconds"],
        "path_seconds": path_seconds,
        "megabytes": usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024),
        "peer": peer(layout, case.seconds) if peer and not seed and not limit else None,
    }


def _check(checker: str, arguments: list[Path | str], figures: list[float]) -> None:
    """Stop unless a checker prints these figures."""
    command = [sys.executable, SHARED / "tools" / checker, *arguments]
    verdict = subprocess.check_output(command, text=True)
    found = [float(number) for number in re.findall(r"\d+\.\d+", verdict)]
    if not np.allclose(found, figures, rtol=1e-9, atol=1e-3):
        raise SystemExit(f"{checker} has {found}, and summary.json {figures}.")


def _scipy(layout: nx.DiGraph, seconds: float) -> float:
    """Return the least travel of `quadratic_assignment`, restarted at random for so long."""
    flows, names = cg.machine_flow_matrix(layout)
    places = np.array([[layout.nodes[name][axis] for axis in "xy"] for name in names])
    distances = np.abs(places[:, None] - places).sum(axis=2)
    options = {"P0": "randomized", "rng": np.random.default_rng(0)}
    least, deadline = math.inf, time.monotonic() + seconds
    while time.monotonic() < deadline:
        least = min(least, quadratic_assignment(flows.toarray(), distances, options=options).fun)
    return float(least)


def _plain_order(layout: nx.DiGraph, _seconds: float) -> float | None:
    """Return the path travel with the cells packed in their order, and machines in the table's.

    Where that does not fit the hall, it is the first packing that does. Travel plays no part.
    """
    from cellgraph.search.floor.packing import first_plan
    from cellgraph.search.floor.problem import FloorProblem

    problem = FloorProblem(layout, stored_floor(layout), load_ranges(layout), {})
    plan = first_plan(problem.with_room_for_trips())
    for machine, x, y, rotation in plan.positions():
        layout.nodes[machine].update(x=x, y=y, rotation=rotation)
    cg.check_layout(layout)
    return TravelFacts(layout).total_path_travel


def markdown(cases: dict[str, Case], runs: list[Run]) -> Iterator[str]:
    """Yield the lines of two tables: the published instances, and the real plants."""
    published = ["instance", "machines", "published", "median", "gap", "worst gap", "SciPy's gap"]
    real = ["plant", "machines", "limit", "median", "seeds differ by", "plain order"]
    real += ["today", "rearranged", "memory"]
    real.append("finding paths")
    for headings in (published, real):
        yield from ("", _row(headings), "|---|" + "--:|" * (len(headings) - 1))
        for name, case in cases.items():
            own = [run for run in runs if run["plant"] == name]
            if own and (case.published is None) == (headings is real):
                yield _row([name, amount(own[0]["machines"]), *_figures(case, own)])


def _figures(case: Case, runs: list[Run]) -> list[str]:
    travels = [run["travel"] for run in runs]
    peer = next((run["peer"] for run in runs if run["peer"]), None)
    if best := case.published:
        found = median(travels), max(travels), peer
        gaps = [f"{each / best - 1:.2%}" if each else "" for each in found]
        return [amount(best, 7), amount(median(travels), 7), *gaps]
    return [
        f"{amount(case.seconds)} s",
        amount(median(travels)),
        f"{max(travels) / min(travels) - 1:.1%}",
        amount(peer) if peer else "",
        *(
            amount(median(run[name] for run in runs)) if name in runs[0] else ""
            for name in BASELINES
        ),
        f"{max(run['megabytes'] for run in runs):.0f} MB",
        f"{max(run['path_seconds'] for run in runs):.2f} s",
    ]


def _row(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    main()
