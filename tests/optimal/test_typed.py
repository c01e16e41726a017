"""What people type: a few of each family that the benchmark draws from, and failures that name their cause."""

import math

import pytest

from explorer import NotApplicable, NotConverged, Scenario, flight_check, solve
from explorer.methods import why_not
from explorer.optimal.applicability import rough_revolutions
from explorer.problem.canonical import Problem
from tests.helpers import canonical
from tests.typed_transfers import FAMILIES, typed_transfer


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_is_solved_and_reaches_its_target(family):
    drawn = (typed_transfer(family, seed) for seed in range(100, 200))
    brief = (
        each for each in drawn if rough_revolutions(Problem.of(each)) < 20 and solve(each, "averaged").revolutions < 20
    )
    for scenario, _ in zip(brief, range(3), strict=False):
        transfer = solve(scenario, "exact")
        assert transfer.summary()["verdict"] == "local minimum"
        assert abs(transfer.revolutions) > 30 or flight_check(transfer)["miss"] < 1e-6


@pytest.mark.parametrize("acceleration", [1e-3, 3e-3, 0.01, 0.03, 0.3, 3])
@pytest.mark.parametrize("radius", [0.5, 1.01, 2])
def test_the_textbook_spiral_at_every_thrust(radius, acceleration):
    transfer = solve(canonical((1,), (radius,), acceleration=acceleration), "exact")
    assert flight_check(transfer)["miss"] < 1e-6
    assert transfer.delta_v > abs(1 - radius**-0.5) * 0.99  # no less than the limit of many revolutions


def test_a_plane_change_at_five_times_gravity():
    assert flight_check(solve(canonical((1, 0, 28), (6, 0, 0), acceleration=5), "exact"))["miss"] < 1e-6


@pytest.mark.parametrize(
    ("scenario", "method", "field", "words"),
    [
        (canonical((1, 0, 0), (1, 0, 180), acceleration=1e-2), "averaged", "target.i", "180° apart"),
        (canonical((1, 0, 0), (1, 0, 180), acceleration=1e-2), "exact", "target.i", "180° apart"),
        (
            Scenario.preset("mission-fork").replace({"target.i": 120, "target.e": "free"}),
            "averaged",
            "target.e",
            "tends to 1",
        ),
        (canonical((1, 0, 85), (0.9, "free", 0, 0, "free"), acceleration=4e-3), "averaged", "target.e", "tends to 1"),
        (
            Scenario.preset("mission-bryson-ho").replace({"engine.thrust": 200, "engine.isp": 1000}),
            "exact",
            "engine.thrust",
            "nearly the whole mass",
        ),
        (typed_transfer("named orbits", 200518), "exact", "engine.thrust", "nearly the whole mass"),
        (canonical((1, 0, 0), (30, 0.9, 90, 0, 90), acceleration=1e5), "exact", "engine.acceleration", "times gravity"),
    ],
)
def test_a_failure_names_its_cause(scenario, method, field, words):
    with pytest.raises(NotConverged, match=words) as caught:
        solve(scenario, method)
    assert caught.value.field == field and "averaged," not in caught.value.reason


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed", [20001, 20027, 40001], ids=["a free e under J2", "arrival at a low periapsis", "a node that hardly matters"]
)
def test_hard_transfers_between_named_orbits(seed):
    assert flight_check(solve(typed_transfer("named orbits", seed), "exact"))["miss"] < 1e-6


@pytest.mark.slow
def test_a_window_that_barely_opens_still_gives_a_transfer():
    scenario = typed_transfer("low lunar", 40056)
    transfer, secular = solve(scenario, "exact"), solve(scenario, "averaged")
    assert flight_check(transfer)["miss"] < 1e-6 and abs(transfer.revolutions - secular.revolutions) < 2


def _hard(family, seed, why):
    return pytest.param(family, seed, id=why)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("family", "seed"),
    [
        _hard("named orbits", 82095, "a turn of 98° in three revolutions"),
        _hard("circles in one plane", 91048, "a sub-revolution transfer whose thrust reverses under J2"),
        _hard("named orbits", 80053, "a sub-revolution transfer whose nearest node is a bad one"),
        _hard("planets", 80084, "a free departure that makes no difference"),
        _hard("a few kilometres", 82039, "a free departure in which the cost is all but flat"),
        _hard("named orbits", 83132, "a turn of 98° whose first propagation breaks down"),
        _hard("named orbits", 200344, "a continuation from a coast that passes a rectilinear orbit"),
        _hard("planets", 100045, "a sub-revolution transfer that burns most of the mass"),
        _hard("named orbits", 200182, "a low periapsis beyond a fold"),
        _hard("a few kilometres", 200396, "a node that is fixed but hardly matters"),
        _hard("a few kilometres", 100030, "a narrow window with a free departure"),
        _hard("a few kilometres", 200044, "local minima that change places"),
        _hard("a few kilometres", 200111, "a wait of three turns for node and periapsis"),
        _hard("a few kilometres", 83079, "a mean target within J2's short-period terms"),
        _hard("named orbits", 202208, "a trajectory that magnifies the integrator's error"),
        _hard("named orbits", 110099, "a trajectory that magnifies rounding"),
        _hard("a few kilometres", 82005, "a window a hundred revolutions late"),
        _hard("a few kilometres", 100068, "a window that is barely open"),
        _hard("named orbits", 80040, "costates that swing with the drift"),
        _hard("named orbits", 232099, "segments that converge as the budget ends"),
        _hard("a few kilometres", 232048, "short-period terms that take six times the change"),
        _hard("named orbits", 330077, "both angles continued against years of drift"),
        _hard("round numbers", 340026, "a spiral that can hardly steer its arrival"),
        _hard("named orbits", 80077, "a trajectory that magnifies the theory's error"),
    ],
)
def test_transfers_that_need_a_fallback_strategy(family, seed):
    transfer = solve(typed_transfer(family, seed), "exact")
    assert transfer.summary()["verdict"] == "local minimum" and flight_check(transfer)["miss"] < 1e-6


