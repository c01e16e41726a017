"""Keeping the periapsis above a floor, by the method of multipliers.

A penalty steep enough to hold a few km would make the flight so unstable that no shot could be aimed. So the penalty
is gentle, and the height at which it begins is a function of time: raised wherever the last solution was still too
low, and lowered back where it was clear.
"""

import math
from collections.abc import Callable

import numpy as np

from explorer.optimal import diagnosis
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import Minimum
from explorer.optimal.formulation.path_following import LOOSE, newton
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.optimal.homotopies.throttle import Stage, always_on, continued
from explorer.optimal.model import layout
from explorer.optimal.model.constrained.layout import ROUND
from explorer.optimal.model.constrained.settings import Spline
from explorer.optimal.numerics.continuation import Continuation, StepControl, Trial
from explorer.orbits.kepler import Array

TOLERANCE = 1.5e-4  # of the floor's radius: 1 km at the Earth
_SPANS, _LONGEST = 48, 4  # of the spline in a flight, and how many flights long it is
# A step is the share of one update of the multipliers that is made.
_ROUNDS = StepControl(1.0, 0.01, greatest=1.0, growth=2, reduction=4, most_trials=90)
_CLEARANCE = 10  # times the tolerance
_THROUGHOUT = np.array([-1.0, math.inf])
_AIM = 1e-6  # the integrator's tolerance, once that has been amplified
_GROWTH = (12.0, 50.0)  # how much the penalty may amplify a small error over the flight


def _periapses(system: Shooting, states: Array) -> Array:
    """The true ones, and those that the penalty feels. The state's entries come first."""
    e = np.hypot(states[1], states[2])
    return states[0] * (1.0 if system.ends.semilatus else 1 - e**2) / (1 + np.array([e, np.hypot(e, ROUND) - ROUND]))


def _lowest(system: Shooting, shot: Shot, times: Array) -> Array:
    """The least of both periapses between each time and the next; infinite where the flight is over."""
    dynamics, end = system.dynamics, shot.propagation.end
    record, _, _ = dynamics.record(shot.propagation.start, end[dynamics.clock])
    when = np.append(record[:, layout.TIME], end[layout.TIME])
    when = np.interp(np.arange(3 * len(when) - 2) / 3, np.arange(len(when)), when)
    when = np.union1d(when, np.linspace(0.0, when[-1], 8 * _SPANS))
    found = np.full((len(times) + 1, 2), np.inf)
    np.minimum.at(found, np.searchsorted(times, when), _periapses(system, dynamics.replay(record, when)[0]).T)
    return found[1:-1].T


def _lowest_at_knots(stage: Stage, spline: Spline) -> list[Array]:
    """Round each coefficient's own time. One outside the flight takes after its neighbour."""
    both = _lowest(*stage, np.append(spline.times, spline.times[-1] + spline.spacing) - spline.spacing / 2)
    return [np.interp(spline.times, spline.times[np.isfinite(low)], low[np.isfinite(low)]) for low in both]


def _amplification(shot: Shot) -> float:
    return float(np.abs(shot.propagation.trajectory.fields[0][layout.ELEMENT_COSTATES, v.ELEMENT_COSTATES]).max())


def _blend(stage: Stage, spline: Spline, weight: float) -> Callable[[float], Shooting]:
    old, first = stage.constraints.floor, stage.constraints.floor_weight
    assert old is not None

    def system_at(share: float) -> Shooting:
        heights = old.coefficients + share * (spline.coefficients - old.coefficients)
        floor = Spline(heights, old.spacing + share * (spline.spacing - old.spacing))
        return stage.system.with_dynamics(floor=floor, floor_weight=first + share * (weight - first))

    return system_at


def _with_penalty(stage: Stage) -> Stage | None:
    """The same solution, with a penalty that is yet too far below it to act."""
    system, shot = stage
    heights = np.zeros((1, _SPANS * _LONGEST + 3))
    heights += _lowest(system, shot, _THROUGHOUT)[1, 0] - 10 * TOLERANCE * system.setting.problem.floor
    weight = 10 * shot.length / (system.setting.size * shot.duration)
    system = system.but(length=shot.length).with_dynamics(
        floor=Spline(heights, shot.duration / _SPANS), floor_weight=weight
    )
    found = newton(system, shot.variables, LOOSE)
    return found and Stage(system, found).recentred()


def _raised(stage: Stage, floor: float) -> Stage:
    """From a solution with a penalty, the nearest that can be reached to one whose periapsis just keeps to `floor`."""
    plain, tolerance = _amplification(stage.shot), TOLERANCE * floor
    usual, gentlest = stage.system.dynamics.tolerance, stage.constraints.floor_weight / 2

    def update(stage: Stage, relative_length: float) -> Trial[Stage]:
        old, weight = stage.constraints.floor, stage.constraints.floor_weight
        assert old is not None
        (low, felt), heights = _lowest_at_knots(stage, old), old.coefficients[0]
        short, force = floor - low, np.maximum(heights - felt, 0.0)
        # Where the penalty acts, the periapsis should be on the floor and not above it.
        if short.max() < tolerance and short[force > 0].min(initial=0.0) > -_CLEARANCE * tolerance:
            return Trial(stage, relative_length, final=True)
        growth = _amplification(stage.shot) / plain
        stiffer = 1.6 if growth < _GROWTH[0] else 0.7 if growth > _GROWTH[1] and weight > gentlest else 1.0
        wanted = felt + force / stiffer + short
        spline = Spline((heights + relative_length * (wanted - heights))[np.newaxis], old.spacing)
        spline = spline._replace(spacing=old.spacing + relative_length * (stage.shot.duration / _SPANS - old.spacing))
        stage = stage._replace(
            system=stage.system.with_dynamics(tolerance=min(usual, _AIM / _amplification(stage.shot)))
        )
        family = _blend(stage, spline, weight * stiffer**relative_length)
        return Trial(continued(stage, "the penalty on the periapsis", family, least=0.1), relative_length)

    result = Continuation(stage, update, _ROUNDS).follow()
    stage.system.setting.budget.note("the method of multipliers for the minimum altitude", result.status)
    return result.value


def breaks(minimum: Minimum, slack: float = 1.0) -> bool:
    """Whether its periapsis goes under the problem's floor by more than `slack` times the tolerance."""
    floor = minimum.system.setting.problem.floor * (1 - slack * TOLERANCE)
    return bool(floor and _lowest(minimum.system, minimum.shot, _THROUGHOUT)[0, 0] < floor)


def held_up(stage: Stage, setting: Setting) -> Stage | None:
    """From any solution. None unless the floor is then kept."""
    setting.budget.fault = diagnosis.PERIAPSIS_TOO_LOW
    found = stage if stage.system.dynamics.constraints else always_on(stage, setting)
    found = found if not found or found.constraints.floor else _with_penalty(found)
    found = found and _raised(found, setting.problem.floor)
    return None if not found or breaks(Minimum(*found, 0.0), slack=3) else found


def settled(stage: Stage) -> Minimum | None:
    """Its choices have followed the rounds, and are left where they are."""
    shot = newton(stage.system, stage.shot)
    return shot and Minimum(stage.system, shot, stage.system.cost(shot), settled=False)
