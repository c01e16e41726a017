"""The averaged rates of a restricted flight.

The orbit is cut wherever the throttle or the light changes zone, and at the primer's kinks, and Gauss's rule is used
on each arc. H and its slopes are continuous at the cuts, so their motion adds no terms.
"""

import numpy as np

from explorer.optimal.model.constrained import generated
from explorer.optimal.model.constrained.layout import (
    ANGLES,
    DARK,
    DIMMING,
    EDGES,
    FULL,
    PART,
    ROOM,
    SMOOTHING,
    TWILIGHT,
    VALUES,
)
from explorer.optimal.model.layout import ARC_LENGTH, ARC_START, HOMOTOPY, LANES, SIZE, THRESHOLD
from explorer.optimal.propagation.compiler import inner
from explorer.optimal.propagation.constrained.zones import set_light, set_throttle
from explorer.optimal.propagation.kinks import kinks, move_kinks
from explorer.orbits.kepler import TURN, Array

_node_rates, _node_variations = inner(generated.averaged_rates), inner(generated.averaged_variations)
_drift_rates, _drift_variations = inner(generated.drift_rates), inner(generated.drift_variations)
_primer_squared, _sunlight = inner(generated.mean_primer_squared), inner(generated.mean_sunlight)

_SAMPLES = 20  # round the orbit; the primer has at most three humps
_STEP = TURN / _SAMPLES
_COSINES, _SINES = np.cos(np.arange(_SAMPLES) * _STEP), np.sin(np.arange(_SAMPLES) * _STEP)
_NARROW = 0.25  # radians; such an arc needs only the few nodes below
_FEW_NODES, _FEW_WEIGHTS = np.polynomial.legendre.leggauss(5)


@inner
def _guard(of_light: bool, y: Array, parameters: Array, angle: float) -> float:
    cos, sin = np.cos(angle), np.sin(angle)
    return _sunlight(y, parameters, cos, sin) if of_light else _primer_squared(y, parameters, cos, sin)


@inner
def _sample(of_light: bool, y: Array, parameters: Array, low: float, high: float) -> None:
    """A sample near a crest or a trough that may just pass a level is moved onto it, so that no short arc is missed."""
    angles, values = parameters[ANGLES:], parameters[VALUES:]
    for i in range(_SAMPLES):
        cos, sin, angles[i] = _COSINES[i], _SINES[i], i * _STEP
        values[i] = _sunlight(y, parameters, cos, sin) if of_light else _primer_squared(y, parameters, cos, sin)
    before, first = values[_SAMPLES - 1], values[0]
    for i in range(_SAMPLES):
        here, after = values[i], values[i + 1] if i + 1 < _SAMPLES else first
        bend, left, right, before = before + after - 2 * here, before, after, here
        near = 0 <= (here - low) / bend < 0.5 or 0 <= (here - high) / bend < 0.5
        if near and (left - here) * (right - here) >= 0:
            angle, reach = angles[i], _STEP
            for turn in range(3):
                if turn:
                    left, right = (
                        _guard(of_light, y, parameters, angle - reach),
                        _guard(of_light, y, parameters, angle + reach),
                    )
                shift = (left - right) / (2 * (left + right - 2 * here))
                angle += reach * (shift if abs(shift) < 1.5 else 0.0)
                here, reach = _guard(of_light, y, parameters, angle), reach / 10
            angles[i], values[i] = angle, here
    angles[_SAMPLES], values[_SAMPLES] = angles[0] + TURN, values[0]


@inner
def _root(of_light: bool, y: Array, parameters: Array, level: float, sample: int, tolerance: float) -> float:
    """After a sample, by the false position of Anderson and Björck."""
    far, near = parameters[ANGLES + sample], parameters[ANGLES + sample + 1]
    at_far, at_near = parameters[VALUES + sample] - level, parameters[VALUES + sample + 1] - level
    for _ in range(30):
        angle = near - at_near * (near - far) / (at_near - at_far)
        if not abs(at_near) > tolerance:
            break
        value = _guard(of_light, y, parameters, angle) - level
        if value * at_near < 0:
            far, at_far = near, at_near
        else:
            at_far *= 1 - value / at_near if value / at_near < 1 else 0.5
        near, at_near = angle, value
    return angle


