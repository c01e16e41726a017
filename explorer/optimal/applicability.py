"""Checks of whether the numerical methods apply, and the rough estimates they use. No compiled code is loaded."""

import math
from dataclasses import replace

from explorer.orbits import oblateness
from explorer.orbits.elements import Elements
from explorer.orbits.frames import angle_between
from explorer.orbits.freedom import nearest
from explorer.orbits.kepler import TURN
from explorer.problem.canonical import Problem
from explorer.problem.errors import NotApplicable
from explorer.theories.velocity_plane import Line

MOST_REVOLUTIONS = 6000  # the limit of the methods that propagate every revolution
PROMPT_UP_TO = 1000  # revolutions, up to which a refusal must be prompt
_REFUSAL_MARGIN = 1.5  # the factor by which a rough estimate must exceed MOST_REVOLUTIONS for a refusal
_PHASES = 8  # the number of anomalies at which an osculating orbit is converted to mean elements


def budget_factor(revolutions: float) -> float:
    """Return the factor on a search's budget, which grows with the revolutions once a refusal need not be prompt."""
    return 1.0 if revolutions <= PROMPT_UP_TO else 2 * revolutions / PROMPT_UP_TO


def check_averaged(problem: Problem) -> None:
    """Refuse an initial-value problem that has no thrust direction, or that burns the whole spacecraft."""
    if problem.target is not None:
        return
    if not problem.costates("equinoctial")[:5].any() and not problem.limited_power:
        raise NotApplicable("all are 0, so the thrust has no direction. Give one a value.", "costate")
    burnout = problem.exhaust_speed / problem.acceleration if problem.acceleration else math.inf
    if problem.duration >= 0.999 * burnout:
        raise NotApplicable(
            f"the spacecraft's whole mass is spent by t = {problem.time_text(burnout)}. Shorten the duration.",
            "engine.duration",
        )


def check_exact(problem: Problem) -> None:
    """Refuse what `check_averaged` does, and a transfer that clearly exceeds the limit on revolutions."""
    check_averaged(problem)
    # The estimate is rough, so only clear cases are refused here; the solver applies the limit itself.
    if (revolutions := rough_revolutions(problem)) > _REFUSAL_MARGIN * MOST_REVOLUTIONS:
        require_few_enough(problem, revolutions)
    if (revolutions := revolutions_between_kinds(problem)) > _REFUSAL_MARGIN * MOST_REVOLUTIONS:
        require_short_period_cancellable(problem, revolutions)


def check_ignoring_j2(problem: Problem) -> None:
    """Refuse a problem that has no target or no J2, or that `check_exact` refuses without J2."""
    problem.require_target()
    if not problem.oblateness:
        raise NotApplicable("there is no J2 to ignore. Switch it on, with a body that has one.", "oblate")
    check_exact(replace(problem, oblateness=0.0))


def check_guidance(problem: Problem) -> None:
    """Refuse a problem that is not power-limited, or that `check_exact` refuses."""
    problem.require_limited_power()
    check_exact(problem)


def check_feedback(problem: Problem) -> None:
    """Refuse what `check_guidance` does, and replanning with no target."""
    check_guidance(problem)
    if problem.replan and problem.target is None:
        raise NotApplicable("there is no target to replan for. Set this to 0.", "guidance.replan")


def require_short_period_cancellable(problem: Problem, revolutions: float) -> None:
    """Refuse a small change that takes too many revolutions because it must cancel J2's short-period terms."""
    if revolutions <= MOST_REVOLUTIONS:
        return
    limit = f"takes about {revolutions:.0f} revolutions, past this method's limit of {MOST_REVOLUTIONS}"
    if problem.initial_mean == problem.target_mean:
        raise NotApplicable(
            f"cancelling J2's short-period terms {limit}. Give both orbits as mean elements, or use averaged.",
            "target.mean",
        )
    raise NotApplicable(
        f"this orbit is osculating and the other is mean. Cancelling J2's short-period terms {limit}. Give both "
        "in the same kind of elements, or use averaged.",
        f"{'target' if problem.initial_mean else 'initial'}.mean",
    )


