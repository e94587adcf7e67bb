"""The reports in a real browser. Every test also fails on a console error or a network request."""

import re
import shutil
from pathlib import Path

import pytest

import cellgraph as cg
from cellgraph import sample
from cellgraph.cli import main
from cellgraph.model.floor.positions import parked_machines
from cellgraph.model.wording import length
from cellgraph.results.tables import result_tables
from cellgraph.viz.report import write_report
from cellgraph.viz.sweep_report import write_sweep_report
from tests.floors import PNG, chain, sample_proposal, small_plan, write_log
from tests.plants import AWKWARD_NAMES, small_layout
from tests.proposals import records
from tests.viz.pictures import KINDS, NAMES, awkward_layout, crowded_layout, proposal

playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")

LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 375, "height": 667}


@pytest.fixture(scope="module")
def tab():
    with playwright.sync_playwright() as driver:
        names = ("chromium", "chromium-browser", "google-chrome")
        found = next(filter(None, map(shutil.which, names)), driver.chromium.executable_path)
        if not Path(found).exists():
            pytest.skip("no Chromium on PATH, and `playwright install chromium` has not been run")
        browser = driver.chromium.launch(executable_path=found)
        yield browser.new_context(offline=True).new_page()
        browser.close()


@pytest.fixture(scope="module")
def report_of(tmp_path_factory):
    """Return a function that writes the report on a layout, once."""
    folder = tmp_path_factory.mktemp("reports")

    def write(make):
        path = folder / f"{make.__name__}.html"
        if not path.exists():
            result = cg.Result(make(), trace=((0.0, 90.0), (1.0, 10.0)), advice=("<b>Advice",))
            write_report(result, result_tables(result), path)
        return path

    return write


@pytest.fixture
def visit(tab):
    """Return a function that opens a page, and check afterwards that it behaved."""
    faults, requests, opened = [], [], []
    listeners = {
        "console": lambda message: faults.append(message.text),
        "pageerror": lambda error: faults.append(error.message),
        "dialog": lambda dialog: (faults.append(dialog.message), dialog.dismiss()),
        "request": lambda request: requests.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def open_page(path, size=LAPTOP):
        tab.emulate_media(media="screen")
        tab.set_viewport_size(size)
        opened.append(path.as_uri())
        tab.goto(path.as_uri())
        return tab

    yield open_page
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert faults == []
    assert requests == opened


def assert_readable_at_both_widths(page):
    for size in (LAPTOP, PHONE):
        page.set_viewport_size(size)
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]
        sizes = page.locator("p, li, td, th").evaluate_all(
            "all => all.map(one => parseFloat(getComputedStyle(one).fontSize))"
        )
        assert min(sizes) >= 11


@pytest.mark.parametrize("make", [*KINDS[1:], awkward_layout, crowded_layout])
def test_each_kind_of_plant_gives_a_readable_page(visit, report_of, make):
    page = visit(report_of(make))
    for answer in (".verdict", ".footnotes"):
        box = page.locator(f"#overview {answer}").last.bounding_box()
        assert box["y"] + box["height"] <= LAPTOP["height"]
    for link in page.locator("nav a").evaluate_all("all => all.map(link => link.hash)"):
        assert page.locator(link).count() == 1
    assert_readable_at_both_widths(page)


