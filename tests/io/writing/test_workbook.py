import openpyxl
import pytest

import cellgraph as cg
from cellgraph.io.writing.result_workbook import MOST_ROWS, write_result_workbook
from cellgraph.results.tables import result_tables
from tests.plants import small_layout
from tests.proposals import TRICKY_NAMES, named_layout, proposal


@pytest.fixture
def path(tmp_path):
    return tmp_path / "layout.xlsx"


def workbook_of(result, path):
    write_result_workbook(result, result_tables(result), path)
    return openpyxl.load_workbook(path)


def test_each_table_with_rows_is_a_sheet_with_the_same_values(path):
    result = cg.Result(proposal())
    book = workbook_of(result, path)
    tables = [table for table in result_tables(result).values() if table.rows]
    assert book.sheetnames == ["Summary", *(table.title for table in tables)]
    for table in tables:
        headings, *rows = book[table.title].values
        assert headings == tuple(column.heading for column in table.columns)
        assert rows == [pytest.approx(row) for row in table.rows]
    assert "Purchases" not in workbook_of(cg.Result(small_layout()), path).sheetnames


def test_numbers_are_numbers_and_formatted(path):
    sheet = workbook_of(cg.Result(small_layout()), path)["Machines"]
    assert [cell.value for cell in sheet[2]] == ["Saw#1", "Saw", 1, 0.75]
    assert (sheet["D2"].number_format, sheet.freeze_panes) == ("0.0%", "A2")


def test_a_column_is_wide_enough_for_its_largest_number(path):
    layout = small_layout()
    layout.edges["Plate:1", "Plate:2"]["flow"] = 123_456_789.0
    layout.edges["Key:1", "Key:2"]["flow"] = 0.001
    sheet = workbook_of(cg.Result(layout), path)["Part families"]
    assert sheet["E4"].number_format == "#,##0.000"
    assert sheet.column_dimensions["E"].width > len("123,456,789.000")


def test_the_summary_compares_with_today_and_lists_what_is_broken(path):
    today = small_layout()
    today.nodes["Lathe#1"]["cell"] = 2
    result = cg.Result(small_layout(), current=today, violations=("Cell 1 is too big.",))
    whole = list(workbook_of(result, path)["Summary"].values)
    assert [row[0] for row in whole[1:3]] == result._decision.sentences
    assert ("Decision", "Today", "Proposal", None) in whole
    assert ("50", "10 (−80%)") in [row[1:3] for row in whole]
    rows = [row[:2] for row in whole]
    assert ("Flow that stays inside cells", 0.875) in rows
    assert ("Intercell flow today", 50) in rows
    assert "Cell 1 is too big." in [value for _, value in rows]


def test_names_stay_text(path):
    names = ["=HYPERLINK(A1)", "{=1+1}", "https://example.org", *TRICKY_NAMES]
    book = workbook_of(cg.Result(named_layout(names)), path)
    assert [row[1:3] for row in book["Machines"].values][1:] == [(name, name) for name in names]
    cells = [cell for sheet in book for row in sheet.rows for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]


def test_a_table_that_is_cut_short_says_so(path, monkeypatch):
    monkeypatch.setattr("cellgraph.io.writing.result_workbook.MOST_ROWS", 3)
    book = workbook_of(cg.Result(small_layout()), path)
    assert [book[name].max_row - 1 for name in ("Allocation, first 3", "Machines")] == [3, 4]
    notes = dict(row[:2] for row in book["Summary"].values)
    assert "All 6 rows are in allocation.csv" in notes["Allocation, first 3"]


def test_the_longest_title_fits_on_a_tab():
    titles = [table.title for table in result_tables(cg.Result(proposal())).values()]
    assert len(f"{max(titles, key=len)}, first {MOST_ROWS:,}") <= 31


def test_an_edited_workbook_is_scored(path):
    book = workbook_of(cg.Result(small_layout()), path)
    (lathe,) = (row for row in book["Machines"].rows if row[0].value == "Lathe#1")
    lathe[2].value = 2
    book.save(path)
    assert cg.evaluate(small_layout(), path).intercell_flow == 50
