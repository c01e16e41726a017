import math

import numpy as np
import pytest
from scipy.integrate import simpson
from scipy.optimize import brentq

from explorer import solve
from explorer.analysis.bending import Bending, path_lengths
from explorer.analysis.bifurcations import circular_arc
from explorer.orbits.gauss import primer
from explorer.orbits.kepler import TURN, true_from_mean
from explorer.theories.sphere import Arc, every_arc
from explorer.theories.velocity_plane import Line
from tests.helpers import canonical


@pytest.mark.parametrize(
    ("e", "p_a", "p_e", "p_theta"), [(0.1, 4e-4, 1e-4, 5e-4), (0, 4e-4, 2e-4, 5e-4), (0.5, 3e-4, -1e-4, 4e-4)]
)
def test_a_small_bend_starts_to_save_at_the_conjugate_time_of_the_jacobi_fields(e, p_a, p_e, p_theta):
    flight = solve(canonical((1, e), {"a": p_a, "e": p_e, "theta": p_theta}, 1600), "coaxial-secular")
    fields = solve(canonical((1, e), {"a": p_a, "k": p_e, "q": 2 * p_theta}, 1600), "averaged")
    extremal = flight.solution.detail

    def second_variation(time):
        return Bending.of(Arc(extremal.circle, extremal.at(time).arc)).extra_cost(np.array([-1e-3, 1e-3])).sum()

    assert second_variation(300) > 0 > second_variation(1600)
    assert brentq(second_variation, 300, 1600) == pytest.approx(fields.summary()["first_conjugate_time"], rel=5e-5)


def by_gausss_equations(track, a_final):
    """2TJ of the least thrust that moves the mean orbit along the track, by quadrature round each orbit."""
    chi = path_lengths(track.turn, np.arcsin(track.e))
    line = Line.reaching(a_final, chi[-1])
    times = np.array([line.parameter_at(each) for each in chi])  # only the timing is taken from the theory
    path = np.array([line.speed(times) ** -2, track.e, track.turn])
    a, e = path[:2, :, np.newaxis]
    anomaly = true_from_mean(np.linspace(0, TURN, 400, endpoint=False), e)
    rows = np.array([primer(a, e, 0.0, anomaly, p_a, p_e, 0.0, p_tilt) for p_a, p_e, p_tilt in np.eye(3)])
    reach = np.einsum("iktm,jktm->tij", rows, rows) / anomaly.shape[1]
    rates = np.gradient(path, times, axis=1, edge_order=2).T[..., np.newaxis]
    return simpson((rates * np.linalg.solve(reach, rates)).sum(axis=(1, 2)), x=times)


@pytest.mark.parametrize(
    ("arc", "bend", "a"),
    [
        (circular_arc(math.radians(60)), 0.5, 1.0),
        (circular_arc(math.radians(25)), -0.3, 1.0),
        (every_arc(math.asin(0.1), math.asin(0.1), math.radians(60))[2], 0.25, 2.0),
        (every_arc(math.asin(0.3), math.asin(0.5), math.radians(100))[0], -0.2, 0.6),
    ],
)
def test_a_bent_path_has_the_same_ends_and_the_cost_that_gausss_equations_give(arc, bend, a):
    bending = Bending.of(arc)
    straight, bent = bending.bent(0), bending.bent(bend)
    assert np.array(bent[:2])[:, [0, -1]] == pytest.approx(np.array(straight[:2])[:, [0, -1]], abs=1e-15)
    assert by_gausss_equations(straight, a) == pytest.approx(Line.reaching(a, arc.chi).rate ** 2, rel=5e-5)
    extra = by_gausss_equations(bent, a) / by_gausss_equations(straight, a) - 1
    assert abs(extra) > 0.01 and bending.extra_cost(bend, a) == pytest.approx(extra, abs=5e-5)


@pytest.mark.parametrize("degrees", [5, 20, 35.5, 36, 36.5, 45, 60, 90])
def test_bending_the_circular_extremal_saves_only_past_36_degrees_and_never_beats_the_optimum(degrees):
    bending, bends = Bending.of(circular_arc(math.radians(degrees))), np.arcsin(np.arange(1, 81) / 100)
    extra = bending.extra_cost(bends)
    assert extra == pytest.approx(bending.extra_cost(-bends), abs=1e-12)
    assert (extra[0] < 0, extra.min() < 0) == (degrees > 36, degrees > 36)
    optimum = solve(canonical((1, 0), (1, 0, degrees), 200), "averaged").cost * 400
    circular = 2 - 2 * math.cos(math.sqrt(2) * math.radians(degrees))
    assert circular * (1 + extra.min()) >= optimum * (1 - 1e-6)
