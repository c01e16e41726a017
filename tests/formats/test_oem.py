"""An OEM's states are true in the frame that it names, at the dates that it gives."""

import json
from itertools import pairwise

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy import coordinates
from astropy.time import Time
from astropy.utils import iers
from hypothesis import example, given
from hypothesis import strategies as st

from explorer import Scenario, ScenarioError, solve
from explorer.cli import main
from explorer.formats.oem import ephemeris
from explorer.formats.provenance import provenance, short_lines
from explorer.orbits.bodies import BODIES
from explorer.orbits.frames import angle_between
from tests.element_sets import tle
from tests.helpers import vectors

iers.conf.auto_download = False


def small_raise(body="earth", /, **changes):
    a = 2 * BODIES[body].radius
    engine = {"kind": "constant-acceleration", "acceleration": 1e-3 * BODIES[body].mu / a**2}
    document = {"body": body, "initial": {"a": a}, "target": {"a": 1.01 * a}, "engine": engine, "epoch": "2020-02-01"}
    return Scenario.from_dict(document).replace(changes)


def exported(scenario, method="edelbaum", epoch=None, version="2.0"):
    """The header, the dates, the file's states, and the transfer's own at departure."""
    transfer = solve(scenario, method)
    lines = ephemeris(transfer, epoch, version).splitlines()
    rows = [line.split() for line in lines[lines.index("META_STOP") + 2 :]]
    header = dict(line.split(" = ") for line in lines if " = " in line)
    own = vectors(transfer.table([0]), "x", "y", "z", "vx", "vy", "vz")[:, 0]
    return header, [row[0] for row in rows], np.array([row[1:] for row in rows], float), own


def normal(state):
    momentum = np.cross(state[:3], state[3:])
    return momentum / np.linalg.norm(momentum)


def orbit_normal(planet):
    state = erfa.plan94(2458880.5, 0.0, planet)
    return normal(np.concatenate([state["p"], state["v"]]))


def test_the_earth_to_mars_preset_leaves_in_the_earths_orbital_plane():
    header, _, states, _ = exported(Scenario.preset("mission-earth-mars"), "coaxial-secular", "2020-02-01")
    assert (header["CENTER_NAME"], header["REF_FRAME"]) == ("SUN", "ICRF")
    assert np.degrees(angle_between(normal(states[0]), orbit_normal(3))) < 0.005
    assert np.degrees(angle_between(normal(states[-1]), orbit_normal(3))) == pytest.approx(1.85, abs=0.005)


# Published obliquities. Venus spins backwards, so its north pole is 180° − 177.36° from the normal.
@pytest.mark.parametrize(
    ("body", "planet", "obliquity"), [("venus", 2, 2.64), ("mars", 4, 25.19), ("jupiter", 5, 3.12)]
)
def test_an_equatorial_orbit_is_inclined_by_the_planets_obliquity(body, planet, obliquity):
    header, _, states, _ = exported(small_raise(body))
    assert (header["CENTER_NAME"], header["REF_FRAME"]) == (body.upper(), "ICRF")
    assert np.degrees(angle_between(normal(states[-1]), orbit_normal(planet))) == pytest.approx(obliquity, abs=0.01)
    assert states[0, 2] == pytest.approx(0, abs=1e-9) and states[0, 5] > 0  # x is the equator's ascending node


def test_the_moons_pole_is_spices():
    """IAU_MOON's z axis 14610 days after J2000, at second hand."""
    _, _, states, _ = exported(small_raise("moon", epoch="2040-01-01T12:00:00 TDB"))
    np.testing.assert_allclose(normal(states[0]), [-0.02584254884248, -0.38938082539595, 0.92071425289462], atol=1e-10)


@pytest.mark.parametrize(
    ("frame", "theirs"),
    [
        ("TEME", lambda time: coordinates.TEME(obstime=time)),
        ("TOD", lambda time: coordinates.TETE(obstime=time)),
        ("MOD", lambda time: coordinates.PrecessedGeocentric(equinox=time, obstime=time)),
    ],
)
@pytest.mark.parametrize("departure", [None, "2024-01-01"])
def test_axes_of_date_are_turned_into_eme2000_as_astropy_has_it(frame, theirs, departure):
    scenario = small_raise(frame=frame, initial={"a": 12700, "i": 51, "raan": 20, "anomaly": 70})
    header, _, states, own = exported(scenario, epoch=departure)
    assert header["REF_FRAME"] == "EME2000"
    time, bias = Time("2020-02-01"), coordinates.ICRS(coordinates.CartesianRepresentation(np.eye(3)))
    bias = bias.transform_to(coordinates.FK5()).cartesian.xyz.value
    for part in (slice(3), slice(3, 6)):
        given = theirs(time).realize_frame(coordinates.CartesianRepresentation(own[part] * u.km))
        expected = bias @ given.transform_to(coordinates.GCRS(obstime=time)).cartesian.xyz.to_value(u.km)
        # FK5 and EME2000 differ by about 0.03″; TEME is 1000″ from both.
        assert np.linalg.norm(states[0, part] - expected) < 2e-7 * np.linalg.norm(expected)


def test_a_tles_ephemeris_is_not_in_teme():
    scenario = small_raise(epoch=None, initial={"tle": tle()}, target={"a": 7300, "i": 51.6, "raan": 120})
    header, _, states, own = exported(scenario, "averaged")
    assert header["REF_FRAME"] == "EME2000"
    assert np.linalg.norm(states[0, :3]) == pytest.approx(np.linalg.norm(own[:3]), rel=1e-14)
    assert 10 < np.linalg.norm(states[0, :3] - own[:3]) < 55  # thirty years of precession


