"""Gauss's equations, transposed, which give the primer vector from the costates."""

import numpy as np

from explorer.orbits.kepler import Array, Real


def primer(a: Real, ex: Real, ey: Real, longitude: Real, p_a: Real, p_ex: Real, p_ey: Real, p_plane: Real) -> Array:
    """Return the primer vector as (R, S, W). `p_plane` is the costate of a rotation about the frame's first axis."""
    cos, sin = np.cos(longitude), np.sin(longitude)
    root = np.sqrt(1 - ex * ex - ey * ey)
    w = 1 + ex * cos + ey * sin
    lever = root * np.sqrt(a) / w
    from_a = 2 * a * np.sqrt(a) * p_a / root
    radial = from_a * (ex * sin - ey * cos) + lever * w * (p_ex * sin - p_ey * cos)
    along = from_a * w + lever * (p_ex * (ex + (1 + w) * cos) + p_ey * (ey + (1 + w) * sin))
    return np.array([radial, along, lever * cos * p_plane])
