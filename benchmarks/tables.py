"""The benchmark's results as Markdown tables."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median

from benchmarks.methods import Run
from benchmarks.plants import PEERS, Entry
from cellgraph.results.result import meets_bound

PEER_NAMES = {"paper": "paper", "kahip": "paper + KaHIP", "scip": "SCIP"}


@dataclass
class Contest:
    """The runs on one plant, in one flow model and with one time limit."""

    entry: Entry
    runs: list[Run]

    def of(self, method: str) -> list[Run]:
        """Return the runs of one method."""
        return [run for run in self.runs if run.method == method]

    @property
    def best_known(self) -> float:
        """The reference figure or, for a plant that has none, the least cut of these runs."""
        least = min((run.cut for run in self.runs if run.cut is not None), default=math.nan)
        return self.entry.best_known.get(self.runs[0].flow_model, least)


def markdown(entries: dict[str, Entry], runs: list[Run]) -> str:
    """Return the tables of each flow model."""
    groups: dict[str, dict[tuple[str, float], list[Run]]] = defaultdict(lambda: defaultdict(list))
    known = [run for run in runs if run.plant in entries]
    for run in sorted(known, key=lambda run: list(entries).index(run.plant)):
        groups[run.flow_model][run.plant, run.time_limit].append(run)
    tables = []
    for flow_model, by_plant in sorted(groups.items()):
        contests = [Contest(entries[name], group) for (name, _), group in by_plant.items()]
        for title, row in (("Quality", _quality), ("Peers", _peers), ("Speed", _speed)):
            if rows := [cells for cells in map(row, contests) if cells]:
                tables.append("\n".join([f"### {title}, {flow_model} model", "", *table(rows)]))
    return "\n\n".join(tables)


def _quality(contest: Contest) -> dict[str, str]:
    entry, runs, best = contest.entry, contest.of("fast"), contest.best_known
    cuts = [run.cut for run in runs if run.cut is not None]
    if not cuts:
        return {}
    return {
        "plant": entry.name,
        "cells x size": f"{entry.cells} x {entry.max_machines}",
        "limit": f"{runs[0].time_limit:g} s",
        "seeds": str(len(cuts)),
        "median cut": flow_text(median(cuts)),
        "best known": flow_text(best) + ("" if runs[0].flow_model in entry.best_known else "*"),
        "gap: best": gap_text(min(cuts), best),
        "median": gap_text(median(cuts), best),
        "worst": gap_text(max(cuts), best),
        "lower bound": flow_text(max(run.lower_bound for run in runs)),
        "peak memory": f"{max(run.peak_megabytes for run in runs):,.0f} MB",
    }


def _peers(contest: Contest) -> dict[str, str]:
    ours = contest.of("fast")
    cuts = [run.cut for run in ours if run.cut is not None]
    if not any(map(contest.of, PEERS)):
        return {}
    row = {"plant": contest.entry.name, "our cut": flow_text(median(cuts)) if cuts else ""}
    for method, name in PEER_NAMES.items():
        result, reached = "not run", ""
        for peer in contest.of(method)[:1]:
            result = "none found"
            if peer.cut is not None:
                result = f"{flow_text(peer.cut)} in {peer.seconds:.1f} s"
                reached = _time_to_reach(peer.cut, ours)
        row |= {name: result, f"time to match {name}": reached}
    return row


def _time_to_reach(cut: float, ours: list[Run]) -> str:
    if not ours:
        return ""
    seconds = median(
        min((at for at, found in run.trace if meets_bound(found, cut)), default=math.inf)
        for run in ours
    )
    return "never" if math.isinf(seconds) else f"{seconds:.2f} s"


def _speed(contest: Contest) -> dict[str, str]:
    if not any(run.moves_per_second for run in contest.of("speed")):
        return {}
    one, two = contest.of("speed")[0].moves_per_second
    return {
        "plant": contest.entry.name,
        "million moves a second, one core": f"{one / 1e6:.2f}",
        "two cores": f"{two / 1e6:.2f}",
        "speed-up": f"{two / one:.2f}" if one else "",
    }


def table(rows: list[dict[str, str]]) -> Iterator[str]:
    """Yield the lines of a Markdown table."""
    yield f"| {' | '.join(rows[0])} |"
    yield "|---|" + "--:|" * (len(rows[0]) - 1)
    for row in rows:
        yield f"| {' | '.join(row.values())} |"


def flow_text(flow: float) -> str:
    return f"{flow:,.0f}" if flow >= 1000 else f"{round(flow, 3):g}"


def gap_text(cut: float, best: float) -> str:
    # Reference figures are rounded to three decimals.
    if abs(cut - best) < 1e-3:
        return "0%"
    return f"{cut / best - 1:+.1%}" if best else f"+{flow_text(cut)}"
