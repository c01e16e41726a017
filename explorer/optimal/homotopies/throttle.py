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
from explorer.problem.canonical import Problem

_THRUST_MARGIN = 1.5  # the first engine's thrust over the power-limited RMS thrust, so that it seldom saturates
_FIRST_SMOOTHING = 0.5  # when starting from minimum time
_LEAST_WIDTH = 1e-4  # width of the partial throttle below which the next step may go to bang-bang
_MOST_STAGES = 60
# A step is the logarithm of the factor by which the width of the partial throttle changes.
_IN_THE_SMOOTHING = StepControl(math.log(2), math.log(1.03), math.log(300), growth=2, reduction=2.5, most_trials=30)
_BLURRED = 0.48  # half-width of a blurred shadow edge, in body radii; see `Constraints.edge_width`
_DIFFERENCE = 1e-3  # the step of a finite difference in a continuation's parameter
_JUMPS = (1.0, 0.1, 0.4, 0.2, 0.05, 0.3, 0.12)  # steps tried past a stall, the last one first
_FLAT = 0.01  # a primer whose magnitude varies by more than this share is never flat
_LINEAR = 1e-2  # radians; a thrust that shifts the arrival by less leaves the problem linear
_OTHER_BRANCH = 0.25  # in the log of the duration: a solution so far from its prediction is on another branch


class Stage(NamedTuple):
    """An intermediate solution of a continuation: a system, and a shot that solves it at least loosely."""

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

    @property
    def duty(self) -> float:
        """The share of the duration that full thrust needs for the ΔV of a minimum-fuel solution."""
        system, shot = self
        return float(np.clip(system.setting.problem.time_to_gain(system.cost(shot)) / shot.duration, 1e-12, 1.0))

    def recentred(self) -> "Stage":
        """Return the stage with its scales and proximal centres reset at its shot."""
        return Stage(self.system.recentred(self.shot), self.shot)

    def freeing(self, free_ends: list[int]) -> "Stage":
        """Return the stage with these end quantities unknown again."""
        system = self.system.freeing(*free_ends)
        return Stage(system, system.conditions(self.shot.propagation) or self.shot).recentred()


def loosely_solved(system: Shooting, guess: Array) -> Shot | None:
    """Solve to the loose tolerance of an intermediate solution, with the proximal centres at the guess."""
    system = system.but(centres=guess)
    return newton(system, guess, max(1.0, NEAR * system.setting.size / system.tolerance), most=5)


def _tangent(stage: Stage, nudged: Shooting, variables: Array, nudge: float) -> Array | None:
    """Return the solution's derivative in the parameter, from a shot at `variables` in a system `nudge` further on.

    An exact trajectory can be so sensitive that no other predictor will do. The result is None for an averaged one with
    no minimum altitude, and for a linear one, whose burns are short: these are usually too noisy for a finite
    difference, and do not need it.
    """
    if stage.is_linear or (
        stage.system.dynamics.system == layout.AVERAGED and not stage.system.dynamics.has_minimum_altitude
    ):
        return None
    system, nudged = (each.but(centres=stage.shot.variables) for each in (stage.system, nudged))
    if (shot := nudged.but(borrowed=stage.shot.propagation.trajectory).shoot(variables)) is None:  # only its residual
        return None
    moved = shot.variables + system.moves(stage.shot, system.residual(stage.shot) - nudged.residual(shot))
    return (moved - stage.shot.variables) / nudge


