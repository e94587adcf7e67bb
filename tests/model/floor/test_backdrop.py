import base64
import json
from xml.etree import ElementTree

import pytest

import cellgraph as cg
from cellgraph.errors import OutputWarning
from cellgraph.model.floor.backdrop import MOST_BYTES
from tests.floors import PNG, small_plan

IMAGE = base64.b64encode(PNG).decode()
HALL = "width = 20\ndepth = 12\n"


@pytest.fixture
def floor_file(tmp_path):
    def write(text=HALL + 'backdrop = "hall.png"', content=PNG):
        (tmp_path / "hall.png").write_bytes(content)
        (tmp_path / "floor.toml").write_text(text)
        return tmp_path / "floor.toml"

    return write


def picture(layout):
    return cg.draw(layout, view="floor").svg


def test_the_type_is_told_by_the_content(floor_file):
    floor = cg.read_floor(floor_file(content=b"\xff\xd8\xff\xe0 and so on \xff\xd9"))
    assert floor.backdrop.startswith("data:image/jpeg;base64,")
    assert (floor, repr(floor)) == (cg.Floor(width=20, depth=12), "Floor(width=20.0, depth=12.0)")


@pytest.mark.parametrize(
    ("text", "content", "fault"),
    [
        (HALL + 'backdrop = "gone.png"', PNG, "line 3: .*gone.png is not a file that is there"),
        (HALL + 'backdrop = "."', PNG, "is not a file"),
        (HALL + 'backdrop = "hall.png"', b"<svg/>", "no whole PNG or JPEG"),
        (HALL + 'backdrop = "hall.png"', PNG[:40], "no whole PNG or JPEG"),
        (HALL + 'backdrop = "hall.png"', PNG + bytes(MOST_BYTES), "above 5 MB"),
        (HALL + 'backdrop = "https://plant.invalid/hall.png"', PNG, "a file on this computer"),
        (HALL + "backdrop = 3", PNG, "a file on this computer"),
        (HALL + '[doors]\nbackdrop = "hall.png"', PNG, "Move it up"),
        ('width = 20\nbackdrop = "hall.png"', PNG, "line 2: .*width and depth"),
    ],
    ids=range(9),
)
def test_a_backdrop_that_cannot_be_shown_is_refused(floor_file, text, content, fault):
    with pytest.raises(cg.InputError, match=fault):
        cg.read_floor(floor_file(text, content))


def test_a_result_keeps_it_when_the_image_has_gone_and_all_else_stays_small(floor_file, tmp_path):
    today = small_plan(Saw=(4.5, 8))
    result = cg.evaluate(today, small_plan(), floor=floor_file(), current=today, time_limit=0)
    (tmp_path / "hall.png").unlink()
    assert cg.write_result(result, tmp_path / "out") == []
    counts = {path.name: path.read_bytes().count(IMAGE.encode()) for path in tmp_path.glob("out/*")}
    assert {name: n for name, n in counts.items() if n} == dict.fromkeys(
        ["layout.json", "floor.svg", "report.html"], 1
    )
    saved = cg.read_layout(tmp_path / "out")
    assert len(ElementTree.fromstring(picture(saved)).findall(".//{*}use")) == 3
    assert IMAGE in picture(cg.arrange(saved, time_limit=0))
    assert IMAGE in picture(cg.evaluate(saved, tmp_path / "out", time_limit=0))
    assert IMAGE not in picture(cg.arrange(saved, floor={"width": 30, "depth": 20}, time_limit=0))
    for name in ("export.json", "export.graphml"):
        cg.write_layout(saved, tmp_path / name)
        assert IMAGE not in (tmp_path / name).read_text()
    with pytest.warns(OutputWarning, match="lacks the backdrop"):
        cg.draw(saved, tmp_path / "plan.dot", view="floor")


def test_a_path_in_a_saved_layout_or_table_is_never_opened(tmp_path):
    (own := tmp_path / "private.png").write_bytes(PNG)
    floor = json.dumps({"width": 20, "depth": 12, "backdrop": str(own)})
    for image in (str(own), 'data:image/png;base64,AA"/><script/>'):
        layout = small_plan()
        layout.graph |= {"floor": floor, "backdrop": image}
        assert "<image" not in picture(cg.evaluate(layout, layout))
    rows = {
        key: [layout.nodes[m][key] for m in cg.machines(layout)]
        for key in ("machine_type", "cell", "x", "y")
    }
    rows["cellgraph_settings"] = [f"[{json.dumps({'floor': floor})}]"]
    result = cg.evaluate(layout, rows)
    assert result.summary()["floor"] == {"width": 20, "depth": 12}
    assert "<image" not in picture(result)
