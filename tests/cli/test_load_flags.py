import json

import pytest

from cellgraph.cli import main
from tests.plants import PAPER_EXAMPLE

LIMITS = [str(PAPER_EXAMPLE), "--cells", "3", "--max-machines", "4"]


def printed(capsys, *arguments):
    assert main([*arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_flags_join_the_rules_file_and_keep_its_limits_by_type(tmp_path, capsys):
    (tmp_path / "rules.toml").write_text("min_machines = 2\n[max_load]\ndefault = 0.7\n1 = 0.95")
    flags = ["--rules", str(tmp_path / "rules.toml"), "--max-load", "85%", "--balance", "0.2"]
    assert printed(capsys, "solve", *LIMITS, *flags, "--time-limit", "0")["rules"] == {
        "min_machines": 2,
        "max_load": {"default": 0.85, "1": 0.95},
        "balance": 0.2,
    }


def test_evaluate_allocates_anew_to_keep_a_reserve(tmp_path, capsys, no_pictures):
    (tmp_path / "rules.toml").write_text("min_machines = 2")
    out = str(tmp_path / "out")
    before = printed(
        capsys, "solve", *LIMITS, "--rules", str(tmp_path / "rules.toml"), "--out", out
    )
    after = printed(capsys, "evaluate", LIMITS[0], "--layout", out, "--max-load", "0.9")
    assert after["rules"] == {"min_machines": 2, "max_load": 0.9}
    assert after["feasible"]
    assert after["intercell_flow"] > before["intercell_flow"]
    assert "allocated anew" in after["advice"][0]


def test_a_sweep_prints_and_charts_each_most_load(tmp_path, capsys):
    flags = ["--max-load", "0.9,100%", "--time-limit", "0.1", "--out", str(tmp_path)]
    assert main(["sweep", *LIMITS, *flags]) == 0
    assert "Most load" in capsys.readouterr().out
    assert "against most load (%)" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("flag", [["--max-load", "85"], ["--max-load", "0"], ["--balance", "x"]])
def test_a_wrong_load_is_told_what_to_give(flag, capsys):
    with pytest.raises(SystemExit):
        main(["solve", *LIMITS, *flag])
    assert "Give a load" in capsys.readouterr().err
