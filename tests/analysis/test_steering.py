import numpy as np
import pytest
from scipy.integrate import solve_ivp

from explorer import solve
from explorer.analysis.challenges import CHALLENGES, GOOD_WASTE, THRUST_UNIT
from explorer.analysis.steering import propagate_locus, thrust_at
from explorer.orbits.cartesian import newton
from explorer.orbits.elements import Elements, State

EVERY_PART = np.array([[0.05, -0.08, 0.11], [0.16, -0.1, 0.07], [0.09, -0.2, 0.14]])  # times the duration
# Round numbers that the sliders can be set to.
WINNING = {
    "raise": [[0, 0, 0], [1.34, 0, 0], [0, 0, 0]],
    "circularise": [[0, 0, -0.6], [-0.06, -1.24, 0], [0, 0, 0]],
    "turn": [[0, 0, 0], [0, 0, 0], [0, -2.1, 0]],
    "gto": [[0, 0, -0.4], [0.52, -1.27, 0], [0.1, -0.85, 0]],
}


def vectors(state):
    return np.concatenate(
        [np.ravel(part) for part in (state.a, state.ex * state.axes[0] + state.ey * state.axes[1], state.axes[2])]
    )


def by_newton(locus, initial, duration):
    """The longitude is the angle that the radius has swept."""

    def rates(_time, y):
        sweep = np.linalg.norm(np.cross(y[:3], y[3:6])) / (y[:3] @ y[:3])
        return [*newton(y.tolist(), thrust_at(locus, y[8]).tolist(), 0.0), sweep]

    start = np.concatenate([*initial.at(0.0).cartesian(), np.zeros(3)])
    end = solve_ivp(rates, (0, duration), start, method="DOP853", rtol=1e-8, atol=1e-10).y[:, -1]
    return vectors(State.from_cartesian(end[:3], end[3:6])), end[6], end[8]


@pytest.mark.parametrize("initial", [Elements(1.0, 0.0, 0.0, 0.0, 0.0), Elements(1.0, 0.6, 2.9, 0.4, 1.1)])
def test_a_cartesian_trajectory_tends_to_the_averaged_one_as_the_revolutions_grow(initial):
    for duration in (100.0, 800.0):
        flight = propagate_locus(EVERY_PART / duration, initial, duration, 0.01, 100.0)
        end = flight.at(np.array([duration]))
        orbit, cost, swept = by_newton(EVERY_PART / duration, initial, duration)
        assert np.abs(orbit - vectors(initial.at(0.0))).max() > 0.3
        assert np.abs(vectors(end) - orbit).max() < 2 / duration
        assert flight.cost == pytest.approx(cost, rel=2 / duration)
        assert end.longitude[0] == pytest.approx(swept, rel=10 / duration)


def test_a_steady_tangential_thrust_on_a_circle_takes_its_delta_v_off_the_speed():
    flight = propagate_locus(np.diag([0, 1e-3, 0])[:, [1, 0, 2]], Elements(1.0, 0.0, 0.0, 0.0, 0.0), 300.0, 0.1, 100.0)
    assert flight.at(np.array([300.0])).a[0] == pytest.approx(0.7**-2, rel=1e-6)
    assert flight.cost == pytest.approx(1e-6 * 300 / 2)


@pytest.mark.parametrize(("push", "why", "speed"), [(-1e-3, "crashed", 2**0.5), (1e-3, "escaped", 0.5)])
def test_a_propagation_stops_at_its_bounds(push, why, speed):
    flight = propagate_locus(
        np.array([[0, 0, 0], [push, 0, 0], [0, 0, 0]]), Elements(1.0, 0.0, 0.0, 0.0, 0.0), 2000.0, 0.5, 4
    )
    assert (flight.stopped, flight.duration) == (why, pytest.approx(abs(speed - 1) * 1000, rel=1e-5))


@pytest.mark.parametrize("key", CHALLENGES)
def test_each_challenge_can_be_won_and_the_win_holds_without_averaging(key):
    challenge, locus = CHALLENGES[key], np.array(WINNING[key], dtype=float)
    attempt, problem = challenge.attempt(locus), challenge.optimum.problem
    assert attempt.stars == 3 and attempt.waste > -1e-6 and max(attempt.miss.shares()) < 0.4
    assert challenge.optimum.cost == pytest.approx(solve(challenge.scenario, "averaged").cost, rel=1e-6)
    assert attempt.trajectory.cost * problem.scale.cost / challenge.optimum.cost - 1 == pytest.approx(
        attempt.waste, abs=0.02
    )
    orbit, cost, _ = by_newton(locus * THRUST_UNIT / problem.scale.acceleration, problem.initial, problem.duration)
    assert orbit == pytest.approx(vectors(problem.target.at(0.0)), rel=0.03, abs=0.03)
    assert cost == pytest.approx(attempt.trajectory.cost, rel=0.02)


def test_the_best_locus_for_circularising_is_the_primers_ellipse():
    """Among loci that arrive, the cost is least where R's swing is half of S's. With no R it is a quarter more."""
    from scipy.optimize import fsolve

    challenge = CHALLENGES["circularise"]

    def arriving(ratio):
        def attempt(x):
            return challenge.attempt(np.array([[0, 0, ratio * x[1]], [x[0], x[1], 0], [0, 0, 0]]))

        return attempt(fsolve(lambda x: [(miss := attempt(x).miss).a, miss.eccentricity.real], [-0.1, -1.2], xtol=1e-5))

    attempts = {ratio: arriving(ratio) for ratio in (0, 0.4, 0.5, 0.6, 1, 1.5)}
    assert min(attempts, key=lambda ratio: attempts[ratio].waste) == 0.5
    assert attempts[0].waste == pytest.approx(0.25, abs=0.02) and attempts[1.5].waste > GOOD_WASTE
    assert [each.stars for each in attempts.values()] == [2, 3, 3, 3, 2, 1]


@pytest.mark.parametrize("key", CHALLENGES)
def test_stopping_short_does_not_look_cheaper_than_the_optimum(key):
    attempt = CHALLENGES[key].attempt(0.975 * np.array(WINNING[key]))
    assert attempt.stars and attempt.waste > -1e-6
