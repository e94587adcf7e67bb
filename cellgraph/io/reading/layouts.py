"""Reading a saved layout."""

import warnings
from pathlib import Path

import networkx as nx

from cellgraph.errors import CellgraphError, InputError, OutputWarning
from cellgraph.files import StrPath
from cellgraph.io.attributes import check_settings, from_plain, saved_faults
from cellgraph.io.graph_formats import FLOOR_FILE, FORMATS, LAYOUT_FILE, GraphFormat, format_of
from cellgraph.model.formats import FORMAT_VERSION
from cellgraph.model.validation import is_count, validate
from cellgraph.results.comparison import Comparison
from cellgraph.results.folders.manifest import Manifest, warn_if_incomplete

_WRITE_AGAIN = f"Write it again, or use the {LAYOUT_FILE} of a result folder."


def read_layout(path: StrPath) -> nx.DiGraph:
    """Read a layout from a result folder, a file of `write_layout`, or a table.

    A table of `machine_type, cell`, such as an edited `layout.xlsx`, tells only where the machines
    stand, and so does an exported machine graph. For those the graph has machine nodes alone, and
    `evaluate` finds the best allocation.

    Parameters
    ----------
    path : str or path
        A result folder, an exported graph, or a CSV file or workbook.

    Returns
    -------
    networkx.DiGraph
        The layout as it was written, or its machines alone.

    Raises
    ------
    InputError
        The file cannot be read, is damaged, or is from a newer release.

    Examples
    --------
    >>> cg.write_layout(layout, "layout.gexf")
    >>> cg.intercell_flow(read_layout("layout.gexf"))
    10.0
    """
    path = Path(path)
    warn_if_incomplete(path)
    if path.is_dir() and (path / LAYOUT_FILE).exists():
        _warn_if_positions_are_edited(path)
        path /= LAYOUT_FILE
    if path.is_dir() or path.suffix.lower() not in FORMATS:
        from cellgraph.io.reading.placement import read_placement

        return read_placement(path, str(path))
    file_format = format_of(path)
    G = _decode(path, file_format)
    _check_version(path, G.graph.pop("format_version", FORMAT_VERSION))
    content = G.graph.pop("format_content", "layout")
    if content == "cells":
        raise InputError(
            f"{path}: this is a cell graph, which does not say where each machine stands. "
            "Open it with NetworkX, or export the whole layout."
        )
    if not any(kind == "machine" for _, kind in G.nodes(data="kind")):
        raise InputError(f"{path}: there are no machines in it, so it is no layout. {_WRITE_AGAIN}")
    from_plain(G, file_format.reserved)
    if content == "machines":
        G.clear_edges()
    faults = _damage(G)
    if faults:
        raise InputError(*(f"{path} is damaged. {fault}" for fault in faults))
    return G


def _warn_if_positions_are_edited(folder: Path) -> None:
    if (folder / FLOOR_FILE).exists() and Manifest.of(folder).is_edited(FLOOR_FILE):
        warnings.warn(
            f"{folder / FLOOR_FILE} has been edited, but a folder is read from its {LAYOUT_FILE}. "
            "To use the edits, give that table to evaluate --layout.",
            OutputWarning,
            stacklevel=3,
        )


def _decode(path: Path, file_format: GraphFormat) -> nx.DiGraph:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}). Check the path.") from error
    try:
        return file_format.decode(content)
    except Exception as error:  # On a damaged file NetworkX's readers raise almost anything.
        detail = f"it lacks {error}" if isinstance(error, KeyError) else str(error)[:200]
        raise InputError(
            f"{path} is damaged, or is not {file_format.name} ({detail}). {_WRITE_AGAIN}"
        ) from error


def _check_version(path: Path, version: int) -> None:
    if not is_count(version):
        raise InputError(f"{path} is damaged: its format version is {version!r}. {_WRITE_AGAIN}")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this cellgraph reads up to version "
            f"{FORMAT_VERSION}. Upgrade cellgraph to open it."
        )


def _damage(G: nx.DiGraph) -> list[str]:
    try:
        validate(G)
        faults = [f"{fault} {_WRITE_AGAIN}" for fault in saved_faults(G)]
        if not faults:
            check_settings(G)
            for baseline in Comparison(G).baselines.values():
                validate(baseline.layout)
                check_settings(baseline.layout)
    except CellgraphError as error:
        return error.faults
    except (TypeError, ValueError, OverflowError, KeyError, AttributeError) as error:
        return [f"A setting or attribute cannot be read ({error}). {_WRITE_AGAIN}"]
    return faults
