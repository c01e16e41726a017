"""The errors and warnings that say why a search failed, and what would help. No compiled code is loaded."""

import math
from collections.abc import Iterator

from explorer.optimal.applicability import (
    MOST_REVOLUTIONS,
    radial_gap,
    rough_delta_v,
    rough_drift_rates,
    rough_duration,
)
from explorer.optimal.numerics.budget import Budget
from explorer.orbits.elements import UNDEFINED_BELOW
from explorer.orbits.frames import angle_between
from explorer.orbits.freedom import nearest
from explorer.problem.canonical import Problem
from explorer.problem.errors import NotApplicable, NotConverged
from explorer.problem.left_out import left_out_advice
from explorer.problem.survey import FEW_REVOLUTIONS
from explorer.problem.units import DAY

STRONGEST = 10  # times gravity on the initial orbit, up to which `exact` is made and tested
_LARGE_PLANE_CHANGE = math.radians(100)  # beyond about this, the cheapest transfer comes near an escape or e = 1
_HIGH_ECCENTRICITY = 0.95
_HIGH_DELTA_V = 3  # ΔV in exhaust speeds; it leaves 5% of the mass
_HIGH_RADIAL_DELTA_V = 1.5  # the same for a sub-revolution transfer; the initial acceleration understates it
_FREE_E_PLANE_CHANGE = math.radians(45)  # beyond this, a free eccentricity may tend to 1
_LARGE_DRIFT = 0.3  # the ΔV to cancel J2's drift, as a fraction of that of the transfer
_HIGH_THRUST = 0.1  # of gravity at the higher apoapsis, where the short-period terms rival the orbit's size
_SPARE_TIME = 1.03  # times the minimum time; within about 1% of it the coasts can be too short to place
_FREE_E_REASON = "a plane change is cheapest on a rectilinear orbit, so a free e tends to 1. Give it a value."

LEAST_DUTY = 1e-4  # the fraction of the time spent thrusting, below which the switches often cannot be placed
LEAST_MASS = math.exp(-_HIGH_DELTA_V)  # the share that is left when nearly the whole mass is spent
PERIAPSIS_TOO_LOW = "least_altitude", "the periapsis could not be held this high. Lower this altitude"

STALLED = "The descent stalled near a minimum: this transfer is feasible, but a nearby one is a little cheaper."
SMOOTHED_SHADOW = "This transfer runs along the shadow's edge, which had to be smoothed. Use exact for a sharp edge."
PULSED = (
    "The cost hardly depends on where the burns fall, so they were placed by a regular pattern. This transfer is "
    "feasible, but one with fewer switches is a little cheaper."
)
WAITED = (
    "J2's short-period terms close the window that averaged uses, so this transfer waits a full cycle of the drift "
    'for the next. Set target.raan to "free", or give mean elements (mean = true).'
)


def _thrust(problem: Problem) -> float:
    """Estimate the thrust acceleration as a multiple of gravity on the initial orbit."""
    if not problem.limited_power:
        return problem.acceleration
    target = problem.target or problem.initial
    return max(rough_delta_v(problem.initial, target), 4 * abs(target.a - 1) / problem.duration) / problem.duration


def _engine_key(problem: Problem) -> tuple[str, str]:
    """Return the scenario key that sets the thrust level, and the advice for lowering that level."""
    if problem.limited_power:
        return "engine.duration", "Allow more time"
    return f"engine.{'acceleration' if math.isinf(problem.exhaust_speed) else 'thrust'}", "Lower the thrust"


def _causes(problem: Problem) -> Iterator[tuple[str, str]]:
    """Yield the key and the reason for each thing that makes this transfer hard for any method, likeliest first."""
    if problem.c3 is not None:  # the target's elements only stand in for the energy
        return
    initial = problem.initial
    target = nearest(problem.require_target(), problem.free, initial)
    for key, sentence in left_out_advice(problem):
        yield key, sentence.removeprefix(f"{key} ").replace("was left out", "it was left out", 1)
    if (angle := angle_between(initial.normal, target.normal)) > _LARGE_PLANE_CHANGE:
        reason = f"the planes are {math.degrees(angle):.0f}° apart, and the optimum tends to an escape or to e = 1"
        yield "target.i", f"{reason}. Reduce the plane change, or split the transfer in two."
    delta_v = rough_delta_v(initial, target)
    if "e" in problem.free and angle > _FREE_E_PLANE_CHANGE:
        yield "target.e", _FREE_E_REASON
    if delta_v > _HIGH_DELTA_V * problem.exhaust_speed:
        yield "engine.isp", "this transfer would use nearly the whole mass. Give a higher specific impulse."
    if 2 * math.sqrt(problem.acceleration * radial_gap(initial, target)) > _HIGH_RADIAL_DELTA_V * problem.exhaust_speed:
        reason = "continuous thrust uses nearly the whole mass in this sub-revolution transfer"
        yield "engine.thrust", f"{reason}. Lower the thrust, or give a higher specific impulse."
    for section, orbit in (("target", target), ("initial", initial)):
        if orbit.e > _HIGH_ECCENTRICITY:
            yield f"{section}.e", f"an orbit with e = {orbit.e:g} is nearly rectilinear. Lower the eccentricity."
    rates = rough_drift_rates(initial, target, problem.oblateness)
    for index, (key, name, radius) in enumerate(
        (("raan", "RAAN", math.sin(target.i)), ("argp", "argument of periapsis", target.e))
    ):
        drift = rates[index] * rough_duration(problem)
        if key not in problem.free and radius > UNDEFINED_BELOW and abs(drift) * radius > _LARGE_DRIFT * delta_v:
            degrees = float(f"{math.degrees(drift):.2g}")
            reason = f"J2 changes the {name} by about {degrees:g}° on the way, more than the engine can cancel"
            yield f"target.{key}", f'{reason}. Set this to "free", or give the value that the drift leads to.'


