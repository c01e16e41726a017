"""Multiple shooting, for a flight so unstable that one from a good guess still ends far off or breaks down.

Each leg starts from a guess of its own, and Newton's method closes the gaps between the legs as it meets the ends. The
departure is held, so its Jacobi field is spare and carries the gaps to the arrival. A step thus costs one flight.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from explorer.optimal.equations import layout
from explorer.optimal.equations.coordinates import moved_round
from explorer.optimal.numerics.continuation import Continuation, PathPoint, StepControl, natural
from explorer.optimal.numerics.newton import Damping, Newton
from explorer.optimal.numerics.result import Status
from explorer.optimal.shooting import flows
from explorer.optimal.shooting import variables as v
from explorer.optimal.shooting.continuation import BOLDEST, note_path
from explorer.optimal.shooting.system import Shooting, Shot
from explorer.orbits.kepler import Array

_JOINED = layout.CANONICAL  # what a joint gives the leg after it; the time and the engine run on from the leg before
_MOST_STEPS, _LEAST_DAMPING = 25, 0.02
_METHOD = "multiple shooting"
_SETTLED = 1e-3  # the boldness of a last step; small gaps alone may hide a long way in a soft direction
_NEARING = 0.05
_STONE, _STONE_STEPS, _LEAST_SHARE = 300.0, 4, 0.005  # a stepping stone's slack and steps, and the least way to one


class Guess(NamedTuple):
    variables: Array
    joints: Array  # the states that the legs after the first start from


class Flown(NamedTuple):
    guess: Guess
    shot: Shot  # of the last leg, with slopes from the departure
    gaps: Array
    fields: Array  # at each joint
    rates: Array


def fly(system: Shooting, guess: Guess, springs: Array | None = None) -> Flown | None:
    """`springs` resist a move of each joint's elements; see `relaxation`."""
    (variables, joints), dynamics = guess, system.dynamics
    stop = math.exp(variables[v.DURATION]) if dynamics.clock == layout.TIME else variables[v.ARRIVAL]
    if not (system.can_fly(variables) and stop > joints[-1, dynamics.clock]):
        return None
    start, slopes = flows.launch(system, variables)
    slopes[:, v.DEPARTURE] = 0.0
    launched = onward = flows.with_fields(start, slopes)
    gaps, fields, rates = [], [], []
    for index, joint in enumerate(joints):
        if (leg := dynamics.fly(onward, joint[dynamics.clock])) is None:
            return None
        if dynamics.system == layout.AVERAGED:  # the mean longitude feeds into nothing, and runs on too
            joint[layout.LONGITUDE] = leg.states[0, layout.LONGITUDE]
        gaps.append(gap := leg.states[0, _JOINED] - joint[_JOINED])
        leg.states[0, _JOINED] = joint[_JOINED]
        leg.fields[0, _JOINED, v.DEPARTURE] += gap
        if springs is not None:
            force = springs[index, :, np.newaxis] * leg.fields[0, layout.ELEMENTS]
            leg.fields[0, layout.ELEMENT_COSTATES] += force
            leg.fields[0, layout.LONGITUDE_COSTATE] -= leg.rates[0, layout.ELEMENTS] @ force  # which keeps H
        fields.append(leg.fields[0, _JOINED])
        rates.append(leg.rates[0, _JOINED])
        onward = leg.whole(0)
    last = dynamics.fly(onward, stop)
    shot = last and system.conditions(flows.arrived(system, variables, start, slopes, launched, last))
    return shot and Flown(Guess(shot.variables, joints), shot, np.array(gaps), np.array(fields), np.array(rates))


def scales_of(system: Shooting, flown: Flown) -> Array:
    """Of the joints' entries, which make them errors in the elements."""
    joints = flown.guess.joints
    scales = np.ones((len(joints), _JOINED.stop))
    scales[:, 0], scales[:, layout.LONGITUDE], scales[:, layout.COSTATES.start] = 1 / joints[:, 0], 0.0, joints[:, 0]
    scales[:, layout.LONGITUDE_COSTATE] = abs(flown.shot.span) / len(joints)  # over a leg, it drives that of the size
    lengths = np.linalg.norm((scales * joints[:, _JOINED])[:, layout.ELEMENT_COSTATES], axis=1)
    scales[:, layout.COSTATES] *= system.setting.size / np.maximum(lengths, flown.shot.length)[:, np.newaxis]
    return scales


