"""Continuations from an engine that never stops to one that does, for the averaged and the exact problem alike."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.path_following import LOOSE, NEAR, continue_to, newton, note_path, steps_to
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.optimal.homotopies import stalls
from explorer.optimal.model import layout
from explorer.optimal.model.constrained.settings import Constraints
from explorer.optimal.model.coordinates import to_semilatus
from explorer.optimal.numerics.continuation import Continuation, PathPoint, StepControl, Trial, natural
from explorer.optimal.solutions.recorded import primer_at
from explorer.orbits.kepler import Array, Real

_HEADROOM = 1.5  # of the first engine's thrust over limited power's mean, so that it is seldom at its limit
_FIRST_SOFTNESS = 0.5  # from least time
_THINNEST = 1e-4  # from here the next step is to a sharp switch
_MOST_STAGES = 60
# A step is the logarithm of the factor by which the width of the part throttle changes.
_IN_THE_SMOOTHING = StepControl(math.log(2), math.log(1.03), math.log(300), growth=2, reduction=2.5, most_trials=30)
_BLURRED = 0.48  # see `Restrictions.twilight`
_NUDGE = 1e-3
_JUMPS = (1.0, 0.1, 0.4, 0.2, 0.05, 0.3, 0.12)  # of a continuation, tried from the last when it has stalled
_LINEAR = 1e-2  # radians by which the thrust shifts the arrival
_LEAP = 0.25  # in the log of the duration: so far from its prediction, a solution is of another family


class Stage(NamedTuple):
    """A shot that solves a system, if only loosely."""

    system: Shooting
    shot: Shot

    @property
    def constraints(self) -> Constraints:
        assert self.system.dynamics.constraints
        return self.system.dynamics.constraints

    @property
    def is_linear(self) -> bool:
        """Whether a minimum-fuel trajectory stays so close to the coast that the problem is linear about it."""
        system, shot = self
        return system.dynamics.coasts and system.cost(shot) * shot.span < _LINEAR

    def recentred(self) -> "Stage":
        return Stage(self.system.recentred(self.shot), self.shot)

    def freeing(self, choices: list[int]) -> "Stage":
        system = self.system.freeing(*choices)
        return Stage(system, system.conditions(self.shot.propagation) or self.shot).recentred()


def near(system: Shooting, guess: Array) -> Shot | None:
    """Well enough solved for a stepping stone, with the choices anchored at the guess."""
    system = system.but(centres=guess)
    return newton(system, guess, max(1.0, NEAR * system.setting.size / system.tolerance), most=5)


def _tangent(stage: Stage, nudged: Shooting, variables: Array, nudge: float) -> Array | None:
    """How the solution moves, from a shot at `variables` in a system that is this much further on.

    An exact flight can be so sensitive that nothing less will predict it. An averaged one is usually too noisy for
    this, and has no need. So is a linear one, whose burns are short.
    """
    if stage.is_linear or (
        stage.system.dynamics.system == layout.AVERAGED and not stage.system.dynamics.has_minimum_altitude
    ):
        return None
    system, nudged = (each.but(centres=stage.shot.variables) for each in (stage.system, nudged))
    if (shot := nudged.shoot(variables)) is None:
        return None
    moved = shot.variables + system.moves(stage.shot, system.residual(stage.shot) - nudged.residual(shot))
    return (moved - stage.shot.variables) / nudge


def _corrected(stage: Stage) -> Array:
    """The variables after one more of Newton's steps."""
    system = stage.system.but(centres=stage.shot.variables)
    errors = system.residual(stage.shot) * (system.rows <= v.PHASE)
    return stage.shot.variables + system.moves(stage.shot, -errors)


class _Secant(NamedTuple):
    stage: Stage
    slope: Real  # of the variables, in the parameter of the continuation


