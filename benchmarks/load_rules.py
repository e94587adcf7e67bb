"""The default search under load rules and with alternative machines."""

import argparse
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import networkx as nx

import cellgraph as cg
from benchmarks.plants import SHARED, catalogue, reference_rows
from benchmarks.tables import flow_text, gap_text, table

RESERVE = {"max_load": 0.85, "balance": 0.1}
# The plants that are also run with that reserve, with the optimum where `--method exact` proved it.
WITH_RESERVE = {
    "xambre2003": None,
    "machine-shop": 184.561,
    "mimac-fab4": 1442.971,
    "smt2020-hvlm": None,
    "large": None,
}
# Cuts of our own that are below the reference set's, by plant, cells and flow model.
OWN_BEST = {
    ("smt2020-hvlm", 8, "proportional"): 16253,
    ("flexible-mk04", 3, "proportional"): 23.388,
    ("flexible-mk10", 3, "proportional"): 68.097,
    ("flexible-mk10", 3, "routed"): 66.143,
}
SECONDS = {"smt2020-hvlm": 30, "large": 60}
USUAL_SECONDS = 10


class Case(NamedTuple):
    """A plant, the arguments of `solve`, and the best that is known."""

    name: str
    settings: dict[str, Any]
    best_known: float | None
    proven: bool

    def plant(self) -> nx.DiGraph:
        """Read or generate the plant."""
        entry = catalogue().get(self.name)
        return entry.plant() if entry else cg.read_plant(SHARED / "plants" / self.name)


def cases() -> Iterator[Case]:
    """Yield the reference cases, if they are at hand, then the plants with a reserve."""
    for row in reference_rows("with_rules.csv"):
        settings = {
            "cells": int(row["cells"]),
            "max_machines": int(row["max_machines"]),
            "flow_model": row["flow_model"],
            "rules": {key: float(row[key]) for key in RESERVE if row[key]},
        }
        own = OWN_BEST.get((row["plant"], settings["cells"], row["flow_model"]), math.inf)
        best = min(float(row["intercell_flow"]), own)
        yield Case(row["plant"], settings, best, row["proven"] == "yes")
    for name, entry in catalogue().items():
        if name in WITH_RESERVE:
            limits = {"cells": entry.cells, "max_machines": entry.max_machines}
            settings = limits | {"flow_model": "proportional", "rules": RESERVE}
            yield Case(name, settings, WITH_RESERVE[name], WITH_RESERVE[name] is not None)


def measure(case: Case, seeds: int, keep: Path | None) -> dict[str, str]:
    """Return the case's row of the table."""
    plant, seconds, cuts = case.plant(), SECONDS.get(case.name, USUAL_SECONDS), []
    for seed in range(seeds):
        result = cg.solve(plant, seed=seed, time_limit=seconds, jobs=2, **case.settings)
        cuts.append(result.intercell_flow)
        if keep:
            cg.write_result(result, keep / str(seed))
    settings, best = case.settings, case.best_known
    return {
        "plant": case.name,
        "cells x size": f"{settings['cells']} x {settings['max_machines']}",
        "model": settings["flow_model"],
        **{key: str(settings["rules"].get(key, "")) for key in RESERVE},
        "limit": f"{seconds} s",
        "seeds": str(seeds),
        "median cut": flow_text(median(cuts)),
        "best known": "" if best is None else flow_text(best) + ", optimal" * case.proven,
        "worst gap": "" if best is None else gap_text(max(cuts), best),
    }


def main() -> None:
    """Run the cases, and print their table."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.load_rules", description=__doc__)
    parser.add_argument("--rows", nargs="+", type=int, metavar="N", help="only these, from 1")
    parser.add_argument("--seeds", type=int, default=3, metavar="N")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="write results to DIR/ROW/SEED")
    args, rows = parser.parse_args(), []
    for number, case in enumerate(cases(), 1):
        if not args.rows or number in args.rows:
            print(number, case.name, file=sys.stderr)
            rows.append(measure(case, args.seeds, args.keep and args.keep / str(number)))
    print("\n".join(table(rows)))


if __name__ == "__main__":
    main()
