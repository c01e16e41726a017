"""The corrector, the continuation iterator and the driver, on textbook problems that have nothing to do with orbits."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer.optimal.numerics.arclength import PseudoArclength
from explorer.optimal.numerics.budget import Budget, BudgetExhausted
from explorer.optimal.numerics.continuation import Continuation, PathPoint, StepControl, natural
from explorer.optimal.numerics.driver import Strategy, always, never, tried
from explorer.optimal.numerics.newton import Damping, Newton
from explorer.optimal.numerics.result import Status


@dataclass(frozen=True)
class Scalar:
    """f(x, parameter) = 0 at one point, as both Newton's method and pseudo-arclength continuation see it."""

    f: object
    x: float
    parameter: float = 0.0
    metric = np.eye(2)

    @property
    def residual(self):
        return np.array([self.f(self.x, self.parameter).real])

    @property
    def jacobian(self):
        return np.array([[self.f(self.x + 1e-30j, self.parameter).imag * 1e30]])

    @property
    def parameter_derivative(self):
        return np.array([self.f(self.x, self.parameter + 1e-30j).imag * 1e30])

    @property
    def greatest_damping(self):
        return float(self.jacobian[0, 0] != 0)

    def moved(self, move):
        if np.ndim(move):
            return replace(self, x=self.x + move[0], parameter=min(1.0, self.parameter + move[1]))
        return replace(self, x=self.x - move * self.residual[0] / self.jacobian[0, 0])


def armijo(last, trial, damping):
    return trial if abs(trial.residual[0]) < (1 - 0.25 * damping) * abs(last.residual[0]) else None


def any_step(_last, trial, _damping):
    return trial


def newton(start, accept=armijo, **damping):
    return Newton(start, lambda each: abs(each.residual[0]) < 1e-13, accept, Damping(**{"most_steps": 30} | damping))


def naturally(f, x, first=0.1):
    def solve(last, parameter):
        return newton(Scalar(f, last.solution.x, parameter), most_steps=6, most_rejections=1).solve().solution

    return Continuation(PathPoint(0.0, Scalar(f, x)), natural(solve), StepControl(first, 1e-6, greatest=0.1))


def by_arclength(start):
    return Continuation(start, PseudoArclength(1e-10), StepControl(0.05, 1e-6, greatest=0.1, most_trials=300))


def arctangent(x, _):
    return np.arctan(x)


def s_curve(x, parameter):
    """From x = −2 to 2, with folds at x = ∓1/√3."""
    return x**3 - x - (12 * parameter - 6)


def pitchfork(x, parameter):
    """The branches x = ±√(parameter − ½) leave the trivial one at ½."""
    return (parameter - 0.5) * x - x**3


def test_newton_converges_quadratically_on_the_square_root_of_two():
    errors = [abs(each.x - math.sqrt(2)) for each in newton(Scalar(lambda x, _: x * x - 2, 2.0))]
    assert errors[-1] < 1e-13 and len(errors) == 5
    assert errors[3] / errors[2] ** 2 == pytest.approx(1 / (2 * math.sqrt(2)), rel=0.01)


@given(st.floats(1.5, 50))
def test_damping_converges_on_the_arctangent_where_whole_steps_diverge(x):
    """Newton's method cycles at x = 1.3917, and diverges from beyond."""
    whole, damped = (
        newton(Scalar(arctangent, x), rule, most_steps=n).solve() for rule, n in ((any_step, 3), (armijo, 60))
    )
    assert whole.status is Status.ITERATION_LIMIT and whole.solution is None and abs(whole.value.x) > x
    assert abs(damped.solution.x) < 1e-13 and damped.trials > damped.steps


@pytest.mark.parametrize(
    ("x", "limits", "status"),
    [
        (0.0, {}, Status.SINGULAR),
        (0.1, {"most_rejections": 2}, Status.NO_PROGRESS),
        (0.1, {"least": 0.1}, Status.NO_PROGRESS),
        (0.1, {"most_trials": 2}, Status.ITERATION_LIMIT),
    ],
)
def test_newton_says_why_it_found_no_root_and_keeps_its_last_point(x, limits, status):
    result = newton(Scalar(lambda x, _: x * x + 1, x), **limits).solve()
    assert (result.status, result.value.x, result.steps) == (status, x, 0)