def require_few_enough(problem: Problem, revolutions: float) -> None:
    """Refuse a transfer of more than `MOST_REVOLUTIONS`, naming the key that would shorten it."""
    if revolutions > MOST_REVOLUTIONS:
        field = "duration" if problem.duration else "acceleration" if math.isinf(problem.exhaust_speed) else "thrust"
        remedy = "Use averaged, which is very accurate for so many."
        if problem.rendezvous:  # which no other method solves
            fewer = "Allow less time" if problem.duration else f"Raise the {field}"
            if problem.coasts:
                fewer += " (with more thrust, if it needs that)"
            remedy = f"{fewer}, or switch the rendezvous off and use averaged to reach the orbit."
        raise NotApplicable(
            f"about {revolutions:.0f} revolutions are more than this method's limit of {MOST_REVOLUTIONS}. {remedy}",
            f"engine.{field}",
        )


def revolutions_between_kinds(problem: Problem) -> float:
    """Estimate the revolutions of a minimum-time transfer between an osculating orbit and a mean one; otherwise 0.

    The engine must then create or cancel J2's short-period terms, which can far exceed the requested change.
    """
    j2, initial, target = problem.oblateness, problem.initial, problem.target
    if not (j2 and target) or problem.duration or problem.rendezvous or problem.initial_mean == problem.target_mean:
        return 0.0
    anomalies = [TURN * step / _PHASES for step in range(_PHASES)]
    if problem.initial_mean:
        target = nearest(target, problem.free, initial)
        ends = [(initial, oblateness.mean(target, anomaly, j2)) for anomaly in anomalies]
    else:
        anomalies = anomalies if problem.anomaly is None else [problem.anomaly]
        ends = [(oblateness.mean(initial, anomaly, j2), target) for anomaly in anomalies]
    return min(
        rough_revolutions(replace(problem, initial=first._replace(a=1.0), target=last._replace(a=last.a / first.a)))
        for first, last in ends
    )


def _rough_line(initial: Elements, target: Elements) -> Line:
    """Approximate the transfer by a straight line in the velocity plane, with lengths in units of the initial a."""
    eccentricity_change = math.dist(initial.eccentricity_vector, target.eccentricity_vector)
    angle = min(math.hypot(1.2 * angle_between(initial.normal, target.normal), 0.6 * eccentricity_change), 2)
    return Line.reaching(target.a, angle)


def rough_delta_v(initial: Elements, target: Elements) -> float:
    """Estimate the ΔV between two orbits, in canonical units."""
    return _rough_line(initial, target).rate


def rough_drift_rates(initial: Elements, target: Elements, j2: float) -> tuple[float, float]:
    """Return J2's secular rates of the RAAN and the argument of periapsis, each averaged over the two orbits."""
    first, last = (oblateness.drift_rates(end.a, end.e, math.cos(end.i), j2) for end in (initial, target))
    return float(first[0] + last[0]) / 2, float(first[1] + last[1]) / 2


def radial_gap(initial: Elements, target: Elements) -> float:
    """Return the gap between the two orbits' ranges of radius, or 0 if they overlap."""
    return max(
        0.0,
        target.a * (1 - target.e) - initial.a * (1 + initial.e),
        initial.a * (1 - initial.e) - target.a * (1 + target.e),
    )


def rough_duration(problem: Problem) -> float:
    """Return the duration if it is given, or else an estimate of the minimum time."""
    if problem.duration:
        return problem.duration
    target = nearest(problem.require_target(), problem.free, problem.initial)
    return float(problem.time_to_gain(rough_delta_v(problem.initial, target)))


def rough_revolutions(problem: Problem) -> float:
    """Estimate the number of revolutions of the transfer, without solving it."""
    if problem.target is None:
        return problem.duration / TURN / 4
    free = problem.free | ({"raan", "argp"} if problem.oblateness else set())  # J2 may rotate them at no cost
    line = _rough_line(problem.initial, nearest(problem.target, free, problem.initial))
    return float((problem.duration or problem.time_to_gain(line.rate)) * line.mean_anomaly(1.0) / TURN)
