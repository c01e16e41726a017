"""Each closed form's choice of a free element, against a search over its solves to fixed targets."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import ExplorerError, NotApplicable, NotConverged, methods, solve
from tests.helpers import canonical

FREE = "free"
ROUND = np.arange(0.0, 360.0, 15.0)
TRIED = {"e": np.linspace(0, 0.9, 19), "i": np.arange(0.0, 181.0, 5.0), "raan": ROUND, "argp": ROUND}
NEAR_CIRCLES = TRIED | {"e": np.linspace(0, 0.03, 13), "i": np.linspace(0, 5, 11)}
STEPS = {"e": (1e-4, 1e-2), "i": (1e-2, 0.3), "raan": (0.1, 3.0), "argp": (0.1, 3.0)}


def cost_with(scenario, method, values):
    try:
        return solve(scenario.replace({f"target.{key}": value for key, value in values.items()}), method).cost
    except ExplorerError:
        return np.inf


def assert_cheapest(scenario, method, tried=TRIED, slack=1e-9):
    """The choice meets what is fixed, costs what that fixed target does, and no other target costs less."""
    transfer, free = solve(scenario, method), scenario.target.free
    summary = transfer.summary()
    assert summary["miss"] < 1e-8
    assert cost_with(scenario, method, summary["achieved"]) == pytest.approx(transfer.cost, rel=1e-6, abs=1e-18)
    own = {key: summary["achieved"][key] for key in free}
    others = [own | {key: own[key] + sign * step} for key in free for step in STEPS[key] for sign in (1, -1)]
    grid = itertools.product(*(tried[key][:: len(free)] for key in free))
    others += [dict(zip(free, values, strict=True)) for values in grid]
    least = min(cost_with(scenario, method, values) for values in others)
    assert transfer.cost <= least * (1 + slack) + 1e-18 < np.inf
    return summary["achieved"]


@pytest.mark.parametrize(
    ("initial", "target", "expected"),
    [
        ((1, 0, 53, 30), (1.1, 0, 50, FREE), {"raan": 30}),
        ((1, 0, 53, 30), (1.1, 0, FREE, FREE), {"i": 53, "raan": 30}),
        ((1, 0, 45, 60), (1.1, 0, FREE, 0), {"i": np.degrees(np.arctan(0.5))}),
        ((1, 0, 20, 150), (1.1, 0, FREE, 0), {"i": 0}),
        ((1, 0, 160, 150), (1.1, 0, FREE, 0), {"i": 180}),
        ((1, 0, 0), (2, FREE, 10, FREE), {"e": 0, "i": 10}),
    ],
)
def test_edelbaum_takes_the_nearest_plane(initial, target, expected):
    achieved = assert_cheapest(canonical(initial, target, acceleration=1e-4), "edelbaum")
    assert {key: achieved[key] for key in expected} == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("initial", "target", "e"),
    [
        ((1, 0.5, 10, 30, 45), (1.5, 0.2, 10, 30, FREE), 0.2),
        ((1, 0.5, 10, 30, 45), (1.5, FREE, 10, FREE, 45), 0.5),
        ((1, 0.5, 0, 0, 45), (1.5, 0.3, 0, FREE, 120), 0.3),
        ((1, 0.5, 180, 0, 45), (1.5, 0.3, 180, FREE, 120), 0.3),
        ((1, 0.5, 10, 30, 45), (1.5, FREE, FREE, 30, 90), None),
        ((1, 0.95), (1, FREE, 0, 0, 60), None),
        ((1, 0.5), (1.5, FREE, 0, 0, 90), 0),
        ((1, 0.5), (1.5, FREE, 0, 0, 180), 0),
        ((1, 0), (1.5, FREE, 0, 0, 40), 0),
    ],
)
def test_coplanar_ellipses(initial, target, e):
    scenario = canonical(initial, target, 200)
    achieved = assert_cheapest(scenario, "coplanar-secular")
    if e is None:
        costate = solve(scenario, "coplanar-secular").table()["costate_e"]
        assert abs(costate[-1]) < 1e-9 * abs(costate[0])
    else:
        assert achieved["e"] == pytest.approx(e, abs=1e-9)


COAXIAL = [
    ((1, 0.1, 10), (1.2, FREE, 20)),
    ((1, 0.3, 10), (1.2, FREE, 15, 0, 180)),  # held at e = 0
    ((1, 0.3, 10, 30, 180), (1.2, 0.2, 15, FREE, FREE)),
    ((1, 0.5, 10), (1.1, 0.5, 15, FREE, 180)),  # through the equator, to spare a swap of the apsides
    ((1, 0.2, 0, 0, 45), (1.1, 0.3, 15, FREE, 180)),
    ((1, 0.2, 40, 30, 60), (1.1, 0.3, FREE, 30, 60)),
    ((1, 0, 10, 0, 0, 20), (1.1, 0.1, 10, 0, FREE)),
    ((1, 0, 0, 0, 0, 20), (1.1, 0, 10, FREE)),
    ((1, 0, 10, 0, 0, 20), (1.1, 0.1, 15, 0, FREE)),
]


@pytest.mark.parametrize("method", ["coaxial-secular", "coaxial-linear", "coaxial-complete"])
@pytest.mark.parametrize(("initial", "target"), COAXIAL)
def test_coaxial_ellipses(initial, target, method):
    assert_cheapest(canonical(initial, target, 100), method)


@pytest.mark.parametrize(
    ("initial", "target"),
    [
        ((1, 0.2, 5), (2, FREE, 80)),
        ((1, 0.1, 5), (2, FREE, 75, 0, 180)),
        ((1, 0.5, 10), (1.1, 0.5, FREE, FREE, 180)),
        ((1, 0, 10), (1, FREE, 20, 0, 70)),
    ],
)
def test_coaxial_ellipses_far_apart(initial, target):
    assert_cheapest(canonical(initial, target, 400), "coaxial-secular")


@pytest.mark.parametrize("method", ["coaxial-linear", "coaxial-complete"])
def test_a_raise_that_need_not_end_on_a_circle_saves_its_short_period_terms(method):
    scenario = canonical((1,), (1.1, FREE, 0, 0, FREE), 36)
    assert_cheapest(scenario, method, NEAR_CIRCLES, slack=1e-6)
    assert solve(scenario, method).cost < 0.999 * cost_with(scenario, method, {"e": 0})


@pytest.mark.parametrize(("turn", "circular"), [(17.9, True), (18.1, False)])
def test_from_a_circle_a_free_e_bifurcates_at_half_the_angle_of_a_fixed_one(turn, circular):
    achieved = assert_cheapest(canonical((1,), (1.5, FREE, turn), 400), "coaxial-secular")
    assert (achieved["e"] < 1e-12) == circular


def test_the_numerical_coaxial_solution_ends_with_no_costate_of_a_free_e():
    scenario = canonical((1, 0.1, 10), (1.1, FREE, 15), 25)
    transfer = solve(scenario, "coaxial-numerical")
    table = transfer.table()
    assert abs(table["costate_e"][-1]) < 1e-6 * np.abs(table["costate_e"]).max()
    assert transfer.summary()["miss"] < 1e-8
    for step in (-2e-3, 2e-3):
        assert cost_with(scenario, "coaxial-numerical", {"e": table["e"][-1] + step}) > transfer.cost


@pytest.mark.parametrize(
    ("initial", "target", "method", "words"),
    [
        ((1, 0.1), (1, FREE, 100), "coaxial-secular", r"target\.e: .*all the way to e = 1"),
        ((1, 0.3, 50, 0, 70), (1.1, 0, 51, FREE), "coaxial-secular", r"initial\.argp: for the nearest target"),
        ((1, 0.3, 50), (1.1, FREE, 50, 0, 30), "coaxial-complete", r"target\.argp: .*not coaxial"),
        ((1, 0.3, 50), (1.1, 0.3, 40, FREE), "coplanar-secular", r"target\.i: the planes are 10° apart"),
        ((1, 0.3, 50), (1.1, FREE, 50, 0, 180), "coaxial-numerical", r"target\.e: .*meets a circle"),
    ],
)
def test_a_choice_with_no_meaning_in_a_theory_is_refused(initial, target, method, words):
    with pytest.raises(NotApplicable, match=words):
        solve(canonical(initial, target, 100), method)


@pytest.mark.parametrize("method", ["circular-secular", "circular-precessing", "circular-complete"])
@pytest.mark.parametrize(
    ("initial", "target"),
    [
        ((1, 0.01, 2, 30, 40), (1.01, 0.005, 3, FREE, FREE)),
        ((1, 0.02, 1, 30, 40), (1.01, 0.02, 1, FREE, 150)),  # one angle serves the RAAN and the periapsis
        ((1, 0.01, 2, 30, 40), (1.01, FREE, FREE, 0, 30)),
        ((1, 0.01, 2, 30, 40), (1.01, FREE, FREE, 200, 30)),  # both are held at 0
        ((1, 0.01, 178, 30, 40), (1.01, FREE, 177, FREE, 10)),
        ((1, 0, 0), (1.01, 0.01, 1, FREE)),
    ],
)
def test_near_circular_orbits_with_j2(initial, target, method):
    assert_cheapest(canonical(initial, target, 200, oblate=True), method, NEAR_CIRCLES)


def test_a_free_raan_goes_where_j2_takes_it_and_the_raise_costs_as_without_j2():
    scenario = canonical((1, 0, 2, 30), (1.02, 0, 2, FREE), 200, oblate=True)
    summary, body = solve(scenario, "circular-secular").summary(), scenario.body
    drift = -1.5 * body.j2 * body.radius**2 * 1.01**-3.5 * 200
    assert summary["achieved"]["raan"] == pytest.approx(30 + np.degrees(drift), abs=1e-6)
    assert summary["consumption"] == pytest.approx(0.02**2 / (8 * 1.01**3 * 200), rel=1e-9)


ANGLES = st.sampled_from([0, 0, 30, 90, 180, 270])
PLANES = st.sampled_from([0, 0, 5, 10, 90, 175, 180])
SHAPES = st.sampled_from([0, 0.005, 0.3])


@pytest.mark.parametrize("method", ["coplanar-secular", "coaxial-secular", "coaxial-linear", "circular-complete"])
def test_a_theory_that_accepts_round_numbers_meets_what_is_fixed(method):
    orbits, misses, refusals = st.tuples(SHAPES, PLANES, ANGLES, ANGLES), [], []

    @settings(max_examples=100)
    @given(orbits, orbits, st.sets(st.integers(0, 3)))
    def solve_if_accepted(initial, target, freed):
        target = [FREE if index in freed else value for index, value in enumerate(target)]
        scenario = canonical((1, *initial), (1.1, *target), 300)
        if methods.why_not(scenario, method) is None:
            try:
                misses.append(solve(scenario, method).summary()["miss"])
            except NotConverged:  # a turn of 180°, or one too large for a linear theory
                refusals.append(scenario)

    solve_if_accepted()
    assert len(misses) > max(30, 4 * len(refusals)) and max(misses) < 1e-7
