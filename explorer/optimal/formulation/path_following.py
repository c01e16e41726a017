"""Newton's method and continuation, applied to a single-shooting system."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from explorer.optimal.formulation import dual_line_search
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.optimal.numerics.budget import Budget
from explorer.optimal.numerics.cached import cached_property
from explorer.optimal.numerics.continuation import Continuation, PathPoint, StepControl, Trial, natural
from explorer.optimal.numerics.newton import Damping, Newton
from explorer.optimal.numerics.result import Result, Status
from explorer.orbits.kepler import Array, Real

# The most that one Newton step may change the departure, the thrust level, the duration's logarithm and the arrival.
_GREATEST_NEWTON_STEP = np.array([2.0, 1.0, 0.7, math.inf])
LOOSE = 100.0  # times the tolerance, for the intermediate solutions of a continuation
NEAR = 5e-4  # of `Setting.size`: the tolerance for the intermediate solutions of a constrained problem
# The greatest relative change in the costates, the duration or the thrust level in one step of a continuation.
GREATEST_CHANGE = 0.5
_IN_A_VARIABLE = StepControl(GREATEST_CHANGE, GREATEST_CHANGE / 100, greatest=GREATEST_CHANGE, most_trials=200)


@dataclass(frozen=True)
class _Iterate:
    system: Shooting
    shot: Shot
    offset: Real

    @cached_property
    def errors(self) -> Array:
        return self.system.residual(self.shot) - self.offset

    @property
    def error(self) -> float:
        return math.hypot(*self.errors)

    @cached_property
    def step(self) -> Array:
        return self.system.moves(self.shot, -self.errors)

    @cached_property
    def greatest_damping(self) -> float:
        excess = np.abs(self.step[v.DEPARTURE : v.ARRIVAL + 1] / _GREATEST_NEWTON_STEP).max()
        if not self.system.dynamics.limited:  # only the costates' direction counts, so limit their change
            excess = max(excess, math.hypot(*self.step[v.ELEMENT_COSTATES]) / (3 * self.shot.length))
        return 1 / max(1.0, excess) if math.isfinite(self.step.sum()) and excess < 5 else 0.0

    def moved(self, damping: float) -> "_Iterate | None":
        system, move = self.system, damping * self.step
        shot = system.shoot(
            system.ahead(self.shot, move) if system.dynamics.constraints else self.shot.variables + move
        )
        return shot and _Iterate(system, shot, self.offset)

    def extent(self, move: Array) -> float:
        """Return the length of a move, from its relative changes and those in the free end quantities."""
        return math.hypot(self.system.disturbance(self.shot, move), *move[self.system.free_ends])


def _accepted(last: _Iterate, trial: _Iterate | None, damping: float) -> _Iterate | None:
    """Accept a smaller residual or a shorter simplified Newton step. With coasts, search along the dual too."""
    system, shot = last.system, last.shot
    if trial and trial.error < (1 - 0.25 * damping) * last.error:
        return trial
    # Deuflhard's natural monotonicity test, which does not depend on how the conditions are scaled.
    if trial and last.extent(system.moves(shot, trial.errors)) < (1 - 0.6 * damping) * last.extent(last.step):
        return trial
    if system.dynamics.coasts and damping == last.greatest_damping:
        found = dual_line_search.along(system, shot, last.step, last.offset, damping, trial.shot if trial else None)
        return found and _Iterate(system, found, last.offset)
    return None


def _first_shot(system: Shooting, start: Array | Shot) -> Shot | None:
    if (shot := start if isinstance(start, Shot) else system.shoot(start)) is None:
        system.setting.budget.note("Newton's method", Status.NO_START)
    return shot


def newton(system: Shooting, start: Array | Shot, slack: float = 1.0, offset: Real = 0.0, most: int = 7) -> Shot | None:
    """Solve for a scaled residual equal to `offset`, to `slack` times the tolerance, or return None.

    It gives up early, since a shorter continuation step is cheaper than many iterations.
    """
    if (shot := _first_shot(system, start)) is None:
        return None
    factor = 2 if system.dynamics.constraints else 1  # the residual has a kink wherever a burn or an eclipse begins
    damping = Damping(most_rejections=2 * factor, most_steps=most * factor)
    tolerance = slack * system.tolerance
    result = Newton(_Iterate(system, shot, offset), lambda each: each.error < tolerance, _accepted, damping).solve()
    system.setting.budget.note("Newton's method", result.status)
    return result.value.shot if result.solution else None


def note_path(budget: Budget, parameter: str, result: Result) -> None:
    """Note how far a continuation from 0 to 1 came, if it failed."""
    budget.note(f"the continuation in {parameter}", result.status, f"at {result.value.parameter:.0%} of its range")


class _Secant(NamedTuple):
    variables: Array
    slope: Real
    shot: Shot | None = None


def follow_homotopy(
    budget: Budget,
    parameter: str,
    solve_at: Callable[[float, Array], Shot | None],
    variables: Array,
    step: float = 1.0,
    least: float = 2e-3,
    slope: Real = 0.0,
) -> Shot | None:
    """Follow a family of problems from 0, which `variables` solves, to 1, with a secant predictor.

    `parameter` names what changes, and `slope` is the variables' first derivative in it, if that is known.
    """

    def solve(last: PathPoint[_Secant], ahead: float) -> _Secant | None:
        before, length = last.solution, ahead - last.parameter
        shot = solve_at(ahead, before.variables + before.slope * length)
        return shot and _Secant(shot.variables, (shot.variables - before.variables) / length, shot)

    result = Continuation(PathPoint(0.0, _Secant(variables, slope)), natural(solve), StepControl(step, least)).follow()
    note_path(budget, parameter, result)
    return result.solution and result.solution.solution.shot


def newton_homotopy(system: Shooting, start: Array | Shot, step: float = 1.0, least: float = 2e-3) -> Shot | None:
    """Solve from any guess that can be propagated, by a homotopy that shrinks its residual to zero."""
    if (first := _first_shot(system, start)) is None:
        return None
    errors = system.residual(first)
    slack = max(1.0, 1e-3 * math.hypot(*errors) / system.tolerance)

    def solve_at(share: float, guess: Array) -> Shot | None:
        known = np.array_equal(guess, first.variables)
        return newton(system, first if known else guess, 1.0 if share == 1 else slack, (1 - share) * errors)

    return follow_homotopy(system.setting.budget, "the residual", solve_at, first.variables, step, least)


def steps_to(
    system: Shooting, shot: Shot, held: int, value: float, stride: float = math.inf, slack: float = 1.0
) -> Iterator[Shot]:
    """Yield the solutions of a continuation that takes a held variable to `value`, in steps of at most `stride`.

    They end at that value, solved to `slack` times the tolerance, or earlier at a fold.
    """

    def step(last: Shot, relative_length: float) -> Trial[Shot]:
        length = system.length if system.dynamics.parameters.homotopy == 1 else last.length
        here = system.but(centres=last.variables, length=length)
        left, tangent = value - last.variables[held], here.tangent(last, held)
        if not math.isfinite(tangent.sum()):
            return Trial(None, math.nan)
        correction, rate = here.moves(last, -here.residual(last)), max(0.5, here.disturbance(last, tangent))
        change = min(abs(left), stride, relative_length / rate)
        arrives, guess = change == abs(left), here.ahead(last, correction + math.copysign(change, left) * tangent)
        guess[held] = value if arrives else guess[held]
        found = newton(here.but(centres=guess), guess, slack if arrives else LOOSE, most=4 + 3 * arrives)
        return Trial(found, min(relative_length, change * rate), final=arrives)

    yield from (path := Continuation(shot, step, _IN_A_VARIABLE))
    system.setting.budget.note(f"the continuation in {v.NAMES[held]}", path.result.status)


def continue_to(system: Shooting, shot: Shot, held: int, value: float) -> Shot | None:
    """Return the solution at which a held variable has this value, or None if the continuation stops short."""
    return next((each for each in steps_to(system, shot, held, value) if each.variables[held] == value), None)
