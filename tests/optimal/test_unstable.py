"""What carries the solvers through folds and unstable flights: cheapest paths, legs, and a quiet integrator."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import solve
from explorer.optimal.averaged import paths, secular
from explorer.optimal.averaged.problem import rough, with_limited_power
from explorer.optimal.formulation import multiple_shooting
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.model import layout
from explorer.optimal.model.coordinates import add_with_rotation
from explorer.optimal.numerics.budget import Budget
from explorer.optimal.propagation.dynamics import Dynamics, departure
from explorer.problem.canonical import Problem
from tests.helpers import canonical


def _setting(scenario):
    return Setting.of(Problem.of(scenario), Budget())


def _cheapest_path(scenario, ways):
    setting = _setting(scenario)
    ends = setting.initial.equinoctial(), setting.target.equinoctial()
    return paths.cheapest(with_limited_power(rough(setting)).dynamics, *ends, ways, setting.problem.duration)


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.floats(1.1, 5), st.floats(0, 30))
def test_the_cheapest_path_between_circles_is_edelbaums(radius, turn):
    speed, angle = radius**-0.5, math.sqrt(2) * math.radians(turn)
    expected = (1 - 2 * speed * math.cos(angle) + speed**2) / (2 * 500)
    path = _cheapest_path(canonical((1, 0, 0), (radius, 0, turn), duration=500), [(0.0, 0.0)])
    assert path.cost == pytest.approx(expected, rel=1e-3)


def test_the_cheapest_path_with_j2_is_the_extremal_that_shooting_finds():
    scenario = canonical((1, 0.2, 30), (1.5, 0.3, 40, -40, 60), duration=1000, oblate=True)
    node, argp = math.radians(-40), math.radians(60)
    ways = [(node + argp + math.tau, node), (node + argp, node), (node + argp - math.tau, node - math.tau)]
    assert _cheapest_path(scenario, ways).cost == pytest.approx(solve(scenario, "averaged").consumption, rel=1e-3)


@pytest.mark.parametrize("engine", [{"duration": 1000}, {"acceleration": 3e-4}], ids=["limited power", "least time"])
def test_segments_from_a_disturbed_trajectory_join_into_the_optimum(engine):
    best, _ = secular.optimum(_setting(canonical((1, 0.2, 30), (1.5, 0.3, 40, -40, 60), oblate=True, **engine)))
    system, shot, rng = best.system.but(borrowed=None), best.shot, np.random.default_rng(1)
    patch_points = system.dynamics.propagate(shot.propagation.start, np.arange(1, 6) * shot.duration / 6).states
    variables = shot.variables.copy()
    patch_points[:, layout.CANONICAL] *= 1 + 0.05 * rng.standard_normal((5, 12))
    variables[v.COSTATES] *= 1 + 0.05 * rng.standard_normal(6)
    whole = system.shoot(multiple_shooting.solved(system, multiple_shooting.Guess(variables, patch_points)).variables)
    assert np.abs(whole.residual[:5]).max() < 1e-7 and system.cost(whole) == pytest.approx(best.cost, rel=1e-6)


def test_a_move_round_keeps_the_eccentricity_and_turns_the_costates_too():
    state, change = np.zeros((2, 1, layout.SIZE))
    state[0, [0, 2, 8]], change[0, [1, 7]] = (1, 0.96, 2), (0.96 * 0.5, 2 * 0.5)
    turned = add_with_rotation(state, change)[0]
    assert turned[[1, 2, 7, 8]] == pytest.approx(np.outer([0.96, 2], [math.sin(0.5), math.cos(0.5)]).ravel())


def _coast(semilatus, e, oblateness, first, turns):
    dynamics = Dynamics(layout.EXACT_IN_LONGITUDE, Budget(), layout.Parameters(0.0, oblateness), tolerance=1e-13)
    start = departure((semilatus, 0, e, 0, 0.3, first), np.zeros(6), 1.0)
    return start, dynamics.propagate(start, first + np.arange(1, 8 * turns + 1) * math.tau / 8).states


def _energy(states, oblateness):
    semilatus, h, k, p, q, longitude = states.T[:6]
    radius = semilatus / (1 + h * np.sin(longitude) + k * np.cos(longitude))
    height = 2 * (q * np.sin(longitude) - p * np.cos(longitude)) / (1 + p * p + q * q)
    return (h * h + k * k - 1) / (2 * semilatus) + oblateness * (3 * height**2 - 1) / (2 * radius**3)


def test_a_large_longitude_adds_no_noise_to_a_trajectory():
    start, states = _coast(0.3, 0.8, 1e-3, math.pi + 1e6 * math.tau, 20)
    assert np.abs(_energy(states, 1e-3) / _energy(start, 1e-3) - 1)[7::8].max() < 1e-10


def test_a_trajectory_goes_on_where_j2_makes_its_orbit_a_hyperbola_for_a_moment():
    start, states = _coast(0.06, 0.97, 1e-4, math.pi, 3)
    assert np.hypot(states[:, 1], states[:, 2]).max() > 1
    assert _energy(states, 1e-4) == pytest.approx(_energy(start, 1e-4), rel=1e-9)
