"""What an OMM or OPM says of its centre, its clock, its theory and its frame."""

import json
import math
from datetime import datetime, timedelta, timezone

import numpy as np
import pytest
from astropy import coordinates
from astropy.time import Time
from astropy.utils import iers
from hypothesis import given
from hypothesis import strategies as st

from explorer import Scenario, ScenarioError, solve
from explorer.orbits.planets import planet_state
from explorer.problem.reading.documents import parse_document
from tests.element_sets import STATE, kvn, opm, tle
from tests.helpers import vectors

iers.conf.auto_download = False
BASE = Scenario.preset("mission-leo-geo")
MEAN = {"MEAN_ELEMENT_THEORY": "DSST", "REF_FRAME": "EME2000", "MEAN_MOTION": None, "SEMI_MAJOR_AXIS": 9000}
ABOUT_MARS = MEAN | {"CENTER_NAME": "MARS", "REF_FRAME": "MCI", "GM": "42828.37 [km**3/s**2]"}
NO_STATE = dict.fromkeys(("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"))
KEPLERIAN = {"SEMI_MAJOR_AXIS": 7037.954, "ECCENTRICITY": 0.0053928, "INCLINATION": 7.594643}
KEPLERIAN |= {"RA_OF_ASC_NODE": 0, "ARG_OF_PERICENTER": 0, "TRUE_ANOMALY": 0}


def imported(text, **changes):
    return BASE.replace({"initial": {"omm": text}} | changes)


def state_of(scenario):
    direct = scenario.replace({"target": None, "costate": {"a": 1e-30}, "engine.duration": 10})
    return vectors(solve(direct, "averaged").table([0]), "x", "y", "z", "vx", "vy", "vz")[:, 0]


def as_keys(state):
    return dict(zip(NO_STATE, state, strict=True))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (kvn(**ABOUT_MARS), 'CENTER_NAME: .*Set body = "mars"'),
        (kvn(**ABOUT_MARS | {"CENTER_NAME": None}), 'GM: .*Set body = "mars"'),
        (kvn(**MEAN, CENTER_NAME="CERES", GM=62.6), r"Set body = \{ mu = 62.6 \}"),
        (kvn(GM=3.986e14), "GM: .*km³/s²"),
        (opm(CENTER_NAME="MOON"), 'Set body = "moon"'),
        (opm(CENTER_NAME="SOLAR SYSTEM BARYCENTER"), 'Set body = "sun"'),
        (tle(kind=4), "SGP4-XP"),
        (tle(kind=6), "ephemeris type 6"),
        (kvn(EPHEMERIS_TYPE=4), "SGP4-XP"),
        (kvn(MEAN_ELEMENT_THEORY="SGP4-XP"), "SGP4-XP"),
        (kvn(MEAN_ELEMENT_THEORY=None, AGOM=0.01), "SGP4-XP"),
        (kvn(TIME_SYSTEM="MET"), "TIME_SYSTEM"),
        (kvn(**MEAN | {"REF_FRAME": "ITRF2000"}), "REF_FRAME: .*rotates"),
        (opm(Z_DOT=None), "no Z_DOT"),
        (opm(Y_DOT=7500), "not on an ellipse"),
    ],
    ids=lambda value: value[-14:],
)
def test_a_message_that_would_be_misread_is_refused(text, words):
    with pytest.raises(ScenarioError, match=words):
        imported(text)


def test_a_message_is_read_about_its_own_body():
    mars = imported(kvn(**ABOUT_MARS), body="mars", target={"a": 20428, "i": 51.6, "raan": 120})
    speeds = (math.sqrt(42828.37 / a) for a in (9000, 20428))
    assert solve(mars.replace({"initial.e": 0}), "edelbaum").summary()["delta_v"] == pytest.approx(
        next(speeds) - next(speeds)
    )
    assert imported(kvn(**MEAN, CENTER_NAME="CERES", GM=62.6), body={"mu": 62.6}).initial.a == 9000
    by_motion = imported(kvn(MEAN_ELEMENT_THEORY="DSST", GM=398700)).initial
    assert 2 * math.pi * math.sqrt(by_motion.a**3 / 398700) == pytest.approx(86400 / 14.25)


@pytest.mark.parametrize("theory", ["TLE", "SGP/SGP4", "SDP4", "norad tle"])
def test_every_name_of_the_tles_theory_runs_sgp4(theory):
    assert imported(kvn(MEAN_ELEMENT_THEORY=theory)) == imported(kvn())


@pytest.mark.parametrize(
    ("system", "epoch"),
    [("TAI", "2022-12-31T23:59:23"), ("GPS", "2022-12-31T23:59:42"), ("TT", "2022-12-31T23:58:50.816000"), ("MET", "")],
)
def test_the_time_system_is_turned_into_utc(system, epoch):
    assert imported(kvn(**MEAN, TIME_SYSTEM=system, EPOCH="2023-01-01T00:00:00")).epoch == epoch
    assert imported(opm(TIME_SYSTEM=system, EPOCH="2023-001T00:00:00")).epoch == epoch


