import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from explorer import Scenario, solve
from explorer.analysis.bifurcations import minimum_time_bifurcation, power_limited_bifurcation
from explorer.analysis.extremal_field import coaxial_field, coplanar_field, jacobi_determinant
from explorer.theories.sphere import GreatCircle
from tests.helpers import canonical

LEO_GEO = Scenario.preset("edelbaum-leo-geo")


@pytest.mark.parametrize(
    ("e", "p_a", "p_e", "p_theta"), [(0.1, 4e-4, 1e-4, 5e-4), (0, 4e-4, 2e-4, 5e-4), (0.5, 3e-4, -1e-4, 4e-4)]
)
def test_the_closed_form_and_jacobi_fields_agree(e, p_a, p_e, p_theta):
    closed = solve(canonical((1, e), {"a": p_a, "e": p_e, "theta": p_theta}, 1600), "coaxial-secular").summary()
    fields = solve(canonical((1, e), {"a": p_a, "k": p_e, "q": 2 * p_theta}, 1600), "averaged").summary()
    assert fields["first_conjugate_time"] == pytest.approx(closed["first_conjugate_time"], rel=1e-9)
    assert closed["verdict"] == fields["verdict"] == "past a conjugate point"
    early = solve(canonical((1, e), {"a": p_a, "e": p_e, "theta": p_theta}, 900), "coaxial-secular").summary()
    assert (early["first_conjugate_time"], early["verdict"]) == (None, "local minimum")
    assert "first_conjugate_time" not in solve(canonical((1, e), {"a": p_a}, 90), "coaxial-complete").summary()


@pytest.mark.parametrize("acceleration", [None, 5e-3])
def test_an_exact_conjugate_time_is_where_neighbouring_extremals_meet(acceleration):
    """By finite differences of whole trajectories, which know nothing of the variational equations."""
    size = 1 if acceleration else 1e-3
    costates = {"a": (0.2 if acceleration else 0.4) * size, "h": 0, "k": 0.05 * size, "p": 0, "q": size, "L": 0}
    duration = 240 if acceleration else 1000
    conjugate = solve(canonical((1, 0.05), costates, duration, acceleration), "exact").summary()["first_conjugate_time"]
    times = conjugate * np.array([0.998, 1, 1.002])

    def places(key=None, step=0.0):
        flight = solve(
            canonical((1, 0.05), costates | ({key: costates[key] + step} if key else {}), duration, acceleration),
            "exact",
        )
        table = flight.table(times)
        return np.array([table[name] for name in ("x", "y", "z", "vx", "vy", "vz")])

    steps = {key: size * (1e-8 if key == "L" else 1e-6) for key in costates}
    matrices = np.array([(places(key, step) - places(key, -step)) / step for key, step in steps.items()]).transpose(
        2, 1, 0
    )
    smallest = np.linalg.svd(matrices, compute_uv=False)[
        :, -2 if acceleration else -1
    ]  # minimum time ignores their length
    assert smallest[1] < 0.02 * min(smallest[0], smallest[2])


@given(st.floats(0, 0.95), st.floats(0.001, math.pi - 0.001))
def test_the_conjugate_arc_is_the_determinants_first_zero(e, heading):
    circle = GreatCircle(math.asin(e), math.cos(heading), math.sin(heading))
    arc = circle.conjugate_arc()
    assert jacobi_determinant(circle, np.linspace(0.01, arc - 1e-6, 300)).min() > 0
    assert brentq(lambda at: jacobi_determinant(circle, at), arc - 1e-6, arc + 0.1, xtol=1e-14) == pytest.approx(
        arc, abs=1e-11
    )


@pytest.mark.parametrize("method", ["coaxial-secular", "averaged"])
def test_circles_bifurcate_at_36_degrees(method):
    assert power_limited_bifurcation().threshold == pytest.approx(36)
    for turn in (35.9, 36.05, 37, 60):
        transfer = solve(canonical((1,), (1, 0, turn), 200), method)
        circular = 2 - 2 * math.cos(math.sqrt(2) * math.radians(turn))
        expected = math.sqrt(max(0, 1 - (1.25 * (1 - turn / 180)) ** 2))
        assert transfer.table()["e"].max() == pytest.approx(expected, abs=1e-4)
        assert (400 * transfer.cost < circular - 1e-8) == (turn > 36)
        assert transfer.summary()["verdict"] == "local minimum"