@pytest.mark.slow
def test_the_first_of_a_long_run_of_open_windows_is_found():
    """J2's short-period terms do some of the work, so windows open long before `averaged` arrives."""
    scenario = typed_transfer("a few kilometres", 80064)
    transfer = solve(scenario, "exact")
    assert flight_check(transfer)["miss"] < 1e-6 and transfer.duration < 0.6 * solve(scenario, "averaged").duration


def test_a_neighbouring_problem_that_is_too_long_does_not_refuse_this_one():
    scenario = typed_transfer("a few kilometres", 300001)
    transfer = solve(scenario, "exact")
    assert flight_check(transfer)["miss"] < 1e-6
    assert transfer.duration == pytest.approx(solve(scenario, "averaged").duration, rel=1e-3)


def test_a_window_narrower_than_a_stride_is_not_stepped_over():
    """The next that a stride can land in comes 26 revolutions later."""
    transfer = solve(typed_transfer("a few kilometres", 200094), "exact")
    assert flight_check(transfer)["miss"] < 1e-6 and transfer.revolutions < 121


@pytest.mark.slow
def test_an_unstable_trajectory_arrives_at_the_cheapest_place_in_its_revolution():
    """The two other minima of a revolution cost 3.7223 km/s or more."""
    transfer = solve(typed_transfer("named orbits", 200082), "exact")
    assert flight_check(transfer)["miss"] < 1e-6 and transfer.delta_v < 3.718


def test_an_ellipse_waits_until_both_its_node_and_its_periapsis_come_round():
    scenario = typed_transfer("equal radii", 84125)
    found, orbit, body = solve(scenario, "averaged"), scenario.initial, scenario.body
    semilatus = orbit.a * (1 - orbit.e**2)
    rate = (
        1.5 * body.j2 * (body.radius / semilatus) ** 2 * math.cos(math.radians(orbit.i)) * (body.mu / orbit.a**3) ** 0.5
    )
    assert found.summary()["miss"] < 1e-6 and rate * found.duration / math.tau == pytest.approx(4, rel=0.1)


def test_a_coarse_quadrature_makes_no_false_conjugate_point():
    scenario = typed_transfer("named orbits", 80077).replace({"oblate": False})
    found = solve(scenario, "averaged")
    assert found.summary()["miss"] < 1e-6 and found.delta_v < 0.9 * solve(scenario, "edelbaum").delta_v


def test_a_fixed_node_is_awaited_when_the_change_is_along_the_drifts_gradient():
    scenario = typed_transfer("a few kilometres", 82102)
    fixed, free = solve(scenario, "averaged"), solve(scenario.replace({"target.raan": "free"}), "averaged")
    assert fixed.summary()["miss"] < 1e-6 and 1 < fixed.duration / free.duration < 1.3


def test_an_ellipses_node_is_moved_against_the_drift_by_waiting_for_it():
    scenario = typed_transfer("equal radii", 84032)
    oblate, spherical = solve(scenario, "averaged"), solve(scenario.replace({"oblate": False}), "averaged")
    assert oblate.summary()["miss"] < 1e-6 and oblate.delta_v < spherical.delta_v


def test_a_free_e_is_found_past_a_fold_and_beats_its_neighbours():
    scenario = canonical((1, 0, 60), (0.9, "free", 0, 0, "free"), acceleration=4e-3)
    free = solve(scenario, "averaged")
    for change in (-0.02, 0.02):
        held = scenario.replace({"target.e": free.summary()["achieved"]["e"] + change})
        assert free.duration < solve(held, "averaged").duration < 1.01 * free.duration


@pytest.mark.slow
def test_a_free_node_that_the_cost_is_flat_in_still_gives_a_transfer():
    assert flight_check(solve(typed_transfer("round numbers", 100059), "exact"))["miss"] < 1e-6


def test_between_circles_both_mirror_images_of_an_eccentric_detour_are_listed():
    found = solve(canonical((1, 0, 10), (2, 0, 70, "free"), acceleration=1e-2, oblate=True), "averaged")
    one, other = (each.summary()["costate"] for each in (found, found.alternatives[0]))
    assert found.alternatives[0].duration == pytest.approx(found.duration, rel=1e-6)
    assert abs(one["k"]) > 0.1 * abs(one["q"]) and other["k"] == pytest.approx(-one["k"], rel=1e-3)


def test_a_mix_of_mean_and_osculating_that_would_take_too_long_is_refused_by_name():
    scenario = typed_transfer("a few kilometres", 80006)
    with pytest.raises(NotApplicable, match="same kind of elements") as caught:
        solve(scenario, "exact")
    assert caught.value.field == "initial.mean" and scenario.target.mean and not scenario.initial.mean
    assert why_not(scenario, "exact") == str(caught.value)


@pytest.mark.slow
def test_short_period_terms_that_take_too_long_to_cancel_are_refused_by_name():
    with pytest.raises(NotApplicable, match=r"about 62\d\d revolutions.*same kind of elements"):
        solve(typed_transfer("a few kilometres", 201040), "exact")