def test_on_paper_the_list_of_moves_is_whole(visit, tmp_path, monkeypatch):
    monkeypatch.setattr("cellgraph.viz.pages.listings.MOST_ROWS", 30)
    layout = chain([f"M{number}" for number in range(50)])
    for number, data in enumerate(map(layout.nodes.get, cg.machines(layout))):
        data.update(x=100.125 + 3 * number, y=2, rotation=90)
        data.update(previous_x=3 * number, previous_y=9, previous_rotation=0)
    result = cg.Result(layout)
    write_report(result, result_tables(result), tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    rows = page.locator("#table-relocations tbody tr:visible")
    assert rows.count() == 40
    page.emulate_media(media="print")
    assert rows.count() == 50
    assert rows.last.inner_text().split()[-6:] == ["147", "9", "0", "247.125", "2", "90"]


def test_the_diagram_zooms_and_fits_again(visit, report_of):
    page = visit(report_of(crowded_layout))

    def width_after(button):
        page.click(button)
        return page.locator("#viewport svg").bounding_box()["width"]

    whole = width_after("#zoom-fit")
    assert width_after("#zoom-in") == pytest.approx(1.5 * whole, abs=1)
    assert width_after("#zoom-in") == pytest.approx(2.25 * whole, abs=1)
    assert page.evaluate("viewport.scrollLeft") > 0
    assert width_after("#zoom-out") == pytest.approx(1.5 * whole, abs=1)
    assert width_after("#zoom-fit") == whole


def test_choosing_a_part_traces_its_route(visit, report_of):
    page = visit(report_of(proposal))
    page.select_option("#part", label="Plate")
    assert page.locator("#steps li").all_inner_texts() == [
        "1 Mill Plates",
        "2 50% Drill #1 Plates + 50% Drill #2 Plates",
        "3 Saw Shafts",
    ]
    assert page.locator(".visited").count() == 4
    assert (page.locator(".move").count(), page.locator(".crosses").count()) == (2, 1)
    page.select_option("#part", label="Shaft")
    assert (page.locator(".move").count(), page.locator(".crosses").count()) == (2, 0)
    page.select_option("#part", value="")
    assert page.locator(".visited, .move, #steps li").count() == 0


def test_a_route_is_brought_into_view_on_a_small_screen(visit, report_of):
    page = visit(report_of(proposal), PHONE)
    for _ in range(5):
        page.click("#zoom-in")
    page.select_option("#part", label="Plate")
    window = page.locator("#viewport").bounding_box()
    for card in page.locator(".visited").all():
        box = card.bounding_box()
        assert 0 <= box["x"] - window["x"] <= window["width"] - box["width"]
        assert 0 <= box["y"] - window["y"] <= window["height"] - box["height"]


def test_a_long_table_sorts_filters_and_unfolds(visit, report_of):
    table = visit(report_of(crowded_layout)).locator("#table-part_families")
    flows = sorted(home.flow for home in cg.part_families(crowded_layout()))

    def column(number):
        return table.locator(f"tbody tr:not([hidden]) td:nth-child({number})").all_inner_texts()

    def click(name):
        table.get_by_role("button", name=name, exact=name == "Flow").first.click()

    click("Flow")
    assert list(map(float, column(5))) == flows[:-11:-1]
    click("Part")
    assert column(1) == [f"P{number}" for number in range(10)]
    click("Part")
    assert column(1)[0] == "P119"
    click("Show all")
    assert len(column(1)) == 120
    table.get_by_role("searchbox").fill("p10")
    assert sorted(column(1)) == ["P10", *(f"P10{digit}" for digit in range(10))]


def test_names_stay_text(visit, report_of):
    page = visit(report_of(awkward_layout))
    assert page.inner_text("h1") == "</title><b>Plant"
    assert set(page.locator("#overview .chips li").all_inner_texts()) == set(NAMES)
    assert set(page.locator("#part option").all_text_contents()[1:]) == set(NAMES)
    for name in ("</script>", NAMES[-1]):
        page.select_option("#part", label=name)
        assert page.locator("#steps li").first.inner_text().startswith(f"1 {name} <Hall")
    assert page.locator("img, lathe, hall").count() == 0


def test_a_printed_page_has_the_whole_diagram_and_no_controls(visit, report_of):
    page = visit(report_of(crowded_layout), {"width": 690, "height": 1000})
    page.click("#zoom-in")
    page.emulate_media(media="print")
    assert page.locator("nav:visible, select:visible, input:visible").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 690


def test_the_sweep_report_shows_its_trade_off(visit, tmp_path):
    result = cg.Result(small_layout())
    points = [
        cg.SweepPoint(2, 1, reason="Too little room."),
        cg.SweepPoint(2, 2, result=result, worth_a_look=True),
        cg.SweepPoint(2, 3, result=result),
    ]
    write_sweep_report(points, tmp_path / "sweep.html")
    page = visit(tmp_path / "sweep.html")
    assert page.locator(".chart .point").count() == 2
    assert page.locator(".chart .label").all_text_contents() == ["2x2"]
    assert "Infeasible. Too little room." in page.locator("tbody tr").last.inner_text()
    assert_readable_at_both_widths(page)


@pytest.fixture(scope="module")
def floor_report(tmp_path_factory):
    path, result = tmp_path_factory.mktemp("floor") / "report.html", sample_proposal()
    write_report(result, result_tables(result), path)
    return path


def test_names_can_be_read_on_screen_and_each_plan_prints_on_a_landscape_page(visit, floor_report):
    page = visit(floor_report, {"width": 1300, "height": 800})
    pixels = "(all) => all.map((t) => t.getAttribute('font-size') * t.parentNode.getScreenCTM().a)"
    assert min(page.eval_on_selector_all("#floor-viewport .name text", pixels)) >= 11
    page.emulate_media(media="print")
    boxes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", page.pdf(prefer_css_page_size=True))
    plans = page.locator("#floor-viewport .plan").count()
    assert sum(float(width) > float(height) for width, height in boxes) == plans > 1


def shown_travel(page):
    return float(page.get_attribute("#floor-travel", "data-metres"))


def rectilinear(result):
    return result.travel + result.door_travel


def middle_of(shape):
    shape.evaluate("e => e.scrollIntoView({block: 'center'})")  # clear of the toolbar, which sticks
    box = shape.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, shape, dx, dy):
    x, y = middle_of(shape)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + dx, y + dy, steps=3)
    during = shown_travel(page)
    page.mouse.up()
    return during