def _corrected(stage: Stage) -> Array:
    """Return the variables after one more Newton step."""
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

    `slope` is the variables' first derivative in the parameter. With `persist`, the fallbacks of `stalls` are tried
    after a stall.
    """
    start, jumps, tangents = stage.shot.variables, list(_JUMPS), dict[float, Array | None]()

    def corrected(last: PathPoint[_Secant], ahead: float, guess: Array) -> _Secant | None:
        shot = loosely_solved(system := system_at(ahead), guess)
        if not (shot and abs(shot.variables[v.DURATION] - guess[v.DURATION]) < _OTHER_BRANCH):
            return None
        change = shot.variables - last.solution.stage.shot.variables
        return _Secant(Stage(system, shot), change / (ahead - last.parameter))

    def along_the_tangent(last: PathPoint[_Secant], ahead: float) -> _Secant | None:
        done, (here, secant) = last
        if done not in tangents:
            tangents[done] = _tangent(here, system_at(done + _DIFFERENCE), here.shot.variables, _DIFFERENCE)
        tangent = tangents[done]
        return corrected(last, ahead, _corrected(here) + (secant if tangent is None else tangent) * (ahead - done))

    def along_the_chord(last: PathPoint[_Secant], ahead: float) -> _Secant | None:
        done, here = last.parameter, last.solution.stage.shot.variables
        return corrected(last, ahead, here + (here - start) / done * (ahead - done))

    def stepper(last: PathPoint[_Secant], length: float) -> Trial[PathPoint[_Secant]]:
        trial = natural(along_the_tangent)(last, length)
        # Where a burn or an eclipse begins, the path can have a kink or a fold. Try to step past it.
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
        return Stage(*ended).freeing(stage.system.free_ends)
    note_path(stage.system.setting.budget, parameter, result)
    return None


def with_initial_orbit(system: Shooting, elements: Array) -> Shooting:
    """Return the system with another initial orbit, given as (a, h, k, p, q)."""
    return system.but(ends=system.ends.but(initial=tuple(elements.tolist())))


def _constrained(plain: Stage, setting: Setting, constraints: Constraints, threshold: float) -> Stage | None:
    """Return the same trajectory in the constrained equations, with its costates normalised to 1."""
    system, variables = plain.system, plain.shot.variables.copy()
    variables[v.THRESHOLD] = threshold / plain.shot.length
    variables[v.COSTATES] /= plain.shot.length
    system = system.but(setting=replace(setting, size=system.setting.size))
    system = system.with_dynamics(homotopy=1.0).constrained(constraints)
    shot = system.shoot(variables)
    return shot and Stage(system, shot).recentred()


def from_limited_power(powered: Stage, setting: Setting, constraints: Constraints) -> Stage | None:
    """Continue a power-limited solution to the minimum-fuel problem with a smoothing parameter of 1.

    With that smoothing, a strong enough engine gives the power-limited thrust. Its thrust level is then lowered to the
    true one, while the mass flow is raised from 0.
    """
    true, burn = constraints.acceleration, 1 / setting.problem.exhaust_speed
    strong = max(true, _THRUST_MARGIN * math.sqrt(2 * powered.system.cost(powered.shot) / powered.shot.duration))
    smoothed = replace(constraints, coasts=True, smoothing=1.0, acceleration=strong)
    if (
        stage := _constrained(
            powered._replace(system=powered.system.with_dynamics(burn=0.0)), setting, smoothed, strong / 2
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
    """Restate an unconstrained solution in the constrained equations. For minimum time the threshold ends at 0."""
    constraints = replace(setting.constraints(max(plain.shot.duration, setting.problem.duration)), coasts=False)
    if plain.system.dynamics.limited:
        system = plain.system.constrained(constraints).but(setting=replace(setting, size=plain.system.setting.size))
        shot = system.shoot(plain.shot.variables)
        return shot and Stage(system, shot).recentred()
    stage = _constrained(plain, setting, constraints, -plain.shot.length)
    shot = stage and newton(stage.system, stage.shot, LOOSE)
    return stage and shot and Stage(stage.system, shot)


def from_minimum_time(quickest: Stage, duration: float) -> Stage | None:
    """Continue a constrained minimum-time solution to a smoothed minimum-fuel one of this duration.

    The threshold is raised until the transfer is a little longer, and from there the duration is the parameter.
    """
    system = quickest.system.with_dynamics(coasts=True, smoothing=_FIRST_SMOOTHING).holding(v.THRESHOLD)
    if (shot := system.shoot(quickest.shot.variables)) is None:
        return None
    start = shot.duration
    for following in steps_to(system.recentred(shot), shot, v.THRESHOLD, 1e3 * shot.length):
        if (shot := following).duration > start + min(0.03 * start, (duration - start) / 2):
            system = system.holding(v.DURATION).freeing(v.THRESHOLD).recentred(shot)
            found = continue_to(system, shot, v.DURATION, math.log(duration))
            return found and Stage(system, found).recentred()
    return None


def with_thrust(stage: Stage, problem: Problem) -> Stage | None:
    """Continue a solution to a problem that differs from its own only in the thrust level."""
    system, first = stage.system, stage.constraints.acceleration

    def system_at(share: float) -> Shooting:
        acceleration = first ** (1 - share) * problem.acceleration**share
        setting = replace(system.setting, problem=replace(problem, acceleration=acceleration))
        return system.with_dynamics(acceleration=acceleration).but(setting=setting)

    return continued(stage, "the thrust level", system_at, step=0.25, persist=True)


def with_eclipses(stage: Stage) -> Stage | None:
    """Add any eclipses, by raising the share of the thrust that the shadow removes from 0 to 1.

    An averaged trajectory that avoids the shadow can run along its edge, where it is too unstable for shooting. The
    edge is then blurred first, and afterwards narrowed as far as it can be.
    """
    system, true_width = stage.system, stage.constraints.edge_width
    if not stage.constraints.sun or stage.constraints.eclipse_depth == 1:
        return stage
    if found := continued(
        stage, "the eclipse", lambda share: system.with_dynamics(eclipse_depth=share), least=0.02, persist=True
    ):
        return found
    if system.dynamics.system == layout.AVERAGED:
        found = continued(
            stage, "the eclipse", lambda share: system.with_dynamics(eclipse_depth=share, edge_width=_BLURRED), step=0.5
        )
    while found and (width := found.constraints.edge_width) > true_width:
        narrowed = partial(_narrowed, found.system, width, max(width / 2, true_width))
        if (narrower := continued(found, "the width of the shadow's edge", narrowed, least=0.1)) is None:
            break
        found = narrower
    return found


def _narrowed(system: Shooting, first: float, last: float, share: float) -> Shooting:
    return system.with_dynamics(edge_width=first + share * (last - first))


def with_smoothing(stage: Stage, wanted: float) -> Stage:
    """Continue the smoothing parameter towards `wanted`, and return the last solution reached.

    The steps are in the width of the partial throttle over the primer's typical magnitude, and they keep the mean
    throttle. In those terms the solution changes almost linearly.
    """
    smoothing, duty = stage.constraints.smoothing, stage.duty
    if smoothing > wanted:  # a smoothed engine's cost goes as the square of its throttle
        duty **= 1 - smoothing / 2

    def typical(smoothing: float) -> float:
        """Return the primer's typical magnitude over the threshold: that at which the throttle equals `duty`."""
        return 1 - smoothing + 2 * smoothing * duty

    def rescaled(variables: Array, factor: float) -> Array:
        return variables * np.where(np.arange(v.COUNT) == v.THRESHOLD, factor, 1.0)

    def smoothing_at(width: float) -> float:
        return width / (2 + width - 2 * width * duty)

    first, last, tangents = (
        2 * smoothing / typical(smoothing),
        2 * wanted / typical(wanted),
        dict[float, Array | None](),
    )

    def tangent_at(width: float, stage: Stage) -> Array | None:
        here, smoothing, nudged = (
            stage.shot.variables,
            stage.constraints.smoothing,
            smoothing_at(width * (1 - _DIFFERENCE)),
        )
        move = _tangent(
            stage,
            stage.system.with_dynamics(smoothing=nudged),
            rescaled(here, typical(smoothing) / typical(nudged)),
            1.0,
        )
        if move is None:
            return None
        return (rescaled(here, typical(smoothing)) - rescaled(here + move, typical(nudged))) / (width * _DIFFERENCE)

    def stepper(point: PathPoint[_Secant], length: float) -> Trial[PathPoint[_Secant]]:
        (width, (stage, secant)), factor = point, math.exp(length)
        ahead = max(width / factor, last) if last < width else min(max(width, _LEAST_WIDTH) * factor, last)
        ahead = last if ahead < min(_LEAST_WIDTH, duty**2) else ahead  # the margin of a short burn is of that order
        smoothing, next_smoothing = stage.constraints.smoothing, wanted if ahead == last else smoothing_at(ahead)
        if width and width not in tangents:
            tangents[width] = tangent_at(width, stage)
        slope = secant if (tangent := tangents.get(width)) is None else tangent
        guess = rescaled(
            rescaled(_corrected(stage), typical(smoothing)) + slope * (ahead - width), 1 / typical(next_smoothing)
        )
        if (found := loosely_solved(system := stage.system.with_dynamics(smoothing=next_smoothing), guess)) is None:
            tried = max(width, ahead, 1e-300) / max(min(width, ahead), width / 20, 1e-300)
            return Trial(None, min(length, math.log(tried)))
        change = rescaled(found.variables, typical(next_smoothing)) - rescaled(stage.shot.variables, typical(smoothing))
        return Trial(PathPoint(ahead, _Secant(Stage(system, found), change / (ahead - width))), length, ahead == last)

    control = _IN_THE_SMOOTHING if last < first else replace(_IN_THE_SMOOTHING, first=_IN_THE_SMOOTHING.greatest)
    result = Continuation(PathPoint(first, _Secant(stage, 0.0)), stepper, control).follow()
    stage = result.value.solution.stage
    where = f"at {stage.constraints.smoothing:.2g}"
    stage.system.setting.budget.note("the continuation in the smoothing parameter", result.status, where)
    return stage.recentred()


def is_flat(stage: Stage) -> bool:
    """Whether the primer's magnitude varies less round an orbit than its short-period terms do.

    Those terms would then decide every switch. They are of the order of the thrust against gravity.
    """
    problem = stage.system.setting.problem
    apoapsis = max(orbit.a * (1 + orbit.e) for orbit in (problem.initial, problem.require_target()))
    return primer_variation(stage) < min(_FLAT, max(problem.acceleration * apoapsis**2, abs(problem.oblateness)))


def primer_variation(stage: Stage) -> float:
    """Return the relative amplitude of the primer's magnitude round an orbit, as a median along the transfer."""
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
