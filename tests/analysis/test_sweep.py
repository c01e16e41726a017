import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from explorer import Scenario, ScenarioError, solve, sweep
from explorer.analysis.sweep import Grid
from explorer.analysis.workers import local_workers
from explorer.cli import main
from tests.helpers import csv_rows

FIRST = Scenario.preset("coaxial-maneuver-3")


def test_a_row_a_case_and_a_failure_does_not_stop_the_rest(tmp_path):
    arguments = ["--method", "coaxial-secular", "--against", "coaxial-complete", "--csv", str(tmp_path / "out.csv")]
    assert (
        main(["sweep", "coaxial-maneuver-3", "--vary", "target.e=0.2:1:2", "--vary", "target.i=0:20:5", *arguments])
        == 0
    )
    rows = csv_rows(tmp_path / "out.csv")
    assert [(row["target.e"], row["target.i"]) for row in rows[:6:5]] == [("0.2", "0.0"), ("1.0", "0.0")]
    scenario = FIRST.replace({"target.e": 0.2, "target.i": 15})
    transfer = solve(scenario, "coaxial-secular")
    assert (float(rows[3]["consumption"]), float(rows[3]["achieved.i"])) == (transfer.cost, pytest.approx(15))
    assert float(rows[3]["cost_error"]) == transfer.excess_over(solve(scenario, "coaxial-complete"))
    assert [row["error"].startswith("target.e") for row in rows] == [False] * 5 + [True] * 5


def test_chosen_columns_make_a_short_answer_key_that_resumes_only_as_itself(tmp_path, capsys):
    command = ["sweep", "edelbaum-leo-geo", "--method", "edelbaum", "--vary", "initial.i=200:0:2", "--plain"]
    command += ["--csv", str(tmp_path / "key.csv"), "--columns"]
    for _ in range(2):
        assert main([*command, "delta_v, duration"]) == 0
        failed, solved = csv_rows(tmp_path / "key.csv")
        assert list(solved) == ["initial.i", "delta_v", "duration", "error"]
        speeds = [(398600.4418 / radius) ** 0.5 for radius in (7000, 42166)]
        assert float(solved["delta_v"]) == pytest.approx(speeds[0] - speeds[1], rel=1e-5)
        assert not failed["delta_v"] and "out of range" in failed["error"]
    assert main([*command, "duration"]) == 2 and "is not this sweep's" in capsys.readouterr().err
    assert main([*command, "deltav"]) == 2 and "Did you mean 'delta_v'" in capsys.readouterr().err


def test_a_column_that_a_case_lacks_is_its_error_and_the_error_in_cost_is_kept():
    vary = {"target.i": [20]}
    assert "has no 'propellant'" in sweep(FIRST, "coaxial-secular", vary, columns=["propellant"])[0]["error"]
    (row,) = sweep(FIRST, "coaxial-secular", vary, against="coaxial-secular", columns=["duration"])
    assert row == {"target.i": 20, "duration": FIRST.engine.duration, "cost_error": 0, "error": ""}
    with pytest.raises(ScenarioError, match="columns: expected a list"):
        sweep(FIRST, "coaxial-secular", vary, columns="duration")


def test_an_interrupted_sweep_keeps_its_rows_and_resumes(tmp_path, monkeypatch):
    path, vary, solved, row = tmp_path / "out.csv", {"target.i": range(10, 16)}, [], Grid.row

    def interrupting(grid, case):
        if case == 3 and 3 not in solved:
            solved.append(case)
            time.sleep(0.3)
            raise KeyboardInterrupt
        solved.append(case)
        return row(grid, case)

    monkeypatch.setattr(Grid, "row", interrupting)
    with ThreadPoolExecutor(1) as executor:
        with pytest.raises(KeyboardInterrupt):
            sweep(FIRST, "averaged", vary, csv=path, executor=executor)
        assert [each["target.i"] for each in csv_rows(path)][:3] == ["10.0", "11.0", "12.0"]
        rows = sweep(FIRST, "averaged", vary, csv=path, executor=executor)
    assert [solved.count(case) for case in range(3)] == [1, 1, 1]
    assert [each["consumption"] for each in rows] == [
        solve(FIRST.replace({"target.i": i}), "averaged").cost for i in range(10, 16)
    ]
    before = path.read_bytes()
    with pytest.raises(ScenarioError, match="not this sweep's"):
        sweep(FIRST, "coaxial-secular", vary, csv=path)
    assert path.read_bytes() == before


@pytest.mark.skipif(sys.platform == "win32", reason="it signals a process group")
def test_ctrl_c_stops_the_workers_quietly_and_keeps_the_rows(tmp_path):
    path = tmp_path / "out.csv"
    arguments = ["sweep", "coaxial-maneuver-3", "--method", "exact", "--vary", "engine.duration=100:900:2000"]
    command = [sys.executable, "-m", "explorer", *arguments, "--csv", path]
    # A test run started in the background ignores Ctrl-C, and its children would inherit that.
    as_in_a_terminal = {"start_new_session": True, "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **as_in_a_terminal) as process:
        deadline = time.monotonic() + 200
        while not (path.exists() and len(csv_rows(path)) > 20) and time.monotonic() < deadline:
            time.sleep(0.1)
        os.killpg(process.pid, signal.SIGINT)
        errors = process.communicate(timeout=60)[1]
    assert process.returncode == 130 and "Traceback" not in errors, errors
    assert 20 < len(csv_rows(path)) < 2000


def test_local_workers_need_no_main_guard(tmp_path):
    script = "from explorer import *\nscenario = Scenario.preset('coaxial-maneuver-3')\n"
    script += "print(sweep(scenario, 'exact', {'target.i': [15, 16]})[0]['consumption'])"
    (tmp_path / "script.py").write_text(f"import sys; sys.path[:] = {sys.path!r}\n{script}")
    output = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True, timeout=200)
    assert float(output.stdout) == pytest.approx(4.0232967e-4), output.stderr


def test_a_worker_that_has_grown_is_replaced_without_a_warning(recwarn):
    def grow(size):
        sys.kept = b"x" * size
        time.sleep(bool(size) * 1.1)  # loky looks at a worker's memory once a second
        return os.getpid()

    with local_workers(1) as workers:
        first, _, last = workers.map(grow, [0, 400_000_000, 0])
    assert first != last and not [each for each in recwarn if "worker" in str(each.message)]


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ("target.inc=0:1:2", "target.i"),
        ("target.i=0:20", "0:20:5"),
        ("target.i=0:1:99999999999", "250000"),
        ("target.i=0,5:1:2", "comma"),
    ],
)
def test_a_bad_range_is_refused_at_once(capsys, vary, words):
    assert main(["sweep", "coaxial-maneuver-3", "--method", "exact", "--vary", vary]) == 2
    assert words in capsys.readouterr().err
