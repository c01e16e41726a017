"""Coplanar ellipses, averaged: Haissig, Mease and Vinh (1993).

The eccentricity vector is the point on the sphere seen from above its pole, rotated back by the lag. Working with
the vector keeps circular ends regular.
"""

import math

import numpy as np

from explorer.orbits.elements import Elements, State
from explorer.orbits.frames import angle_between, tilted
from explorer.orbits.freedom import nearest
from explorer.orbits.gauss import primer
from explorer.orbits.kepler import TURN, Array, mean_from_true, true_from_mean, wrap
from explorer.problem.canonical import Problem
from explorer.problem.errors import NotApplicable
from explorer.problem.solution import JacobiCheck, Progress, Samples, Solution
from explorer.theories.secular import Extremal, Moment
from explorer.theories.sphere import GreatCircle, cheapest_arc, cheapest_latitude

_COPLANAR = 2e-6


def _nearest(problem: Problem) -> Elements:
    """Return the target with the nearest free angles, since the cost rises with the rotation of the periapsis."""
    return nearest(problem.require_target(), problem.free, problem.initial)


def check(problem: Problem) -> None:
    problem.require_limited_power()
    if problem.target is None:
        if problem.costates("coplanar")[2] and not problem.initial.e:
            raise NotApplicable(
                "a circle has no periapsis to rotate. Set this to 0, or initial.e above 0.", "costate.argp"
            )
    elif (angle := angle_between(problem.initial.normal, _nearest(problem).normal)) > _COPLANAR:
        raise NotApplicable(
            f"the planes are {math.degrees(angle):.4g}° apart. "
            "Give both orbits the same inclination and RAAN, or use averaged.",
            "target.i",
        )


def _extremal(problem: Problem) -> Extremal:
    initial = problem.initial
    latitude = math.acos(initial.e)
    if problem.target is None:
        p_a, p_e, p_argp = problem.costates("coplanar")
        return Extremal.launched(latitude, p_a, -p_e * math.sin(latitude), p_argp / initial.e if p_argp else 0.0)
    target = _nearest(problem)
    x, y, _ = initial.axes @ target.axes[0]
    turn = math.atan2(y, x)
    end = cheapest_latitude(latitude, turn)[0] if "e" in problem.free else math.acos(target.e)
    return Extremal.along(cheapest_arc(latitude, end, turn), target.a, problem.duration)


def _phase_lead(circle: GreatCircle, moment: Moment) -> Array:
    """Return what the periapsis's rotation adds to the mean longitude.

    That is ∫a·p_ω·(5/(2 + 2z) − z − 2)dt, with z = √(1 − e²). The first term is the area that the arc sweeps from the
    sphere's pole.
    """
    (start_x, _, start_z), (_, y, z) = circle.point(0.0), moment.point
    area = 2 * np.arctan2(start_x * y, 1 + start_z + z + np.cos(moment.arc))
    rise = circle.direction(moment.arc)[2] - circle.direction(0.0)[2]
    return area + 0.4 * circle.twist * (rise - 2 * moment.arc)


def solve(problem: Problem, progress: Progress) -> Solution:
    initial, extremal = problem.initial, _extremal(problem)
    circle = extremal.circle
    extremal.require_ellipses(problem, (circle.arc_to_vertex() + math.pi / 2) % math.pi)
    mean_longitude = mean_from_true(problem.departure_anomaly, initial.e)

    def sample(times: Array) -> Samples:
        moment = extremal.at(times)
        (x, y, z), (p_x, p_y, p_z) = moment.point, moment.momentum
        back = np.exp(-1j * circle.lag(moment.arc))
        vector, costate = (x + 1j * y) * back, (p_x + 1j * p_y - p_z * (x + 1j * y) / z) * back
        e = np.abs(vector)
        # On a circle, the periapsis is where it is about to appear.
        periapsis = np.angle(np.where(e > 1e-12, vector, costate * np.where(moment.arc > 0, -1, 1)))
        mean = mean_longitude + moment.mean_anomaly + _phase_lead(circle, moment)
        longitude = mean + wrap(periapsis + true_from_mean(mean - periapsis, e) - mean)
        state = State(moment.a, vector.real, vector.imag, longitude, tilted(initial.axes, np.zeros_like(times)))
        return Samples(
            state=state,
            steering=lambda at: primer(*state[:3], at, moment.p_a, costate.real, costate.imag, 0.0),
            consumption=extremal.energy * times,
            costates={
                "a": moment.p_a,
                "e": (costate * np.exp(-1j * periapsis)).real,
                "argp": np.full_like(times, extremal.momentum * circle.twist if initial.e else 0.0),
            },
            hamiltonian=np.full_like(times, extremal.energy),
            chi=moment.chi,
        )

    # The paper shows that these extremals meet no conjugate point before e reaches 1.
    # It counts revolutions as ∫n dt.
    revolutions = float(extremal.line.mean_anomaly(problem.duration) / TURN)
    return Solution(problem.duration, sample, True, revolutions=revolutions, jacobi=JacobiCheck(None), detail=extremal)
