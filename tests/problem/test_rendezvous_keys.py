"""Stating a rendezvous: its keys, planets as ends, and element sets of different dates."""

import math
from datetime import datetime, timedelta

import numpy as np
import pytest
from astropy import units
from astropy.coordinates import get_body_barycentric
from astropy.time import Time
from sgp4.api import Satrec

from explorer import Scenario, ScenarioError, solve
from explorer.cli import main
from explorer.orbits.elements import Elements
from explorer.problem.reading.origins import description
from tests.element_sets import kvn, opm, tle
from tests.helpers import csv_rows

MARS, RELOCATION = Scenario.preset("mission-mars-rendezvous"), Scenario.preset("mission-geo-relocation")
ENGINE = {"kind": "limited-power", "duration": "1 d"}


def position(orbit):
    angles = (math.radians(each) for each in (orbit.i, orbit.raan, orbit.argp))
    return np.ravel(Elements(orbit.a, orbit.e, *angles).at(math.radians(orbit.anomaly)).cartesian()[0])


def chase(initial, target, **top):
    document = {"initial": initial, "target": target | {"rendezvous": True}, "engine": ENGINE}
    return Scenario.from_dict(document | top)


def test_the_earth_is_where_a_finer_ephemeris_has_it():
    """Astropy's own is ERFA's epv00. The Earth lies 4700 km from the barycentre that stands for it here."""
    date, tilt = Time("2028-10-01"), math.radians(23.439279)
    x, y, z = (get_body_barycentric("earth", date) - get_body_barycentric("sun", date)).xyz.to_value(units.km)
    ecliptic = [x, y * math.cos(tilt) + z * math.sin(tilt), z * math.cos(tilt) - y * math.sin(tilt)]
    assert math.dist(position(MARS.initial), ecliptic) < 10000


def test_mars_is_55_76_million_km_away_at_its_close_approach_of_2003():
    near = MARS.replace({"epoch": "2003-08-27T09:51:00"})
    assert math.dist(position(near.initial), position(near.target)) == pytest.approx(55.758e6, abs=2e4)


def test_a_planet_at_arrival_is_taken_at_that_date():
    assert MARS.replace({"target.at": "arrival"}).target.anomaly == MARS.replace({"epoch": "2029-09-26"}).target.anomaly


def test_a_planet_follows_the_date_until_an_element_is_changed():
    changed = MARS.replace({"target.e": 0.2})
    assert not changed.target.planet and (changed.target.a, changed.target.e) == (MARS.target.a, 0.2)
    assert changed.replace({"target.planet": "Mars"}).target == MARS.target


def test_a_new_date_moves_an_asteroid_as_it_moves_the_planet():
    asteroid = MARS.replace({"target": {"a": "4 au", "anomaly": 10, "rendezvous": True}})
    assert asteroid.replace({"epoch": "2029-10-01"}).target.anomaly == pytest.approx(10 + 45 * 365 / 365.2569, abs=1e-3)


@pytest.mark.parametrize("scenario", [MARS, RELOCATION, MARS.replace({"target.at": "arrival"})])
def test_it_saves_as_version_2_and_comes_back(scenario, tmp_path):
    scenario.save(tmp_path / "meeting.toml")
    assert Scenario.load(tmp_path / "meeting.toml") == scenario and scenario.to_dict()["version"] == 2


def test_switching_it_off_leaves_a_transfer_of_version_1():
    plain = RELOCATION.replace({"target.rendezvous": False})
    assert plain.target.anomaly is None and plain.to_dict()["version"] == 1


@pytest.mark.parametrize("at", ["departure", "arrival"])
@pytest.mark.parametrize("form", ["tle", "omm"])
def test_an_older_element_set_is_carried_by_sgp4_with_its_drag(form, at):
    older = tle(day="30002.5", drag=" 50000-2")
    text = older if form == "tle" else kvn(EPOCH="2030-01-02T12:00:00", BSTAR="0.005")
    scenario = chase({"tle": tle()}, {form: text, "at": at})
    _, expected, _ = Satrec.twoline2rv(*older.splitlines()[1:]).sgp4_tsince(1440 * (30 + (at == "arrival")))
    assert scenario.epoch.startswith("2030-02-01T12") and "carried +3" in scenario.target.origin
    assert math.dist(position(scenario.target), expected) < 0.01


