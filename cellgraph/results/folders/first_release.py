"""Recognising the folders of the first release, which have no manifest.

The names and columns here are that release's, and never change.
"""

import csv
import json
import re
import zipfile
from pathlib import Path

from cellgraph.results.folders.signatures import is_by_cellgraph

_HEADERS = {
    "cells.csv": "machine,machine_type,cell,load",
    "allocation.csv": "operation,part,step,machine,cell,share",
    "bottlenecks.csv": "machine_type,cell,units,load",
    "cell_flow.csv": "from_cell,to_cell,flow",
    "cell_loads.csv": "cell,machines,parts,load,busiest_type,busiest_load,internal_flow,flow_out,"
    "flow_in",
    "crossing_moves.csv": "part,from_step,to_step,from_machine,to_machine,from_cell,to_cell,flow,"
    "share_of_intercell_flow,cause,needs",
    "grouping.csv": "ones,exceptional_elements,voids,grouping_efficacy",
    "part_families.csv": "part,home_cell,work_at_home,moves_at_home,flow,intercell_flow",
    "purchases.csv": "machine,machine_type,cell,price,saves",
    "relocations.csv": "machine,machine_type,from_cell,to_cell",
    "shared_traffic.csv": "machine_type,cell,arriving,leaving",
    "split_operations.csv": "operation,machine,cell,share,split",
    "type_loads.csv": "machine_type,units,cells,work,load",
    "sweep.csv": "cells,max_machines,extra_machines,feasible,intercell_flow,flow_inefficiency,"
    "lower_bound,proven_optimal,cells_used,largest_cell,machines_bought,worth_a_look,folder,reason",
}
_PAIR = ("layout.json", "summary.json")
_OTHERS = ("current.json", "layout.xlsx", "cells.svg", "report.html")

# A run wrote its files within this time of each other.
_WRITING_SECONDS = 120
# XlsxWriter gives a workbook's parts this date, and no spreadsheet does.
_XLSXWRITER_DATE = (1980, 1, 31)


def files_in(folder: Path) -> dict[str, str]:
    """Return the files that the first release wrote there, each with its "result" or "sweep"."""
    owners = {}
    if any(is_by_cellgraph(folder / name) for name in _PAIR):
        owners = {name: "result" for name in _PAIR if (folder / name).is_file()}
        owners |= {name: "result" for name in (*_HEADERS, *_OTHERS) if resembles(folder / name)}
    if is_by_cellgraph(folder / "sweep.json"):
        if resembles(folder / "sweep.csv"):
            owners["sweep.csv"] = "sweep"
        report = folder / "report.html"
        if resembles(report) and b": sweep</title>" in report.read_bytes():
            owners[report.name] = "sweep"
    elif "sweep.csv" in owners:
        del owners["sweep.csv"]
    return owners


def resembles(path: Path) -> bool:
    """Tell whether a file is, or began as, cellgraph's file of that name."""
    if path.suffix != ".csv":
        return is_by_cellgraph(path)
    columns = set(re.split(r"[,;\t]", _header(path).replace('"', "")))
    return columns.issuperset(_HEADERS[path.name].split(",")) if path.name in _HEADERS else True


def is_untouched(path: Path) -> bool:
    """Tell whether one of `files_in` shows no sign of having been edited."""
    try:
        return resembles(path) and not _is_later(path) and _is_as_written(path)
    except (OSError, ValueError, KeyError, TypeError, csv.Error):
        return False


def _header(path: Path) -> str:
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            return file.readline().rstrip()
    except OSError:
        return ""


def _is_later(path: Path) -> bool:
    last_written = [path.with_name(name) for name in (*_PAIR, "sweep.json", "report.html")]
    finished = max(file.stat().st_mtime for file in last_written if file.exists())
    return path.stat().st_mtime > finished + _WRITING_SECONDS


def _is_as_written(path: Path) -> bool:
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as book:
            return all(part.date_time[:3] == _XLSXWRITER_DATE for part in book.infolist())
    if path.suffix == ".csv" and _header(path) != _HEADERS[path.name]:
        return False
    return path.name != "cells.csv" or _cells_in_table(path) == _cells_in_layout(path.parent)


def _cells_in_table(path: Path) -> list[tuple[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return sorted(_plain(row["machine"], row["cell"]) for row in csv.DictReader(file))


def _cells_in_layout(folder: Path) -> list[tuple[str, str]]:
    nodes = json.loads((folder / "layout.json").read_bytes())["nodes"]
    return sorted(
        _plain(
            node["id"],
            "shared" if node.get("shared") else node.get("cell_name", node.get("cell", "")),
        )
        for node in nodes
        if node["kind"] == "machine"
    )


def _plain(machine: object, cell: object) -> tuple[str, str]:
    """Return two names without the apostrophe that guards a formula in a CSV file."""
    return str(machine).lstrip("'"), str(cell).lstrip("'")