def continued(
    stage: Stage,
    parameter: str,
    system_at: Callable[[float], Shooting],
    step: float = 1.0,
    least: float = 5e-3,
    slope: Real = 0.0,
    persist: bool = False,
) -> Stage | None:
    """Follow a family of systems from 0 to 1, in which `parameter` names what changes. The free end quantities follow.

    `slope` is the variables' first derivative. With `persist`, a stall is not the end: see `stalls`.
    """
    start, jumps, tangents = stage.shot.variables, list(_JUMPS), dict[float, Array | None]()

    def corrected(last: PathPoint[_Secant], ahead: float, guess: Array) -> _Secant | None:
        shot = near(system := system_at(ahead), guess)
        if not (shot and abs(shot.variables[v.DURATION] - guess[v.DURATION]) < _LEAP):
            return None
        change = shot.variables - last.solution.stage.shot.variables
        return _Secant(Stage(system, shot), change / (ahead - last.parameter))

    def along_the_tangent(last: PathPoint[_Secant], ahead: float) -> _Secant | None:
        done, (here, secant) = last
        if done not in tangents:
            tangents[done] = _tangent(here, system_at(done + _NUDGE), here.shot.variables, _NUDGE)
        tangent = tangents[done]
        return corrected(last, ahead, _corrected(here) + (secant if tangent is None else tangent) * (ahead - done))

    def along_the_chord(last: PathPoint[_Secant], ahead: float) -> _Secant | None:
        done, here = last.parameter, last.solution.stage.shot.variables
        return corrected(last, ahead, here + (here - start) / done * (ahead - done))

    def stepper(last: PathPoint[_Secant], length: float) -> Trial[PathPoint[_Secant]]:
        trial = natural(along_the_tangent)(last, length)
        # Where a burn or an eclipse begins the path can kink or fold, and the way on lies beyond that place.
        while not trial.point and trial.length / control.reduction < least and jumps and last.parameter:
            if (jump := natural(along_the_chord)(last, jumps.pop())).point:
                return jump
        return trial

    control = StepControl(step, least, most_trials=_MOST_STAGES)
    result = Continuation(PathPoint(0.0, _Secant(Stage(system_at(0.0), stage.shot), slope)), stepper, control).follow()
    done, (stage, _) = result.value
    if result.solution:
        return stage.recentred()

    def rest(share: float) -> Shooting:
        return system_at(done + share * (1 - done))

    if persist and (ended := stalls.round_folds(rest, stage.shot) or stalls.by_multiple_shooting(rest, stage.shot)):
        return Stage(*ended).freeing(stage.system.choices)
    note_path(stage.system.setting.budget, parameter, result)
    return None


def leaving(system: Shooting, elements: Array) -> Shooting:
    """From another initial orbit, given as (a, h, k, p, q)."""
    return system.but(ends=system.ends.but(initial=tuple(elements.tolist())))


def _constrained(plain: Stage, setting: Setting, constraints: Constraints, threshold: float) -> Stage | None:
    """The same flight by the restricted equations, with costates of length 1."""
    system, variables = plain.system, plain.shot.variables.copy()
    variables[v.THRESHOLD] = threshold / plain.shot.length
    variables[v.COSTATES] /= plain.shot.length
    system = system.but(setting=replace(setting, size=system.setting.size))
    system = system.with_dynamics(homotopy=1.0).constrained(constraints)
    shot = system.shoot(variables)
    return shot and Stage(system, shot).recentred()


def from_limited_power(powered: Stage, setting: Setting, constraints: Constraints) -> Stage | None:
    """A soft engine that is strong enough gives the same thrust. It is then weakened, and made to burn its mass."""
    true, burn = constraints.acceleration, 1 / setting.problem.exhaust_speed
    strong = max(true, _HEADROOM * math.sqrt(2 * powered.system.cost(powered.shot) / powered.shot.duration))
    soft = replace(constraints, coasts=True, smoothing=1.0, acceleration=strong)
    if (
        stage := _constrained(
            powered._replace(system=powered.system.with_dynamics(burn=0.0)), setting, soft, strong / 2
        )
    ) is None:
        return None
    system, slope = stage.system, np.zeros(v.COUNT)
    slope[v.THRESHOLD] = stage.shot.variables[v.THRESHOLD] * (true / strong - 1)
    return continued(
        stage,
        "the engine",
        lambda share: system.with_dynamics(acceleration=strong + share * (true - strong), burn=share * burn),
        slope=slope,
        persist=True,
    )


def always_on(plain: Stage, setting: Setting) -> Stage | None:
    """A plain solution by the restricted equations. For least time, the threshold rises to 0 at arrival."""
    constraints = replace(setting.constraints(max(plain.shot.duration, setting.problem.duration)), coasts=False)
    if plain.system.dynamics.limited:
        system = plain.system.constrained(constraints).but(setting=replace(setting, size=plain.system.setting.size))
        shot = system.shoot(plain.shot.variables)
        return shot and Stage(system, shot).recentred()
    stage = _constrained(plain, setting, constraints, -plain.shot.length)
    shot = stage and newton(stage.system, stage.shot, LOOSE)
    return stage and shot and Stage(stage.system, shot)


def from_minimum_time(quickest: Stage, duration: float) -> Stage | None:
    """From a restricted least time, the threshold is raised until the flight is about long enough."""
    system = quickest.system.with_dynamics(coasts=True, smoothing=_FIRST_SOFTNESS).holding(v.THRESHOLD)
    if (shot := system.shoot(quickest.shot.variables)) is None:
        return None
    start = shot.duration
    for following in steps_to(system.recentred(shot), shot, v.THRESHOLD, 1e3 * shot.length):
        if (shot := following).duration > start + min(0.03 * start, (duration - start) / 2):
            system = system.holding(v.DURATION).freeing(v.THRESHOLD).recentred(shot)
            found = continue_to(system, shot, v.DURATION, math.log(duration))
            return found and Stage(system, found).recentred()
    return None


