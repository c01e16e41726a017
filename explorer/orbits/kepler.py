"""Kepler's equation and the three anomalies.

Anomalies are not reduced modulo 2π, so they count revolutions. The eccentricity may be negative (apsides swapped).
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Real: TypeAlias = Any  # a float or an array of floats, broadcast as NumPy does

TURN = 2 * np.pi


def wrap(angle: Real) -> Real:
    """Return the same angle in [−π, π]."""
    return angle - TURN * np.round(angle / TURN)


def eccentric_from_mean(mean: Real, e: Real) -> Real:
    reduced = wrap(mean)
    # Danby's start makes Halley's iteration converge for every |e| < 1.
    anomaly = reduced + 0.85 * e * np.sign(reduced)
    for _ in range(40):
        e_sin, derivative = e * np.sin(anomaly), 1 - e * np.cos(anomaly)
        residual = anomaly - e_sin - reduced
        step = residual / (derivative - 0.5 * residual * e_sin / derivative)
        anomaly = anomaly - step
        if not np.any(np.abs(step) > 1e-7):  # cubic convergence: what is left is below rounding
            break
    return anomaly + (mean - reduced)


def true_from_eccentric(eccentric: Real, e: Real) -> Real:
    beta = e / (1 + np.sqrt(1 - e * e))
    return eccentric + 2 * np.arctan2(beta * np.sin(eccentric), 1 - beta * np.cos(eccentric))


def eccentric_from_true(true: Real, e: Real) -> Real:
    return true_from_eccentric(true, -e)


def true_from_mean(mean: Real, e: Real) -> Real:
    return true_from_eccentric(eccentric_from_mean(mean, e), e)


def mean_from_true(true: Real, e: Real) -> Real:
    eccentric = eccentric_from_true(true, e)
    return eccentric - e * np.sin(eccentric)


def true_from_mean_longitude(mean_longitude: Real, ex: Real, ey: Real) -> Real:
    periapsis = np.arctan2(ey, ex)
    return periapsis + true_from_mean(mean_longitude - periapsis, np.hypot(ex, ey))


def mean_from_true_longitude(longitude: Real, ex: Real, ey: Real) -> Real:
    periapsis = np.arctan2(ey, ex)
    return periapsis + mean_from_true(longitude - periapsis, np.hypot(ex, ey))