def test_minimum_time_bifurcations_too():
    fork = minimum_time_bifurcation()
    assert fork.threshold == pytest.approx(40.7, abs=0.05)
    assert np.all((fork.cheapest_cost < fork.circular_cost - 1e-5) == (fork.plane_change > fork.threshold))
    for turn, forked in ((40.6, False), (40.8, True), (41, True), (60, True)):
        transfer = solve(LEO_GEO.replace({"initial.i": turn}), "averaged")
        assert (transfer.table()["e"].max() > 0.02) == forked
        assert transfer.summary()["first_conjugate_time"] is None


@pytest.mark.parametrize(
    ("turn", "engine"), [(37, {"duration": 200}), (60, {"duration": 200}), (60, {"acceleration": 8e-3})]
)
def test_exact_takes_the_cheaper_branch(turn, engine):
    scenario = canonical((1,), (1, 0, turn), **engine)
    transfer = solve(scenario, "exact")
    assert transfer.summary()["verdict"] == "local minimum"
    assert transfer.table()["e"].max() > 0.1
    assert transfer.excess_over(solve(scenario, "averaged")) == pytest.approx(0, abs=0.02)


def test_past_a_conjugate_point_a_neighbouring_path_is_cheaper_and_before_it_none_is():
    """The cost of a path that is no extremal, from the averaged problem's metric alone."""

    def cost(turn, bulge):
        share = np.linspace(0, 1, 2001)
        e = bulge * np.sin(np.pi * share)
        length = np.sqrt(
            np.gradient(e, share) ** 2 / (2.5 * (1 - e**2)) + math.radians(turn) ** 2 * 2 * (1 - e**2) / (1 + 4 * e**2)
        )
        return 2 - 2 * math.cos(np.trapezoid(length, share))

    assert cost(60, 0) == pytest.approx(1.8205709)
    assert cost(38, 0.01) < cost(38, 0) and cost(34, 0.01) > cost(34, 0)


@given(st.floats(0, 0.8), st.floats(0, 0.8), st.booleans(), st.floats(0, 170))
def test_every_extremal_reaches_the_target_and_the_first_is_the_cheapest(first, last, swapped, turn):
    best = solve(canonical((1, first), (1.3, last, turn, 0, 180 * swapped), 200), "coaxial-secular")
    assert best.summary()["verdict"] == "local minimum"
    for transfer in (best, *best.alternatives):
        assert transfer.summary()["miss"] < 3e-6
        assert transfer.cost >= best.cost * (1 - 1e-9)


def test_a_scan_of_the_field_finds_no_extremal_that_was_missed():
    best = solve(canonical((1, 0.1), (1, 0.1, 60), 200), "coaxial-secular")
    assert [each.summary()["verdict"] for each in best.alternatives] == ["local minimum", "past a conjugate point"]
    heading, arc = np.meshgrid(np.linspace(0, np.pi, 900), np.linspace(0.01, 11, 3000))
    circle = GreatCircle(math.asin(0.1), np.cos(heading), np.sin(heading))
    point = circle.point(arc)
    near = (np.hypot(circle.angle(arc, point) - math.radians(60), point[2] - 0.1) < 3e-3) & (
        arc * circle.chi_per_arc < np.pi
    )
    scanned, ours = (
        2 - 2 * np.cos((arc * circle.chi_per_arc)[near]),
        np.array([400 * each.cost for each in (best, *best.alternatives)]),
    )
    gaps = np.abs(scanned[:, np.newaxis] - ours)
    assert gaps.min(axis=1).max() < 0.02 and gaps.min(axis=0).max() < 0.02


def test_two_extremals_tie_on_the_cut_locus_and_coplanar_ones_never_cross():
    locus = coaxial_field(0.3).cut_locus
    assert np.allclose(locus.e, -0.3)
    best = solve(canonical((1, 0.3), (1, 0.3, math.degrees(locus.turn[0, 60]), 0, 180), 200), "coaxial-secular")
    assert best.alternatives[0].cost == pytest.approx(best.cost, rel=1e-9)
    track = coplanar_field(0.5, points=400)
    for e in (0.6, 0.8, 0.95):
        turns = [
            np.interp(e, es[np.argmin(es) :], angles[np.argmin(es) :])
            for es, angles in zip(track.e, track.turn, strict=True)
        ]
        assert np.all(np.diff(turns) < 0)