def saved_positions(page, folder):
    with page.expect_download() as download:
        page.click("#floor-save")
    download.value.save_as(folder / "positions.csv")
    return folder / "positions.csv"


def test_a_machine_dropped_on_another_turns_red_until_that_is_undone(visit, floor_report):
    page, travel = visit(floor_report), pytest.approx(rectilinear(sample_proposal()))
    paths = page.locator(".movable .flows:not(.arrows) path").first
    figure = f"Travel {length(sample_proposal().summary()['total_path_travel'])} along paths"
    assert page.inner_text("#floor-status").startswith(figure)
    assert "cuts travel by" in page.inner_text(".verdict")
    assert (shown_travel(page), page.locator(".overlap, .cramped").count()) == (travel, 0)
    saw, lathe = page.locator(".movable .machine").all()[:2]
    boxes = [each.bounding_box() for each in (saw, lathe)]
    (x, y), (to_x, to_y) = ((b["x"] + b["width"] / 2, b["y"] + b["height"] / 2) for b in boxes)
    assert drag(page, saw, to_x - x, to_y - y) != travel
    assert "Overlapping: Saw#1, Lathe#1" in page.inner_text("#floor-faults")
    assert saw.locator("rect").evaluate("e => getComputedStyle(e).fill") == "rgb(255, 90, 79)"
    assert page.inner_text("#floor-status").startswith("Rectilinear travel")
    assert paths.evaluate("e => e.parentNode.style.display") == "none"
    assert page.locator(".arrows path").count() > 0
    page.click("#floor-undo")
    assert page.inner_text("#floor-status").startswith(figure)
    assert paths.evaluate("e => e.parentNode.style.display") == ""
    assert page.locator(".arrows path").count() == 0
    assert (shown_travel(page), page.locator(".overlap, .cramped").count()) == (travel, 0)
    assert page.is_disabled("#floor-undo")


