"""The part-by-machine matrix in block order, and the matrix of flow between cells."""

from collections import Counter, defaultdict
from typing import NamedTuple

from cellgraph.queries.families import incidence
from cellgraph.queries.titles import type_title
from cellgraph.results.palette import WHITE, cell_color, mix
from cellgraph.viz import style
from cellgraph.viz.diagrams.model import Box
from cellgraph.viz.scene import Scene
from cellgraph.viz.text import shorten, text_width

# In pixels. A row or column narrower than NAMED has no room for its name.
WIDTH, HEIGHT, SCREEN = 940, 1100, 640
ROOMY, NAMED, LONGEST_NAME = 21, 12, 160
MOST_CELLS = 30


class Block(NamedTuple):
    """A cell's machines against its family of parts, and an SVG path of the ones there."""

    title: str
    color: str
    ink: str
    box: Box
    marks: str


class BlockMatrix(NamedTuple):
    """The matrix as shapes. Names come with the middle of their row or column."""

    size: Box
    blocks: list[Block]
    exceptions: str
    machine_names: list[tuple[float, str]]
    part_names: list[tuple[float, str]]
    name_width: float
    name_height: float
    title_width: float


def block_matrix(scene: Scene, parts: list[str]) -> BlockMatrix | None:
    """Return the matrix of these parts: a row for each machine type in each cell."""
    every = incidence(scene)
    used = {part: every[part] for part in parts if part in every}
    if not used:
        return None
    visitors = Counter(pool for pools in used.values() for pool in pools)
    pools = [(name, cell) for name, cell in scene.pools if cell is not None]
    pools.sort(key=lambda pool: (pool[1], -visitors[pool]))
    row_of = {pool: row for row, pool in enumerate(pools)}
    # Within a family, parts that use the same machines stand together.
    at_home = {p: sorted(row_of[k] for k in used[p] if k[1] == scene.homes[p]) for p in used}
    parts = sorted(used, key=lambda part: (scene.homes[part], [*at_home[part], len(pools)]))
    down, widest = min(ROOMY, max(SCREEN / len(pools), NAMED)), ROOMY
    if down * len(pools) > HEIGHT:
        # With no names to read, the blocks are best seen all on one screen.
        down, widest = min(max(SCREEN, NAMED * len(scene.members)), HEIGHT) / len(pools), 4 * ROOMY
    across = min(widest, WIDTH / len(parts))

    marks = defaultdict(list)
    for column, part in enumerate(parts):
        for pool in sorted(used[part]):
            spot = Box(column * across, row_of[pool] * down, across, down)
            inside = pool[1] == scene.homes[part]
            marks[pool[1] if inside else None].append(_mark(spot, inside))
    blocks, left, top = [], 0.0, 0.0
    family_size, rows = Counter(map(scene.homes.get, parts)), Counter(cell for _, cell in pools)
    for cell, title in scene.titles.items():
        box = Box(left, top, family_size[cell] * across, rows[cell] * down)
        color, ink = cell_color(cell), mix(cell_color(cell), style.INK, 0.4)
        blocks.append(Block(_short(title), color, ink, box, "".join(marks[cell])))
        left, top = box.right, box.bottom
    machine_names = _names([type_title(name) for name, _ in pools], down)
    part_names = _names(parts, across)
    return BlockMatrix(
        Box(0, 0, left, top),
        blocks,
        "".join(marks[None]),
        machine_names,
        part_names,
        _room([name for _, name in machine_names]),
        _room([name for _, name in part_names]),
        _room([block.title for block in blocks]) + 16,
    )


def _mark(spot: Box, inside: bool) -> str:
    """Return a square for a one in a block. One outside is a diamond, where there is room."""
    (x, y), width, height = spot.centre, max(0.72 * spot.width, 0.8), 0.72 * spot.height
    if inside or min(spot.width, spot.height) < NAMED / 2:
        return f"M{x - width / 2:.1f} {y - height / 2:.1f}h{width:.1f}v{height:.1f}h-{width:.1f}z"
    a, b = f"{0.45 * spot.width:.1f}", f"{0.45 * spot.height:.1f}"
    return f"M{x:.1f} {y:.1f}m0-{b}l{a} {b}-{a} {b}-{a}-{b}z"


def _names(names: list[str], pitch: float) -> list[tuple[float, str]]:
    if pitch < NAMED:
        return []
    return [(round((n + 0.5) * pitch, 1), _short(name)) for n, name in enumerate(names)]


def _short(name: str) -> str:
    return shorten(name, NAMED, LONGEST_NAME)


def _room(names: list[str]) -> float:
    return round(max((text_width(name, NAMED) for name in names), default=0.0) + 12)


def flow_matrix(scene: Scene) -> dict[int, dict[int, tuple[float, str]]]:
    """Return `{from cell: {to cell: (flow, shade)}}`, or nothing if it is empty or too large."""
    between = scene.cell_flows
    if not 1 < len(scene.members) <= MOST_CELLS or not any(between.values()):
        return {}
    most = max((flow for (a, b), flow in between.items() if a != b), default=0.0)

    def entry(source: int, target: int) -> tuple[float, str]:
        flow = between.get((source, target), 0.0)
        strength = 0.55 * flow / most if most else 0.0
        return flow, style.TRACK if source == target else mix(WHITE, style.CROSSING, strength)

    return {a: {b: entry(a, b) for b in scene.members} for a in scene.members}
