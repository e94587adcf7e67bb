"""Every option that a message offers is taken from the message and run."""

import json
import re
import shlex

import pytest

from cellgraph.cli import main
from tests.io.reading.files import rows_of, write_texts, write_xlsx

_VALUE = r"""(?:"[^"]*"|[\w-]+)"""
_OPTION = re.compile(
    rf"--(?:column \w+={_VALUE}?|skip-unrouted|apply-efficiency"
    rf"|(?:capacity|decimal|dates|same-step|shape|sheet|encoding) {_VALUE})"
)
ROUTE = "part,machine\nA,Saw\nA,Mill"
TIMED = "part,machine,time (min)\nA,Saw,1\nA,Mill,2"
LOG = "Order,Machine,Start\nW,Saw,2025-03-03 08:00\nW,Mill,2025-03-03 09:00"

# The tables, any options that they need besides, and words of the message that offers cures.
MESSAGES = {
    "two run times": (
        {"r": "part,machine,Run time,Cycle time\nA,Saw,1,2"},
        "--capacity 9",
        "could each",
    ),
    "a misspelt time": ({"r": "part,machine,run tme\nA,Saw,1"}, "--capacity 9", "is 'run tme' the"),
    "no capacity": ({"r": TIMED}, "", "no capacity"),
    "no capacity or unit": ({"r": TIMED.replace(" (min)", "")}, "", "no capacity"),
    "capacity in pieces": ({"r": ROUTE, "m": "machine,capacity (pcs)\nSaw,9"}, "", "counts pieces"),
    "a decimal mark": ({"r": "part;machine;demand\nA;Saw;1,234"}, "", "could be 1234"),
    "two versions": (
        {"r": "part,rev,step,machine\nA,1,1,Saw\nA,2,2,Mill"},
        "",
        "alternative routings",
    ),
    "two alternatives": (
        {"r": "part,alt,step,machine\nA,1,1,Saw\nA,2,2,Mill"},
        "",
        "alternative routings",
    ),
    "one step twice": ({"r": "part,step,machine\nA,1,Saw\nA,1,Mill"}, "", "is also in"),
    "a second resource": ({"r": "part,operation,machine\nA,Cut,Saw\n,,Crane"}, "", "is also in"),
    "one operation twice": (
        {"r": "part,operation,machine\nA,Cut,Saw\nA,Cut,Laser"},
        "",
        "in sequence",
    ),
    "an operation twice": (
        {"o": "operation,machine,usage\n1,Saw,1\n1,Mill,1", "f": "from,to,flow"},
        "",
        "Rename one",
    ),
    "two demands": (
        {"r": ROUTE, "d": "part,demand\nA,2", "f": "part,forecast\nA,3"},
        "",
        "both be",
    ),
    "two batch sizes": (
        {"r": "part,machine,lot size\nA,Saw,5", "d": "part,demand,lot size\nA,9,3"},
        "",
        "another batch",
    ),
    "an order with no routing": ({"r": ROUTE, "d": "part,demand\nA,1\nB,2"}, "", "no routing"),
    "a row with no routing": ({"r": "part,machine,demand\nA,Saw,1\nB,,2"}, "", "no routing"),
    "a part with no route": (
        {"r": "part,demand,step 1,step 2\nA,1,Saw,Mill\nB,2,,"},
        "",
        "no routing",
    ),
    "dates": (
        {"l": LOG.replace("2025-03-03 09", "04/03/2025 09").replace("2025-03-03", "02/03/2025")},
        "",
        "the day or",
    ),
    "a duration with no unit": (
        {"l": "Order,Machine,Start,Duration\nW,Saw,2025-03-03 08:00,5"},
        "",
        "has no unit",
    ),
    "only people": ({"l": "Case,Resource\nW,Anna\nW,Bob"}, "", "holds people"),
    "the span of a log": (
        {"l": "Order,Machine,Start,End\nW,Saw,2025-03-03 08:00,2025-03-03 09:00"},
        "",
        "span of",
    ),
    "a log with no dates": ({"l": "Case,Machine,Duration\nW,Saw,5"}, "", "span is unknown"),
    "a log and routings": ({"l": LOG, "r": "part,step,machine\nA,1,Saw"}, "", "There are routings"),
    "efficiency": (
        {"r": TIMED, "m": "machine,capacity (h),OEE\nSaw,9,80\nMill,9,70"},
        "",
        "no figure",
    ),
    "a square of marks": ({"m": ",a,b\nu,1,\nv,1,1"}, "", "rows or columns"),
    "the fewer": ({"m": "1,0,1\n0,1,1"}, "", "the fewer"),
    "a bare square of marks": ({"m": "0,1,1\n0,0,1\n1,0,0"}, "", "more than one way"),
    "bare numbers": ({"m": "2,1,3\n3,2,1\n1,3,2"}, "", "more than one way"),
    "numbered labels": ({"m": "Job,1,2,3\nA,2,1,3\nB,3,2,1"}, "", "more than one way"),
    "a list or a shop": ({"m": "2 4\n1 3 2 4\n2 1 3 4"}, "--capacity 9", "more than one way"),
    "steps or machines": ({"m": "Job,M1,M2,M3\nA,2,3,1\nB,1,3,2"}, "", "each figure is taken"),
    "machines or steps": (
        {"m": "Job,Machine 1,Machine 2,Machine 3\nA,2,3,1\nB,1,3,2"},
        "",
        "each row is taken",
    ),
    "parts in the corner": ({"m": "Product,Peg,Cap\nPeg,0,5\nCap,2,0"}, "", "labels are parts"),
    "an order's time": (
        {"l": "Order,Part,Machine,Hours,Qty\nW,P,Saw,2,9\nW,P,Mill,1,9"},
        "--capacity 9h",
        "for one piece",
    ),
    "resources like people": (
        {"l": "Case,Activity,Resource\nV,Cut,R1\nV,Turn,R2\nW,Cut,R2\nW,Turn,R1"},
        "",
        "as people would",
    ),
    "changeovers": ({"m": "Changeover,A,B\nA,0,5\nB,2,0"}, "", "changeover times"),
    "parts as labels": ({"m": ",Part 1,Part 2\nPart 1,0,5\nPart 2,2,0"}, "", "labels are parts"),
    "distances": ({"m": ",A,B,C\nA,0,5,7\nB,5,0,2\nC,7,2,0"}, "", "every pair"),
    "steps as machines": ({"m": "Job,Task 1,Task 2,Task 3\nA,1,,\nB,1,,\nC,,1,"}, "", "like steps"),
    "a bill for ten": (
        {"r": "Product,Quantity,Operations/Work Center,Operations/Manual Duration\nA,10,Saw,5"},
        "--capacity 9h",
        "Odoo 19",
    ),
}


