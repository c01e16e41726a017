"""What users stored with a release opens whole."""

import shutil
import tomllib

import pytest

from explorer import Scenario, Transfer
from explorer.cli import main
from explorer.formats import provenance
from explorer.orbits.bodies import BODIES, Body
from tests.helpers import csv_rows
from tests.released.fixtures import FIRST, entries, files, label, missing, recorded


@pytest.mark.parametrize("path", files("saved/*"), ids=label)
def test_a_saved_scenario_opens_whole_and_is_saved_as_it_was(path, tmp_path):
    scenario = Scenario.load(path)
    scenario.save(tmp_path / "again.toml")
    assert tomllib.loads((tmp_path / "again.toml").read_text("utf-8")) == recorded(path.with_suffix(".json"))


@pytest.mark.parametrize("path", files("inputs/*.toml"), ids=label)
def test_a_scenario_written_by_hand_means_what_it_meant(path):
    saved, now = recorded(path.parents[1] / "saved" / f"{path.stem}.json"), Scenario.load(path).to_dict()
    for orbit in {"initial", "target"} & saved.keys():
        assert bool(saved[orbit].pop("origin", "")) == bool(now[orbit].pop("origin", ""))  # it may be reworded
        numbers = {key: value for key, value in saved[orbit].items() if isinstance(value, float)}
        saved[orbit] |= {key: pytest.approx(value, rel=1e-11) for key, value in numbers.items()}
    assert not missing(saved, now)


def test_a_scenario_that_gave_its_own_constants_keeps_them():
    body = Scenario.load(FIRST / "saved" / "own-constants.toml").body
    assert (body.mu, body.radius, body.j2) == (126686534.0, 71492.0, 1.4736e-2)


@pytest.fixture(params=["as it is", "after further changes"])
def later_release(request, monkeypatch):
    if request.param == "after further changes":
        summary = Transfer.summary
        monkeypatch.setattr(provenance, "__version__", "9.0.0")
        monkeypatch.setattr(Transfer, "summary", lambda transfer: {"novelty": 1.5} | summary(transfer))
        monkeypatch.setitem(BODIES, "jupiter", Body("jupiter", 126686000.0, 71490.0, 1.47e-2))


@pytest.mark.parametrize(("release", "name", "command"), entries("sweeps/commands.json"))
def test_a_half_finished_sweep_is_taken_up_and_keeps_its_rows(release, name, command, tmp_path, later_release):
    source, *flags = command
    source = str(release / "inputs" / source) if source.endswith(".toml") else source
    path, fresh = tmp_path / f"{name}.csv", tmp_path / "fresh.csv"
    shutil.copytree(release / "sweeps", tmp_path, dirs_exist_ok=True)
    kept = csv_rows(path)
    assert main(["sweep", source, *flags, "--csv", str(path)]) == 0
    assert main(["sweep", source, *flags, "--csv", str(fresh)]) == 0
    rows = csv_rows(path)
    assert len(rows) == 2 * len(kept) > 0
    assert not missing(dict(enumerate(kept)), dict(enumerate(rows)))
    head = path.with_name(f".{path.name}.sweep") if "--plain" in flags else path
    assert release.name.partition("+")[0] in head.read_text("utf-8")  # the release that made the kept rows
    assert not any(row.get("novelty") for row in rows[: len(kept)])
    assert rows[len(kept) :] == csv_rows(fresh)[len(kept) :]
