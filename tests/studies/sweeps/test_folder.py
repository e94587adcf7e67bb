import pytest

import cellgraph as cg
from cellgraph.errors import OutputWarning
from cellgraph.studies.sweeps import sweep as sweeping
from cellgraph.studies.sweeps.folder import write_report
from tests.folders import RELEASED_RESULT, RELEASED_SWEEP, copy, edit, open_in_excel, snapshot
from tests.plants import small_plant

NOTICE = "INCOMPLETE-sweep.txt"


def sweep(folder, sizes=(1, 2, 4), **options):
    return cg.sweep(small_plant(), cells=2, max_machines=sizes, out=folder, **options)


def rows_in_table(folder):
    return len((folder / "sweep.csv").read_text().splitlines()) - 1


@pytest.mark.parametrize("name", ["sweep.csv", "sweep.json", "2x4/cells.csv", "2x4"])
def test_a_users_file_is_refused_before_any_point_is_solved(name, tmp_path, monkeypatch):
    monkeypatch.setattr(sweeping, "solve_with", None)
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    with pytest.raises(cg.InputError, match=name.split("/")[-1]):
        sweep(tmp_path)
    assert snapshot(tmp_path) == {name: b"mine"}


def test_a_point_that_is_todays_layout_is_not_replaced(tmp_path):
    (point,) = sweep(None, 2)
    cg.write_layout(point.result.layout, tmp_path / "2x2" / "layout.json")
    with pytest.raises(cg.InputError, match=r"layout\.json is an input"):
        sweep(tmp_path, current=tmp_path / "2x2")


def test_a_sweep_of_the_first_release_grows_and_loses_its_outdated_report(tmp_path, recwarn):
    copy(RELEASED_SWEEP, tmp_path)
    sweep(tmp_path)
    assert (rows_in_table(tmp_path), list(recwarn)) == (3, [])
    assert not list(tmp_path.glob("report*"))


def test_a_table_open_in_excel_does_not_end_the_sweep(tmp_path):
    sweep(tmp_path, 1)
    with pytest.MonkeyPatch.context() as patch, pytest.warns(OutputWarning, match="Close it"):
        open_in_excel(patch, tmp_path / "sweep.csv")
        assert len(sweep(tmp_path)) == 3
    assert "sweep.csv" in (tmp_path / NOTICE).read_text()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sweeping, "solve_with", None)
        sweep(tmp_path)
    assert (rows_in_table(tmp_path), (tmp_path / NOTICE).exists()) == (3, False)


def test_an_edited_table_is_kept(tmp_path):
    sweep(tmp_path, 1)
    edited = edit(tmp_path / "sweep.csv")
    with pytest.warns(OutputWarning, match="sweep-edited.csv"):
        sweep(tmp_path)
    assert (tmp_path / "sweep-edited.csv").read_bytes() == edited


def test_a_sweep_says_that_it_is_incomplete_until_its_last_point(tmp_path):
    def look(_):
        if (tmp_path / "sweep.csv").exists():
            seen.add((rows_in_table(tmp_path), (tmp_path / NOTICE).exists()))

    seen = set()
    sweep(tmp_path, progress=look)
    assert seen == {(1, True), (2, True), (3, False)}


def test_a_point_that_was_left_incomplete_is_written_again(tmp_path):
    sweep(tmp_path)
    (tmp_path / "2x2" / "cells.csv").unlink()
    (tmp_path / "2x2" / "INCOMPLETE-result.txt").touch()
    sweep(tmp_path)
    assert snapshot(tmp_path / "2x2").keys() == snapshot(tmp_path / "2x4").keys()


def test_of_two_different_sweeps_at_once_the_later_one_writes_nothing(tmp_path):
    def overtake(_):
        if not theirs:
            sweep(tmp_path, seed=1)
            theirs.update(snapshot(tmp_path))

    theirs = {}
    with pytest.raises(cg.InputError, match="differs in: seed"):
        sweep(tmp_path, 2, progress=overtake)
    assert snapshot(tmp_path) == theirs


def test_a_sweep_beside_a_result_leaves_it_whole(tmp_path):
    copy(RELEASED_RESULT, tmp_path)
    result = snapshot(tmp_path)
    with pytest.warns(OutputWarning, match="belongs to the result"):
        write_report(sweep(tmp_path), tmp_path)
    result["report-result.html"] = result.pop("report.html")
    assert result.items() <= snapshot(tmp_path).items()
