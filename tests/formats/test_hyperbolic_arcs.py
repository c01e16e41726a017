"""Short transfers at high thrust, in tables, files, warnings and the propagation check."""

import json
from datetime import datetime
from functools import cache

import numpy as np
import pytest
from scipy.integrate import simpson
from scipy.interpolate import BarycentricInterpolator

from explorer import Scenario, flight_check, solve
from explorer.formats.oem import ephemeris
from explorer.formats.tables import histories_csv, summary_json
from tests.helpers import vectors

MU, START = 398600.4418, 7000.0
PERIOD = 2 * np.pi * (START**3 / MU) ** 0.5


@cache
def solved(ratio, gravities=None, turns=None, i=0):
    """Solve between circles, at a multiple of the initial gravity or power-limited in a fraction of a revolution."""
    engine = {"kind": "limited-power", "duration": turns and turns * PERIOD}
    if gravities:
        engine = {"kind": "constant-acceleration", "acceleration": gravities * MU / START**2}
    document = {"initial": {"a": START}, "target": {"a": ratio * START, "i": i}, "engine": engine}
    return solve(Scenario.from_dict(document | {"epoch": "2030-01-01"}), "exact")


HYPERBOLIC = [{"ratio": 1.525, "gravities": 10}, {"ratio": 6.6, "gravities": 0.1}, {"ratio": 2, "turns": 0.1, "i": 10}]
BRIEF = [{"ratio": 1.001, "gravities": 10}, {"ratio": 1.001, "turns": 0.005}]


@pytest.mark.parametrize("case", HYPERBOLIC, ids=str)
def test_the_csv_has_the_elements_of_its_own_states(case):
    text = histories_csv(solved(**case), rows=8001, plain=True)  # enough for Simpson's rule where the thrust swings
    table = np.genfromtxt(text.splitlines(), delimiter=",", names=True)
    assert all(np.isfinite(table[key]).all() for key in table.dtype.names)
    assert table["e"].max() > 1 and np.array_equal(table["a"] < 0, table["e"] > 1)
    position, velocity = vectors(table, "x", "y", "z"), vectors(table, "vx", "vy", "vz")
    radius, semilatus = np.linalg.norm(position, axis=0), table["a"] * (1 - table["e"] ** 2)
    assert 1 / table["a"] == pytest.approx(2 / radius - np.sum(velocity**2, axis=0) / MU, abs=1e-12)
    assert semilatus / radius == pytest.approx(1 + table["e"] * np.cos(np.radians(table["anomaly"])), abs=1e-8)
    assert position[:, -1] - position[:, 0] == pytest.approx(simpson(velocity, x=table["t"]), abs=1e-3)


@pytest.mark.parametrize("case", HYPERBOLIC + BRIEF, ids=str)
def test_the_summary_is_that_of_a_cartesian_propagation(case):
    transfer = solved(**case)
    summary, check = json.loads(summary_json(transfer)), flight_check(transfer)
    assert max(summary["miss"], check["miss"]) < 1e-8 and check["legs"] == 1
    assert (summary["delta_v"], summary["consumption"]) == pytest.approx(
        (check["delta_v"], check["consumption"]), rel=1e-5
    )


@pytest.mark.parametrize("case", HYPERBOLIC + BRIEF, ids=str)
def test_the_ephemeris_interpolates_as_it_says(case):
    transfer = solved(**case)
    lines = ephemeris(transfer).splitlines()
    rows = [line.split() for line in lines[lines.index("META_STOP") + 2 :]]
    times = np.array([(datetime.fromisoformat(row[0]) - datetime(2030, 1, 1)).total_seconds() for row in rows])
    positions, between = np.array([row[1:4] for row in rows], float), (times[:-1] + times[1:]) / 2
    firsts = np.clip(np.arange(len(between)) - 3, 0, len(times) - 8)
    found = [
        BarycentricInterpolator(times[k : k + 8], positions[k : k + 8])(time)
        for k, time in zip(firsts, between, strict=True)
    ]
    assert np.abs(np.transpose(found) - vectors(transfer.table(between), "x", "y", "z")).max() < 1e-7 * START


def test_an_osculating_periapsis_that_is_never_passed_is_no_fault():
    transfer = solved(**HYPERBOLIC[0])
    table = transfer.table()
    assert (table["a"] * (1 - table["e"])).min() < 6000
    assert transfer.summary()["warnings"] == []


@pytest.mark.parametrize(("duration", "under"), [(3900, False), (6500, True), (26000, True), (400000, True)])
def test_the_surface_warning_gives_the_minimum_radius(duration, under):
    """The initial orbit's periapsis is at 0.941 body radii. The quickest transfer lifts it before getting there."""
    orbits = {"initial": {"a": 12000, "e": 0.5, "anomaly": -100}, "target": {"a": 13000, "e": 0.3}}
    transfer = solve(Scenario.from_dict(orbits | {"engine": {"kind": "limited-power", "duration": duration}}), "exact")
    table = transfer.table(np.linspace(0, min(duration, 26000), 9001))
    lowest = np.linalg.norm(vectors(table, "x", "y", "z"), axis=0).min() / 6378.137
    assert (lowest < 1) == under
    remedy = "Increase the semi-major axis of the initial orbit, or reduce the eccentricity."
    warning = f"The periapsis goes under the surface, down to {lowest:.3f} body radii. {remedy}"
    assert transfer.summary()["warnings"] == [warning] * under


@pytest.mark.parametrize(("case", "e"), [(HYPERBOLIC[0], 2.66), (HYPERBOLIC[1], 1.29)], ids=str)
def test_the_quickest_way_passes_the_eccentricity_computed_independently(case, e):
    assert solved(**case).table()["e"].max() > e - 0.005
