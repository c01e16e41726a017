"""Changes of coordinates, with their costates. The scalar formulas serve NumPy and the compiled kernels alike."""

import numpy as np

from explorer.orbits.kepler import Array, Real


def with_semilatus(a: Real, h: Real, k: Real, p_a: Real, p_h: Real, p_k: Real) -> tuple[Real, Real, Real, Real]:
    """ℓ = a(1 − h² − k²), and the costates of ℓ, h and k."""
    squash = 1 - h * h - k * k
    return a * squash, p_a / squash, p_h + 2 * a * h * p_a / squash, p_k + 2 * a * k * p_a / squash


def to_semilatus(states: Array) -> Array:
    """States with ℓ in place of a. The state's entries come first."""
    changed = np.array(states)
    changed[[0, 6, 7, 8]] = with_semilatus(*states[:3], *states[6:9])
    return changed


def to_axis(states: Array) -> Array:
    """The inverse of `to_semilatus`. On a hyperbola a is negative."""
    (semilatus, h, k), (p_semilatus, p_h, p_k) = states[:3], states[6:9]
    squash = 1 - k**2 - h**2
    squash = np.where(squash == 0, 1e-17, squash)  # a parabola, to rounding
    a, changed = semilatus / squash, np.array(states)
    changed[[0, 6, 7, 8]] = a, p_semilatus * squash, p_h - 2 * a * h * p_semilatus, p_k - 2 * a * k * p_semilatus
    return changed


def mean_longitude_slopes(h: Real, k: Real, longitude: Real) -> tuple[Real, Real, Real]:
    """Of the mean longitude in h, k and the true longitude; they carry its costate over to those three."""
    cos, sin, minor = np.cos(longitude), np.sin(longitude), np.sqrt(1 - h * h - k * k)
    w, beta = 1 + h * sin + k * cos, 1 / (1 + minor)
    lever = minor / (w * w)
    return k * beta + lever * (k + (1 + w) * cos), -h * beta - lever * (h + (1 + w) * sin), lever * minor * minor


def to_true_costates(states: Array, longitude: Real) -> Array:
    """States in the mean longitude, as states in the true one, whose value is given."""
    by_h, by_k, by_longitude = mean_longitude_slopes(states[1], states[2], longitude)
    changed = np.array(states)
    changed[5], changed[11] = longitude, states[11] * by_longitude
    changed[7] += states[11] * by_h
    changed[8] += states[11] * by_k
    return changed


def kinks(y: Array) -> tuple[float, float]:
    """The two eccentric longitudes at which R² + W² of the primer is least, as the first and the arc to the second."""
    a, h, k, p, q, p_a, p_h, p_k = y[0], y[1], y[2], y[3], y[4], y[6], y[7], y[8]
    size, twist, tilt = 2 * a * p_a / (1 - h * h - k * k), k * p_h - h * p_k, (1 + p * p + q * q) / 2
    radial = complex(size * k + p_k, size * h + p_h)  # these point at the zeros of R and of W
    normal = complex(tilt * y[9] + q * twist, p * twist - tilt * y[10])
    doubled = radial * radial + normal * normal + (1e-12 * p_a * p_a + 1e-100)
    least = np.arctan2(doubled.imag, doubled.real) / 2
    across, along = k * np.sin(least) - h * np.cos(least), k * np.cos(least) + h * np.sin(least)
    base = 1 + np.sqrt(1 - h * h - k * k)
    lead, opposite_lead = np.arctan2(across, base + along), np.arctan2(-across, base - along)
    return least - 2 * lead, np.pi + 2 * (lead - opposite_lead)


def half_turn(states: Array) -> Array:
    """Coordinates and costates seen from axes turned 180° about x. The map is canonical and its own inverse."""
    a, h, k, p, q, longitude, p_a, p_h, p_k, p_p, p_q, p_longitude = states[:12]
    plane = q + 1j * p
    plane = np.where(np.abs(plane) < 1e-12, 1e-12, plane)
    back = np.conj(plane) / plane  # longitudes lose twice the node's
    vector, p_vector = (k + 1j * h) * back, (p_k + 1j * p_h) * back
    twist = p_longitude + k * p_h - h * p_k
    tilt = -1 / plane
    p_tilt = (p_q + 1j * p_p + 2j * twist / np.conj(plane)) * np.conj(plane) ** 2
    elements = [a, vector.imag, vector.real, tilt.imag, tilt.real, longitude + np.angle(back)]
    return np.array([*elements, p_a, p_vector.imag, p_vector.real, p_tilt.imag, p_tilt.real, p_longitude])


def moved_round(states: Array, changes: Array) -> Array:
    """Their sum to first order, one a row, but the periapsis and the node go round and take any costates with them.

    Along a tangent, a slender orbit would grow more slender still, and J2 would then turn it far faster.
    """
    moved = states + changes

    def pair(array: Array, row: int) -> Array:
        return array[:, row + 1] + 1j * array[:, row]

    for row in (1, 3):
        vector, change = pair(states, row), pair(changes, row)
        angle = np.divide(change, vector, np.zeros_like(vector), where=np.abs(change) + 1e-12 < np.abs(vector)).imag
        for at in range(row, min(states.shape[1], 12), 6):
            turned = (pair(moved, at) - 1j * angle * pair(states, at)) * np.exp(1j * angle)
            moved[:, at], moved[:, at + 1] = turned.imag, turned.real
    return moved
