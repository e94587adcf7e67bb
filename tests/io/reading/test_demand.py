"""Demand as planners keep it: by period, in thousands, and beside its value."""

import datetime as dt

import pytest
import xlsxwriter

import cellgraph as cg
from cellgraph.model.graph import assumptions
from tests.io.reading.files import flows, refusal, usages, write_csv, write_texts, write_xlsx

ROUTINGS = [["Part", "Machine", "Run time (h)"], ["A", "Saw", 1], ["A", "Mill", 1]]
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def read(tmp_path, demand, write=write_csv, capacity="1000h", **tables):
    source = write(tmp_path, {"routings": ROUTINGS, "figures": demand, **tables})
    return cg.read_plant(source, capacity=capacity)


def pieces(plant):
    return flows(plant)["A:1", "A:2"]


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
@pytest.mark.parametrize(
    "periods",
    [
        "Jan,Feb,Mar",
        "Oktober 2026,November 2026,Dezember 2026",
        "Jan-26,Feb-26,Mar-26",
        "2026-01,2026-02,2026-03",
        "01/2026,02/2026,03/2026",
        "Demand Jan,Demand Feb,Demand Mar",
        "Q1 2026,Q2 2026,Q3 2026",
        "KW01,KW02,KW03",
    ],
)
def test_periods_are_summed_and_their_total_is_not(tmp_path, periods, write):
    plant = read(tmp_path, [["Part", *periods.split(","), "Total"], ["A", "", 20, 30, 50]], write)
    assert pieces(plant) == 50
    assert any(line.startswith("Demand is the sum of the 3 ") for line in assumptions(plant))


def test_months_may_be_stored_as_dates(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "plan.xlsx", {"default_date_format": "mmm-yy"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Part", dt.date(2026, 1, 1), dt.date(2026, 2, 1)])
        sheet.write_row(1, 0, ["A", 20, 30])
    assert pieces(cg.read_plant(write_csv(tmp_path, {"r": ROUTINGS}), capacity="1h")) == 50


def test_quarters_among_months_do_not_count_again(tmp_path):
    assert pieces(read(tmp_path, [["Part", *MONTHS[:3], "Q1", "Q2"], ["A", 1, 2, 3, 6, 0]])) == 6


@pytest.mark.parametrize("count", [3, 12])
def test_capacity_is_brought_to_the_months_given(tmp_path, count):
    machines = [["Machine", "Capacity (h/year)"], ["Saw", 1200], ["Mill", 1200]]
    demand = [["Part", *MONTHS[:count]], ["A", *[50] * count]]
    plant = read(tmp_path, demand, capacity=None, machines=machines)
    assert usages(plant)["A:1"] == pytest.approx(0.5)


@pytest.mark.parametrize(
    "text",
    ["Part,Route,Jan,Feb\nA,Saw > Mill,20,30", "Part,Machine,Jan,Feb\nA,Saw,20,30\n,Mill,,"],
)
def test_periods_may_stand_in_the_routings(tmp_path, text):
    assert pieces(cg.read_plant(write_texts(tmp_path, routings=text))) == 50


def test_stock_by_month_is_no_demand(tmp_path):
    stock = [["Part", "Jan", "Feb"], ["A", 7, 8]]
    assert pieces(read(tmp_path, [["Part", "Demand"], ["A", 50]], stock=stock)) == 50


def test_annual_demand_is_not_summed_over_years():
    rows = [{"Part": "A", "Year": year, "Annual demand": 5} for year in (2025, 2026)]
    assert "Keep the rows of one year" in refusal([[{"Part": "A", "Machine": "Saw"}], rows])


@pytest.mark.parametrize(
    "heading", ["Demand (1000 pcs)", "Annual volume (k)", "Bedarf in Tsd.", "Demand ('000)"]
)
def test_demand_in_thousands(tmp_path, heading):
    assert pieces(read(tmp_path, [["Part", heading], ["A", 16.1]])) == 16100


def test_money_is_no_demand(tmp_path):
    assert pieces(read(tmp_path, [["Part", "Sales volume (EUR)", "Qty"], ["A", 900, 3]])) == 3


def test_a_table_that_may_be_the_demand_gets_a_hint(tmp_path):
    plant = read(tmp_path, [["Part", "Shipped LY"], ["A", 3]])
    assert '--column demand="Shipped LY" if that is the demand (for 1 part' in plant.graph["doubts"]


def test_a_capacity_given_is_said_to_be_for_the_period_of_the_demand(tmp_path):
    plant = read(tmp_path, [["Part", "Daily demand"], ["A", 3]])
    assert "Each machine has a capacity of 1000 h per day." in assumptions(plant)


def test_months_that_repeat_are_refused(tmp_path):
    write_csv(tmp_path, {"routings": ROUTINGS})
    write_texts(tmp_path, plan=",Pieces,,Revenue\nPart,Jan,Feb,Jan,Feb\nA,1,2,50,100")
    assert "a month has two columns" in refusal(tmp_path, capacity="1h")


def test_revenue_by_month_is_no_demand(tmp_path):
    revenue = [["Part", "Jan", "Feb"], ["A", 700, 800]]
    assert pieces(read(tmp_path, [["Part", "Jan", "Feb"], ["A", 7, 8]], revenue=revenue)) == 15


def test_tables_that_add_up_are_named(tmp_path):
    plant = read(tmp_path, [["Part", "Demand"], ["A", 3]], export=[["Part", "Demand"], ["A", 4]])
    (line,) = (line for line in assumptions(plant) if "adds up" in line)
    assert pieces(plant) == 7
    assert "export.csv" in line
    assert "figures.csv" in line


@pytest.mark.parametrize(("second", "flow", "load"), [("0.5", 1, 0.5), ("4", 4, 0)])
def test_a_usage_is_the_demand_only_if_it_is_one_for_the_part(second, flow, load, tmp_path):
    plant = cg.read_plant(write_texts(tmp_path, r=f"Part,Machine,Usage\nA,Saw,4\nA,Mill,{second}"))
    assert (cg.total_flow(plant), cg.type_loads(plant)["Mill"]) == (flow, load)
