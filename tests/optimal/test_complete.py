import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import NotConverged, Scenario, flight_check, solve
from explorer.optimal.averaged.worst_case import averaging_error
from explorer.orbits import oblateness
from tests.helpers import OBLATE, as_initial_value_problem, canonical, order, vectors
from tests.random_transfers import random_transfer

START, END = (1, 0.5, 20, 30, 70, 100), (1.6, 0.2, 35, 60, 10)
LADDERS = {
    "coaxial": [canonical((1, 0.1, 10), (2, 0.25, 15), duration) for duration in (125, 500, 2000, 8000)],
    "limited power": [canonical(START, END, duration) for duration in (100, 400, 1600, 6400)],
    "least time": [canonical(START, END, acceleration=level) for level in (4e-3, 1e-3, 2.5e-4, 6.25e-5)],
    "free departure": [canonical((*START[:5], "free"), END, duration) for duration in (100, 400, 1600, 6400)],
    "free angles": [canonical(START, (1.6, 0.2, 35, "free", "free"), acceleration=3e-3 / 4**rung) for rung in range(4)],
    "constant thrust": [
        Scenario.preset("mission-gto-geo").replace({"engine.thrust": newtons}) for newtons in (32, 8, 2, 0.5, 0.125)
    ],
}


def errors_against_exact(scenario):
    best = solve(scenario, "exact")
    return best.revolutions, *(abs(solve(scenario, name).excess_over(best)) for name in ("averaged", "complete"))


@pytest.mark.parametrize("name", LADDERS)
def test_the_error_in_cost_is_of_second_order(name):
    revolutions, averaged, complete = np.array([errors_against_exact(each) for each in LADDERS[name]]).T
    assert np.all(complete < 0.5 / revolutions**2)
    assert order(complete[-2:], 4) > 1.75 and order(averaged[1:], 4) < 1.4  # higher orders show in the others


@pytest.mark.slow
def test_nine_random_transfers_in_ten_are_within_the_bound_where_it_gives_no_warning():
    cases = (random_transfer(seed, 20 + 4 * (seed % 20)).replace({"oblate": False}) for seed in range(1100, 1120))
    unwarned = [each for each in cases if not solve(each, "complete").summary()["warnings"]]
    revolutions, _, complete = np.array([errors_against_exact(each) for each in unwarned]).T
    assert len(unwarned) >= 10 and np.mean(complete < 0.5 / revolutions**2) >= 0.9


@pytest.mark.parametrize("mean", [False, True])
@pytest.mark.parametrize(
    "engine",
    [{"kind": "limited-power", "duration": "2 d"}, {"kind": "constant-acceleration", "acceleration": "0.3 mm/s2"}],
)
def test_in_a_low_orbit_with_j2_it_is_far_nearer_than_averaged(engine, mean):
    orbit = {"i": 53, "mean": mean}
    initial, target = orbit | {"altitude": 400, "anomaly": 30}, orbit | {"altitude": 500, "raan": "free"}
    _, averaged, complete = errors_against_exact(
        Scenario.from_dict({"oblate": True, "initial": initial, "target": target, "engine": engine})
    )
    assert complete < min(averaged / 5, 1e-4)


def test_its_short_period_terms_are_those_of_the_coaxial_theory_from_the_same_costates():
    """What is left between the two is of second order in the thrust."""
    gaps = []
    for scale in (1, 0.25):
        coaxial = canonical((1, 0.3, 10), {"a": 4e-4 * scale, "e": 2e-4 * scale, "theta": 5e-4 * scale}, 20)
        times = np.linspace(0, 20, 200)
        complete, secular = (
            vectors(solve(coaxial, name).table(times), "a", "e", "i")
            for name in ("coaxial-complete", "coaxial-secular")
        )
        slope = 2 * np.cos(np.radians(5)) ** 2  # of i in q = tan(i/2)
        ours = solve(
            coaxial.replace({"costate": {"a": 4e-4 * scale, "k": 2e-4 * scale, "q": 5e-4 * scale * slope}}), "complete"
        )
        mean = ours.solution.mean_path(times).state.classical()[0]
        ripple = vectors(ours.table(times), "a", "e", "i") - [mean.a, mean.e, np.degrees(mean.i)]
        theirs = complete - secular  # the paper's terms are counted from their values at departure
        gaps.append(np.max(np.abs(ripple - ripple[:, :1] - theirs).max(axis=1) / np.ptp(theirs, axis=1)))
    assert gaps[1] < 0.03 and order(gaps, 4) == pytest.approx(1, abs=0.15)