@given(st.sampled_from(["TAI", "TT", "TDB", "TCB", "TCG"]), st.datetimes(datetime(1972, 1, 2), datetime(2025, 12, 31)))
def test_time_scales_agree_with_astropy(scale, moment):
    time = Time(moment, scale=scale.lower())
    for epoch in (imported(opm(TIME_SYSTEM=scale, EPOCH=moment)).epoch, BASE.replace({"epoch": time}).epoch):
        assert abs((Time(epoch) - time).sec) < 1e-6


@pytest.mark.parametrize(
    ("written", "epoch"),
    [
        *((text, "2030-01-31T00:00:00") for text in ("31 Jan 2030", "January 31st, 2030", "31-JAN-2030", "2030-1-31")),
        ("Thu, 31 Jan 2030 9:05 pm GMT", "2030-01-31T21:05:00"),
        ("31 Jan 2030 12:00:00.500 UTCG", "2030-01-31T12:00:00.500000"),
        ("2030-Jan-31 12:01:09.184 TT", "2030-01-31T12:00:00"),
        ("1 Sept. 2030, 12:30 AM", "2030-09-01T00:30:00"),
        (np.datetime64("2030-01-31T12:00"), "2030-01-31T12:00:00"),
        (datetime(2030, 1, 31, 12, tzinfo=timezone(timedelta(hours=2))), "2030-01-31T10:00:00"),
        ("2016-12-31T23:59:60", "2016-12-31T23:59:60"),
        ("2016-366T23:59:60.25Z", "2016-12-31T23:59:60.250000"),
        ("2017-01-01T00:59:60+01:00", "2016-12-31T23:59:60"),
        ("2017-01-01T00:00:36 TAI", "2016-12-31T23:59:60"),
    ],
    ids=str,
)
def test_dates_as_people_write_them(written, epoch):
    scenario = BASE.replace({"epoch": written})
    assert scenario.epoch == epoch and Scenario.from_dict(parse_document(scenario.text())) == scenario


def test_a_leap_second_needs_no_quotes_and_can_be_a_sets_epoch():
    assert Scenario.from_dict(parse_document(f"epoch = 2016-12-31T23:59:60\n{BASE.text()}")).epoch.endswith(":60")
    assert imported(kvn(EPOCH="2016-12-31T23:59:60")).epoch == "2016-12-31T23:59:60"


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ("2017-12-31T23:59:60", "no leap second"),
        ("2016-12-31T12:00:60", "no leap second"),
        ("2016-12-31T23:59:60 TAI", "no leap second"),
        ("30 Feb 2030", "not a date"),
        ("31 Foo 2030", "not a date"),
        ("31 Jan 2030 12:00 EST", "not a date"),
        ("1/2/2030", "day first or month first"),
    ],
)
def test_dates_that_do_not_exist_are_refused(written, words):
    with pytest.raises(ScenarioError, match=f"^epoch: .*{words}"):
        BASE.replace({"epoch": written})


def opm_xml():
    cells = "".join(f"<{key}>{value}</{key}>" for key, value in (STATE | {"X": "7e6"}).items())
    return f"<opm><body><segment>{cells}</segment></body></opm>".replace("<X>", '<X units="m">')


@pytest.mark.parametrize(
    "source",
    [
        opm(),
        opm(**KEPLERIAN),
        opm(**KEPLERIAN | NO_STATE),
        opm() + "".join(f"MAN_EPOCH_IGNITION = 2030-01-0{day}\nMAN_DV_1 = 0.{day}\n" for day in (2, 3)),
        opm_xml(),
        STATE,
        {"metadata": dict(list(STATE.items())[:4]), "data": [dict(list(STATE.items())[4:]), KEPLERIAN]},
        f"```json\n// from the operator\n{json.dumps(STATE)}\n```",
        f'<?xml version="1.0" encoding="Shift_JIS"?>{opm_xml()}<!-- 表 -->'.encode("cp932"),
    ],
    ids=["state", "both", "elements", "manoeuvres", "xml", "dict", "nested", "fenced", "declared encoding"],
)
def test_an_opm_gives_its_osculating_orbit(source):
    scenario = BASE.replace({"initial": {"opm": source}})
    np.testing.assert_allclose(state_of(scenario), [7000, 0, 0, 0, 7.5, 1], atol=5e-4)
    assert (scenario.epoch, scenario.frame) == ("2030-01-01T00:00:00", "EME2000")
    assert scenario.initial.origin.startswith("COMSAT: osculating")


