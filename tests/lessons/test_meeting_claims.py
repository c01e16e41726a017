"""The claims of the lesson on rendezvous."""

import math
from datetime import date, timedelta

import numpy as np
import pytest

from explorer.orbits.planets import planet_state
from tests.lessons.taught import claims_of

GEO, MU = 42164, 398600.4418
EARTH_YEAR, MARS_YEAR, MONTH = 365.256, 686.98, 30.44  # days
MEET, WINDOW = "9c-meeting-a-target", date(2028, 11, 1)


def flown(transfer):
    return transfer.table(np.linspace(0, transfer.duration, 1201))


def propellant(transfer):
    return transfer.summary()["propellant"]


def leaving(step, days):
    """The propellant, so many days after the first window."""
    return propellant(step.solve(epoch=str(WINDOW + timedelta(days))))


def place(planet, days):
    return planet_state(planet, f"{WINDOW + timedelta(days)}T00:00:00")[0]


def lead(one, other):
    """In degrees, seen from the north."""
    sine = np.cross(other, one)
    return math.degrees(math.atan2(math.copysign(np.linalg.norm(sine), sine[2]), one @ other))


@claims_of(MEET, 1)
def test_to_catch_up_it_brakes_sinks_and_climbs_back(step):
    assert step.solve().summary()["delta_v"] == 0
    table = flown(step.solve(step.tried))
    assert (table["thrust_s"][:550] < 0).all() and (table["thrust_s"][-550:] > 0).all() and step.right == "Backwards"
    assert (table["a"][1:-1] < GEO).all() and table["a"][-1] == pytest.approx(GEO)
    ahead, above = step.curve("chase", "exact", step.tried)
    assert ahead[[0, -1]] == pytest.approx([-30, 0], abs=1e-6) and above[np.abs(ahead + 15) < 14].max() < -100
    step.says("Move the target 30° ahead, with 6 d", "manoeuvre costs 0.043 km/s")


@claims_of(MEET, 2)
def test_twice_the_time_halves_the_dive_and_the_delta_v(step):
    hurried, patient = step.solve(), step.solve(step.tried)
    first, second = flown(hurried), flown(patient)
    assert patient.summary()["delta_v"] / hurried.summary()["delta_v"] == pytest.approx(0.5, abs=0.01)
    assert np.ptp(second["a"]) / np.ptp(first["a"]) == pytest.approx(0.5, abs=0.01) and step.right == "It halves"
    assert second["thrust_s"].max() / first["thrust_s"].max() == pytest.approx(0.25, abs=0.01)
    n = math.sqrt(MU / GEO**3)
    drift = np.sqrt(MU / first["a"] ** 3) - n
    assert drift == pytest.approx(1.5 * n * (1 - first["a"] / GEO), rel=0.02)
    # Radial thrust and the eccentricity shift the place a little too.
    gained = np.cumsum(drift - 2 * first["thrust_r"] / (n * GEO)) * first["t"][1]
    gained += 2 * first["e"] * np.sin(np.radians(first["anomaly"]))
    days, leads = step.curve("lead", "exact")
    assert np.interp(first["t"] / 86400, days, leads) == pytest.approx(30 - np.degrees(gained), abs=0.1)
    depth, fastest = GEO - np.hypot(first["x"], first["y"]), days[np.argmin(np.gradient(leads, days))]
    assert np.interp(fastest * 86400, first["t"], depth) == pytest.approx(depth.max(), rel=0.01)
    step.says("Allow 12 d instead of 6 d", "from 0.043 km/s to 0.021 km/s")


@claims_of(MEET, 3)
def test_half_a_year_late_the_spacecraft_waits_outside_the_orbit_of_mars(step):
    assert round(lead(place("mars", 0), place("earth", 0))) == 82 and lead(place("mars", 181), place("earth", 181)) < 0
    late = step.solve(step.tried)
    assert propellant(late) > 4 * propellant(step.solve()) and step.right == "Over four times as much"
    table, mars = flown(late), late.scenario.target
    x, y, z = (table[axis] for axis in "xyz")
    anomaly = np.arctan2(y, x) - math.radians(mars.raan + mars.argp)
    assert (np.sqrt(x**2 + y**2 + z**2) > 1.1 * mars.a * (1 - mars.e**2) / (1 + mars.e * np.cos(anomaly))).any()
    assert min(leaving(step, -91), leaving(step, 91)) > 2 * propellant(step.solve())
    step.says("Leaving on 1 Nov 2028, Mars's lead is 82°", "1007 kg instead of 183 kg", "The few cheap months")


@claims_of(MEET, 4)
def test_the_window_returns_after_a_synodic_period(step):
    synodic = 1 / (1 / EARTH_YEAR - 1 / MARS_YEAR)
    assert round(synodic) == 780 and round(synodic / MONTH) == 26 and 22.5 < MARS_YEAR / MONTH < 23
    first, (year, martian, again) = leaving(step, 0), (leaving(step, days) for days in (365, 687, 780))
    assert min(year, martian) > 1.5 * first and 0.7 * first < again < 0.9 * first and step.right == "26 months"
    assert abs(lead(place("mars", 365), place("mars", 0))) > 150
    assert 3 < lead(place("earth", 0), place("earth", 687)) / 360 * 52 < 8
    step.says("780 days", "Leaving on 1 Jan 2031 needs 175 kg", "No two windows are quite alike")
