"""Orbital frames.

A frame is an array `axes[k, c, ...]`: component c of axis k. Axes 0 and 1 span the orbit's plane, and axis 2 is
along its angular momentum.
"""

import math

import numpy as np

from explorer.orbits.kepler import Array, Real


def perifocal_axes(i: Real, raan: Real, argp: Real) -> Array:
    """The frame whose first axis points at periapsis."""
    if not all(isinstance(angle, float) for angle in (i, raan, argp)):
        i, raan, argp = np.broadcast_arrays(i, raan, argp)
    ci, si, co, so = np.cos(i), np.sin(i), np.cos(raan), np.sin(raan)
    node = np.array([[co, so, 0 * co], [-so * ci, co * ci, si], [so * si, -co * si, ci]])
    return turned_in_plane(node, argp)


def equinoctial_axes(p: Real, q: Real) -> Array:
    """The frame from which equinoctial longitudes count; (p, q) = tan(i/2)(sin Ω, cos Ω)."""
    return np.array(
        [
            [1 - p * p + q * q, 2 * p * q, -2 * p],
            [2 * p * q, 1 + p * p - q * q, 2 * q],
            [2 * p, -2 * q, 1 - p * p - q * q],
        ]
    ) / (1 + p * p + q * q)


def turned_in_plane(axes: Array, angle: Real) -> Array:
    """Frames turned about their own normals; one angle a frame."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([cos * axes[0] + sin * axes[1], cos * axes[1] - sin * axes[0], axes[2]])


def tilted(axes: Array, angles: Array) -> Array:
    """One frame turned about its first axis by each of the angles: shape (3, 3, n)."""
    first, second, normal = axes[:, :, np.newaxis]
    cos, sin = np.cos(angles), np.sin(angles)
    return np.array([first * np.ones_like(cos), cos * second + sin * normal, cos * normal - sin * second])


def angle_between(first: Array, second: Array) -> float:
    """Of unit vectors; accurate near 0 and near π."""
    return 2 * math.atan2(math.dist(first, second), math.dist(first, -second))


def half_turned(axes: Array) -> Array:
    """Frames turned 180° about the x axis. This leaves J2 as it is, and makes retrograde orbits prograde."""
    turned = np.array(axes)
    turned[:, 1:] *= -1
    return turned


def mutual_node(axes: Array, other_normal: Array) -> float:
    """Where in a frame's plane to hinge it, so that a positive turn leads to the other plane; 0 if they agree."""
    x, y, _ = axes @ other_normal
    return float(np.arctan2(x, -y)) if np.hypot(x, y) > 1e-14 else 0.0
