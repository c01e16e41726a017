import json
import math
import sys
from pathlib import Path

import numpy as np
import pytest

from explorer import NotApplicable, NotConverged, Scenario, flight_check, methods, solve
from explorer.problem.errors import Cancelled
from tests.helpers import as_initial_value_problem, canonical, order, vectors
from tests.random_transfers import random_transfer

KNOWN = json.loads(Path(__file__).with_name("known_transfers.json").read_text())


def assert_flies(transfer):
    flown = flight_check(transfer)
    assert transfer.summary()["miss"] < 1e-8
    assert flown["miss"] < 1e-6
    assert flown["consumption"] == pytest.approx(transfer.summary()["consumption"], rel=1e-6)
    assert flown["delta_v"] == pytest.approx(transfer.summary()["delta_v"], rel=2e-5)
    assert transfer.summary()["verdict"] == "local minimum"


@pytest.mark.parametrize("index", range(len(KNOWN)))
def test_a_known_transfer_is_solved_at_or_below_its_best_cost(index):
    transfer = solve(Scenario.from_dict(KNOWN[index]["scenario"]), "exact")
    assert transfer.cost <= (KNOWN[index]["best_known"] or math.inf) * (1 + 1e-5)
    assert_flies(transfer)


@pytest.mark.parametrize("seed", range(1000, 1009))
def test_a_random_transfer_reaches_its_target(seed):
    assert_flies(solve(random_transfer(seed, revolutions=6), "exact"))


@pytest.mark.parametrize(
    ("initial", "target"),
    [
        ((1, 0, 0), (1.5, 0, 0)),
        ((1, 0, 90), (1.3, 0.1, 90, 10)),
        ((1, 0, 180, 0, 0, 40), (1.5, 0, 180)),
        ((1.2, 0.1, 170, 30, 40), (1.5, 0, 180)),
        ((1.2, 0.1, 80, 30, 40), (1.5, 0.2, 105, 40)),
        ((1.2, 0.1, 95, 30, 40), (1.5, 0.2, 80, 40)),
    ],
)
@pytest.mark.parametrize("engine", [{"duration": 60}, {"acceleration": 6e-3}])
def test_singular_orbits_fly_and_their_costates_reproduce_them(initial, target, engine):
    transfer = solve(canonical(initial, target, oblate=True, **engine), "exact")
    assert_flies(transfer)
    position = vectors(transfer.table([transfer.duration]), *"xyz")
    np.testing.assert_allclose(
        vectors(solve(as_initial_value_problem(transfer), "exact").table([transfer.duration]), *"xyz"),
        position,
        atol=1e-6,
    )


def test_the_costates_are_the_costs_slopes():
    scenario = canonical((1, 0.1, 100, 20), (1.4, 0.2, 110, 30, 50), acceleration=8e-3)
    transfer = solve(scenario, "exact")
    cheaper, dearer = (
        methods.follow(scenario.replace({"target.a": 1.4 + step}), transfer).cost for step in (-1e-4, 1e-4)
    )
    table = transfer.table()
    assert table["costate_a"][-1] == pytest.approx((dearer - cheaper) / 2e-4, rel=1e-4)
    np.testing.assert_allclose(table["hamiltonian"], 1, atol=1e-8)
    assert abs(table["costate_L"][-1]) < 1e-5 * np.abs(table["costate_L"]).max()


def test_the_first_integrals_of_haissig_mease_and_vinh_stay_constant():
    table = solve(Scenario.preset("coplanar-high-eccentricity"), "exact").table()
    hamiltonian = table["hamiltonian"]
    rotation = table["costate_L"] + table["k"] * table["costate_h"] - table["h"] * table["costate_k"]
    # Scaling r by s² and v by 1/s changes a alone, so 2r·p_r − v·p_v is 2a·p_a.
    scaling = 2 * table["a"] * table["costate_a"] - 3 * hamiltonian * table["t"] + 5 * table["consumption"]
    assert np.ptp(hamiltonian) < 1e-8 * hamiltonian[0]
    assert max(np.ptp(rotation), np.ptp(scaling)) < 1e-8 * scaling[0]