@pytest.mark.parametrize(
    ("body", "changes", "name"),
    [
        ("earth", {}, "EME2000"),
        ("earth", {"frame": "GCRF"}, "GCRF"),
        ("sun", {"frame": "ICRF"}, "ICRF"),
        ("mars", {"frame": "MCI"}, "MCI"),
        ("moon", {"body": {"mu": 8978.1}}, "UNKNOWN"),
    ],
)
def test_states_that_are_not_turned_keep_their_frames_name(body, changes, name):
    header, _, states, own = exported(small_raise(body, **changes))
    assert header["REF_FRAME"] == name
    np.testing.assert_allclose(states[0], own, rtol=1e-15)


@pytest.mark.parametrize(("body", "frame"), [("earth", "ITRF2014"), ("mars", "IAU_MARS"), ("mars", "TEME")])
def test_a_frame_in_which_the_states_cannot_be_true_is_refused(body, frame):
    with pytest.raises(ScenarioError, match=r"^frame: .*not an inertial frame"):
        exported(small_raise(body, frame=frame))


@pytest.mark.parametrize("epoch", ["2016-12-31T23:00:00", "2016-12-31T23:59:60.500000"])
def test_dates_count_the_leap_second(epoch):
    scenario = small_raise(epoch=epoch)
    _, dates, states, _ = exported(scenario)
    assert dates[0].startswith(epoch) and dates[-1].startswith("2017")
    table = solve(scenario, "edelbaum").table(np.round((Time(dates) - Time(epoch)).sec, 6))
    np.testing.assert_allclose(states[:, :3], vectors(table, *"xyz").T, atol=1e-6)


def test_a_transfer_past_the_calendars_end_is_refused():
    with pytest.raises(ScenarioError, match="9999"):
        exported(small_raise(epoch="9999-12-31T23:00"))


@given(st.lists(st.sampled_from(["é", "軌道", "🛰", " ", "   ", "x" * 37, '"', "\\", ",", "\n"]), max_size=50))
@example(["軌"] * 2000)
@example(["x" * 230])
def test_the_comments_give_the_scenario_back_whatever_its_text(pieces):
    scenario = small_raise(description="".join(pieces), name="".join(pieces[::2]))
    lines = short_lines(provenance(scenario, "edelbaum"), 240)
    assert all(len(line) <= 240 and line.isascii() and line == line.strip() for line in lines)
    assert Scenario.from_dict(json.loads(" ".join(lines))["scenario"]) == scenario


# The keywords that GMAT's CCSDSOEMReader and CCSDSEMSegment accept. Version 1.0 has all of them.
GMAT_KEYWORDS = {"CCSDS_OEM_VERS", "CREATION_DATE", "ORIGINATOR", "OBJECT_NAME", "OBJECT_ID", "CENTER_NAME"}
GMAT_KEYWORDS |= {"REF_FRAME", "TIME_SYSTEM", "START_TIME", "STOP_TIME", "INTERPOLATION", "INTERPOLATION_DEGREE"}


@pytest.mark.parametrize(("body", "changes"), [("earth", {"frame": "GCRF"}), ("sun", {}), ("mars", {}), ("moon", {})])
def test_version_1_has_the_same_states_in_the_one_frame_that_gmat_accepts(body, changes):
    scenario = small_raise(body, **changes, **{"initial.anomaly": 50})
    header, dates, states, _ = exported(scenario, version="1.0")
    _, usual_dates, in_icrf, _ = exported(scenario)
    assert (header["CCSDS_OEM_VERS"], header["REF_FRAME"], header["TIME_SYSTEM"]) == ("1.0", "EME2000", "UTC")
    assert header.keys() == GMAT_KEYWORDS and dates == usual_dates
    # The frame bias of the IERS Conventions: dα = −14.6, ξ = −16.617 and η = −6.819 milliarcseconds.
    alpha, xi, eta = np.radians(np.array([-14.6, -16.617, -6.819]) / 3.6e6)
    bias = np.array([[1, alpha, -xi], [-alpha, 1, -eta], [xi, eta, 1]])
    np.testing.assert_allclose(states[:, :3], in_icrf[:, :3] @ bias.T, rtol=0, atol=1e-11 * scenario.initial.a)


@pytest.mark.slow
def test_version_1_keeps_its_comments_first_and_its_segments_in_order():
    scenario = small_raise(shadow=True, epoch="2020-03-20", **{"target.a": 13200})
    header, *segments = ephemeris(solve(scenario, "exact"), version="1.0").split("META_START")
    assert [line.split()[0] for line in header.strip().splitlines()[1:-2]] == ["COMMENT"] * header.count("\nCOMMENT")
    dates = [[row.split()[0] for row in each.split("META_STOP")[1].strip().splitlines()] for each in segments]
    assert len(dates) > 2 and all(each == sorted(set(each)) and len(each) > 7 for each in dates)
    assert all(earlier[-1] == later[0] for earlier, later in pairwise(dates))


def test_an_unknown_version_is_refused():
    with pytest.raises(ScenarioError, match=r"Choose '2\.0' or '1\.0'"):
        exported(small_raise(), version="3.0")


def test_the_command_writes_either_version(capsys):
    command = ["solve", "mission-leo-geo", "--method", "edelbaum", "--epoch", "2030-01-01", "--oem-version", "1.0"]
    assert main([*command, "--oem", "-"]) == 0 and capsys.readouterr().out.startswith("CCSDS_OEM_VERS = 1.0\n")
    assert main(command) == 2 and "Add --oem OUT" in capsys.readouterr().err