def _with_cause(what: str, cause: str) -> str:
    """Add the cause that the search met, if it recorded one."""
    return f"{what} ({cause})" if cause else what


def _failure(what: str, problem: Problem, otherwise: tuple[str, str]) -> NotConverged:
    """Return an error that gives the likeliest cause or, if none applies, the key and reason in `otherwise`."""
    key, reason = next(_causes(problem), otherwise)
    return NotConverged(f"{what}: {reason}", key)


def _too_strong(problem: Problem) -> NotConverged:
    """Return the error for a thrust above `STRONGEST` times gravity."""
    key, remedy = _engine_key(problem)
    if problem.limited_power and not problem.canonical:
        remedy += f' than {problem.duration * problem.scale.time:.6g} s; for days, write the unit, as in "300 d"'
    reason = f"the thrust is about {_thrust(problem):.2g} times gravity, and this method is made for up to {STRONGEST}"
    return NotConverged(f"{reason}. {remedy}.", key)


def averaged_failure(problem: Problem, cause: str) -> NotConverged:
    """Return the error for a failed search for the averaged optimum."""
    remedy = "Split the transfer in two, or reduce the rotation of the plane or the apsides."
    what = _with_cause("no averaged optimum was found", cause)
    return _failure(what, problem, ("", f"the optimum may tend to an escape or to e = 1. {remedy}"))


def unbounded_eccentricity(what: str) -> NotConverged:
    """Return the error for a free eccentricity that tends to 1, so that there is no optimum."""
    return NotConverged(f"{what}: {_FREE_E_REASON}", "target.e")


def complete_failure(problem: Problem, revolutions: float, cause: str = "") -> NotConverged:
    """Return the error for a failure of `complete`, where the averaged solution exists and has these revolutions."""
    key, remedy = _engine_key(problem)
    if problem.target is None:
        remedy = "Give smaller costates" if problem.limited_power else remedy
        return NotConverged(f"the short-period terms are as large as the orbit. {remedy}.", "costate")
    apoapsis = max(orbit.a * (1 + orbit.e) for orbit in (problem.initial, problem.target))
    if (thrust_level := _thrust(problem) * apoapsis**2) > _HIGH_THRUST:
        reason = f"the thrust reaches about {thrust_level:.0%} of gravity, so the short-period terms are not small"
        return NotConverged(f"{reason}, as this method assumes. {remedy}, or use exact.", key)
    if revolutions < FEW_REVOLUTIONS:
        return NotConverged(f"{revolutions:.2g} revolutions are too few for this method. {remedy}, or use exact.", key)
    return _failure(
        _with_cause("no arrival was found", cause),
        problem,
        ("", "the short-period terms are too large here. Use exact."),
    )


def exact_failure(problem: Problem, revolutions: float, waited: float, cause: str) -> NotConverged:
    """Return the error for a failed search by `exact`.

    `revolutions` counts those of the averaged optimum, and `waited` those of one that waits for J2's drift. Each is 0
    if there is no such solution.
    """
    if waited > MOST_REVOLUTIONS:
        return NotConverged(
            f"J2's short-period terms close the window that averaged uses, and the next comes after about {waited:.0f} "
            f'revolutions, past the limit of {MOST_REVOLUTIONS}. Set this to "free", or give mean elements.',
            "target.raan",
        )
    if _thrust(problem) > STRONGEST:
        return _too_strong(problem)
    advice = "Try another initial.anomaly"
    if revolutions > 4 * FEW_REVOLUTIONS:
        advice += ", or use averaged, which is close for so many revolutions"
    return _failure(_with_cause("no minimum was found", cause), problem, ("", f"every strategy failed. {advice}."))