def run(capsys, *words):
    """Return the exit status, and each thing said: the faults, or else the remarks."""
    status = main(["inspect", *map(str, words), "--json"])
    output = capsys.readouterr()
    if status:
        return status, output.err.splitlines()
    account = json.loads(output.out)
    return status, account["warnings"] + account["assumptions"]


@pytest.mark.parametrize("case", MESSAGES)
def test_each_cure_that_a_message_offers_works(case, tmp_path, capsys):
    tables, needed, words = MESSAGES[case]
    plant = write_texts(tmp_path, **tables), *needed.split()
    (message,) = (line for line in run(capsys, *plant)[1] if words in line)
    cures = _OPTION.findall(message)
    assert cures
    for cure in cures:
        status, lines = run(capsys, *plant, *shlex.split(cure))
        assert status == 0, (cure, lines)
        assert message not in lines


def test_a_second_chart_is_settled_by_its_sheet(tmp_path, capsys):
    path = write_xlsx(
        tmp_path, {"Plan A": rows_of(",A,B\nA,,5\nB,2,"), "B": rows_of(",A,B\nA,,9\nB,8,")}
    )
    cures = _OPTION.findall(run(capsys, path)[1][0])
    assert [run(capsys, path, *shlex.split(cure))[0] for cure in cures] == [0, 0]


def test_unknown_headings_get_columns_that_were_tried(tmp_path, capsys):
    table = "Vaihe,Nimike,Kone\n10,Akseli,Saha\n20,Akseli,Sorvi\n10,Levy,Sorvi\n20,Levy,Saha"
    status, (fault, advice) = run(capsys, write_texts(tmp_path, r=table))
    assert "--column part=Nimike --column machine_type=Kone (for 2 parts, 2 machine" in fault
    assert (status, "--write-mapping" in advice) == (2, True)


@pytest.mark.parametrize(
    ("table", "useless"),
    [
        ("Nimike,Machine\n,Saw\nA,Saw\nA,Mill", "--column"),  # The first row has no part.
        ("part,step,machine,time\nA,1,Saw,1\nA,1,Saw,2", "--same-step alternatives"),
        ("part,machine,run tme\nA,Saw,-1", '--column run_time="'),
    ],
)
def test_a_cure_that_fails_is_not_offered(table, useless, tmp_path, capsys):
    status, lines = run(capsys, write_texts(tmp_path, r=table), "--capacity", "9")
    assert status == 2
    assert useless not in "".join(lines)
