"""Sweeps on a real Dask cluster of separate processes, on loopback, whose parts fail."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest
from distributed import Client

from explorer import ExplorerError, Scenario, sweep
from explorer.analysis import workers
from explorer.cli import main
from tests.browser.driver import LOWTHRUST, ROOT
from tests.helpers import csv_rows

SWEEP = ["sweep", "edelbaum-leo-geo", "--method", "edelbaum", "--vary"]
WITHOUT_THE_PACKAGE = "import sys; sys.modules['explorer'] = None"
OF_ANOTHER_RELEASE = "import explorer.analysis.workers as workers; workers.__version__ = '0.0.1'"
_SCHEDULER = "Scheduler(host='127.0.0.1', port=0, dashboard_address='127.0.0.1:0', scheduler_file=sys.argv[1])"
_WORKER = "Worker(sys.argv[1], nthreads=1, host='127.0.0.1', dashboard_address='127.0.0.1:0')"
_RUN = """{}
import asyncio, sys
from distributed import Scheduler, Worker
async def run():
    async with {} as part:
        await part.finished()
asyncio.run(run())
"""


@contextmanager
def running(part, argument, preamble=""):
    command = [sys.executable, "-c", _RUN.format(preamble, part), argument]
    with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition, process):
    deadline = time.monotonic() + 200
    while not condition():
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.05)


@contextmanager
def scheduler_in(folder):
    """It lacks the package, which it should not need."""
    note = folder / "scheduler.json"
    with running(_SCHEDULER, note, WITHOUT_THE_PACKAGE) as process:
        wait_until(lambda: note.exists() and note.read_text().endswith("}"), process)
        address = json.loads(note.read_text())["address"]
        Client(address, timeout=200).close()  # its first answer waits on imports, for longer than a sweep would
        yield process, address


@pytest.fixture
def address(tmp_path):
    with scheduler_in(tmp_path) as (_, found):
        yield found


def test_a_worker_without_this_release_is_named_as_the_cause(address, capsys):
    with running(_WORKER, address, WITHOUT_THE_PACKAGE):
        assert main([*SWEEP, "target.i=0:20:3", "--scheduler", address]) == 1
    assert "Install this release on every worker" in capsys.readouterr().err
    with (
        running(_WORKER, address, OF_ANOTHER_RELEASE),
        Client(address) as client,
        pytest.raises(ExplorerError, match=r"it has 0\.0\.1"),
    ):
        sweep(Scenario.preset("edelbaum-leo-geo"), "edelbaum", {"target.i": [0, 1]}, executor=client.get_executor())


def test_a_cluster_with_no_worker_is_given_up(address, capsys, monkeypatch):
    monkeypatch.setattr(workers, "WAIT_FOR_A_WORKER", 0.5)
    assert main([*SWEEP, "target.i=0:20:3", "--scheduler", address]) == 2
    assert "no worker for 0.5 s" in capsys.readouterr().err


@pytest.mark.slow
def test_a_scheduler_that_stops_gets_one_line_and_the_rows_so_far_are_right(tmp_path):
    path, local = tmp_path / "dask.csv", tmp_path / "local.csv"
    with scheduler_in(tmp_path) as (scheduler, address), running(_WORKER, address):
        spans = ["target.a=10000:10399:400", "--vary", "target.i=0:99:100"]
        command = [*LOWTHRUST, *SWEEP, *spans, "--csv", path, "--scheduler", address]
        with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, text=True) as process:
            wait_until(lambda: path.exists() and csv_rows(path), process)
            scheduler.kill()
            said = [line for line in process.communicate(timeout=120)[1].splitlines() if " cases: " not in line]
    assert process.returncode == 1 and len(said) == 1, "\n".join(said)
    assert "scheduler stopped" in said[0] and "rows are kept" in said[0]
    rows = csv_rows(path)
    assert 100 <= len(rows) < 40000
    vary = {"target.a": [float(rows[0]["target.a"])], "target.i": range(100)}
    sweep(Scenario.preset("edelbaum-leo-geo"), "edelbaum", vary, csv=local)
    assert rows[:100] == csv_rows(local)