@pytest.mark.parametrize(
    "source", [{"tle": tle(day="30002.5", drag=" 00000-0")}, {"omm": kvn(EPOCH="2030-01-02T12:00:00", BSTAR="lots")}]
)
def test_a_set_with_no_usable_drag_says_that_it_was_carried_without(source):
    assert "without drag" in chase({"tle": tle()}, source).target.origin


def test_both_sets_are_carried_to_the_scenarios_epoch():
    scenario = chase({"tle": tle()}, {"tle": tle(day="30033.5")}, epoch="2030-02-02T00:00:00")
    assert "carried +0.5 d" in scenario.initial.origin and "carried -0.5 d" in scenario.target.origin


def test_a_state_is_carried_by_keplers_laws_or_with_j2():
    here = chase({"opm": opm()}, {"opm": opm()}).initial
    period = math.tau * math.sqrt(here.a**3 / 398600.4418)
    epoch = (datetime(2030, 1, 1) + timedelta(seconds=10 * period)).isoformat()
    plain, oblate = (chase({"opm": opm()}, {"opm": opm()}, epoch=epoch, oblate=each) for each in (False, True))
    assert math.dist(position(plain.target), [7000, 0, 0]) < 0.01
    drift = -540 * 1.08263e-3 * (6378.137 / (here.a * (1 - here.e**2))) ** 2 * math.cos(math.radians(here.i)) * 10
    assert oblate.target.raan - 360 == pytest.approx(drift, rel=0.02)


@pytest.mark.parametrize(
    ("at", "changes", "end"),
    [
        ("departure", {"epoch": "2030-02-02T06:00:00"}, "initial"),
        ("departure", {"epoch": "2030-02-02T06:00:00"}, "target"),
        ("departure", {"target.at": "arrival"}, "target"),
        ("arrival", {"engine.duration": "1.5 d"}, "target"),
        ("arrival", {"target.at": "departure"}, "target"),
    ],
)
def test_an_imported_end_follows_a_change_of_its_date_also_once_saved(at, changes, end):
    """To a few km of SGP4, where a satellite that stood still would be thousands away."""
    sets = {"tle": tle(drag=" 00000-0")}, {"tle": tle(day="30032.1", drag=" 00000-0"), "at": at}
    moved = Scenario.from_dict(chase(*sets, oblate=True).to_dict()).replace(changes)
    top = {"oblate": True, "epoch": moved.epoch, "engine": ENGINE | {"duration": moved.engine.duration}}
    fresh = chase(sets[0], sets[1] | {"at": moved.target.at}, **top)
    assert math.dist(position(getattr(moved, end)), position(getattr(fresh, end))) < 10
    assert description(getattr(moved, end).origin).endswith("It has coasted since it was imported.")


def test_a_date_that_is_changed_and_changed_back_leaves_the_target_in_its_place():
    scenario = chase({"tle": tle()}, {"tle": tle(day="30032.1234567")}, oblate=True, epoch="2030-02-01T12:00:00.5")
    back = scenario.replace({"epoch": "2030-02-02"}).replace({"epoch": scenario.epoch})
    assert math.dist(position(back.target), position(scenario.target)) < 1e-3


def test_a_place_that_was_typed_stays_where_it_is():
    fixed = RELOCATION.replace({"epoch": "2030-01-01", "target.at": "arrival", "engine": ENGINE})
    assert fixed.replace({"epoch": "2030-01-05", "engine.duration": "3 d"}).target == fixed.target


def test_an_element_set_is_not_carried_for_years():
    with pytest.raises(ScenarioError, match=r"is of 2030-02-01.*change epoch"):
        chase({"tle": tle()}, {"tle": tle()}, epoch="2036-01-01")


def test_an_imported_target_that_has_lost_its_place_cannot_be_met():
    plain = Scenario.from_dict({"initial": {"tle": tle()}, "target": {"tle": tle(day="30032.1")}, "engine": ENGINE})
    released = plain.replace({"target.origin": description(plain.target.origin)})  # as earlier releases saved it
    with pytest.raises(ScenarioError, match="Import it again"):
        released.replace({"target.rendezvous": True})
    again = released.replace({"target": {"tle": tle(day="30032.1")}}).replace({"target.rendezvous": True})
    assert position(again.target) == pytest.approx(position(chase({"tle": tle()}, {"tle": tle(day="30032.1")}).target))


