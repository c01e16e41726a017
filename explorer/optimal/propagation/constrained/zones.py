"""Where the Sun and the floor are at a time, and which of the Hamiltonian's formulas holds at a place."""

import numpy as np

from explorer.optimal.model.constrained.layout import (
    DARK,
    DUSK,
    FULL,
    MOVING,
    MOVING_AT,
    PART,
    RATES_AT,
    SMOOTHING,
    TABLES,
)
from explorer.optimal.model.layout import HOMOTOPY
from explorer.optimal.propagation.compiler import inner
from explorer.orbits.kepler import Array

_MOVING = len(MOVING)


@inner
def set_time(parameters: Array, time: float) -> None:
    """Each table is a uniform cubic B-spline whose second coefficient is at t = 0. Past its end a value is NaN."""
    at = TABLES
    for row in range(_MOVING):
        count, spacing = int(parameters[at]), parameters[at + 1]
        value = rate = 0.0
        if count and not -1 < time / spacing < count - 3:
            value = np.nan
        elif count:
            span = max(0, int(time / spacing))
            x, first = time / spacing - span, at + 2 + span
            a, b, c, d = parameters[first], parameters[first + 1], parameters[first + 2], parameters[first + 3]
            slope, bend, twist = (c - a) / 2, (a + c) / 2 - b, (d - a) / 6 + (b - c) / 2
            value = (a + 4 * b + c) / 6 + x * (slope + x * (bend + x * twist))
            rate = (slope + x * (2 * bend + 3 * x * twist)) / spacing
        parameters[MOVING_AT + row], parameters[RATES_AT + row] = value, rate
        at += 2 + count


@inner
def set_throttle(parameters: Array, length: float, threshold: float) -> None:
    margin = parameters[SMOOTHING] * threshold
    full = length > threshold + margin or not parameters[HOMOTOPY]
    parameters[FULL], parameters[PART] = full, not full and length > threshold - margin


@inner
def set_light(parameters: Array, sunlight: float, twilight: float) -> None:
    parameters[DARK], parameters[DUSK] = sunlight < -twilight, -twilight <= sunlight < twilight
