"""The primer locus of a near-circular orbit: da Silva Fernandes and Sessin (1989), eqs. 26–28."""

import math
from typing import Any

import numpy as np


def describe(p_a: float, p_eccentricity: complex, p_plane: complex, unit: float) -> dict[str, Any]:
    """Return the locus's shape, centre on the S axis, semi-axes and angle to the R–S plane, scaled by `unit`."""
    with_cos = [-p_eccentricity.imag, 2 * p_eccentricity.real, p_plane.real / 2]
    with_sin = [p_eccentricity.real, 2 * p_eccentricity.imag, p_plane.imag / 2]
    directions, (major, minor), _ = np.linalg.svd(np.array([with_cos, with_sin]).T)
    negligible = 1e-6 * max(abs(2 * p_a), major)
    shape = "point" if major <= negligible else "segment" if minor <= negligible else "ellipse"
    level = {"point": 1.0, "segment": math.hypot(*directions[:2, 0]), "ellipse": abs(directions[2, 2])}[shape]
    return {
        "shape": shape,
        "centre": float(2 * p_a * unit),
        "semi_major": float(major * unit),
        "semi_minor": float(minor * unit),
        "tilt": math.degrees(math.acos(min(level, 1.0))),
    }
