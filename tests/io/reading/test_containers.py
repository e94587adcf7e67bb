"""Files, folders and frames of every kind hold the same plant."""

import datetime as dt
import zipfile

import pytest
import xlsxwriter

import cellgraph as cg
from cellgraph.io.reading.grids import sources, text, workbooks
from tests.io.reading.files import assert_same, refusal, types, usages, write_csv, write_xlsx
from tests.io.reading.forms import FORMS
from tests.io.reading.habits import decimal_commas
from tests.plants import small_layout

PLANT, TABLES = FORMS["steps"]
RECORDS = {
    name: [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
    for name, rows in TABLES.items()
}


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le"])
def test_text_may_have_any_separator_and_unicode_encoding(separator, encoding, tmp_path):
    tables = {name: decimal_commas(rows) for name, rows in TABLES.items()}
    assert_same(cg.read_plant(write_csv(tmp_path, tables, separator, encoding)), PLANT())


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Fräse groß"),
        ("cp1252", "Ébavurage à l’œil"),
        ("cp1250", "Piła taśmowa"),
        ("cp1250", "Vrtačka"),
        ("cp1250", "Hegesztő"),
        ("cp1252", "Høvl på bord"),
        ("cp1252", "Inspeção"),
        ("cp1253", "Τόρνος"),
        ("cp1254", "Işık"),
        ("cp949", "선반"),
        ("cp949", "드릴"),
        ("cp949", "톱날 씻개"),
        ("cp950", "沖壓焊接"),
        ("cp1251", "Токарный станок"),
        ("cp932", "旋盤"),
        ("cp936", "车床"),
    ],
)
def test_windows_code_pages_keep_their_letters(encoding, name, tmp_path):
    write_csv(tmp_path, {"r": [["part", "machine"], ["A", name]]}, encoding=encoding)
    assert types(cg.read_plant(tmp_path)) == {"A:1": name}


def test_the_user_may_name_the_encoding(tmp_path):
    write_csv(tmp_path, {"r": [["part", "machine"], ["A", "מחרטה"]]}, encoding="cp1255")
    assert types(cg.read_plant(tmp_path, encoding="cp1255")) == {"A:1": "מחרטה"}
    assert "row 2: this is not utf-8 text" in refusal(tmp_path, encoding="utf-8")
    assert "no known encoding" in refusal(tmp_path, encoding="base64")


@pytest.mark.parametrize(
    "data",
    [
        b"sep=~\r\npart~machine\r\nA~S\xc3\xa4ge\r\nA~S\xc3\xa4ge\r\n\x1a",
        b"part,machine\rA,S\xc3\xa4ge\rA,S\xe4ge",
        b'"part", "machine"\n"A" , "S\xc3\xa4ge"\nA,Sa\xcc\x88ge\x00',
    ],
)
def test_oddities_of_old_programs_do_not_count(data, tmp_path):
    (tmp_path / "export.TXT").write_bytes(data)
    assert types(cg.read_plant(tmp_path)) == {"A:1": "Säge", "A:2": "Säge"}


