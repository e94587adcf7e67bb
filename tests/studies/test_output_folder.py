import json
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import cellgraph as cg
from cellgraph.errors import OutputWarning
from cellgraph.results.folders import first_release
from cellgraph.results.folders.manifest import MANIFEST_FILE
from cellgraph.studies.result_folder import FILES, ONLY_WITH
from tests.folders import RELEASED_RESULT, copy, edit, open_in_excel, snapshot
from tests.plants import small_layout
from tests.proposals import proposal

NOTICE = "INCOMPLETE-result.txt"

pytestmark = pytest.mark.usefixtures("no_pictures")


def write(folder, make=small_layout):
    return cg.write_result(cg.Result(make()), folder)


def comparable(folder):
    """Return a result's files, but those that hold the time of writing."""
    timed = {"layout.xlsx", MANIFEST_FILE}
    files = snapshot(folder).items()
    return {name: name in timed or content for name, content in files if name[0] != "."}


@pytest.fixture(params=["this release", "the first release"])
def earlier(request, tmp_path):
    """A folder with the result of `proposal`."""
    if request.param == "this release":
        write(tmp_path / "earlier", proposal)
    else:
        copy(RELEASED_RESULT, tmp_path / "earlier")
    return tmp_path / "earlier"


def test_an_earlier_result_is_replaced_whole(earlier, tmp_path):
    exports = {name: text for name, text in snapshot(earlier).items() if name not in FILES}
    assert write(earlier) == write(tmp_path / "fresh") == []
    assert comparable(earlier) == exports | comparable(tmp_path / "fresh")


@pytest.mark.parametrize("name", FILES)
def test_a_file_that_cellgraph_did_not_write_is_refused_by_name(name, tmp_path):
    (tmp_path / name).write_text("mine")
    if name in ONLY_WITH and write(tmp_path) == []:
        assert (tmp_path / name).read_text() == "mine"  # this result has no such file
    else:
        with pytest.raises(cg.InputError, match=f"{name} was not written by cellgraph"):
            write(tmp_path)
        assert snapshot(tmp_path) == {name: b"mine"}


@pytest.mark.parametrize("name", ["report.html", "cells.svg", "cells.csv", "purchases.csv"])
def test_a_users_file_that_took_the_place_of_a_results_is_refused(earlier, name):
    (earlier / name).write_text("mine")
    before = snapshot(earlier)
    with pytest.raises(cg.InputError, match=name):
        write(earlier, proposal)
    assert snapshot(earlier) == before


def test_a_picture_that_was_drawn_into_the_folder_is_kept(tmp_path):
    picture = (RELEASED_RESULT / "cells.svg").read_bytes()
    (tmp_path / "cells.svg").write_bytes(picture)
    (warning,) = write(tmp_path)
    assert "kept as cells-earlier.svg" in warning
    assert (tmp_path / "cells-earlier.svg").read_bytes() == picture


def test_a_table_copied_from_a_result_is_the_users(tmp_path):
    (tmp_path / "cells.csv").write_bytes((RELEASED_RESULT / "cells.csv").read_bytes())
    with pytest.raises(cg.InputError, match=r"cells\.csv"):
        write(tmp_path)


@pytest.mark.parametrize("name", ["layout.xlsx", "cells.csv"])
def test_each_edit_is_kept_under_a_name_of_its_own(earlier, name):
    for label in ("edited", "edited-2"):
        edited, kept = edit(earlier / name), name.replace(".", f"-{label}.")
        assert write(earlier) == [f"{earlier / name} has been edited, and is kept as {kept}."]
        assert (earlier / kept).read_bytes() == edited
    assert write(earlier) == []


def test_a_table_of_the_first_release_that_was_saved_later_is_kept(tmp_path):
    copy(RELEASED_RESULT, tmp_path)
    an_hour_on = (tmp_path / "summary.json").stat().st_mtime + 3600
    os.utime(tmp_path / "purchases.csv", (an_hour_on, an_hour_on))
    write(tmp_path)
    assert [path.name for path in tmp_path.glob("purchases*")] == ["purchases-edited.csv"]


