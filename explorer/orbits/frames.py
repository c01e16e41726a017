"""Orbital frames.

A frame is an array `axes[k, c, ...]`: component c of axis k. Axes 0 and 1 span the orbit's plane, and axis 2 is
along its angular momentum.
"""

import math

import numpy as np

from explorer.orbits.kepler import Array, Real


def perifocal_axes(i: Real, raan: Real, argp: Real) -> Array:
    """Return the frame whose first axis points at periapsis."""
    if not all(isinstance(angle, float) for angle in (i, raan, argp)):
        i, raan, argp = np.broadcast_arrays(i, raan, argp)
    ci, si, co, so = np.cos(i), np.sin(i), np.cos(raan), np.sin(raan)
    node = np.array([[co, so, 0 * co], [-so * ci, co * ci, si], [so * si, -co * si, ci]])
    return turned_in_plane(node, argp)


def equinoctial_axes(p: Real, q: Real) -> Array:
    """Return the frame from which equinoctial longitudes count; (p, q) = tan(i/2)(sin Ω, cos Ω)."""
    return np.array(
        [
            [1 - p * p + q * q, 2 * p * q, -2 * p],
            [2 * p * q, 1 + p * p - q * q, 2 * q],
            [2 * p, -2 * q, 1 - p * p - q * q],
        ]
    ) / (1 + p * p + q * q)


def turned_in_plane(axes: Array, angle: Real) -> Array:
    """Rotate frames about their own normals, each by its own angle."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([cos * axes[0] + sin * axes[1], cos * axes[1] - sin * axes[0], axes[2]])


def tilted(axes: Array, angles: Array) -> Array:
    """Rotate one frame about its first axis by each of the angles. The result has shape (3, 3, n)."""
    first, second, normal = axes[:, :, np.newaxis]
    cos, sin = np.cos(angles), np.sin(angles)
    return np.array([first * np.ones_like(cos), cos * second + sin * normal, cos * normal - sin * second])


def angle_between(first: Array, second: Array) -> float:
    """Return the angle between two unit vectors, accurately near 0 and near π too."""
    return 2 * math.atan2(math.dist(first, second), math.dist(first, -second))


def half_turned(axes: Array) -> Array:
    """Rotate frames 180° about the x axis. This leaves J2 as it is, and makes retrograde orbits prograde."""
    turned = np.array(axes)
    turned[:, 1:] *= -1
    return turned


def mutual_node(axes: Array, other_normal: Array) -> float:
    """Return the angle in a frame's plane of the other plane's ascending node on it; 0 if the planes coincide."""
    x, y, _ = axes @ other_normal
    return float(np.arctan2(x, -y)) if np.hypot(x, y) > 1e-14 else 0.0
