"""Time the reading of a large production log: `python -m benchmarks.reading`."""

import argparse
import csv
import datetime as dt
import random
import resource
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import cellgraph as cg

MACHINES, PRODUCTS, STEPS = 200, 2000, 8
STAMPS = {"ISO": "%Y-%m-%dT%H:%M:%SZ", "day first": "%d/%m/%Y %H:%M:%S"}
# Each log's form of time, and whether orders keep to their product's route. If none does, no
# orders merge, and nearly every booking becomes an operation.
LOGS = (("ISO", True), ("day first", True), ("day first", False))


def bookings(count: int, stamp: str, keep_routes: bool) -> Iterator[list[object]]:
    """Yield a header and bookings, the same at every call."""
    rng = random.Random(0)
    machines = [f"Machine {number} - Cell {chr(65 + number % 20)}" for number in range(MACHINES)]
    routes = [rng.choices(machines, k=STEPS) for _ in range(PRODUCTS)]
    yield ["Order", "Product", "Machine", "Start", "End", "Quantity"]
    for order in range(count // STEPS):
        product, quantity = rng.randrange(PRODUCTS), rng.randint(1, 500)
        end = dt.datetime(2025, 1, 1) + dt.timedelta(seconds=rng.randrange(365 * 86_400))
        route = routes[product] if keep_routes else rng.choices(machines, k=STEPS)
        for machine in route:
            start = end + dt.timedelta(seconds=rng.randint(60, 7200))
            end = start + dt.timedelta(seconds=rng.randint(60, 3600))
            times = start.strftime(stamp), end.strftime(stamp)
            yield [f"WO{order:06}", f"P-{product:04}", machine, *times, quantity]


def _read(path: Path) -> tuple[float, int, float]:
    start = time.perf_counter()
    plant = cg.read_plant(path)
    seconds, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, len(cg.operations(plant)), peak / (1e6 if sys.platform == "darwin" else 1e3)


def main(argv: list[str] | None = None) -> None:
    """Read each log in a process of its own, and print a Markdown table."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.reading", description=__doc__)
    parser.add_argument("--bookings", type=int, default=1_000_000, metavar="N")
    count = parser.parse_args(argv).bookings
    print("| Bookings | Times | Routes | Operations | Seconds | MB |\n|--:|---|---|--:|--:|--:|")
    for form, keep_routes in LOGS:
        with TemporaryDirectory() as folder, ProcessPoolExecutor(1) as process:
            path = Path(folder, "log.csv")
            with path.open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows(bookings(count, STAMPS[form], keep_routes))
            seconds, operations, memory = process.submit(_read, path).result()
        routes = "one for each product" if keep_routes else "one for each order"
        print(f"| {count:,} | {form} | {routes} | {operations:,} | {seconds:.1f} | {memory:,.0f} |")


if __name__ == "__main__":
    main()
