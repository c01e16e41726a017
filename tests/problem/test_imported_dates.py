"""An imported orbit stays true to its own date, frame and place through edits, files and links."""

import cmath
import math
from urllib.parse import parse_qsl

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sgp4.api import Satrec

from explorer import Scenario, solve
from explorer.analysis.trades import DATE, SUNLIT, Trade, same_curve
from explorer.app.state.edits import with_shadow
from explorer.app.state.importing import import_changes
from explorer.app.state.links import query_of, read_query
from explorer.app.state.rendezvous_edits import with_rendezvous
from explorer.app.state.trade_study import node_note
from explorer.formats.oem import departure_epoch, ephemeris
from explorer.orbits import oblateness
from explorer.orbits.elements import Elements
from explorer.orbits.frames import angle_between
from explorer.orbits.reference_frames import rotation
from explorer.orbits.timescales import seconds_between
from explorer.problem.errors import ScenarioError
from explorer.problem.reading.catalogues import catalogue
from tests.element_sets import kvn, opm, tle

ENGINE = {"kind": "constant-acceleration", "acceleration": "0.3 mm/s2"}
SUN_SYNCHRONOUS = tle(inclination=98.65)  # its plane is about 14° from the Sun
STATE = {"position": ["7000", "0", "0"], "velocity": ["0", "5.336", "5.336"]}
RAISE = {"a": 7290, "i": 98.65, "raan": "free", "e": "free", "argp": "free"}


def scenario_of(initial, target=RAISE, **top):
    return Scenario.from_dict({"initial": initial, "target": target, "engine": ENGINE} | top)


def cartesian(orbit):
    angles = (math.radians(each) for each in (orbit.i, orbit.raan, orbit.argp))
    return Elements(orbit.a, orbit.e, *angles).at(math.radians(orbit.anomaly or 0)).cartesian()


def reloaded(scenario):
    again, complaints = read_query(dict(parse_qsl(query_of(scenario))))
    assert not complaints
    return again


def imported(scenario, section, source):
    """As the app's import form does it."""
    table = {"omm": catalogue(source, "")} if isinstance(source, str) else source
    return scenario.replace(import_changes(scenario, section, table)[0])


@pytest.mark.parametrize("date", ["2030-01-01", "2030-02-02", "2030-06-15", "2030-12-31"])
@pytest.mark.parametrize("inclination", [51.6, 98.65])
@pytest.mark.parametrize("route", ["file", "edit", "shadow last", "ecliptic", "target"])
def test_with_eclipses_an_imported_plane_is_sgp4s_on_any_date(route, inclination, date):
    text = tle(inclination=inclination, drag=" 00000-0")
    source = {"tle": text}
    scenario = {
        "file": lambda: scenario_of(source, shadow=True, epoch=date),
        "edit": lambda: reloaded(scenario_of(source, shadow=True)).replace({"epoch": date}),
        "shadow last": lambda: scenario_of(source, epoch=date).replace({"shadow": True}),
        "ecliptic": lambda: scenario_of(source, shadow=True, frame="ECLIPJ2000").replace({"epoch": date}),
        "target": lambda: reloaded(scenario_of({"tle": tle()}, source, shadow=True)).replace({"epoch": date}),
    }[route]()
    seconds = seconds_between("2030-02-01T12:00:00", scenario.epoch)
    _, position, velocity = Satrec.twoline2rv(*text.splitlines()[1:]).sgp4_tsince(seconds / 60)
    expected = rotation("TEME", scenario.frame, "earth", scenario.epoch) @ np.cross(position, velocity)
    normal = np.cross(*cartesian(scenario.target if route == "target" else scenario.initial))
    drift = abs(seconds) / 86400 * 6.6 * abs(math.cos(math.radians(inclination)))  # in degrees
    # First-order rates leave out J2² and J4, a few thousandths of the drift.
    assert (
        math.degrees(angle_between(*(each / np.linalg.norm(each) for each in (normal, expected))))
        < 0.05 + 0.003 * drift
    )


def test_a_day_later_the_satellite_is_near_sgp4s_place():
    moved = scenario_of({"tle": SUN_SYNCHRONOUS}, shadow=True).replace({"epoch": "2030-02-02T12:00"})
    _, expected, _ = Satrec.twoline2rv(*SUN_SYNCHRONOUS.splitlines()[1:]).sgp4_tsince(1440)
    assert math.dist(cartesian(moved.initial)[0], expected) < 40  # of the 640,000 km that it has travelled


