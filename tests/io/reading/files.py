"""Writing tables as files, and comparing the plants read from them."""

import csv
import io
from collections import Counter

import pytest
import xlsxwriter

import cellgraph as cg
from cellgraph.model.graph import assumptions, doubts, flow_edges, machines_by_type


def write_csv(folder, tables, separator=",", encoding="utf-8"):
    folder.mkdir(exist_ok=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", encoding=encoding, newline="") as file:
            csv.writer(file, delimiter=separator).writerows(rows)
    return folder


def write_xlsx(folder, tables):
    folder.mkdir(exist_ok=True)
    with xlsxwriter.Workbook(folder / "plant.xlsx", {"strings_to_formulas": False}) as book:
        for name, rows in tables.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return folder / "plant.xlsx"


def write_texts(folder, **texts):
    """Write each text as a CSV file. Its lines may be indented."""
    for name, text in texts.items():
        lines = (line.strip(" ") for line in text.strip().split("\n"))
        (folder / f"{name}.csv").write_text("\n".join(lines), encoding="utf-8")
    return folder


def rows_of(text):
    """Return comma-separated text as rows, with its numbers as numbers."""

    def value(cell):
        for number in (int, float):
            if cell.replace(".", "", 1).isdigit() and str(number(float(cell))) == cell:
                return number(cell)
        return cell

    lines = "\n".join(line.strip() for line in text.strip().split("\n"))
    return [list(map(value, row)) for row in csv.reader(io.StringIO(lines))]


def usages(plant):
    return {name: plant.nodes[name]["usage"] for name in cg.operations(plant)}


def flows(plant):
    return {(source, target): flow for source, target, flow in flow_edges(plant)}


def units(plant):
    return {name: len(machines) for name, machines in machines_by_type(plant).items()}


def types(plant):
    return {name: plant.nodes[name]["machine_type"] for name in cg.operations(plant)}


def assert_same(plant, expected):
    assert types(plant) == types(expected)
    assert usages(plant) == pytest.approx(usages(expected))
    assert flows(plant) == flows(expected)
    assert units(plant) == units(expected)


def moves(plant):
    """Return the flow from type to type, as `{"Saw>Mill": 2}`."""
    kinds, totals = types(plant), Counter()
    for source, target, flow in flow_edges(plant):
        totals[f"{kinds[source]}>{kinds[target]}"] += flow
    return dict(totals)


def said(plant):
    """Return a plant's doubts and assumptions as one text."""
    return "\n".join([*doubts(plant), *assumptions(plant)])


def refusal(source, **options):
    """Return the message with which a plant is refused."""
    with pytest.raises(cg.InputError) as error:
        cg.read_plant(source, **options)
    return str(error.value).partition("\nWrote ")[0].partition("\nTo say yourself")[0]