class Step(NamedTuple):
    """One Newton step of the multiple-shooting system."""

    origin: Guess
    move: Array
    at_joints: Array
    error: float  # that it is to mend
    extent: float
    boldness: float

    @property
    def greatest_damping(self) -> float:
        return min(1.0, BOLDEST / (self.boldness + 1e-300)) if math.isfinite(self.boldness) else 0.0

    def taken(self, share: float) -> Guess:
        joints = moved_round(self.origin.joints, share * self.at_joints)
        joints[:, layout.TIME] *= math.exp(share * self.move[v.DURATION])
        return Guess(self.origin.variables + share * self.move, joints)


def newtons_step(system: Shooting, flown: Flown, scales: Array) -> Step:
    shot, joints, errors = flown.shot, np.zeros_like(flown.guess.joints), system.errors(flown.shot)
    move = system.moves(shot, -errors - system.slopes(shot)[:, v.DEPARTURE])
    joints[:, _JOINED] = flown.fields @ move[: layout.LANES] + flown.fields[:, :, v.DEPARTURE]
    if system.dynamics.clock == layout.TIME:  # the joints keep their shares of the duration
        joints[:, _JOINED] += flown.rates * flown.guess.joints[:, [layout.TIME]] * move[v.DURATION]
    error, changes = math.hypot(*errors, *(flown.gaps * scales).flat), joints[:, _JOINED] * scales / system.setting.size
    boldness = np.abs([*changes.flat, move[v.DURATION]]).max()
    return Step(flown.guess, move, joints, error, float(np.linalg.norm(changes)), boldness)


class _Iterate(NamedTuple):
    system: Shooting
    scales: Array
    step: Step

    @property
    def greatest_damping(self) -> float:
        return self.step.greatest_damping

    def moved(self, damping: float) -> "_Iterate | None":
        flown = fly(self.system, self.step.taken(damping))
        return flown and self._replace(step=newtons_step(self.system, flown, self.scales))


def _accepted(last: _Iterate, trial: _Iterate | None, damping: float) -> _Iterate | None:
    """Accept a smaller residual, or a shorter next step, which is more often seen on an unstable trajectory."""
    if trial and (trial.step.error < (1 - 0.1 * damping) * last.step.error or trial.step.extent < last.step.extent):
        return trial
    return None


def solved(
    system: Shooting,
    guess: Guess,
    slack: float = 1.0,
    most: int = _MOST_STEPS,
    nearing: Callable[[], None] | None = None,
) -> Guess | None:
    """One step beyond `slack` times the tolerance. The choices are tied to where the guess has them.

    `nearing` is called once the steps are so short that they will very likely converge.
    """
    system, budget = system.holding(v.DEPARTURE), system.setting.budget
    if (flown := fly(system, guess)) is None:
        budget.note(_METHOD, Status.NO_START)
        return None
    system, scales = system.tied(flown.shot), scales_of(system, flown)

    def converged(iterate: _Iterate) -> bool:
        return iterate.step.error < slack * system.tolerance and iterate.step.boldness < slack * _SETTLED

    start = _Iterate(system, scales, newtons_step(system, flown, scales))
    newton = Newton(start, converged, _accepted, Damping(0.35, 3.0, _LEAST_DAMPING, most_trials=most - 1))
    for iterate in newton:
        if nearing and iterate.step.boldness < _NEARING:
            nearing()
    budget.note(_METHOD, newton.result.status)
    last = newton.result.solution
    return last and last.step.taken(last.greatest_damping)


def followed(
    parameter: str, problem_at: Callable[[float], Shooting], guess: Guess, move: Array, step: float
) -> Guess | None:
    """Follow a family of problems from 0, which the guess solves, to 1. The held variables `move` on the way."""

    def solve(last: PathPoint[tuple[Guess, Guess]], ahead: float) -> tuple[Guess, Guess] | None:
        (here, slopes), length = last.solution, ahead - last.parameter
        start = Guess(here.variables + length * slopes.variables, moved_round(here.joints, length * slopes.joints))
        duration = start.variables[v.DURATION] - here.variables[v.DURATION]
        start.joints[:, layout.TIME] = here.joints[:, layout.TIME] * math.exp(duration)
        if (found := solved(problem_at(ahead), start, _STONE, _STONE_STEPS)) is None:
            return None
        chord = found.joints - here.joints
        tangent = 2 * chord - (found.joints - moved_round(found.joints, -chord))  # at the chord's far end
        return found, Guess((found.variables - here.variables) / length, tangent / length)

    first = PathPoint(0.0, (guess, Guess(move, np.zeros_like(guess.joints))))
    control = StepControl(step, _LEAST_SHARE, growth=1.3, reduction=2, most_trials=math.inf)
    result = Continuation(first, natural(solve), control).follow()
    note_path(problem_at(0.0).setting.budget, f"{parameter}, by {_METHOD},", result)
    return result.solution and result.solution.solution[0]