# One state in three frames: the example of Vallado et al. (2006), appendix C, at second hand.
VALLADO = {
    "TEME": [5094.18016210, 6127.64465950, 6380.34453270, -4.746131487, 0.785818041, 5.531931288],
    "GCRF": [5102.508958, 6123.011401, 6378.136928, -4.743220157, 0.790536497, 5.533755727],
    "ITRF2000": [-1033.47938300, 7901.29527540, 6380.35659580, -3.225636520, -2.872451450, 5.531924446],
}


# Without the day's UT1, the Earth-fixed state is turned 0.44 s too far, which is 260 m here.
@pytest.mark.parametrize(
    ("source", "frame", "km"), [("TEME", "GCRF", 1e-4), ("GCRF", "TEME", 1e-4), ("ITRF2000", "TEME", 0.3)]
)
def test_a_source_is_turned_into_the_scenarios_frame_as_vallado_has_it(source, frame, km):
    scenario = imported(opm(REF_FRAME=source, EPOCH="2004-04-06T07:51:28.386", **as_keys(VALLADO[source])), frame=frame)
    error = state_of(scenario) - VALLADO[frame]
    assert np.linalg.norm(error[:3]) < km and np.linalg.norm(error[3:]) < km / 1000
    assert f"turned from {source}, in {frame}" in scenario.initial.origin


def test_two_orbits_from_different_frames_are_brought_into_one():
    first, second = (
        {"opm": opm(REF_FRAME=frame, EPOCH="2004-04-06T07:51:28.386", **as_keys(VALLADO[frame]))}
        for frame in ("TEME", "GCRF")
    )
    scenario = BASE.replace({"initial": first, "target": second})
    for key in ("i", "raan", "argp"):
        assert getattr(scenario.target, key) == pytest.approx(getattr(scenario.initial, key), abs=1e-5)


def test_a_heliocentric_target_in_the_icrf_is_turned_into_the_ecliptic():
    tilt = math.radians(23.4392911)
    state = as_keys([2e8, 0, 0, 0, 25 * math.cos(tilt), 25 * math.sin(tilt)])
    target = {"opm": opm(CENTER_NAME="SUN", REF_FRAME="ICRF", **state)}
    assert Scenario.preset("mission-earth-mars").replace({"target": target}).target.i == pytest.approx(0, abs=1e-6)


def test_an_orbit_whose_z_axis_is_not_its_bodys_pole_says_so():
    text = kvn(**ABOUT_MARS | {"REF_FRAME": "ICRF", "INCLINATION": 90 - 52.8865, "RA_OF_ASC_NODE": 47.68143})
    assert 'frame = "EQUATOR"' in imported(text, body="mars").initial.origin
    turned = imported(text, body="mars", frame="equator", epoch="2000-01-01T12:00").initial
    assert turned.i == pytest.approx(0, abs=1e-6) and "J2" not in turned.origin


@pytest.mark.parametrize(
    "written",
    ["2027-10-15.1230", "2027 Oct 15.123", "2027-Oct-15.123 UTC", "2027 10 15.123", "2027-288.123", "20271015.123"],
)
def test_a_decimal_day_is_a_fraction_of_the_day(written):
    assert imported(opm(EPOCH=written)).epoch == BASE.replace({"epoch": written}).epoch == "2027-10-15T02:57:07.200000"


@pytest.mark.parametrize(
    "ending", ["T12.5", " 12.30", "T12:30.5", ",1230", "-1230", "+02:00", "-05:00", ".5T06:00", "x12", ".5+02:00"]
)
def test_a_time_that_could_be_misread_is_refused(ending):
    with pytest.raises(ScenarioError, match=r"^epoch: .*Write it as"):
        BASE.replace({"epoch": f"2027-10-15{ending}"})


@pytest.mark.parametrize("written", ["20271015T1230", "2027-10-15_12:30", "2027-10-15-12:30:00", "2027-10-15/12:30Z"])
def test_other_separators_before_a_clear_time_are_read(written):
    assert BASE.replace({"epoch": written}).epoch == "2027-10-15T12:30:00"


@pytest.mark.parametrize(
    ("frame", "theirs"),
    [("TOD", coordinates.TETE), ("TEME", coordinates.TEME)],
)
@pytest.mark.parametrize("nested", [False, True])
def test_axes_of_date_are_those_of_the_frames_own_epoch(frame, theirs, nested):
    about = {"REF_FRAME": frame, "REF_FRAME_EPOCH": "2000-01-01T12:00:00"}
    data = {key: value for key, value in STATE.items() if key != "REF_FRAME"}
    found = state_of(imported({"metadata": about, "data": data} if nested else opm(**about), frame="GCRF"))
    time = Time(about["REF_FRAME_EPOCH"])
    given = theirs(coordinates.CartesianRepresentation([7000, 0, 0], unit="km"), obstime=time)
    assert found[:3] == pytest.approx(given.transform_to(coordinates.GCRS(obstime=time)).cartesian.xyz.value, abs=2e-3)