@settings(max_examples=15)
@given(
    e=st.sampled_from([0, 0.01, 0.3, 0.7]), i=st.sampled_from([0, 28.5, 63.4, 90]), argp=st.sampled_from([0, 40, 270])
)
def test_on_a_coast_its_short_period_terms_are_the_classical_ones_of_j2(e, i, argp):
    """`oblateness.short_period_terms` is held against Kozai's terms and a Cartesian coast in its own tests."""
    a = 1 / (1 - e)
    transfer = solve(canonical((a, e, i, 30, argp, 50), {"a": 0}, 7 * a**1.5, oblate=True), "complete")
    times = np.linspace(0, 7, 40)
    real, mean = (sample(times) for sample in (transfer.solution.sample, transfer.solution.mean_path))
    ours, means = (np.array([each.state.a, *(each.columns[key] for key in "hkpq")]) for each in (real, mean))
    classical = oblateness.short_period_terms(means, mean.state.longitude, OBLATE["j2"] * (OBLATE["radius"] / a) ** 2)
    largest = np.abs(classical).max()
    assert largest > 1e-4 and np.abs(ours - means - classical).max() < 10 * largest**2  # both are of first order


def test_the_direct_problem_follows_the_exact_one():
    gaps = []
    for duration in (200, 800):
        direct = as_initial_value_problem(solve(canonical(START, END, duration), "exact"))
        gaps.append(
            np.abs(
                np.subtract(*(vectors(solve(direct, name).table(), *"ahkpq") for name in ("complete", "exact")))
            ).max()
        )
    assert gaps[1] < 0.02 and gaps[1] < gaps[0] / 2.5


def test_it_meets_both_orbits_and_lists_the_minima_that_exact_finds():
    scenario = Scenario.preset("coaxial-maneuver-3-t500")
    complete, exact = (solve(scenario, name) for name in ("complete", "exact"))
    assert complete.summary()["miss"] < 1e-7
    np.testing.assert_allclose(
        *(vectors(each.table([0]), *"xyz", "vx", "vy", "vz") for each in (complete, exact)), atol=1e-10
    )
    ours, theirs = (each.summary()["local_minima"][:3] for each in (complete, exact))
    for one, other in zip(ours, theirs, strict=True):
        assert one["revolutions"] == pytest.approx(other["revolutions"], abs=0.03)
        assert one["cost"] == pytest.approx(other["cost"], rel=3e-4)
    assert complete.alternatives[0].cost == pytest.approx(exact.alternatives[0].cost, rel=2e-4)


def test_its_curve_of_cost_lies_on_that_of_exact():
    (ours,), (theirs,) = (
        solve(canonical(START, END, 400), name).solution.detail.curves() for name in ("complete", "exact")
    )
    shared = (theirs.arrivals > ours.arrivals[0]) & (theirs.arrivals < ours.arrivals[-1])
    assert np.ptp(theirs.arrivals[shared]) > 4 * np.pi
    gap = np.interp(theirs.arrivals[shared], ours.arrivals, ours.costs) - theirs.costs[shared]
    assert np.abs(gap).max() < 0.05 * np.ptp(theirs.costs)


def test_its_thrust_comes_nearer_to_the_target_than_that_of_averaged():
    scenario = canonical(START, END, 100)
    assert flight_check(solve(scenario, "complete"))["miss"] < flight_check(solve(scenario, "averaged"))["miss"]


def test_it_warns_or_refuses_where_its_assumptions_fail():
    warnings = " ".join(solve(canonical((1, 0.1, 10), (1.2, 0.15, 12), 12), "complete").summary()["warnings"])
    assert "Too few revolutions" in warnings
    with pytest.raises(NotConverged, match=r"engine\.acceleration.*of gravity.*exact"):
        solve(canonical((1,), (6,), acceleration=0.1), "complete")


@pytest.mark.parametrize("engine", [{"duration": 1600}, {"acceleration": 2.5e-4}])
def test_the_worst_case_of_averaging_is_the_extreme_of_the_exact_curve(engine):
    scenario = canonical(START, END, **engine)
    averaged, exact = solve(scenario, "averaged"), solve(scenario, "exact")
    (curve,) = exact.solution.detail.curves()
    near = np.abs(curve.arrivals - exact.solution.detail.seed.longitudes[1]) < np.pi
    assert averaging_error(averaged.problem) == pytest.approx(
        np.abs(averaged.cost / curve.costs[near] - 1).max(), rel=0.1
    )
