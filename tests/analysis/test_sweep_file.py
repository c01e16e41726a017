"""A sweep's CSV: locked by a spreadsheet, plain, or a stream."""

import errno
import io
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas
import pytest

from explorer import Scenario, ScenarioError, sweep
from explorer.analysis.sweep import Grid
from tests.helpers import csv_rows

FIRST, VARY = Scenario.preset("coaxial-maneuver-3"), {"target.i": range(10, 16)}


@pytest.fixture
def locked(monkeypatch):
    """Paths in this set can be read, but neither replaced nor removed, as when Excel has them open on Windows."""
    paths = set()

    def refusing(action):
        def act(*arguments, **options):
            if any(Path(each) in paths for each in arguments if isinstance(each, os.PathLike)):
                raise PermissionError(errno.EACCES, "Access is denied")
            return action(*arguments, **options)

        return act

    monkeypatch.setattr(Path, "replace", refusing(Path.replace))
    monkeypatch.setattr(Path, "unlink", refusing(Path.unlink))
    return paths


@pytest.fixture
def solved(monkeypatch):
    """The cases solved so far. Each is a batch of its own, so that the file is saved between them."""
    cases, row = [], Grid.row
    monkeypatch.setattr(Grid, "row", lambda grid, case: cases.append(case) or row(grid, case))
    monkeypatch.setattr(Grid, "slow", True)
    monkeypatch.setattr("explorer.analysis.sweep._MOST_QUEUED", 1)
    return cases


def run(csv, scenario=FIRST, **options):
    with ThreadPoolExecutor(1) as executor:
        rows = sweep(scenario, "coaxial-secular", VARY, csv=csv, executor=executor, **options)
    assert all(row["consumption"] > 0 for row in rows)
    return rows


def stop_halfway(fraction, _text):
    if fraction >= 0.5:
        raise KeyboardInterrupt


def shown_files(folder):
    return sorted(path.name for path in folder.iterdir() if not path.name.endswith(".sweep"))


@pytest.mark.parametrize("plain", [False, True])
def test_a_file_that_stays_locked_ends_no_sweep_and_loses_no_row(tmp_path, locked, solved, caplog, plain):
    path, first_spare, second_spare = (tmp_path / f"out{mark}.csv" for mark in ("", ".unsaved-1", ".unsaved-2"))
    with pytest.raises(KeyboardInterrupt):
        run(path, plain=plain, progress=lambda *report: locked.add(path) or stop_halfway(*report))
    assert len(csv_rows(path)) < len(csv_rows(first_spare)) == 3
    locked.add(first_spare)
    rows = run(path, plain=plain)
    assert len(rows) == len(csv_rows(second_spare)) == 6
    assert f"The rows are in {second_spare}. Close {path}" in caplog.text
    locked.clear()
    run(path, plain=plain)
    assert [float(row["consumption"]) for row in csv_rows(path)] == [row["consumption"] for row in rows]
    assert solved == list(range(6)) and shown_files(tmp_path) == ["out.csv"]


def test_a_file_that_is_closed_in_time_gets_every_row(tmp_path, locked, solved, caplog):
    path = tmp_path / "out.csv"
    with pytest.raises(KeyboardInterrupt):
        run(path, progress=stop_halfway)
    locked.add(path)
    run(path, progress=lambda fraction, _: fraction == 1 and locked.clear())
    assert len(csv_rows(path)) == 6 and shown_files(tmp_path) == ["out.csv"]
    assert len(caplog.records) == 1 and "locked" in caplog.text


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize("name", ["no-folder/out.csv", "folder"])
def test_a_path_that_cannot_be_written_is_refused_before_any_work(tmp_path, solved, name, plain):
    (tmp_path / "folder").mkdir()
    with pytest.raises(ScenarioError, match=f"cannot write .*{Path(name).name}:"):
        run(tmp_path / name, plain=plain)
    assert not solved


def test_a_plain_file_reads_as_it_is_and_is_taken_up(tmp_path, solved):
    path = tmp_path / "out.csv"
    with pytest.raises(KeyboardInterrupt):
        run(path, plain=True, progress=stop_halfway)
    assert list(pandas.read_csv(path)["target.i"]) == [10, 11, 12]
    rows = run(path, plain=True)
    assert list(pandas.read_csv(path)["delta_v"]) == pytest.approx([row["delta_v"] for row in rows], rel=1e-12)
    run(path)
    assert path.read_text("utf-8").startswith("# version") and solved == list(range(6))


def test_a_plain_file_of_another_scenario_is_refused_though_its_columns_match(tmp_path):
    path, other, stream = tmp_path / "out.csv", FIRST.replace({"target.a": 3}), io.StringIO()
    run(path, plain=True)
    with pytest.raises(ScenarioError, match="not this sweep's"):
        run(path, other, plain=True)
    run(stream, other, plain=True)
    path.write_text(stream.getvalue(), "utf-8")
    with pytest.raises(ScenarioError, match="not this sweep's"):
        run(path, plain=True)
    assert path.read_text("utf-8") == stream.getvalue()


def test_a_stream_gets_the_finished_rows_of_an_interrupted_sweep(solved):
    stream = io.StringIO()
    with pytest.raises(KeyboardInterrupt):
        run(stream, progress=stop_halfway)
    stream.seek(0)
    rows = pandas.read_csv(stream, comment="#")
    assert list(rows["target.i"]) == [10, 11, 12] and all(rows["consumption"] > 0)


@pytest.mark.parametrize("changes", [{"target.e": 0.3}, {"body": {"mu": 1, "radius": 0.5, "j2": 0}}, {"oblate": True}])
def test_labels_may_change_under_a_file_but_nothing_else(tmp_path, solved, changes):
    path = tmp_path / "out.csv"
    run(path)
    run(path, FIRST.replace({"name": "Mine", "description": None, "view": None}))
    with pytest.raises(ScenarioError, match="not this sweep's"):
        run(path, FIRST.replace(changes))
    assert solved == list(range(6))
