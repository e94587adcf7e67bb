"""The plants of the benchmark, with their limits, time limits and best known results."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import networkx as nx

import cellgraph as cg
from benchmarks.hidden_cells import HiddenCells, generate
from benchmarks.shapes import SHAPES, make_plant
from cellgraph.queries.flow import FLOW_MODELS

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"

PEERS = ("paper", "kahip", "scip")
METHODS = ("fast", *PEERS, "speed")


@dataclass(frozen=True)
class Effort:
    """What a plant gets by default, chosen so that the whole run takes about half an hour."""

    seconds: float = 30
    seeds: int = 3
    methods: tuple[str, ...] = METHODS


_QUICK = Effort(seconds=2, seeds=10, methods=("fast", *PEERS))
_REFERENCE_EFFORT = {
    "xambre2003": _QUICK,
    "vakharia1990": _QUICK,
    "tiny": _QUICK,
    "large": Effort(seconds=60, seeds=1, methods=("fast", "paper", "kahip", "speed")),
    "huge": Effort(seconds=300, seeds=1, methods=("fast", "kahip")),
}
_SHAPE_EFFORT = Effort(seconds=5, methods=("fast", *PEERS))


# With the least intercell flow that is known, in the proportional model and in the routed.
GENERATED = {
    "tiny": (HiddenCells(3, 5, types=8, parts=9, stray=0.12, seed=1), 5.246, 5.0),
    "small": (HiddenCells(5, 8, types=21, parts=20, stray=0.12, seed=2), 518.999, 479.854),
    "medium": (HiddenCells(8, 10, types=30, parts=200, stray=0.1, seed=3), 3449.628, 3420.972),
    "clean": (HiddenCells(10, 10, types=40, parts=300, stray=0, seed=4), 0, 0),
    "large": (HiddenCells(25, 12, types=90, parts=2000, stray=0.08, seed=5), 54899.495, 54882.838),
    "huge": (HiddenCells(80, 15, types=300, parts=20000, stray=0.08, seed=6), 647032, None),
}
# Cuts that our own runs have reached, where the reference set lists a higher one or none. The first
# is known to the nearest ten.
OWN_BEST = {"smt2020-hvlm": {"proportional": 13540, "routed": 13251}, "fab": {"proportional": 9293}}


@dataclass(frozen=True)
class Entry:
    """A plant of the benchmark. It is read from `folder`, or else generated."""

    name: str
    cells: int
    max_machines: int
    effort: Effort
    best_known: dict[str, float] = field(default_factory=dict)  # by flow model
    folder: Path | None = None

    def plant(self) -> nx.DiGraph:
        """Read or generate the plant."""
        if self.folder:
            return cg.read_plant(self.folder)
        if self.name in GENERATED:
            return generate(GENERATED[self.name][0])
        return make_plant(SHAPES[self.name])


def catalogue() -> dict[str, Entry]:
    """Return the paper's example, the reference plants if they are at hand, and the generated."""
    paper = ROOT / "examples" / "xambre2003"
    entries = [_entry("xambre2003", 3, 4, (235.758, 75.620), paper)]
    for row in reference_rows("best_known.csv"):
        name, limits = row["plant"], (int(row["cells"]), int(row["max_machines"]))
        if name not in ("xambre2003", *GENERATED):
            best = [float(row[model]) if row[model] else None for model in FLOW_MODELS]
            entries.append(_entry(name, *limits, best, SHARED / "plants" / name))
    entries += [_entry(name, s.cells, s.size, best) for name, (s, *best) in GENERATED.items()]
    entries += [Entry(name, s.cells, s.max_machines, _SHAPE_EFFORT) for name, s in SHAPES.items()]
    for entry in entries:
        for model, cut in OWN_BEST.get(entry.name, {}).items():
            entry.best_known[model] = min(cut, entry.best_known.get(model, cut))
    return {entry.name: entry for entry in entries}


def reference_rows(file: str) -> list[dict[str, str]]:
    """Return the rows of a table of reference results; none if it is not at hand."""
    table = SHARED / "plants" / file
    return list(csv.DictReader(table.read_text("utf-8").splitlines())) if table.exists() else []


def _entry(
    name: str, cells: int, size: int, best: Sequence[float | None], folder: Path | None = None
) -> Entry:
    known = {model: cut for model, cut in zip(FLOW_MODELS, best, strict=True) if cut is not None}
    return Entry(name, cells, size, _REFERENCE_EFFORT.get(name, Effort()), known, folder)