def test_the_command_prints_the_dates_and_says_what_epoch_does(capsys):
    assert main(["solve", "mission-mars-rendezvous", "--epoch", "2030-01-01"]) == 0
    printed = capsys.readouterr()
    assert "2029-09-26T00:00:00 UTC" in printed.out and "--epoch only dates an --oem file" in printed.err


def test_two_satellites_from_element_sets_meet():
    scenario = chase({"tle": tle()}, {"tle": tle(day="30032.499", inclination=51.62)}, oblate=True)
    assert solve(scenario, "exact").summary()["miss"] < 1e-6


@pytest.mark.parametrize(
    ("base", "changes", "field", "words"),
    [
        (RELOCATION, {"target.rendezvous": "perhaps"}, "target.rendezvous", "true"),
        (RELOCATION, {"target.at": "noon"}, "target.at", "arrival"),
        (RELOCATION, {"target": {"a": 42164, "at": "arrival"}}, "target.at", "rendezvous = true"),
        (RELOCATION, {"target": {"a": 42164, "anomaly": 30}}, "target.anomaly", "rendezvous = true"),
        (RELOCATION, {"target.raan": "free"}, "target.raan", "Give a number"),
        (RELOCATION, {"initial.anomaly": "free"}, "initial.anomaly", "Give an angle"),
        (RELOCATION, {"target.planet": "mars", "epoch": "2030-01-01"}, "target.planet", 'body = "sun"'),
        (MARS, {"target.planet": "marz"}, "target.planet", "mars"),
        (MARS, {"target": {"a": 1.126}}, "target.a", '"1.126 au"'),
        (MARS, {"target": {"body": "mars"}}, "target.body", "mean 'planet'"),
        (MARS, {"rendezvous": True}, "rendezvous", "goes under"),
        (MARS, {"engine.shadow": True}, "engine.shadow", "top of the file"),
        (MARS, {"target.epoch": "2030-01-01"}, "target.epoch", "date of their own as omm"),
        (MARS, {"epoch": None}, "epoch", "date of departure"),
        (MARS, {"epoch": "3000-01-01"}, "epoch", "1000 to 2999"),
        (MARS, {"target": {"planet": "mars", "anomaly": 3, "rendezvous": True}}, "target.anomaly", "from the epoch"),
        (
            MARS,
            {"target.at": "arrival", "engine": {"kind": "constant-acceleration", "acceleration": 1e-7}},
            "target.at",
            "engine.duration",
        ),
    ],
)
def test_bad_input_names_the_field_and_the_remedy(base, changes, field, words):
    with pytest.raises(ScenarioError, match=words) as caught:
        base.replace(changes)
    assert caught.value.field == field


def test_a_sweep_over_the_date_gives_fresh_solves(tmp_path):
    vary = ["--vary", "epoch=2028-09-01:2028-11-01T00:00:00:2", "--vary", "engine.duration=300 d:400 d:2"]
    options = ["--method", "exact", "--workers", "1", "--csv", str(tmp_path / "s.csv")]
    assert main(["sweep", "mission-mars-rendezvous", *vary, *options]) == 0
    rows = csv_rows(tmp_path / "s.csv")
    assert sorted(row["epoch"][:10] for row in rows) == ["2028-09-01"] * 2 + ["2028-11-01"] * 2
    for row in rows:
        changes = {"epoch": row["epoch"], "engine.duration": float(row["engine.duration"])}
        assert float(row["consumption"]) == pytest.approx(solve(MARS.replace(changes), "exact").cost, rel=1e-9)


def test_an_ephemeris_cannot_be_moved_to_a_date_on_which_the_planets_are_elsewhere(tmp_path, capsys):
    assert main(["solve", "mission-mars-rendezvous", "--oem", str(tmp_path / "m.oem"), "--epoch", "2030-01-01"]) == 2
    assert "planet was placed for 2028-10-01" in capsys.readouterr().err and not list(tmp_path.iterdir())