def test_natural_continuation_stalls_at_a_fold():
    result = naturally(s_curve, -2.0).follow()
    assert result.status is Status.STALLED and result.solution is None
    assert result.value.parameter == pytest.approx((6 + 2 / math.sqrt(27)) / 12, abs=1e-5)


def test_pseudo_arclength_goes_round_both_folds_and_lands_on_the_end():
    points = list(path := by_arclength(Scalar(s_curve, -2.0)))
    assert path.result.status is Status.CONVERGED and (points[-1].x, points[-1].parameter) == pytest.approx((2, 1))
    assert all(abs(each.residual[0]) < 1e-10 for each in points)
    assert all(one.x < other.x for one, other in pairwise(points))
    backwards = [one.x for one, other in pairwise(points) if other.parameter < one.parameter]
    assert [backwards[0], backwards[-1]] == pytest.approx([-(3**-0.5), 3**-0.5], abs=0.16)


def test_a_pitchfork_changes_the_determinants_sign_and_both_of_its_branches_can_be_followed():
    trivial = [each.solution for each in naturally(pitchfork, 0.0, first=0.07)]
    assert trivial[-1].parameter == 1 and not any(each.x for each in trivial)
    past = next(other for one, other in pairwise(trivial) if one.jacobian * other.jacobian < 0)
    assert 0.5 < past.parameter < 0.6
    for side in (1, -1):
        end = by_arclength(newton(replace(past, x=side * 0.5)).solve().solution).follow().solution
        assert (end.x, end.parameter) == pytest.approx((side * math.sqrt(0.5), 1))


def test_the_step_grows_to_its_greatest_and_the_trials_are_limited():
    steps = np.diff([0.0, *(each.parameter for each in naturally(lambda x, p: x - p, 0.0, first=0.025))])
    assert steps[:5] == pytest.approx([0.025, 0.04, 0.064, 0.1, 0.1])
    short = Continuation(
        PathPoint(0.0, 0), natural(lambda *_: 0), StepControl(0.1, 0.01, growth=1, most_trials=3)
    ).follow()
    assert (short.status, short.steps, short.value.parameter) == (Status.ITERATION_LIMIT, 3, pytest.approx(0.3))


@dataclass
class Search:
    budget: Budget = field(default_factory=Budget)
    count: int = 0

    @property
    def satisfied(self):
        return self.count > 0


def succeed(search):
    search.budget.spend(10)
    search.count += 1


def test_the_driver_runs_every_primary_strategy_and_no_needless_fallback():
    table = [
        Strategy("fallback", succeed),
        Strategy("first", succeed, is_primary=always),
        Strategy("inapplicable", succeed, never, always),
        Strategy("second", succeed, is_primary=always),
    ]
    assert [each.name for each in tried(table, Search())] == ["first", "second"]


def test_the_driver_records_each_cause_and_goes_on_to_the_next_strategy():
    def nested(search):
        list(tried([Strategy("inner", succeed)], search))

    table = [
        Strategy("stalls", lambda search: search.budget.note("the continuation", Status.STALLED, "at 40%")),
        Strategy("is too costly", lambda search: search.budget.spend(101), work=lambda _: 100),
        Strategy("divides by zero", lambda _: 1 / 0),
        Strategy("outer", nested),
    ]
    search, causes = Search(), []
    for _ in tried(table, search):
        causes.append(search.budget.cause)
    assert search.budget.attempts == [
        ("stalls", "failed", "the continuation stalled at 40%", 0, 0),
        ("is too costly", "failed", "its budget of work ran out", 101, 0),
        ("divides by zero", "failed", "it broke down numerically (division by zero)", 0, 0),
        ("outer", "solved", "", 10, 0),
        ("inner", "solved", "", 10, 1),
    ]
    assert causes == [*["the continuation stalled at 40%"] * 3, ""]


def test_an_attempt_that_the_outer_budget_ends_is_still_recorded():
    search = Search(Budget(limit=5))
    with pytest.raises(BudgetExhausted):
        list(tried([Strategy("first", succeed), Strategy("second", succeed)], search))
    assert search.budget.attempts == [("first", "failed", "its budget of work ran out", 10, 0)]
