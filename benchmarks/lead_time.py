"""The speed of the simulation beside SimPy, and the objective of lead time beside least flow."""

import argparse
import random
import subprocess
import sys
import time
from collections.abc import Generator
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import Any

import cellgraph as cg
from benchmarks.plants import SHARED
from benchmarks.tables import table
from cellgraph.model.wording import option_words
from cellgraph.simulation.lead_times import Simulation
from cellgraph.simulation.network import Network

# Each plant's limits, its conditions, and the batches in each of the checker's runs.
CASES: dict[str, tuple[int, int, dict[str, float], int]] = {
    "pump-works": (4, 7, {"move_time": 240, "transfer_batch": 1}, 50_000),
    "machine-shop": (4, 8, {"move_time": 240}, 10_000),
    "mimac-fab4": (6, 11, {"move_time": 30}, 2_000),
}
RESERVE = cg.Rules(max_load=0.85, balance=0.1)
SIMPY_OPERATIONS, OWN_OPERATIONS = 200_000, 2_000_000


def by_simpy(network: Network, move_time: float, batches: int) -> float:
    """Return the mean lead time of the same network, with random releases and a cv of 0.5."""
    import simpy

    clock, rng, times = simpy.Environment(), random.Random(0), []
    pools = [simpy.Resource(clock, machines) for machines in network.pools.values()]
    visits, links = network.visits.tolist(), network.links.tolist()
    end = batches / sum(route.rate for route in network.routes)

    def onward(visit: tuple[Any, ...]) -> tuple[tuple[Any, ...], bool, float, float]:
        draw, (_, first, stop, *_) = rng.random(), visit
        link = next((each for each in links[first:stop] if each[2] > draw), links[stop - 1])
        return visits[link[0]], link[1], link[3], rng.gammavariate(4, 0.25)

    def batch(entry: int) -> Generator[Any, Any, None]:
        released, (visit, _, _, factor) = clock.now, onward(visits[entry])
        while True:
            pool, first, stop, setup, run = visit
            yield (turn := pools[pool].request())
            work = clock.timeout(duration := factor * (setup + run))
            work.callbacks.append(lambda _, pool=pools[pool], turn=turn: pool.release(turn))
            if first == stop:
                times.append(clock.now + duration - released)
                return
            run *= factor
            visit, is_move, overlap, factor = onward(visit)
            early = overlap * min(run, factor * visit[4])
            yield clock.timeout(duration + is_move * move_time - early)

    def source(entry: int, rate: float) -> Generator[Any, Any, None]:
        while clock.now + (gap := rng.expovariate(rate)) < end:
            yield clock.timeout(gap)
            clock.process(batch(entry))

    for entry, route in zip(network.entries, network.routes, strict=True):
        clock.process(source(entry, route.rate))
    clock.run()
    return fmean(times)


def by_checker(name: str, result: cg.Result, conditions: dict[str, float], batches: int) -> str:
    """Return the lead time that the independent checker gives, with its interval."""
    with TemporaryDirectory() as folder:
        cg.write_result(result, folder)
        command = [
            sys.executable,
            SHARED / "tools" / "check_lead_time.py",
            SHARED / "plants" / name,
        ]
        flags = option_words(conditions | {"batches": batches})
        said = subprocess.run(
            [*command, folder, *flags], capture_output=True, text=True, check=True
        )
    mean, _, half_width = said.stdout.split()[2:]
    return f"{float(mean):,.0f} ± {float(half_width):.0f}"


def speeds(result: cg.Result, conditions: dict[str, float]) -> dict[str, str]:
    """Return the operations in a second of processor time, ours and SimPy's."""
    network = Simulation(result.layout, conditions.get("transfer_batch")).network
    steps = network.rates.sum() / sum(route.rate for route in network.routes)
    began = time.process_time()
    cg.lead_times(result, batches=int(OWN_OPERATIONS / steps))
    own, began = OWN_OPERATIONS / (time.process_time() - began), time.process_time()
    by_simpy(network, conditions["move_time"], int(SIMPY_OPERATIONS / steps))
    other = SIMPY_OPERATIONS / (time.process_time() - began)
    return {"million operations a second": f"{own / 1e6:.1f}", "times SimPy": f"{own / other:.0f}"}


def measure(name: str, seeds: int, time_limit: float) -> dict[str, str]:
    """Return a plant's row."""
    cells, size, conditions, batches = CASES[name]
    plant = cg.read_plant([SHARED / "plants" / name / f for f in ("routings.csv", "machines.csv")])
    settings: dict[str, Any] = {"cells": cells, "max_machines": size, "time_limit": time_limit}
    for_flow = cg.solve(plant, **settings, conditions=conditions, rules=RESERVE)
    results = [
        cg.solve(plant, **settings, conditions=conditions, objective="lead-time", seed=seed)
        for seed in range(seeds)
    ]
    checked = [by_checker(name, result, conditions, batches) for result in results]
    own = cg.lead_times(results[0])
    return {
        "plant": f"{name}, {cells} x {size}",
        "conditions": f"`{' '.join(option_words(conditions))}`",
        "least flow": by_checker(name, for_flow, conditions, batches),
        "least lead time, by seed": ", ".join(checked),
        "our figure for the first": f"{own.mean:,.0f} ± {own.half_width:.0f}",
        **speeds(results[0], conditions),
    }


def main(argv: list[str] | None = None) -> None:
    """Print a Markdown table. It needs the reference plants and their checker."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.lead_time", description=__doc__)
    parser.add_argument("--plants", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--seeds", type=int, default=3, metavar="N")
    parser.add_argument("--time-limit", type=float, default=10, metavar="SECONDS")
    args = parser.parse_args(argv)
    if not (SHARED / "plants").is_dir():
        parser.error(f"the reference plants are not in {SHARED}")
    print(*table([measure(name, args.seeds, args.time_limit) for name in args.plants]), sep="\n")


if __name__ == "__main__":
    main()