def test_an_ods_workbook_is_read(tmp_path):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string" office:string-value="{value}"/>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    sheets = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        + "</table:table>"
        for name, rows in TABLES.items()
    )
    with zipfile.ZipFile(tmp_path / "plant.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f"<office:spreadsheet>{sheets}</office:spreadsheet>")
    assert_same(cg.read_plant(tmp_path / "plant.ods"), PLANT())


def test_an_xls_workbook_is_read(tmp_path):
    book = pytest.importorskip("xlwt").Workbook()
    for name, rows in TABLES.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, value in enumerate(row):
                sheet.write(number, column, value)
    book.save(tmp_path / "plant.xls")
    assert_same(cg.read_plant(tmp_path / "plant.xls"), PLANT())


def test_content_counts_and_not_the_suffix(tmp_path):
    write_csv(tmp_path, {"routings": TABLES["routings"]}, "\t", "utf-16")
    (tmp_path / "routings.csv").rename(tmp_path / "routings.xls")
    write_xlsx(tmp_path, {"machines": TABLES["machines"]}).rename(tmp_path / "machines.csv")
    assert_same(cg.read_plant(tmp_path), PLANT())


def test_stored_formulas_and_time_formats_give_their_values(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "plant.xlsx") as book:
        sheet, clock = book.add_worksheet(), book.add_format({"num_format": "[h]:mm:ss"})
        for number, row in enumerate([("part", "machine", "demand", "time"), ("A", "Saw")]):
            sheet.write_row(number, 0, row)
        sheet.write_formula("C2", "=1+1", None, 2)
        sheet.write_datetime("D2", dt.timedelta(hours=25, minutes=30), clock)
    assert usages(cg.read_plant(tmp_path, capacity="100h")) == {"A:1": pytest.approx(0.51)}


def test_several_files_may_be_given_and_one_twice(tmp_path):
    header, *rows = TABLES["routings"]
    tables = {"a": [header, *rows[:3]], "b": [header, *rows[3:]], "c": TABLES["machines"]}
    paths = sorted(write_csv(tmp_path, tables).iterdir())
    assert_same(cg.read_plant([*paths, str(paths[0])]), PLANT())


def test_a_folder_may_hold_other_files(tmp_path):
    write_csv(tmp_path, TABLES)
    for name in ("photo.png", "~$plant.xlsx", "._routings.csv"):
        (tmp_path / name).write_bytes(b"\x00\x05\x16\x07")
    (tmp_path / "notes.txt").write_text('Call planning, then "sales.\nThanks')
    (tmp_path / "old").mkdir()
    assert_same(cg.read_plant(tmp_path), PLANT())


def test_a_result_in_the_plants_folder_is_not_read_as_the_plant(tmp_path):
    write_csv(tmp_path, {"routings": [["part", "machine"], ["A", "Saw"], ["A", "Mill"]]})
    before = cg.read_plant(tmp_path)
    result = cg.Result(small_layout())
    cg.write_result(result, tmp_path)
    after = cg.read_plant(tmp_path)
    assert_same(after, before)
    assert after.graph == before.graph


def test_records_and_columns_are_tables():
    columns = {key: [row[key] for row in RECORDS["machines"]] for key in RECORDS["machines"][0]}
    assert_same(cg.read_plant(RECORDS), PLANT())
    assert_same(cg.read_plant([RECORDS["routings"], columns]), PLANT())


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_frames_are_tables(library):
    frame = pytest.importorskip(library).DataFrame
    routings = [row | {"setup_time": None} for row in RECORDS["routings"]]
    assert_same(cg.read_plant([frame(routings), frame(RECORDS["machines"])]), PLANT())


def test_a_pandas_index_is_part_of_the_table():
    pandas = pytest.importorskip("pandas")
    routings = pandas.DataFrame(RECORDS["routings"]).convert_dtypes().set_index(["part", "step"])
    assert_same(cg.read_plant({"r": routings, "m": RECORDS["machines"]}), PLANT())
    chart = pandas.DataFrame([[None, 5], [2, None]], index=["A", "B"], columns=["A", "B"])
    assert cg.total_flow(cg.read_plant(chart)) == 7


def test_what_is_no_table_is_refused(tmp_path):
    path = write_xlsx(tmp_path, TABLES)
    assert "Did you mean 'plant.xlsx'?" in refusal(tmp_path / "plant.xslx")
    path.write_bytes(path.read_bytes()[:900])
    assert "plant.xlsx: it is damaged" in refusal(path)
    path.write_bytes(b"\x89PNG\r\n\x1a\n\x00\x01\x02")
    assert "neither text nor a workbook" in refusal(path)
    assert "type int" in refusal(7)


@pytest.mark.parametrize(
    ("module", "limit", "write", "said"),
    [
        (sources, "MOST_BYTES", write_csv, "bytes"),
        (text, "MOST_ROWS", write_csv, "rows"),
        (text, "MOST_CELLS", write_csv, "cells"),
        (workbooks, "MOST_UNPACKED_BYTES", write_xlsx, "bytes when unpacked"),
    ],
)
def test_a_file_past_a_limit_is_refused(module, limit, write, said, tmp_path, monkeypatch):
    monkeypatch.setattr(module, limit, 3)
    assert f"{said}, and the limit is 3" in refusal(write(tmp_path, TABLES))