@pytest.fixture
def small_floor(visit, tmp_path):
    """Two cells in a line, 3 m apart, with an office above the drill and the lathe fixed."""
    office = {"x": 12, "y": 3.5, "width": 3, "depth": 2}
    floor = cg.Floor(width=15, depth=6, blocked=[office], fixed={"Lathe#1": (1.5, 1.5)})
    result = cg.Result(small_plan(floor))
    write_report(result, result_tables(result), tmp_path / "report.html")
    return visit(tmp_path / "report.html")


def choose(page, machine):
    shape = page.locator(".movable .machine").nth(cg.machines(small_layout()).index(machine))
    page.mouse.click(*middle_of(shape))
    return shape


def test_each_arrow_key_moves_the_chosen_machine_half_a_metre(small_floor, tmp_path):
    page = small_floor
    shape = choose(page, "Saw#1")
    metre = shape.locator("rect").evaluate("e => e.width.baseVal.value") / 3
    # The saw has a flow of 40 to the lathe on its left, and of 10 to the mill on its right.
    for key, x, y, travel in [
        ("ArrowUp", 4.5, 2, 295),
        ("ArrowRight", 5, 2, 310),
        ("ArrowDown", 5, 1.5, 285),
        ("ArrowLeft", 4.5, 1.5, 270),
        ("Control+z", 5, 1.5, 285),
    ]:
        page.keyboard.press(key)
        assert shown_travel(page) == travel
        shift = shape.evaluate("e => ['e', 'f'].map(k => e.transform.baseVal[0].matrix[k])")
        assert shift == pytest.approx([(x - 4.5) * metre, (1.5 - y) * metre], rel=0.05)
    saw = cg.read_layout(saved_positions(page, tmp_path)).nodes["Saw#1"]
    assert (saw["x"], saw["y"]) == (5, 1.5)


@pytest.mark.parametrize(
    ("machine", "keys", "warning"),
    [
        ("Saw#1", ["ArrowLeft"], "Overlapping: Saw#1, Lathe#1."),
        ("Drill#1", ["ArrowUp", "ArrowUp"], "In a wall or a blocked area: Drill#1."),
        ("Lathe#1", ["ArrowUp"], "Off its fixed place: Lathe#1."),
        ("Saw#1", ["ArrowRight"], "The red outlines lack room."),
    ],
)
def test_each_warning_appears_with_its_fault_and_goes_with_it(small_floor, machine, keys, warning):
    page, warnings = small_floor, small_floor.locator("#floor-faults")
    choose(page, machine)
    for key in keys:
        assert (warnings.inner_text(), page.locator(".overlap, .cramped").count()) == ("", 0)
        page.keyboard.press(key)
    assert warnings.is_visible()
    assert warnings.inner_text().startswith(warning)
    assert page.locator(".cramped" if "outlines" in warning else ".overlap").count() > 0
    page.keyboard.press("Control+z")
    assert (warnings.inner_text(), page.locator(".overlap, .cramped").count()) == ("", 0)


def test_dragged_positions_evaluate_to_the_figure_on_the_page(visit, floor_report, tmp_path):
    page, before = visit(floor_report), sample_proposal().layout
    tag = page.locator(".movable .tag").first
    cell = int(tag.get_attribute("data-cell"))
    drag(page, tag, 31, 17)
    drag(page, page.locator(".movable .machine").last, -40, -25)
    page.keyboard.press("ArrowLeft")
    result = cg.evaluate(cg.read_plant(sample.PLANT), saved_positions(page, tmp_path))
    assert rectilinear(result) == pytest.approx(shown_travel(page), rel=1e-9)
    assert result.travel != pytest.approx(sample_proposal().travel)
    shifts = {
        tuple(round(result.layout.nodes[m][axis] - before.nodes[m][axis], 6) for axis in "xy")
        for m in cg.machines(before)[:-1]
        if before.nodes[m].get("cell") == cell
    }
    assert len(shifts - {(0, 0)}) == len(shifts) == 1