def test_the_first_releases_tables_are_all_known():
    assert {path.name for path in RELEASED_RESULT.glob("*.csv")} < set(
        first_release.files_in(RELEASED_RESULT)
    )


@pytest.mark.parametrize(
    "text", ["", "[]", '{"files": {"../outside": {"owner": "result", "digests": []}}}']
)
def test_a_damaged_manifest_costs_no_file(text, tmp_path):
    (tmp_path / "outside").touch()
    (tmp_path / "result").mkdir()
    (tmp_path / "result" / MANIFEST_FILE).write_text(text)
    assert write(tmp_path / "result") == []
    assert (tmp_path / "outside").exists()


def test_nothing_that_a_result_leaves_in_a_plants_folder_is_read_as_the_plant(earlier):
    (earlier / "routings.csv").write_text("part,machine\nA,Saw\nA,Mill\n")
    edit(earlier / "layout.xlsx"), edit(earlier / "cells.csv"), write(earlier)
    (earlier / NOTICE).write_text("machine,units\nSaw,7\n")
    plant = cg.read_plant(earlier)
    assert list(plant) == list(cg.read_plant(earlier / "routings.csv"))
    assert "Passed over" not in plant.graph["assumptions"]


def test_the_recorded_layout_of_today_is_not_replaced(earlier):
    layout = small_layout()
    layout.graph["source"] = json.dumps({"files": [], "current": str(earlier / "cells.csv")})
    with pytest.raises(cg.InputError, match=r"cells\.csv is an input"):
        write(earlier, lambda: layout)


def test_a_workbook_open_in_excel_leaves_a_notice_until_the_next_run(earlier):
    with pytest.MonkeyPatch.context() as patch:
        open_in_excel(patch, earlier / "layout.xlsx")
        (warning,) = write(earlier)
    assert warning in (earlier / NOTICE).read_text()
    with pytest.warns(OutputWarning, match="incomplete"):
        cg.read_layout(earlier / "layout.xlsx")
    assert write(earlier) == []
    assert not (earlier / NOTICE).exists()


def test_a_layout_that_cannot_be_replaced_leaves_the_earlier_result_whole(earlier, monkeypatch):
    before = comparable(earlier)
    open_in_excel(monkeypatch, earlier / "layout.json")
    with pytest.raises(cg.InputError, match="Close it"):
        write(earlier)
    assert comparable(earlier) == before | {MANIFEST_FILE: True}


def test_a_kill_at_any_moment_leaves_a_whole_result_or_a_notice(earlier, tmp_path, monkeypatch):
    """What a kill would leave is the folder as it stands between two changes."""
    few = ("layout.json", "summary.json", "layout.xlsx")
    monkeypatch.setattr("cellgraph.studies.result_folder.FILES", few)  # the others go the same way
    edited, states = edit(earlier / "layout.xlsx"), []

    def watched(action):
        def step(*paths, **options):
            if Path(paths[-1]).parent == earlier:
                states.append(snapshot(earlier))
            return action(*paths, **options)

        return step

    old = comparable(earlier) | {MANIFEST_FILE: True}
    with pytest.MonkeyPatch.context() as patch:
        for name in ("rename", "replace", "unlink"):
            patch.setattr(Path, name, watched(getattr(Path, name)))
        write(earlier)
    new = comparable(earlier)
    assert len(states) > len(FILES)
    for number, state in enumerate(states):
        folder = tmp_path / str(number)
        for name, content in state.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        assert NOTICE in state or comparable(folder) | {MANIFEST_FILE: True} in (old, new)
        write(folder)
        assert comparable(folder) == new
        assert (folder / "layout-edited.xlsx").read_bytes() == edited


def test_runs_at_the_same_time_leave_one_whole_result(tmp_path):
    makers = [small_layout, proposal] * 2
    together = threading.Barrier(len(makers))

    def run(make):
        together.wait()
        return write(tmp_path / "both", make)

    with ThreadPoolExecutor(len(makers)) as pool:
        assert list(pool.map(run, makers)) == [[]] * len(makers)
    write(tmp_path / "a"), write(tmp_path / "b", proposal)
    assert comparable(tmp_path / "both") in (comparable(tmp_path / "a"), comparable(tmp_path / "b"))