def test_the_mean_longitude_formulation_gives_the_same_trajectory():
    """Kechichian (2000), eq. 33, written here from the paper and differentiated by complex steps."""
    from scipy.integrate import solve_ivp

    transfer = solve(Scenario.preset("kechichian-costates"), "exact")
    problem = transfer.problem

    def hamiltonian(state):
        a, h, k, p, q, mean = state[:6]
        eccentric = mean
        for _ in range(12):
            error = eccentric - k * np.sin(eccentric) + h * np.cos(eccentric) - mean
            eccentric = eccentric - error / (1 - k * np.cos(eccentric) - h * np.sin(eccentric))
        root, (cos, sin) = np.sqrt(1 - h * h - k * k), (np.cos(eccentric), np.sin(eccentric))
        beta, r = 1 / (1 + root), a * (1 - k * cos - h * sin)
        c, s = (
            a * ((1 - h * h * beta) * cos + h * k * beta * sin - k) / r,
            a * ((1 - k * k * beta) * sin + h * k * beta * cos - h) / r,
        )
        w, z, big_k, zero = 1 + h * s + k * c, q * s - p * c, 1 + p * p + q * q, 0 * a
        g = root * np.sqrt(a) / w
        rows = [
            [2 * a**1.5 * (k * s - h * c) / root, 2 * a**1.5 * w / root, zero],
            [-g * w * c, g * (h + (1 + w) * s), g * k * z],
            [g * w * s, g * (k + (1 + w) * c), -g * h * z],
            [zero, zero, g * big_k * s / 2],
            [zero, zero, g * big_k * c / 2],
            [-g * (beta * w * (w - 1) + 2 * root), -g * beta * (1 + w) * (h * c - k * s), g * z],
        ]
        primer = np.einsum("ijn,in->jn", np.array(rows), state[6:])
        bulge = np.array([1.5 * (big_k**2 - 12 * z * z), 12 * z * (q * c + p * s), 6 * z * (2 - big_k)]) / big_k**2
        gravity = state[11] * a**-1.5 - problem.oblateness / r**4 * np.sum(primer * bulge, axis=0)
        return problem.acceleration * np.sqrt(np.sum(primer**2, axis=0)) + gravity

    def rates(_time, state):
        slopes = hamiltonian(state[:, np.newaxis] + 1e-30j * np.eye(12)).imag * 1e30
        return np.concatenate([slopes[6:], -slopes[:6]])

    start, times = (
        [*problem.initial.equinoctial(), problem.anomaly, *problem.costates("equinoctial")],
        np.linspace(0, problem.duration, 12),
    )
    theirs = solve_ivp(rates, times[[0, -1]], start, "DOP853", times, rtol=1e-12, atol=1e-12).y
    table = transfer.table(times * problem.scale.time)
    np.testing.assert_allclose([table["a"] / 7000, *vectors(table, *"hkpq")], theirs[:5], atol=1e-8)


@pytest.mark.parametrize(
    ("initial", "target"),
    [((1, 0.1, 10), (2, 0.25, 15)), ((1, 0.3, 0), (1, 0.5, 100)), ((1, 0.6, 90, 0, 90), (0.8, 0.2, 90, 30, 270))],
)
def test_averaged_equals_the_coaxial_closed_form(initial, target):
    closed, averaged = (solve(canonical(initial, target, 200), name) for name in ("coaxial-secular", "averaged"))
    assert averaged.cost == pytest.approx(closed.cost, rel=1e-8)
    keys = ("x", "y", "z", "thrust_r", "thrust_s", "thrust_w")
    np.testing.assert_allclose(vectors(averaged.table(), *keys), vectors(closed.table(), *keys), atol=1e-6)