def test_awkward_names_and_long_lists_of_work_survive_saving(visit, tmp_path, monkeypatch):
    monkeypatch.setattr("cellgraph.viz.pages.floor.MOST_CHARACTERS", 10)
    builder = cg.PlantBuilder()
    for name in AWKWARD_NAMES:
        builder.route(name, [(name, 0.1), ("Hub; 1,5", 0.15)], flow=len(name))
    result = cg.solve(builder.build(), cells=2, max_machines=6, floor=cg.Floor(), time_limit=0.2)
    write_report(result, result_tables(result), tmp_path / "report.html")
    again = cg.evaluate(builder.build(), saved_positions(visit(tmp_path / "report.html"), tmp_path))
    assert cg.machine_loads(again.layout) == pytest.approx(cg.machine_loads(result.layout))
    assert again.travel == pytest.approx(result.travel)


def test_choosing_a_part_draws_its_path_on_both_plans(visit, floor_report):
    page = visit(floor_report)
    page.select_option("#part", label="Pump shaft 25")
    for plan in ("Today", "Proposal"):
        assert page.locator(f".plan[data-plan={plan}] .path [stroke]").count() >= 5
    rows = records(result_tables(sample_proposal())["part_travel"])
    row = next(row for row in rows if row["part"] == "Pump shaft 25")
    figures = page.inner_text("#floor-path").split(" · ")
    assert figures[0] == f"Today: {length(row['current_total_path_travel'])}"
    assert figures[-1] == f"Proposal: {length(row['total_path_travel'])}"
    assert "Q" not in page.locator(".path [stroke]").first.get_attribute("d")
    page.select_option("#floor-part", "")
    assert (page.locator(".path *").count(), page.input_value("#part")) == (0, "")


def test_a_turned_machine_is_saved_so(visit, tmp_path):
    layout = small_plan()
    layout.nodes["Saw#1"].update(width=2, depth=4)
    result = cg.evaluate(layout, layout)
    write_report(result, result_tables(result), tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    page.locator(".name", has_text="Saw").click()
    page.keyboard.press("r")
    assert page.inner_text("#floor-faults").startswith("Overlapping: ")
    assert cg.read_layout(saved_positions(page, tmp_path)).nodes["Saw#1"]["rotation"] == 90


def test_parked_machines_are_placed_named_and_saved_as_today(visit, tmp_path):
    assert main(["template", "--for", str(write_log(tmp_path)), str(tmp_path)]) == 0
    (tmp_path / "hall.png").write_bytes(PNG)
    floor = cg.Floor(width=30, depth=12, backdrop=tmp_path / "hall.png")
    plant = cg.read_plant(tmp_path / "plant.toml")
    result = cg.evaluate(plant, tmp_path / "today.csv", floor=floor)
    write_report(result, result_tables(result), tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    assert "would be 18.0 m deep, not 12 m" in page.locator("#floor-backdrop:visible").inner_text()
    page.locator("#floor-key button", has_text="Lathe").click()
    page.locator(".name", has_text="Saw").click(modifiers=["Shift"])
    page.fill("#floor-department", "=Front, left")
    x, y = middle_of(page.locator(".name", has_text="Saw"))
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y + 200, steps=2)
    page.mouse.up()
    page.click("#floor-turn")
    assert page.inner_text("#floor-parked") == "2 of 5 still parked"
    saved = saved_positions(page, tmp_path)
    assert "'=Front, left" in saved.read_text() and "work_shares" not in saved.read_text()
    today = cg.evaluate(plant, saved).layout
    assert sorted(parked_machines(today)) == ["Drill", "Mill"]
    for machine in ("Saw", "Lathe 1", "Lathe 2"):
        data = today.nodes[machine]
        assert (data["cell_name"], data["rotation"], data["y"] < 12) == ("=Front, left", 90, True)
