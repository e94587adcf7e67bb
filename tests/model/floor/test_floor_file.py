import pytest

import cellgraph as cg
from cellgraph import sample


def test_a_floor_survives_its_own_dict():
    floor = cg.read_floor(sample.FLOOR)
    assert (floor.width, floor.aisle, floor.fixed["Furnace#1"]) == (47, 3, (33, 3))
    assert cg.Floor.from_dict(floor.to_dict()) == floor
    assert hash(cg.Floor(width=3)) == hash(cg.Floor(width=3.0))


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("widht = 3", "line 1: Unknown key 'widht'. Did you mean 'width'?"),
        ('depth = 4\nwidth = "60 m"', "line 2: width is '60 m'. Give the hall's width in metres"),
        ("width = 0", "width is 0"),
        ("width = 600000", "in metres"),
        ("aisle = -1", "aisle is -1"),
        ("walkway = nan", "walkway is nan"),
        ("rows = 0", "rows is 0"),
        ("[blocked]\nx = 1", "in double brackets"),
        ('[[blocked]]\nname = "Pit"\nx = 1\ny = 1\nwidth = 2', "'Pit' has no depth"),
        ('[fixed]\n"Saw#1" = [1]', "'Saw#1' in fixed is [1]"),
        ('[fixed]\n"Saw#1" = "ab"', "Give x and y"),
        ("[doors]\nrecieving = [0, 1]", "Did you mean 'receiving'?"),
        ("[doors]\nshipping = [0, 1]\naisle = 2", "line 3: aisle stands below [doors]"),
        ("version = 2", "Upgrade cellgraph"),
    ],
)
def test_a_fault_is_named_with_its_cure(tmp_path, text, fault):
    (tmp_path / "floor.toml").write_text(text)
    with pytest.raises(cg.InputError) as error:
        cg.read_floor(tmp_path / "floor.toml")
    assert fault in str(error.value)
    assert "floor.toml" in str(error.value)
