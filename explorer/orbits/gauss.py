"""Gauss's equations, transposed: the primer vector that a set of costates asks for."""

import numpy as np

from explorer.orbits.kepler import Array, Real


def primer(a: Real, ex: Real, ey: Real, longitude: Real, p_a: Real, p_ex: Real, p_ey: Real, p_tilt: Real) -> Array:
    """(R, S, W). `p_tilt` belongs to a turn of the plane about the frame's first axis."""
    cos, sin = np.cos(longitude), np.sin(longitude)
    root = np.sqrt(1 - ex * ex - ey * ey)
    w = 1 + ex * cos + ey * sin
    lever = root * np.sqrt(a) / w
    size = 2 * a * np.sqrt(a) * p_a / root
    radial = size * (ex * sin - ey * cos) + lever * w * (p_ex * sin - p_ey * cos)
    along = size * w + lever * (p_ex * (ex + (1 + w) * cos) + p_ey * (ey + (1 + w) * sin))
    return np.array([radial, along, lever * cos * p_tilt])