@inner
def _cut(of_light: bool, y: Array, parameters: Array, low: float, high: float, count: int) -> int:
    """Add the places where a guard passes either level to the `count` edges, in order. Returns their new number."""
    edges, values = parameters[EDGES:], parameters[VALUES:]
    _sample(of_light, y, parameters, low, high)
    for level in (low, high):
        for i in range(_SAMPLES):
            if (values[i] > level) != (values[i + 1] > level) and count < ROOM:
                root = _root(of_light, y, parameters, level, i, 1e-5 * (high - low))
                root, place = edges[0] + (root - edges[0]) % TURN, count
                while place and edges[place - 1] > root:
                    edges[place], place = edges[place - 1], place - 1
                edges[place], count = root, count + 1
    return count


@inner
def average(y: Array, parameters: Array, nodes: Array, out: Array) -> None:
    (start, span), edges, count = kinks(y), parameters[EDGES:], 3
    threshold, smoothing, with_eclipses = y[THRESHOLD], parameters[SMOOTHING], parameters[DIMMING] > 0
    twilight = parameters[TWILIGHT]
    edges[0], edges[1], edges[2] = start, start + span, start + TURN
    coasts = parameters[HOMOTOPY] > 0 and threshold > 0
    if coasts:
        low, high = (threshold * (1 - smoothing)) ** 2, (threshold * (1 + smoothing)) ** 2
        count = _cut(np.bool_(False), y, parameters, low, high, np.int64(count))
    if with_eclipses:
        count = _cut(np.bool_(True), y, parameters, -twilight, twilight, np.int64(count))
    kink_moves = parameters[ANGLES:]  # the samples are done with
    if y.size == SIZE:
        _drift_rates(y, parameters, out)
    else:
        _drift_variations(y, parameters, out)
        move_kinks(y, start, span, parameters)
        for lane in range(LANES):
            kink_moves[lane] = parameters[ARC_START + lane]
            kink_moves[LANES + lane] = parameters[ARC_START + lane] + parameters[ARC_LENGTH + lane]
    for arc in range(count - 1):
        first, last = edges[arc], edges[arc + 1]
        width, middle = last - first, complex(np.cos((first + last) / 2), np.sin((first + last) / 2))
        set_throttle(parameters, np.sqrt(_primer_squared(y, parameters, middle.real, middle.imag)), threshold)
        set_light(parameters, _sunlight(y, parameters, middle.real, middle.imag) if with_eclipses else np.inf, twilight)
        if not (width > 0 and parameters[FULL] + parameters[PART]) or parameters[DARK] * parameters[DIMMING] == 1:
            continue
        for lane in range(LANES if y.size > SIZE else 0):
            moved = kink_moves[lane] * (arc == 0) + kink_moves[LANES + lane] * (first == start + span)
            moved_end = kink_moves[lane] * (arc == count - 2) + kink_moves[LANES + lane] * (last == start + span)
            parameters[ARC_START + lane], parameters[ARC_LENGTH + lane] = moved, moved_end - moved
        narrow, turn = width < _NARROW, 0j
        many = _FEW_NODES.size if narrow else nodes.shape[1]
        for index in range(many):  # from both ends inwards, since a node and its mirror share one sine
            node = index // 2 if index % 2 == 0 else many - 1 - index // 2
            place = (1 + _FEW_NODES[node]) / 2 if narrow else nodes[0, node]
            share = width * (_FEW_WEIGHTS[node] / 2 if narrow else nodes[1, node]) / TURN
            offset = width * (place - 0.5)
            turn = complex(np.cos(offset), np.sin(offset)) if index % 2 == 0 else turn.conjugate()
            at = middle * turn
            if y.size == SIZE:
                _node_rates(y, parameters, at.real, at.imag, share, out)
            else:
                _node_variations(y, parameters, at.real, at.imag, share, place, 1 / width, out)