@pytest.mark.parametrize("days", [30, 60, 200])
def test_a_frozen_orbit_keeps_its_eccentricity_as_in_sgp4(days):
    """SGP4's own eccentricity leaves out the frozen part, 0.001 here."""
    source = {"omm": kvn(ECCENTRICITY=0.0001, INCLINATION=98.65, BSTAR=0)}
    moved = scenario_of(source, shadow=True).replace({"epoch": f"2030-{32 + days:03}"})
    by_sgp4 = scenario_of(source, {"a": 7290, "rendezvous": True}, epoch=moved.epoch).initial
    angles = (math.radians(each) for each in (by_sgp4.i, by_sgp4.raan, by_sgp4.argp))
    bulge = 1.08263e-3 * 6378.137**2
    expected = oblateness.mean(Elements(by_sgp4.a, by_sgp4.e, *angles), math.radians(by_sgp4.anomaly), bulge)
    found = cmath.rect(moved.initial.e, math.radians(moved.initial.argp))
    assert found == pytest.approx(cmath.rect(expected.e, expected.argp), abs=2e-5)


@given(st.lists(st.integers(1, 365), min_size=1, max_size=4))
def test_the_orbit_on_a_date_does_not_depend_on_the_dates_tried_before(days):
    scenario = first = scenario_of({"tle": SUN_SYNCHRONOUS}, shadow=True)
    for day in days:
        scenario = scenario.replace({"epoch": f"2030-{day:03}"})
    moved, direct = (each.replace({"epoch": "2031-01-05"}).initial for each in (scenario, first))
    assert math.dist(cartesian(moved)[0], cartesian(direct)[0]) < 0.01 and moved.origin == direct.origin


def test_a_free_departure_keeps_the_orbit_dated():
    scenario = scenario_of({"tle": SUN_SYNCHRONOUS}).replace({"initial.anomaly": "free"}).replace({"shadow": True})
    moved = scenario.replace({"epoch": "2030-05-12T12:00"}).initial
    assert moved.anomaly is None and moved.raan == pytest.approx(120 + 100 * 0.9856, abs=1.5)


def test_eclipses_start_at_an_imported_targets_date_if_there_is_no_other():
    scenario = scenario_of({"a": 7000}, {"tle": tle(day="30032.1234567")})
    shadowed = scenario.replace(with_shadow(scenario, True))
    assert shadowed.epoch == "2030-02-01T02:57:46" and shadowed.target == scenario.target


def test_a_sun_synchronous_satellite_has_eclipses_on_every_date_of_the_trade():
    scenario = scenario_of({"tle": SUN_SYNCHRONOUS}, shadow=True)
    trade = Trade(scenario, DATE)
    for _ in range(8):  # no eclipses, and then every 56 days
        trade = trade.extended()
    excess = [costs.duration / trade.answers[SUNLIT].duration for costs in trade.points.values()]
    assert len(excess) == 7 and 1.4 < min(excess) < max(excess) < 1.6  # about a third of each revolution is dark
    clicked = scenario.replace({"epoch": "2030-04-23"})
    assert solve(clicked, "averaged").duration == pytest.approx(trade.answers[112].duration, rel=1e-6)
    assert same_curve(scenario, clicked, DATE) and same_curve(clicked, scenario, DATE)
    assert not same_curve(scenario, clicked.replace({"target.a": 7300}), DATE)
    assert "precesses to each date" in node_note(trade) and "free Ω" not in node_note(trade)
    assert "tick free Ω" in node_note(Trade(scenario.replace({"target.raan": 120}), DATE))
    assert "same on every date" in node_note(Trade(scenario.replace({"initial.e": 0}), DATE))


def test_a_saved_orbit_whose_epoch_was_edited_by_hand_is_warned_of():
    def stale(scenario):
        return any("Import it again" in each for each in solve(scenario, "averaged").summary()["warnings"])

    edited = Scenario.from_dict(scenario_of({"tle": SUN_SYNCHRONOUS}, shadow=True).to_dict() | {"epoch": "2030-08-01"})
    assert stale(edited) and not stale(edited.replace({"initial": {"tle": SUN_SYNCHRONOUS}}))


