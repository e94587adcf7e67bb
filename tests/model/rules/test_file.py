from pathlib import Path

import pytest

import cellgraph as cg

SAMPLE = Path(__file__).parent / "rules_v1.toml"


def test_a_rules_file_of_version_1_reads_as_it_always_has():
    assert cg.read_rules(SAMPLE) == cg.Rules(
        min_machines=2,
        split_operations=False,
        shared=["Quality Check"],
        apart=[["Welding", "Paint"]],
        together=[["Saw", "Deburr"]],
        extra_machines=2,
        budget=150000,
        max_moves=5,
        price={"Lathe": 60000},
        pin={"Furnace": 1, "Press": [1, 2], "Fräse 5": "North"},
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows_read_the_same(tmp_path, encoding):
    path = tmp_path / "rules.toml"
    path.write_text(SAMPLE.read_text("utf-8"), encoding, newline="\r\n")
    assert cg.read_rules(path) == cg.read_rules(SAMPLE)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"# note\n\nshraed = []", "rules.toml, line 3: .* Did you mean 'shared'"),
        (b"max_moves = 1\n[pins]\nSaw = 1", "line 2: .* Did you mean 'pin'"),
        (b"max_moves = 1\nshared = 'Wash'", "line 2: shared is 'Wash'. Give a list"),
        (b"[pin]\nSaw = 1\nmax_moves = 3", r"line 3: max_moves stands below \[pin\]"),
        (b"budget = 5", "line 1: budget has no prices"),
        (b"budget = 5\n[price]\nSaw = -1", "line 2: price is"),
        (b"\nshared = [Wash]", "rules.toml: .*line 2.* double quotes"),
        (b"\nshared = ['Fr\xe4se']", "line 2: this is not UTF-8"),
        (b"version = 2", "Upgrade cellgraph"),
        pytest.param(b"#" * 1_000_001, "too large", id="too large"),
    ],
)
def test_a_fault_names_the_file_the_line_and_the_cure(tmp_path, content, message):
    (tmp_path / "rules.toml").write_bytes(content)
    with pytest.raises(cg.InputError, match=message):
        cg.read_rules(tmp_path / "rules.toml")


def test_all_faults_are_reported_at_once(tmp_path):
    (tmp_path / "rules.toml").write_text("aprt = []\nmin_machines = -1\n")
    with pytest.raises(cg.InputError, match="2 faults"):
        cg.read_rules(tmp_path / "rules.toml")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(cg.InputError, match=r"none\.toml: cannot read"):
        cg.read_rules(tmp_path / "none.toml")


@pytest.mark.parametrize(
    "text",
    [
        "apart = " + "[" * 5000 + "]" * 5000,
        "apart = " + "[" * 200 + "]" * 200,
        "pin" + ".a" * 3000 + " = 1",
        "price = " + "{ a = " * 3000 + "1" + " }" * 3000,
        "max_moves = " + "9" * 5000,
    ],
    ids=["lists", "fewer lists", "keys", "tables", "digits"],
)
def test_a_value_too_deep_or_too_long_is_refused_in_a_few_words(tmp_path, text):
    (tmp_path / "rules.toml").write_text(text)
    with pytest.raises(cg.InputError, match=r"rules\.toml") as error:
        cg.read_rules(tmp_path / "rules.toml")
    assert len(str(error.value)) < 400


def test_a_balance_under_a_table_is_a_machine_unless_it_is_a_load(tmp_path):
    path = tmp_path / "rules.toml"
    path.write_text("[pin]\nbalance = 1\n[price]\nbalance = 1500.0")
    assert cg.read_rules(path) == cg.Rules(pin={"balance": 1}, price={"balance": 1500})
    path.write_text("[max_load]\ndefault = 0.85\nbalance = 0.1")
    with pytest.raises(cg.InputError, match=r"line 3: balance stands below \[max_load\]"):
        cg.read_rules(path)
