"""Files of bare numbers, as research keeps them."""

import pytest

import cellgraph as cg
from cellgraph.model.graph import usage_by_type
from tests.io.reading.files import flows, refusal, rows_of, types, units, usages, write_xlsx
from tests.plants import SHARED, needs_shared

PAIRS = "2 3\n1 4 2 6 3 3\n3 5 1 2 2 7"
TAILLARD = """Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound
    2 3 840612802 398197754 20 18
    Times
    4 6 3
    5 2 7
    Machines
    1 2 3
    3 1 2
"""
MACHINES, TIMES = ["1", "2", "3", "3", "1", "2"], [0.04, 0.06, 0.03, 0.05, 0.02, 0.07]


def read(text, folder, name="shop.txt", **options):
    (folder / name).write_text(text)
    return cg.read_plant(folder / name, **options)


def assert_shop(plant):
    assert [name.removeprefix("M") for name in types(plant).values()] == MACHINES
    assert (list(usages(plant).values()), cg.total_flow(plant)) == (TIMES, 4)


@pytest.mark.parametrize(
    "text",
    [
        PAIRS,
        PAIRS.replace(" ", "\t"),
        PAIRS.replace(" ", ","),
        f"#++++\n# instance one\n# Made up, 2x3\n{PAIRS}",
        f" +++++\n\n instance one\n\n +++++\n Made up 2x3, alternate name (two)\n{PAIRS}\n +++++",
        TAILLARD,
        "2 3\n4 6 3\n5 2 7\n1 2 3\n3 1 2",
    ],
)
def test_a_job_shop_gives_routes_and_times(text, tmp_path):
    assert_shop(read(text, tmp_path, capacity=100))


def test_one_instance_of_a_collection_is_chosen_as_a_sheet(tmp_path):
    text = f"Read me, 2 shops\ninstance a1\n1 2\n0 1 1 1\n+++\ninstance b2\n{PAIRS}"
    assert_shop(read(text, tmp_path, capacity=100, sheet="b2"))
    assert "--sheet a1" in refusal(tmp_path, capacity=100)
    assert_shop(read(TAILLARD.replace("4 6", "1 1") + TAILLARD, tmp_path, capacity=100, sheet="2"))


@pytest.mark.parametrize("header", ["order,O1,O2,O3", ",Op 1,Op 2,Op 3", "Job,1,2,3", ",1,2,3", ""])
def test_a_workbook_may_have_machine_numbers_and_times_on_two_sheets(header, tmp_path):
    def sheet(*lines):
        return rows_of(
            "\n".join(
                [header, *(f"J{n},{line}" if header else line for n, line in enumerate(lines, 1))]
            )
        )

    tables = {
        "Processing Time": sheet("4,6,3", "5,2,7"),
        "Machines Sequence": sheet("1,2,3", "3,1,2"),
    }
    assert_shop(cg.read_plant(write_xlsx(tmp_path, tables), capacity=100))


def test_a_matrix_of_step_numbers_may_have_its_times_by_machine(tmp_path):
    steps, times = "Part,M1,M2,M3\nA,1,2,3\nB,2,3,1", "Part,M1,M2,M3\nA,4,6,3\nB,2,7,5"
    assert_shop(
        cg.read_plant(
            write_xlsx(tmp_path, {"a": rows_of(steps), "Times": rows_of(times)}), capacity=100
        )
    )


@pytest.mark.parametrize("name", ["shop.fjs", "shop.txt"])
def test_a_flexible_job_shop_has_alternatives_and_the_fastest_is_usual(name, tmp_path):
    plant = read("2\t3\t1.25\n2 2 1 5 2 4 1 3 6\n2 1 2 3 1 1 7\n", tmp_path, name, capacity=100)
    assert list(usage_by_type(plant.nodes["J1:1"]).items()) == [("M2", 0.04), ("M1", 0.05)]
    assert list(types(plant).values()) == ["M2", "M3", "M2", "M1"]


@pytest.mark.parametrize(
    "text",
    [
        "2 3\n1 1 3\n2 2 3",
        "# machines, parts\n2 3\n1: 1 3\n2: 2 3",
        "1 0 1\n0 1 1",
        "2 3\n1 0 1\n0 1 1",
        "2\n3\n1;0;1\n0;1;1",
        "1,0\n0,1\n1,1",
    ],
)
def test_an_incidence_matrix_needs_no_labels(text, tmp_path):
    assert sorted(types(read(text, tmp_path))) == ["P1:M1", "P2:M2", "P3:M1", "P3:M2"]


@pytest.mark.parametrize(
    "text",
    ["0,7,0\n0,0,9\n3,0,0", ",7,\n,,9\n3,,", "-,7,0\n0,-,9\n3,0,-", "3\n\n0 7 0\n0 0 9\n3 0 0"],
)
def test_a_square_with_an_empty_diagonal_is_a_from_to_chart(text, tmp_path):
    assert flows(read(text, tmp_path)) == {("M1", "M2"): 7, ("M2", "M3"): 9, ("M3", "M1"): 3}


@pytest.mark.parametrize(
    "text", [PAIRS[:-2], "2 3\n1 4 9 6\n3 5 1 2 2", "2 3\n1 1 3 2 1", "1,0,1\n0,1,1\n1,?,0"]
)
def test_numbers_that_fit_no_format_are_refused(text, tmp_path):
    (tmp_path / "shop.txt").write_text(text)
    assert "shop.txt" in refusal(tmp_path, capacity=100)


@needs_shared
def test_the_literatures_matrices_have_their_stated_machines():
    for path in (SHARED / "plants" / "efficacy").glob("a*.txt"):
        lines = [
            line.split() for line in path.read_text("utf-8").splitlines() if line[:1].isdigit()
        ]
        plant = cg.read_plant(path)
        assert len(units(plant)) == int(lines[0][0])
        assert cg.total_flow(plant) == sum(len(line) - 1 for line in lines[1:])
