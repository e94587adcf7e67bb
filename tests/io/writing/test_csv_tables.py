import codecs
import csv
import io

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from cellgraph.io.writing.csv_tables import encode_csv
from cellgraph.results.formulas import guard, unguard
from cellgraph.results.tables.table import Column, Table
from tests.proposals import TRICKY_NAMES


def csv_of(*values):
    return encode_csv(Table("", "", (Column("name", "Name"),), [(value,) for value in values]))


def read(content):
    return [name for (name,) in csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))]


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "-5#1", "=\n1"])
def test_what_a_spreadsheet_would_run_is_guarded(text):
    assert read(csv_of(text)) == ["name", f"'{text}"]


@pytest.mark.parametrize("text", ["-5", "+1.5", "-0,5", "-1e-3", "-", "a=b", "'quoted'", ""])
def test_numbers_and_harmless_text_are_left_alone(text):
    assert guard(text) == text


@given(st.text("'=+-@ 1.a\t", max_size=6))
@example("'=1")
@example("''-1x")
def test_the_guard_can_always_be_undone(text):
    assert unguard(guard(text)) == text


def test_names_read_back_as_written():
    names = [*TRICKY_NAMES, "two\nlines"]
    assert [unguard(name) for name in read(csv_of(*names))[1:]] == names


def test_only_a_file_with_foreign_letters_has_a_byte_order_mark():
    assert csv_of("Lathe") == b"name\r\nLathe\r\n"
    assert csv_of("Fräse").startswith(codecs.BOM_UTF8)


def test_numbers_keep_full_precision():
    assert float(read(csv_of(1 / 3))[1]) == 1 / 3