def with_eclipses(stage: Stage) -> Stage | None:
    """The shadow is darkened from nothing.

    An averaged flight that dodges the shadow can run along its edge, where it is too unstable to aim. The edge is then
    blurred first, and made as sharp again as it can be.
    """
    system, sharp = stage.system, stage.constraints.twilight
    if not stage.constraints.sun or stage.constraints.dimming == 1:
        return stage
    if found := continued(
        stage, "the eclipse", lambda share: system.with_dynamics(dimming=share), least=0.02, persist=True
    ):
        return found
    if system.dynamics.system == layout.AVERAGED:
        found = continued(
            stage, "the eclipse", lambda share: system.with_dynamics(dimming=share, twilight=_BLURRED), step=0.5
        )
    while found and (width := found.constraints.twilight) > sharp:
        narrowed = partial(_narrowed, found.system, width, max(width / 2, sharp))
        if (sharper := continued(found, "the width of the shadow's edge", narrowed, least=0.1)) is None:
            break
        found = sharper
    return found


def _narrowed(system: Shooting, first: float, last: float, share: float) -> Shooting:
    return system.with_dynamics(twilight=first + share * (last - first))


def with_smoothing(stage: Stage, wanted: float) -> Stage:
    """As near to that softness as can be reached.

    The steps are in the width of the part throttle against the primer's usual length, and they keep the mean throttle.
    In those terms the solution changes almost linearly.
    """
    shot, smoothing = stage.shot, stage.constraints.smoothing
    gained = stage.system.cost(shot)
    duty = float(np.clip(stage.system.setting.problem.time_to_gain(gained) / shot.duration, 1e-12, 1.0))
    if smoothing > wanted:  # a soft engine spends as the square of its throttle
        duty **= 1 - smoothing / 2

    def usual(smoothing: float) -> float:
        return 1 - smoothing + 2 * smoothing * duty

    def steady(variables: Array, factor: float) -> Array:
        return variables * np.where(np.arange(v.COUNT) == v.THRESHOLD, factor, 1.0)

    def smoothing_at(width: float) -> float:
        return width / (2 + width - 2 * width * duty)

    first, last, tangents = 2 * smoothing / usual(smoothing), 2 * wanted / usual(wanted), dict[float, Array | None]()

    def tangent_at(width: float, stage: Stage) -> Array | None:
        here, smoothing, nudged = stage.shot.variables, stage.constraints.smoothing, smoothing_at(width * (1 - _NUDGE))
        move = _tangent(
            stage, stage.system.with_dynamics(smoothing=nudged), steady(here, usual(smoothing) / usual(nudged)), 1.0
        )
        if move is None:
            return None
        return (steady(here, usual(smoothing)) - steady(here + move, usual(nudged))) / (width * _NUDGE)

    def stepper(point: PathPoint[_Secant], length: float) -> Trial[PathPoint[_Secant]]:
        (width, (stage, secant)), factor = point, math.exp(length)
        ahead = max(width / factor, last) if last < width else min(max(width, _THINNEST) * factor, last)
        ahead = last if ahead < min(_THINNEST, duty**2) else ahead  # the margin of a short burn is of that order
        smoothing, softer = stage.constraints.smoothing, wanted if ahead == last else smoothing_at(ahead)
        if width and width not in tangents:
            tangents[width] = tangent_at(width, stage)
        slope = secant if (tangent := tangents.get(width)) is None else tangent
        guess = steady(steady(_corrected(stage), usual(smoothing)) + slope * (ahead - width), 1 / usual(softer))
        if (found := near(system := stage.system.with_dynamics(smoothing=softer), guess)) is None:
            tried = max(width, ahead, 1e-300) / max(min(width, ahead), width / 20, 1e-300)
            return Trial(None, min(length, math.log(tried)))
        change = steady(found.variables, usual(softer)) - steady(stage.shot.variables, usual(smoothing))
        return Trial(PathPoint(ahead, _Secant(Stage(system, found), change / (ahead - width))), length, ahead == last)

    control = _IN_THE_SMOOTHING if last < first else replace(_IN_THE_SMOOTHING, first=_IN_THE_SMOOTHING.greatest)
    result = Continuation(PathPoint(first, _Secant(stage, 0.0)), stepper, control).follow()
    stage = result.value.solution.stage
    where = f"at {stage.constraints.smoothing:.2g}"
    stage.system.setting.budget.note("the continuation in the smoothing parameter", result.status, where)
    return stage.recentred()


def swing(stage: Stage) -> float:
    """How far the primer's length typically swings round an orbit, as a share of itself."""
    propagation, dynamics = stage.shot.propagation, stage.system.dynamics
    trajectory = dynamics.propagate(
        propagation.start, np.linspace(propagation.start[dynamics.clock], propagation.end[dynamics.clock], 9)[1:]
    )
    if trajectory is None:
        return 1.0
    states = trajectory.states.T if stage.system.ends.semilatus else to_semilatus(trajectory.states.T)
    around = np.linspace(0.0, 2 * np.pi, 16, endpoint=False)[:, np.newaxis]
    lengths = np.linalg.norm(primer_at(states, around), axis=0)
    return float(np.median(np.ptp(lengths, axis=0) / (2 * lengths.mean(axis=0))))