def test_a_frame_epoch_that_changes_nothing_leaves_the_orbit_as_it_is():
    assert imported(opm(REF_FRAME_EPOCH="2000-01-01T12:00:00")) == imported(opm())
    assert imported(kvn(REF_FRAME_EPOCH="2030-02-01T12:00:00")) == imported(kvn())


@pytest.mark.parametrize("centre", ["SOLAR SYSTEM BARYCENTER", "Solar System Barycentre (0)", "SSB"])
def test_a_state_about_the_solar_systems_barycentre_becomes_heliocentric(centre):
    position, velocity = coordinates.get_body_barycentric_posvel("mars", Time("2029-03-01", scale="tdb"))
    state = as_keys([*position.xyz.to_value("km"), *velocity.xyz.to_value("km/s")])
    text = opm(CENTER_NAME=centre, REF_FRAME="ICRF", TIME_SYSTEM="TDB", EPOCH="2029-03-01", GM=1.32890518e11, **state)
    scenario = Scenario.preset("mission-earth-mars").replace({"initial": {"opm": text}, "frame": "ICRF"})
    expected = planet_state("mars", scenario.epoch)
    assert math.dist(state_of(scenario)[:3], expected[0]) < 1 < 1e5 < math.dist(list(state.values())[:3], expected[0])
    assert math.dist(state_of(scenario)[3:], expected[1]) < 1e-6


def test_a_state_about_the_earth_moon_barycentre_becomes_geocentric():
    time = Time("2020-01-01", scale="tt")
    moon, earth = (coordinates.get_body_barycentric(name, time).xyz.to_value("km") for name in ("moon", "earth"))
    text = opm(CENTER_NAME="EARTH BARYCENTER", TIME_SYSTEM="TT", EPOCH="2020-01-01", X=2e5, Y_DOT=1.4, Z_DOT=0)
    assert state_of(imported(text))[:3] == pytest.approx([2e5, 0, 0] + (moon - earth) / 82.3006, abs=0.05)
    assert state_of(imported(text, body={"mu": 403503.2}))[:3] == pytest.approx([2e5, 0, 0], abs=1e-6)


@pytest.mark.parametrize("body", ["jupiter", {"mu": 126712764.1}])
@pytest.mark.parametrize("centre", ["JUPITER BARYCENTER", "Jupiter_Barycentre", "JUPITER SYSTEM"])
def test_jupiters_barycentre_is_taken_for_jupiter(centre, body):
    text = opm(CENTER_NAME=centre, GM=126712764.1, X=2e6, Y_DOT=7.2, Z_DOT=3.4)
    assert state_of(imported(text, body=body, target={"a": 1.5e6})) == pytest.approx([2e6, 0, 0, 0, 7.2, 3.4], abs=1e-6)


def test_a_mean_motion_about_the_sun_is_not_taken_for_sgp4s():
    text = kvn(CENTER_NAME="SUN", REF_FRAME="ECLIPJ2000", MEAN_ELEMENT_THEORY=None, MEAN_MOTION=1 / 365.2569)
    assert imported(text, body="sun", target={"a": "2 au"}).initial.a == pytest.approx(149597870.7, rel=1e-6)


@pytest.mark.parametrize(
    "line",
    [
        r'file = "Users\tle\new.txt"',
        r'file = ".\Users\tle\new.txt"  # pasted',
        r'file = "Users\\tle\\new.txt"',
        r'file = "Users/tle/\u006eew.txt"',
        r"file = 'Users\tle\new.txt'",
        r"File = Users\tle\new.txt",
        r"file = “Users\tle\new.txt”",
    ],
)
def test_a_windows_path_is_read_as_it_was_pasted(line, tmp_path):
    (tmp_path / "Users" / "tle").mkdir(parents=True)
    (tmp_path / "Users" / "tle" / "new.txt").write_text(tle())
    rest = '[target]\na = 9000\n[engine]\nkind = "limited-power"\nduration = 1e6\n'
    (tmp_path / "a.toml").write_text(f"[initial]\n{line}\n{rest}", "utf-8")
    assert Scenario.load(tmp_path / "a.toml").initial == imported(tle()).initial


@pytest.mark.parametrize(
    ("text", "path"),
    [
        (r'initial = { file = "C:\Users\me\sat.tle", name = "a\tb" }', "C:/Users/me/sat.tle"),
        (r'initial.file = "\\server\share\sat.tle"', "//server/share/sat.tle"),
        (r'{"initial": {"file": "data\tle.txt"}}', "data/tle.txt"),
    ],
)
def test_windows_paths_in_other_forms(text, path):
    table = parse_document(text)["initial"]
    assert table["file"] == path and table.get("name", "a\tb") == "a\tb"
