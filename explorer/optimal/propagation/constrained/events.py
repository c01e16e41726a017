"""The switches of an exact restricted flight.

Each step keeps one zone's formula. Where its dense output leaves the zone, the step is cut just beyond the boundary,
so that a state alone always tells its zone. The costates jump at the shadow's edge, and the Jacobi fields wherever
the rates do.
"""

import numpy as np

from explorer.optimal.model.constrained import generated
from explorer.optimal.model.constrained.layout import (
    ANGLES,
    DARK,
    DIMMING,
    DITHER,
    DITHER_TURNS,
    EDGES,
    FULL,
    PART,
    RADIUS,
    SMOOTHING,
    VALUES,
    WOBBLE,
    WOBBLE_SLOPE,
)
from explorer.optimal.model.layout import ACCELERATION, AVERAGED, HOMOTOPY, LANES, LONGITUDE, SIZE, THRESHOLD, TIME
from explorer.optimal.propagation import runge_kutta
from explorer.optimal.propagation.compiler import inner
from explorer.optimal.propagation.constrained import arcs
from explorer.optimal.propagation.constrained.zones import set_light, set_throttle, set_time
from explorer.optimal.propagation.runge_kutta import copy, dense, dense_change, per_longitude
from explorer.orbits.kepler import Array

_exact_rates, _exact_variations = inner(generated.exact_rates), inner(generated.exact_variations)
_primer_squared, _sunlight = inner(generated.primer_squared), inner(generated.sunlight)
_primer_slopes, _sunlight_slopes = inner(generated.primer_squared_slopes), inner(generated.sunlight_slopes)

_SAMPLES = 5  # within a step
_PAST = 1e-13  # how far beyond a boundary a step ends, as a margin
# The jump is infinite where an eclipse grazes. So it fades away for one under this share of the longest.
_GRAZING = 0.15
_NUDGE = 1e-7


@inner
def _wobble(y: Array, parameters: Array) -> float:
    """What the dither multiplies the threshold by. The parameters are brought up to date with it."""
    dither = parameters[DITHER]
    if dither:
        angle = parameters[DITHER_TURNS] * y[LONGITUDE]
        parameters[WOBBLE], parameters[WOBBLE_SLOPE] = (
            dither * np.cos(angle),
            -dither * parameters[DITHER_TURNS] * np.sin(angle),
        )
    return 1 + parameters[WOBBLE]


@inner
def rates(system: int, y: Array, parameters: Array, nodes: Array, out: Array) -> None:
    set_time(parameters, y[TIME])
    _wobble(y, parameters)
    if system == AVERAGED:
        arcs.average(y, parameters, nodes, out)
    elif y.size == SIZE:
        _exact_rates(y, parameters, out)
    else:
        _exact_variations(y, parameters, out)
    per_longitude(system, out[: y.size])


stages = runge_kutta.stages_of(rates)


@inner
def enter(system: int, y: Array, parameters: Array) -> None:
    """Take the zones that the state is in."""
    if system != AVERAGED:
        set_time(parameters, y[TIME])
        set_throttle(parameters, np.sqrt(_primer_squared(y, parameters)), y[THRESHOLD] * _wobble(y, parameters))
        set_light(parameters, _sunlight(y, parameters) if parameters[DIMMING] else 1.0, 0.0)


@inner
def _margin(of_light: bool, y: Array, terms: Array, fraction: float, parameters: Array, there: Array) -> float:
    """Within a step: positive while the light, or else the throttle, is still in its zone."""
    for i in range(SIZE):
        there[i] = y[i] + dense_change(terms, i, fraction)
    if of_light:
        set_time(parameters, there[TIME])
        return _sunlight(there, parameters) * (1 - 2 * parameters[DARK]) + _PAST
    threshold = there[THRESHOLD] * _wobble(there, parameters)
    over, width = np.sqrt(_primer_squared(there, parameters)) - threshold, parameters[SMOOTHING] * threshold
    return _PAST + (over - width if parameters[FULL] else width - abs(over) if parameters[PART] else -over - width)


@inner
def _leaves(of_light: bool, y: Array, terms: Array, parameters: Array, there: Array) -> float:
    """The fraction of the step at which the margin first turns negative, or 2."""
    margins, inside, outside, at_inside, at_outside = parameters[VALUES:], 0.0, 2.0, 0.0, 0.0
    for i in range(_SAMPLES + 3):  # one more on each side, to see a dip at the step's very end
        margins[i] = _margin(of_light, y, terms, (i - 1) / _SAMPLES, parameters, there)
    for i in range(1, _SAMPLES + 2):
        fraction, here, left, right = (i - 1) / _SAMPLES, margins[i], margins[i - 1], margins[i + 1]
        if 0 <= here <= min(left, right) and here < (left + right - 2 * here) / 2:  # it may dip below 0 nearby
            lowest, least, reach = fraction, here, 1 / _SAMPLES
            for turn in range(3):
                if turn:
                    left = _margin(of_light, y, terms, lowest - reach, parameters, there)
                    right = _margin(of_light, y, terms, lowest + reach, parameters, there)
                shift = (left - right) / (2 * (left + right - 2 * least))
                lowest = min(1.0, max(0.0, lowest + reach * (shift if abs(shift) < 1.5 else 0.0)))
                least, reach = _margin(of_light, y, terms, lowest, parameters, there), reach / 10
            if least < 0 < lowest:
                fraction, here = lowest, least
        if here < 0 < fraction:
            outside, at_outside = fraction, here
            break
        inside, at_inside = fraction, max(here, 0.0)
    kept = 0
    for _ in range(70 if outside < 2 else 0):
        # Just after a switch the margin is 0 to rounding, and only halving gets away from there.
        halves = inside == 0 and at_inside < -1e-3 * at_outside
        middle = inside + (outside - inside) * (0.5 if halves else (at_inside + _PAST) / (at_inside - at_outside))
        if not inside < middle < outside:
            break
        margin = _margin(of_light, y, terms, middle, parameters, there)
        if margin < 0:
            outside, at_outside, at_inside, kept = middle, margin, at_inside * (0.5 if kept < 0 else 1.0), -1
            if margin > -1e-11:
                break
        else:
            inside, at_inside, at_outside, kept = middle, margin, at_outside * (0.5 if kept > 0 else 1.0), 1
    return outside


