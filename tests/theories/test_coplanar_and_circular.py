import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from explorer import ExplorerError, Scenario, flight_check, solve
from tests.helpers import as_initial_value_problem, canonical, integrated_consumption, order, vectors

GENERAL = Scenario.preset("circular-general")
eccentricities = st.sampled_from([0.0]) | st.floats(0.01, 0.8)


@given(st.floats(0.5, 3), eccentricities, eccentricities, st.floats(-180, 180), st.sampled_from([0, 35, 90, 140, 180]))
def test_coplanar_equals_the_averaged_equations_integrated(a, first, last, turn, inclination):
    scenario = canonical((1, first, inclination, 50, 20, 100), (a, last, inclination, 50, 20 + turn), 300)
    closed, numerical = solve(scenario, "coplanar-secular"), solve(scenario, "averaged")
    assert closed.summary()["miss"] < 1e-9
    assert closed.cost == pytest.approx(numerical.cost, rel=1e-7, abs=1e-14)
    keys, times = ("x", "y", "z", "thrust_r", "thrust_s"), np.linspace(0, 300, 7)
    np.testing.assert_allclose(vectors(closed.table(times), *keys), vectors(numerical.table(times), *keys), atol=2e-5)


def test_the_coplanar_initial_value_problem_returns_to_the_target():
    transfer = solve(canonical((1, 0.5, 20, 30, 10), (1.4, 0.3, 20, 30, 270), 200), "coplanar-secular")
    assert solve(as_initial_value_problem(transfer), "coplanar-secular").summary()["achieved"] == pytest.approx(
        transfer.summary()["achieved"]
    )


def test_the_coplanar_error_against_exact_falls_as_one_over_the_duration():
    errors = []
    for duration in (100, 400, 1600):
        scenario = Scenario.preset("coplanar-high-eccentricity").replace({"engine.duration": duration})
        errors.append(solve(scenario, "coplanar-secular").excess_over(solve(scenario, "exact")))
    assert order(errors, 4) == pytest.approx(1, abs=0.15)


def test_circular_complete_against_its_linear_equations_integrated():
    """Da Silva Fernandes and Sessin (1989), eq. 3, with its own costate equations."""
    transfer = solve(GENERAL, "circular-complete")
    radius, table = 1.0025, transfer.table(np.linspace(0, transfer.duration, 50))
    drift = 1.5 * 1.08263e-3 * (6378.137 / 7000 / radius) ** 2
    p_a, p_xi, p_eta, *plane = (
        np.array(list(transfer.summary()["costate"].values())) * radius**2.5 * [radius, 1, 1, 1, 1]
    )

    def rates(longitude, state):
        cos, sin, (*_, big_p, big_q, p_p, p_q, _) = math.cos(longitude), math.sin(longitude), state
        r, s, w = p_xi * sin - p_eta * cos, 2 * p_a + 2 * (p_xi * cos + p_eta * sin), (p_p * cos + p_q * sin) / 2
        normal = w - 4 * drift * (big_p * sin - big_q * cos)
        in_plane = [2 * s * radius, (r - drift) * sin + 2 * s * cos, -(r - drift) * cos + 2 * s * sin]
        return [
            *in_plane,
            normal * cos / 2,
            normal * sin / 2,
            4 * drift * sin * w,
            -4 * drift * cos * w,
            (r * r + s * s + w * w) / 2,
        ]

    periapsis, node = np.radians(table["raan"] + table["argp"]), np.radians(table["raan"])
    tilt = np.sin(np.radians(table["i"]) / 2)
    ours = np.array(
        [
            table["a"],
            table["e"] * np.cos(periapsis),
            table["e"] * np.sin(periapsis),
            tilt * np.cos(node),
            tilt * np.sin(node),
        ]
    )
    longitudes = math.radians(30) + table["t"] * radius**-1.5
    propagated = solve_ivp(
        rates, longitudes[[0, -1]], [*ours[:, 0], *plane, 0], "DOP853", longitudes, rtol=1e-12, atol=1e-16
    ).y
    np.testing.assert_allclose(ours[:3], propagated[:3], atol=1e-11)
    np.testing.assert_allclose(ours[3:], propagated[3:5], atol=drift * 0.01)  # first order in δ, of a change of 0.01
    assert transfer.cost == pytest.approx(propagated[7, -1] * radius**-2.5, rel=3e-6)
    assert transfer.cost == pytest.approx(integrated_consumption(transfer), rel=1e-8)


@pytest.mark.parametrize("method", ["circular-complete", "circular-secular", "circular-precessing"])
@pytest.mark.parametrize("retrograde", [False, True])
def test_circular_propagates_splits_its_cost_and_has_a_initial_value_problem(method, retrograde):
    scenario = GENERAL.replace({"initial.i": 178, "target.i": 177} if retrograde else {})
    transfer = solve(scenario, method)
    summary = transfer.summary()
    assert summary["miss"] < 1e-12 and flight_check(transfer)["miss"] < 4e-3
    assert summary["consumption_central"] == pytest.approx(solve(scenario.replace({"oblate": False}), method).cost)
    assert summary["consumption_central"] + summary["consumption_j2"] == pytest.approx(summary["consumption"])
    assert solve(as_initial_value_problem(transfer), method).summary()["achieved"] == pytest.approx(summary["achieved"])


def test_the_circular_error_against_exact_is_first_order_in_the_transfers_size():
    errors = []
    for size in (1 / 16, 1 / 64, 1 / 256):
        scenario = canonical((1, 0.02 * size, size), (1 + 0.02 * size, 0.04 * size, 2 * size, 30, 20), 13)
        errors.append(solve(scenario, "circular-complete").excess_over(solve(scenario, "exact")))
    assert order(errors, 4) == pytest.approx(1, abs=0.25)


def test_the_primer_locus_lies_on_the_cylinder_and_plane_of_eqs_27_and_28():
    transfer = solve(GENERAL.replace({"target.a": 1}), "circular-complete")
    table = transfer.table()
    r, s, w, p_a, xi, eta, big_p, big_q = vectors(
        table, "thrust_r", "thrust_s", "thrust_w", *(f"costate_{key}" for key in ("a", "xi", "eta", "P", "Q"))
    )
    np.testing.assert_allclose(r**2 + (s - 2 * p_a) ** 2 / 4, xi**2 + eta**2)
    np.testing.assert_allclose(
        2 * (xi * big_q - eta * big_p) * r + (eta * big_q + xi * big_p) * (s - 2 * p_a),
        4 * (xi**2 + eta**2) * w,
        atol=1e-20,
    )


def test_too_short_a_duration_is_named():
    for duration in (1e-3, 0.4):
        with pytest.raises(ExplorerError, match=r"engine\.duration.*too short"):
            solve(GENERAL.replace({"engine.duration": duration}), "circular-complete")
