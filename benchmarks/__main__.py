"""Set the default search beside its peers, and print the results as Markdown tables."""

import argparse
import json
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from importlib.util import find_spec
from pathlib import Path

from benchmarks.methods import Run, measure
from benchmarks.plants import METHODS, Entry, catalogue
from benchmarks.tables import markdown
from cellgraph.queries.flow import FLOW_MODELS

PEER_PACKAGES = {"kahip": "kahip", "scip": "pyscipopt"}


def main(argv: list[str] | None = None) -> None:
    """Do the runs that the results file lacks, and print the tables of all that it then holds."""
    entries = catalogue()
    parser = _parser(list(entries))
    args = parser.parse_args(argv)
    runs = _read_runs(args.results)
    done = {run.settings for run in runs}
    planned = [run for name in args.plants for run in _planned(entries[name], args)]
    pending = [run for run in planned if run.settings not in done]
    for method in PEER_PACKAGES.keys() & {run.method for run in pending}:
        if find_spec(PEER_PACKAGES[method]) is None:
            parser.error(f'{method} is missing: pip install ".[benchmark]", or choose --methods')
    try:
        for number, run in enumerate(pending, 1):
            print(f"{number} of {len(pending)}:", *run.settings, file=sys.stderr)
            runs.append(_in_own_process(entries[run.plant], run))
            if args.results:
                with args.results.open("a", encoding="utf-8") as file:
                    print(json.dumps(asdict(runs[-1])), file=file)
    finally:
        print(markdown(entries, runs))


def _parser(plants: list[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("--plants", nargs="*", choices=plants, default=plants, metavar="P", help=", ".join(plants))
    add("--methods", nargs="+", choices=METHODS, metavar="M", help=", ".join(METHODS))
    add("--flow-model", choices=FLOW_MODELS, default="proportional")
    add("--seeds", type=int, metavar="N", help="runs of the default search; a peer runs once")
    add("--time-limit", type=float, metavar="SECONDS", help="in place of each plant's own")
    add("--results", type=Path, metavar="FILE", help="keep runs here, and skip those that it has")
    return parser


def _read_runs(path: Path | None) -> list[Run]:
    lines = path.read_text(encoding="utf-8").splitlines() if path and path.exists() else []
    return [Run(**json.loads(line)) for line in lines]


def _planned(entry: Entry, args: argparse.Namespace) -> Iterator[Run]:
    effort = entry.effort
    for method in args.methods or effort.methods:
        for seed in range(args.seeds or effort.seeds if method == "fast" else 1):
            yield Run(entry.name, method, args.flow_model, seed, args.time_limit or effort.seconds)


def _in_own_process(entry: Entry, run: Run) -> Run:
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as process:
        return process.submit(measure, entry, run).result()


if __name__ == "__main__":
    main()