def more_time(problem: Problem, least: float) -> str:
    """Return the remedy for a duration below the minimum time, which is `least` in canonical units."""
    time = _SPARE_TIME * least * problem.scale.time
    return "Allow more time, such as " + (f"{time:.4g}" if problem.canonical else f"{time / DAY:.4g} d")


def too_short(problem: Problem, least: float) -> NotConverged:
    """Return the error for a duration below the minimum time, which is `least` in canonical units."""
    time = least * problem.scale.time
    shown = f"{time:.7g}" if problem.canonical else f"{time / DAY:.7g} d ({time:.0f} s)"
    remedy = more_time(problem, least)
    if not problem.rendezvous or problem.rendezvous.moving:  # an anomaly at arrival may need the date of arrival
        remedy += ", or remove this key for minimum time"
    return NotConverged(f"this engine needs at least {shown}. {remedy}.", "engine.duration")


def require_thrust(problem: Problem) -> None:
    """Refuse a target energy that the excess speed at departure reaches alone, since no transfer is left to find."""
    if problem.c3 is None or not problem.v_inf:
        return
    e = problem.initial.e
    nearness = 2 * (1 + e * math.cos(problem.anomaly or 0.0)) / (1 - e**2)  # 2/r; a free departure is at periapsis
    if nearness + problem.c3 < 0:
        return
    if (needed := abs(math.sqrt(nearness + problem.c3) - math.sqrt(nearness - 1))) <= problem.v_inf:
        speed = f"{needed * problem.scale.speed:.4g}" + " km/s" * (not problem.canonical)
        raise NotApplicable(f"{speed} reaches the target's energy with no thrust. Give less.", "initial.v_inf")


def short_burns(problem: Problem, duty: float) -> tuple[str, str]:
    """Return the key and the reason for a minimum-fuel problem whose engine runs for only this fraction of the time."""
    key, factor = _engine_key(problem)[0], 10 ** math.ceil(math.log10(10 * LEAST_DUTY / max(duty, 1e-30)))
    reason = f"the engine would run for only {duty:.1g} of the time, and such short burns cannot be resolved"
    remedy = f"Divide the {key.removeprefix('engine.')} by {factor:g}, which hardly changes the ΔV"
    return key, f"{reason}. {remedy}, or use a power-limited engine"


def spends_the_mass(problem: Problem, feasible: float) -> tuple[str, str]:
    """Return the key and the reason for a minimum time that is approached only as the whole mass is spent."""
    reason = "ever quicker transfers stay where the thrust is great and spend nearly the whole mass"
    return "engine.duration", f"{reason}. Give a duration, such as {problem.time_text(feasible, 4)}, for minimum fuel"


def constrained_failure(problem: Problem, what: str, budget: Budget, guided: bool = False) -> NotConverged:
    """Return the error for a failed search with coasts, eclipses or a minimum periapsis altitude.

    `guided` says that the averaged problem has a solution, which the message then suggests.
    """
    what = _with_cause(what, budget.cause)
    if cause := next((each for each in _causes(problem) if each[0] not in ("target.raan", "target.argp")), None):
        return NotConverged(f"{what}: {cause[1]}", cause[0])
    if budget.fault:
        key, reason = budget.fault
    elif problem.coasts:
        key, reason = (
            "engine.duration",
            "the switching times could not be found. Try a duration a few percent longer, or a power-limited engine",
        )
    elif problem.solar:
        key, reason = (
            "engine.solar_exponent",
            "the thrust varies too much on the way. Lower this exponent, or give a duration",
        )
    else:
        key, reason = "shadow", "the continuation in the eclipses failed. Try another epoch"
    return NotConverged(f"{what}: {reason}{', or use averaged' * guided}.", key)


def rendezvous_failure(problem: Problem, budget: Budget) -> NotConverged:
    """Return the error for a failed search for a rendezvous."""
    what, (key, remedy) = "no rendezvous was found", _engine_key(problem)
    if budget.fault or problem.sun or problem.solar:
        return constrained_failure(problem, what, budget)
    if problem.limited_power and _thrust(problem) > STRONGEST:
        return _too_strong(problem)
    if problem.coasts and problem.acceleration > _HIGH_THRUST:
        reason = "the burns are too short to resolve. Lower the thrust, or use a power-limited engine."
    elif problem.coasts:
        key = "engine.duration"
        reason = "the switching times could not be found. Try another duration, or a power-limited engine."
    else:
        reason = f"no count of revolutions led to the target. {remedy}, or change the departure's anomaly or date."
    cause = next((each for each in _causes(problem) if each[0] not in ("target.raan", "target.argp")), (key, reason))
    return NotConverged(f"{_with_cause(what, budget.cause)}: {cause[1]}", cause[0])


def too_shallow() -> NotConverged:
    """Return the error for a chosen local minimum that could not be refined."""
    return NotConverged("this local minimum is too shallow to refine. Choose another.")
