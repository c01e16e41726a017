"""The two-impulse transfer between circles, to set beside a spiral. The initial radius and speed are 1."""

import numpy as np

from explorer.orbits.kepler import Real


def delta_v(radius: Real, plane_change: float = 0.0) -> Real:
    """Return the ΔV of a Hohmann transfer that changes the plane in its burn at the higher orbit."""
    inner, outer = np.minimum(radius, 1.0), np.maximum(radius, 1.0)
    momentum = np.sqrt(2 * inner * outer / (inner + outer))
    return momentum / inner - inner**-0.5 + np.abs(outer**-0.5 - momentum / outer * np.exp(1j * plane_change))


def duration(radius: float) -> float:
    return float(np.pi * ((1 + radius) / 2) ** 1.5)
