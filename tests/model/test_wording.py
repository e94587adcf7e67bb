import re

import cellgraph as cg
from cellgraph.cli.summary import deliver
from cellgraph.model.wording import amount


def test_amounts_keep_the_decimals_that_matter_and_have_no_exponent():
    values = [0, 0.0000123, 40, 99.99, 235.7579, 41978.227, 2.5e9]
    shown = ["0", "0.0000123", "40", "99.99", "235.8", "41,978", "2,500,000,000"]
    assert list(map(amount, values)) == shown


def test_one_flow_reads_the_same_in_the_terminal_the_picture_and_the_report(tmp_path, capsys):
    plant = cg.PlantBuilder().route("Pin", [("Saw", 0.5), ("Lathe", 0.5)], flow=1163.58).build()
    deliver(cg.evaluate(plant, [{"Saw#1"}, {"Lathe#1"}]), tmp_path)
    files = [(tmp_path / name).read_text("utf-8") for name in ("cells.svg", "report.html")]
    for text in (capsys.readouterr().out, *files):
        assert set(re.findall(r"\b1,16\d(?:\.\d+)?", text)) == {"1,164"}
