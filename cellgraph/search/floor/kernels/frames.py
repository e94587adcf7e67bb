"""Between a cell's own frame and the hall's."""

from cellgraph.search.jit import inlined
from cellgraph.search.kernels.records import Records


@inlined
def in_hall(cell: Records, along: float, across: float) -> tuple[float, float]:
    """Return the x and y of a point in the cell's frame."""
    along, across = along * cell.along_sign, across * cell.across_sign
    if cell.is_turned:
        return cell.x + across, cell.y + along
    return cell.x + along, cell.y + across


@inlined
def in_cell(cell: Records, x: float, y: float) -> tuple[float, float]:
    """Return how far along and across the cell's frame a point of the hall is."""
    if cell.is_turned:
        return (y - cell.y) * cell.along_sign, (x - cell.x) * cell.across_sign
    return (x - cell.x) * cell.along_sign, (y - cell.y) * cell.across_sign


@inlined
def translate(cell: Records, dx: float, dy: float) -> None:
    """Move a cell's frame and outline."""
    cell.x += dx
    cell.left += dx
    cell.right += dx
    cell.y += dy
    cell.bottom += dy
    cell.top += dy
