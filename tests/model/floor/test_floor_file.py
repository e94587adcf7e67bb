import pytest

import cellgraph as cg
from cellgraph import sample
from cellgraph.model.floor.hall import floor_areas, path_width

POST = "[[blocked]]\nx = 1\ny = 1\nwidth = 0.5\ndepth = 0.5\n"


def test_a_floor_survives_its_own_dict():
    floor = cg.read_floor(sample.FLOOR)
    assert (floor.width, floor.aisle, floor.fixed["Furnace#1"]) == (47, 3, (33, 3))
    assert cg.Floor.from_dict(floor.to_dict()) == floor
    assert hash(cg.Floor(width=3)) == hash(cg.Floor(width=3.0))


def test_a_path_is_no_wider_than_a_walkway_or_an_aisle_unless_stated():
    floors = [{}, {"walkway": 1}, {"aisle": 0}, {"path_width": 0}, {"path_width": 2}]
    assert [path_width(cg.Floor(**floor)) for floor in floors] == [1.2, 1, 0, 0, 2]


def test_areas_are_repeated_and_solid_unless_clear_or_at_a_door():
    post = {"x": 4, "y": 4, "width": 1, "depth": 1, "repeat": [2, 1], "spacing": [8, 0]}
    dock = {"x": 0, "y": 8, "width": 3, "depth": 3}
    floor = cg.Floor(
        blocked=[post, dock, dock | {"x": 9}], clear=[post | {"y": 0}], doors={"shipping": (0, 9)}
    )
    assert cg.Floor.from_dict(floor.to_dict()) == floor
    assert [(a.box.left, a.is_solid, a.is_column) for a in floor_areas(floor)] == [
        *[(4, True, True), (12, True, True)],
        *[(0, False, False), (9, True, False)],
        *[(4, False, False), (12, False, False)],
    ]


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
        ("path_width = -1", "path_width is -1"),
        ("[[clear]]\nx = 1\ny = 1\nwidth = 2", "Clear area 1 has no depth"),
        (POST + "repeat = 6", "repeat = [6, 4]"),
        (POST + "repeat = [0, 2]\nspacing = [8, 8]", "has repeat [0, 2]"),
        (POST + "repeat = [6, 4]", "a repeat, but no spacing"),
        (POST + "spacing = [8, 8]", "a spacing, but no repeat"),
        (POST + "repeat = [6, 4]\nspacing = [8, 0]", "a spacing of 0 along y"),
        (POST + "repeat = [1000000000, 1000000000]\nspacing = [8, 8]", "at most 20,000 areas"),
        ("version = 2", "Upgrade cellgraph"),
    ],
)
def test_a_fault_is_named_with_its_cure(tmp_path, text, fault):
    (tmp_path / "floor.toml").write_text(text)
    with pytest.raises(cg.InputError) as error:
        cg.read_floor(tmp_path / "floor.toml")
    assert fault in str(error.value)
    assert "floor.toml" in str(error.value)