@pytest.mark.parametrize("oblate", [False, True])
@pytest.mark.parametrize(
    "target",
    [
        {"tle": tle("A: B [1]", day="30022.12345678", drag=" 50000-2")},
        {"omm": kvn(EPOCH="2030-01-30T01:02:03.456789")},
        {"opm": opm(EPOCH="2030-02-01T09:00:00.75", Z=900, REF_FRAME="TEME")},
        {"position": [7000, 900, 0], "velocity": [0, 7.5, 1]},
    ],
    ids=["tle", "omm", "opm", "state"],
)
def test_from_a_link_an_imported_target_is_met_at_its_own_place(target, oblate):
    direct = scenario_of({"tle": tle()}, target | {"rendezvous": True}, oblate=oblate)
    scenario = scenario_of({"tle": tle()}, target, oblate=oblate)
    for _ in range(2):  # and again after the rendezvous is switched off
        scenario = reloaded(scenario)
        scenario = scenario.replace(with_rendezvous(scenario, None, {}))
        assert math.dist(cartesian(scenario.target)[0], cartesian(direct.target)[0]) < 0.005
        assert scenario.target.origin.startswith(direct.target.origin[:30])
        scenario = scenario.replace({"target.rendezvous": None})


def test_after_a_reload_a_new_initial_orbit_brings_the_target_to_its_date_by_sgp4():
    older, newer = {"tle": tle(day="30002.5", drag=" 50000-2"), "rendezvous": True}, tle(day="30060.5")
    scenario = imported(reloaded(scenario_of({"tle": tle()}, older, oblate=True)), "initial", newer)
    expected = scenario_of({"tle": newer}, older, oblate=True).target
    assert math.dist(cartesian(scenario.target)[0], cartesian(expected)[0]) < 0.001


@pytest.mark.parametrize(("at", "day"), [("departure", "2030-02-01"), ("arrival", "2030-01-22")])
def test_with_no_epoch_an_ephemeris_takes_its_date_from_the_imported_target_that_is_met(at, day):
    scenario = Scenario.preset("mission-first").replace({"target": {"tle": tle(day="30032.50001")}})
    scenario = scenario.replace({"target.rendezvous": True}).replace({"target.at": at})
    assert not scenario.epoch and scenario.engine.duration == 10 * 86400
    assert departure_epoch(scenario, None).startswith(f"{day}T12:00:00.864")
    with pytest.raises(ScenarioError, match=f"the target was placed for {day}T12"):
        departure_epoch(scenario, "2035-01-01")


def first_state(scenario, epoch=None):
    transfer = solve(scenario.replace({"target": None, "costate": {"a": 1}, "engine.duration": 100}), "averaged")
    date, *state = ephemeris(transfer, epoch).split("META_STOP")[1].split()[:7]
    return date, np.array(state, float)


@pytest.mark.parametrize("edit", [{}, {"initial.e": 0.01}])
def test_a_state_vector_does_not_inherit_a_tles_date_and_frame(edit):
    scenario = imported(imported(scenario_of({"a": 7000}), "initial", tle()).replace(edit), "initial", STATE)
    assert (scenario.epoch, scenario.frame) == ("", "")
    assert first_state(scenario, "2031-01-01")[1] == pytest.approx([7000, 0, 0, 0, 5.336, 5.336], abs=1e-6)


def test_beside_an_imported_orbit_a_state_vector_is_turned_into_its_frame():
    both = imported(imported(scenario_of({"a": 7000}), "initial", tle()), "target", tle(inclination=45))
    changes, remark = import_changes(both, "initial", STATE)
    assert "in EME2000, at 2030-02-01T12:00:00 UTC" in remark and both.replace(changes).target == both.target
    assert first_state(both.replace(changes))[1] == pytest.approx([7000, 0, 0, 0, 5.336, 5.336], abs=1e-6)
    as_target = imported(both, "target", STATE).target
    assert (as_target.i, as_target.raan) == (both.replace(changes).initial.i, both.replace(changes).initial.raan)


def test_with_eclipses_a_state_vector_keeps_the_date_but_not_the_frame():
    scenario = imported(scenario_of({"tle": tle()}, shadow=True), "initial", STATE)
    assert (scenario.epoch, scenario.frame, scenario.shadow) == ("2030-02-01T12:00:00", "", True)


def test_in_python_a_new_initial_orbit_drops_only_what_the_last_one_brought():
    def stamp(scenario, initial):
        after = scenario.replace({"initial": initial})
        return after.epoch[:10], after.frame

    brought, given = scenario_of({"tle": tle()}), scenario_of({"tle": tle()}, epoch="2030-03-01", frame="GCRF")
    assert stamp(brought, STATE) == ("", "") and stamp(brought, {"opm": opm()}) == ("2030-01-01", "EME2000")
    assert stamp(brought, {"a": 7000}) == ("2030-02-01", "TEME")
    assert stamp(given, STATE) == stamp(given, {"opm": opm()}) == ("2030-03-01", "GCRF")
