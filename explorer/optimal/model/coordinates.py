"""Transformations of the coordinates and costates. The scalar formulas serve both NumPy and the compiled kernels."""

import numpy as np

from explorer.orbits.kepler import Array, Real


def with_semilatus(a: Real, h: Real, k: Real, p_a: Real, p_h: Real, p_k: Real) -> tuple[Real, Real, Real, Real]:
    """Return the semi-latus rectum ℓ = a(1 − h² − k²), and the costates of ℓ, h and k."""
    ratio = 1 - h * h - k * k  # ℓ/a
    return a * ratio, p_a / ratio, p_h + 2 * a * h * p_a / ratio, p_k + 2 * a * k * p_a / ratio


def to_semilatus(states: Array) -> Array:
    """Return the states with ℓ in place of a, and costates to match. The first axis runs over a state's entries."""
    changed = np.array(states)
    changed[[0, 6, 7, 8]] = with_semilatus(*states[:3], *states[6:9])
    return changed


def to_semi_major_axis(states: Array) -> Array:
    """Return the states with a in place of ℓ, inverting `to_semilatus`. On a hyperbola a is negative."""
    (semilatus, h, k), (p_semilatus, p_h, p_k) = states[:3], states[6:9]
    ratio = 1 - k**2 - h**2  # ℓ/a
    ratio = np.where(ratio == 0, 1e-17, ratio)  # a parabola, to rounding
    a, changed = semilatus / ratio, np.array(states)
    changed[[0, 6, 7, 8]] = a, p_semilatus * ratio, p_h - 2 * a * h * p_semilatus, p_k - 2 * a * k * p_semilatus
    return changed


def mean_longitude_derivatives(h: Real, k: Real, longitude: Real) -> tuple[Real, Real, Real]:
    """Return the derivatives of the mean longitude with respect to h, k and the true longitude.

    They transform the costate of the mean longitude into contributions to the costates of those three.
    """
    cos, sin, minor = np.cos(longitude), np.sin(longitude), np.sqrt(1 - h * h - k * k)
    w, beta = 1 + h * sin + k * cos, 1 / (1 + minor)
    factor = minor / (w * w)
    return k * beta + factor * (k + (1 + w) * cos), -h * beta - factor * (h + (1 + w) * sin), factor * minor * minor


def to_true_costates(states: Array, longitude: Real) -> Array:
    """Transform states and their costates from the mean longitude to the true longitude, whose value is given."""
    by_h, by_k, by_longitude = mean_longitude_derivatives(states[1], states[2], longitude)
    changed = np.array(states)
    changed[5], changed[11] = longitude, states[11] * by_longitude
    changed[7] += states[11] * by_h
    changed[8] += states[11] * by_k
    return changed


def kinks(y: Array) -> tuple[float, float]:
    """Locate the two eccentric longitudes at which the primer's magnitude may have a kink.

    They minimise R² + W², the primer's radial and normal components. Returns the first, and the arc from it to the
    second, in radians.
    """
    a, h, k, p, q, p_a, p_h, p_k = y[0], y[1], y[2], y[3], y[4], y[6], y[7], y[8]
    axis_term, p_rotation, plane_term = 2 * a * p_a / (1 - h * h - k * k), k * p_h - h * p_k, (1 + p * p + q * q) / 2
    radial = complex(axis_term * k + p_k, axis_term * h + p_h)  # these point at the zeros of R and of W
    normal = complex(plane_term * y[9] + q * p_rotation, p * p_rotation - plane_term * y[10])
    doubled = radial * radial + normal * normal + (1e-12 * p_a * p_a + 1e-100)
    longitude = np.arctan2(doubled.imag, doubled.real) / 2
    across, along = k * np.sin(longitude) - h * np.cos(longitude), k * np.cos(longitude) + h * np.sin(longitude)
    base = 1 + np.sqrt(1 - h * h - k * k)
    offset, opposite_offset = np.arctan2(across, base + along), np.arctan2(-across, base - along)
    return longitude - 2 * offset, np.pi + 2 * (offset - opposite_offset)


def half_turn(states: Array) -> Array:
    """Express coordinates and costates in axes rotated 180° about x. The map is canonical and its own inverse."""
    a, h, k, p, q, longitude, p_a, p_h, p_k, p_p, p_q, p_longitude = states[:12]
    plane = q + 1j * p
    plane = np.where(np.abs(plane) < 1e-12, 1e-12, plane)
    rotation = np.conj(plane) / plane  # subtracts twice the RAAN from every longitude
    vector, p_vector = (k + 1j * h) * rotation, (p_k + 1j * p_h) * rotation
    p_rotation = p_longitude + k * p_h - h * p_k
    new_plane = -1 / plane
    p_new_plane = (p_q + 1j * p_p + 2j * p_rotation / np.conj(plane)) * np.conj(plane) ** 2
    elements = [a, vector.imag, vector.real, new_plane.imag, new_plane.real, longitude + np.angle(rotation)]
    return np.array([*elements, p_a, p_vector.imag, p_vector.real, p_new_plane.imag, p_new_plane.real, p_longitude])


def add_with_rotation(states: Array, changes: Array) -> Array:
    """Add changes to states, one per row, applying those of the periapsis and the node as rotations.

    The result is the plain sum to first order, and any costates rotate with their elements. A step along the tangent
    would make an eccentric orbit more eccentric still, and J2 would then precess it far faster.
    """
    moved = states + changes

    def pair(array: Array, row: int) -> Array:
        return array[:, row + 1] + 1j * array[:, row]

    for row in (1, 3):
        vector, change = pair(states, row), pair(changes, row)
        angle = np.divide(change, vector, np.zeros_like(vector), where=np.abs(change) + 1e-12 < np.abs(vector)).imag
        for at in range(row, min(states.shape[1], 12), 6):
            rotated = (pair(moved, at) - 1j * angle * pair(states, at)) * np.exp(1j * angle)
            moved[:, at], moved[:, at + 1] = rotated.imag, rotated.real
    return moved
