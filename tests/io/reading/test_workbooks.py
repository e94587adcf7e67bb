"""What is particular to workbooks: merged cells, far cells, passwords and the choice of sheets."""

import struct
import zipfile

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

import cellgraph as cg
from cellgraph.io.reading.grids import xlsx_xml
from cellgraph.io.reading.grids.strays import check_loaded_sheet
from tests.io.reading.files import flows, refusal, rows_of, types, usages, write_xlsx

ROUTINGS = rows_of("part,step,machine\nP,10,Saw\nP,20,Mill\nQ,10,Mill\nQ,20,Saw")


def write_ods(path, rows, manifest=""):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f"<manifest>{manifest}</manifest>")
        archive.writestr("content.xml", f'<table:table table:name="R">{rows}</table:table>')
    return path


def ods_row(*cells, more=""):
    whole = (
        c if c[0] == "<" else f"<table:table-cell><text:p>{c}</text:p></table:table-cell>"
        for c in cells
    )
    return f"<table:table-row {more}>{''.join(whole)}</table:table-row>"


def test_a_merged_demand_counts_once_for_each_part(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "plant.xlsx") as book:
        orders = rows_of("part,customer,demand\nP,North\nP,South\nQ,North")
        for rows in (ROUTINGS, orders):
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        sheet.merge_range("C2:C4", 50)
    assert list(flows(cg.read_plant(tmp_path)).values()) == [50, 50]


def test_an_ods_sheet_may_have_merged_cells_notes_and_long_durations(tmp_path):
    merged = (
        '<table:table-cell table:number-rows-spanned="2"><text:p>Saw</text:p></table:table-cell>'
    )
    noted = (
        "<table:table-cell><office:annotation><text:p>ask</text:p></office:annotation>"
        "<text:p>A</text:p></table:table-cell>"
    )
    long = '<table:table-cell office:value-type="time" office:time-value="PT25H30M00S"/>'
    rows = ods_row("part", "machine", "time") + ods_row(noted, merged, long)
    rows += ods_row("B", "<table:covered-table-cell/>", long)
    rows += ods_row("<table:table-cell/>", more='table:number-rows-repeated="1000000"')
    plant = cg.read_plant(write_ods(tmp_path / "plant.ods", rows), capacity="51h")
    assert (types(plant), usages(plant)) == ({"A:1": "Saw", "B:1": "Saw"}, {"A:1": 0.5, "B:1": 0.5})


def test_an_error_in_an_ods_sheet_is_not_taken_for_a_blank(tmp_path):
    error = '<table:table-cell calcext:value-type="error"><text:p>#REF!</text:p></table:table-cell>'
    rows = ods_row("part", "machine") + ods_row("A", "Saw") + ods_row(error, "Mill")
    assert "spreadsheet error" in refusal(write_ods(tmp_path / "plant.ods", rows))


def test_a_password_is_named_as_such(tmp_path):
    locked = tmp_path / "plant.xlsx"
    locked.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(508) + "EncryptedPackage".encode("utf-16-le"))
    assert "has a password" in refusal(locked)
    assert "has a password" in refusal(write_ods(tmp_path / "a.ods", "", "<encryption-data/>"))


@pytest.mark.parametrize("far", ["CV99999", "XFD70000"])
def test_a_far_stray_cell_changes_nothing(far, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "plant.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([*ROUTINGS, ["Q", "x", "Saw"]], 4):
            sheet.write_row(number, 2, row)
        sheet.write(far, "stray")
    assert refusal(tmp_path).endswith(
        "row 10, column 'step': 'x' is not a step number. Give a number from 0, such as 10 or 20."
    )


def test_values_strewn_over_a_sheet_are_refused_before_it_is_loaded(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "plant.xlsx") as book:
        sheet = book.add_worksheet()
        for number in range(4000):
            sheet.write(number, number, 1)
    assert "down to EWV4000" in refusal(tmp_path)


def test_only_filled_rows_count_towards_the_limit_above_a_matrix(tmp_path):
    chart = rows_of("From/To,A,B\nA,,5\nB,2,")
    assert cg.total_flow(cg.read_plant(write_xlsx(tmp_path, {"S": [[]] * 6000 + chart}))) == 7
    below_notes = write_xlsx(tmp_path, {"S": [["note"]] * 5001 + chart})
    assert "within the first 5,000 filled rows" in refusal(below_notes)


def test_only_the_named_sheets_are_read(tmp_path):
    path = write_xlsx(tmp_path, {"Old": ROUTINGS, "New": ROUTINGS[:3]})
    assert list(types(cg.read_plant(path, sheet="new"))) == ["P:10", "P:20"]
    assert "The sheets are 'Old', 'New'" in refusal(path, sheet=["New", "Next"])


def test_a_far_stray_cell_in_xlsb_is_named_before_the_sheet_is_loaded(tmp_path):
    def cell(row, column):
        return struct.pack("<BBI13x", 0, 17, row) + struct.pack("<BBI4xd", 5, 16, column, 1.0)

    with zipfile.ZipFile(tmp_path / "plant.xlsb", "w") as archive:
        archive.writestr(
            "xl/worksheets/sheet1.bin", b"\x91\x01\x00" + cell(0, 0) + cell(999998, 99)
        )
    assert "only 2 values, and they reach as far as CV999999" in refusal(tmp_path)


def test_a_far_stray_cell_in_a_loaded_sheet_is_named(tmp_path, monkeypatch):
    """Only .xls gets so far in use, but nothing here writes it, and calamine's sheets are alike."""
    monkeypatch.setattr(xlsx_xml, "SMALL_AREA", 100)
    with xlsxwriter.Workbook(tmp_path / "plant.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("C5", 1)
        sheet.write("Z900", 1)
    loaded = CalamineWorkbook.from_path(tmp_path / "plant.xlsx").get_sheet_by_index(0)
    with pytest.raises(cg.InputError, match="as far as Z900"):
        check_loaded_sheet(loaded, "plant")