def test_exact_approaches_averaged_as_the_revolutions_grow():
    errors = []
    for acceleration in (4e-3, 1e-3, 2.5e-4):
        scenario = canonical((1, 0.2, 20), (2, 0.4, 30, 20, 50), acceleration=acceleration)
        errors.append(solve(scenario, "averaged").excess_over(solve(scenario, "exact")))
    assert order(errors, 4) == pytest.approx(1, abs=0.2)


def test_the_other_minima_are_kept_in_order_and_are_real():
    transfer = solve(Scenario.preset("coaxial-maneuver-3"), "exact")
    costs = [each.cost for each in (transfer, *transfer.alternatives)]
    assert costs[:3] == pytest.approx([4.0232967e-4, 4.0594e-4, 4.4113e-4], rel=2e-5) and costs == sorted(costs)
    assert [each["cost"] for each in transfer.summary()["local_minima"]] == pytest.approx(costs, rel=1e-6)
    assert_flies(transfer.alternatives[-1])


def test_ignoring_j2_misses_as_in_kechichians_figure_1():
    achieved = solve(Scenario.preset("kechichian-j2"), "exact-ignoring-j2").summary()["achieved"]
    assert (achieved["a"], achieved["e"]) == pytest.approx((40427.5, 0.04025), rel=3e-4)


def test_the_cheapest_departure_of_a_strong_transfer_is_found_half_a_turn_from_the_first():
    """The cost is that of the first release, which swept every departure."""
    assert solve(random_transfer(67), "exact").cost < 678362.07


def test_an_unstable_trajectory_is_checked_in_segments():
    flown = flight_check(solve(random_transfer(2039), "exact"))
    assert flown["legs"] > 1 and flown["miss"] < 1e-6 and abs(flown["cost_error"]) < 1e-8


def test_the_propagation_check_can_fail():
    long = flight_check(solve(Scenario.preset("coaxial-maneuver-3-t500"), "coaxial-complete"))
    assert long["legs"] == 1 and long["miss"] > 1e-3
    assert flight_check(solve(Scenario.preset("coaxial-maneuver-3"), "coaxial-linear"))["miss"] > 0.05


def test_too_many_revolutions_are_refused_before_any_work():
    scenario = Scenario.preset("mission-leo-geo-j2")
    assert methods.why_not(scenario.replace({"engine.acceleration": 3.5e-7 * 1044 / 5500}), "exact") is None
    with pytest.raises(NotApplicable, match="averaged"):
        solve(scenario.replace({"engine.acceleration": 1e-8}), "exact", progress=lambda *_: pytest.fail("it began"))


def test_what_cannot_be_solved_says_why():
    with pytest.raises(NotConverged, match=r"engine\.duration.*escapes"):
        solve(canonical((1,), {"a": 1}, 500, acceleration=0.02), "exact")


def test_progress_can_stop_a_solve():
    def stop(fraction, _doing):
        if fraction > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        solve(Scenario.preset("coaxial-maneuver-3"), "exact", progress=stop)


@pytest.mark.parametrize("method", ["edelbaum", "averaged", "exact"])
def test_being_there_already_takes_no_time(method):
    transfer = solve(canonical((1, 0, 10), (1, 0, 10), acceleration=1e-3), method)
    assert (transfer.duration, transfer.summary()["delta_v"]) == (0, 0)
    assert all(np.isfinite(column).all() for column in transfer.table().values())


def test_the_compiled_propagation_check_agrees_with_the_plain_one(monkeypatch):
    transfer = solve(canonical((1, 0.2, 30), (1.3, 0.3, 35, 10), 60, oblate=True), "averaged")
    plain = flight_check(transfer)
    monkeypatch.setattr(sys.modules[flight_check.__module__], "_LONG", 0)
    assert plain["miss"] > 1e-3 and flight_check(transfer) == pytest.approx(plain, rel=1e-7)