@inner
def find(
    system: int, y: Array, step: float, parameters: Array, nodes: Array, slopes: Array, points: Array, terms: Array
) -> float:
    """The fraction of a step at which it first leaves its zones, or 2. The state there is put in row 2 of `points`."""
    if system == AVERAGED:
        return 2.0
    state, fraction = y[:SIZE], 2.0
    stages(system, state, step, np.int64(13), np.int64(15), parameters, nodes, slopes, points)
    dense(state, points[1], slopes, step, terms)
    for guard in range(2):
        if parameters[DIMMING] if guard else parameters[HOMOTOPY]:
            fraction = min(fraction, _leaves(guard > 0, state, terms, parameters, points[2]))
    for i in range(SIZE):
        points[2, i] = y[i] + dense_change(terms, i, fraction)
    return fraction


@inner
def _along(slopes: Array, change: Array, stride: int) -> float:
    total = 0.0
    for i in range(SIZE):
        total += slopes[i] * change[i * stride]
    return total


@inner
def _jump(y: Array, parameters: Array, direction: float) -> None:
    """At the shadow's edge, −H_engine·∇g/|ġ| for the guard g. It leaves the primer as it is."""
    slopes, motion = parameters[ANGLES:], parameters[ANGLES + SIZE :]
    set_time(parameters, y[TIME])
    _sunlight_slopes(y, parameters, slopes)
    _exact_rates(y, parameters, motion)
    length, threshold, smoothing = np.sqrt(_primer_squared(y, parameters)), y[THRESHOLD], parameters[SMOOTHING]
    ramp = parameters[FULL] * (length - threshold)
    if parameters[PART]:
        ramp = (length - threshold * (1 - smoothing)) ** 2 / (4 * smoothing * threshold)
    distance = y[0] / (1 + y[1] * np.sin(y[LONGITUDE]) + y[2] * np.cos(y[LONGITUDE]))
    speed, slowest = (
        abs(_along(slopes, motion, np.int64(1))),
        _GRAZING * motion[LONGITUDE] * distance / parameters[RADIUS],
    )
    size = direction * parameters[DIMMING] * y[ACCELERATION] * ramp * speed**3 / (speed**4 + slowest**4)
    for i in range(6):
        y[6 + i] -= size * slopes[i]


@inner
def cross(system: int, y: Array, step: float, parameters: Array, nodes: Array, slopes: Array, points: Array) -> float:
    """Take a state on a boundary into its new zone, with its rates in row 0 of `slopes`.

    Returns the longest step that suits there: a zone of part throttle may be very thin.
    """
    state, before, after, guard, delays = y[:SIZE], slopes[1], slopes[2], parameters[EDGES:], parameters[VALUES:]
    rates(system, state, parameters, nodes, before)
    was_dark = parameters[DARK]
    enter(system, y, parameters)
    of_light, unjumped = parameters[DARK] != was_dark, points[1]
    if of_light:
        _sunlight_slopes(state, parameters, guard)
        copy(state, unjumped)
        _jump(state, parameters, np.sign(step))
    else:
        _primer_slopes(state, parameters, guard)
        per_length = 0.5 / np.sqrt(_primer_squared(state, parameters))
        for i in range(SIZE):
            guard[i] *= per_length
        guard[THRESHOLD] = -_wobble(state, parameters)
        guard[LONGITUDE] -= y[THRESHOLD] * parameters[WOBBLE_SLOPE]
    rates(system, state, parameters, nodes, after)
    speed = _along(guard, before, np.int64(1))
    for lane in range(LANES if y.size > SIZE and (of_light or not parameters[SMOOTHING]) else 0):
        field, nudged, size = y[SIZE + lane :], points[0], 1e-100
        delays[lane] = -_along(guard, field, np.int64(LANES)) / speed
        for i in range(SIZE):
            field[LANES * i] += before[i] * delays[lane]
            size = max(size, abs(field[LANES * i]))
        if of_light:
            for i in range(SIZE):
                nudged[i] = unjumped[i] + _NUDGE / size * field[LANES * i]
            _jump(nudged[:SIZE], parameters, np.sign(step))
            for i in range(6, 12):
                field[LANES * i] = (nudged[i] - y[i]) * size / _NUDGE
        for i in range(SIZE):
            field[LANES * i] -= after[i] * delays[lane]
    rates(system, y, parameters, nodes, slopes[0])
    return 3 * parameters[SMOOTHING] * y[THRESHOLD] / abs(speed) if parameters[PART] and not of_light else np.inf
