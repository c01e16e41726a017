"""Newton's equations in Cartesian coordinates: a check that shares nothing with the element equations."""

from collections.abc import Callable, Sequence
from math import sqrt
from typing import NamedTuple

import numpy as np

from explorer.orbits.kepler import Array


class Arrival(NamedTuple):
    position: Array
    velocity: Array
    consumption: float
    delta_v: float


def newton(state: Sequence[float], thrust: Sequence[float], oblateness: float) -> tuple[float, ...]:
    """Return the rates of the position, the velocity, J and ΔV."""
    x, y, z, vx, vy, vz = state[0], state[1], state[2], state[3], state[4], state[5]
    radial, along, normal = thrust
    r2 = x * x + y * y + z * z
    r = sqrt(r2)
    hx, hy, hz = y * vz - z * vy, z * vx - x * vz, x * vy - y * vx
    h = sqrt(hx * hx + hy * hy + hz * hz)
    j2_term = 1.5 * oblateness / (r2 * r2 * r)
    central = radial / r - 1 / (r2 * r) - j2_term * (1 - 5 * z * z / r2)
    s, w = along / (h * r), normal / h
    squared = radial * radial + along * along + normal * normal
    ax = central * x + s * (hy * z - hz * y) + w * hx
    ay = central * y + s * (hz * x - hx * z) + w * hy
    az = (central - 2 * j2_term) * z + s * (hx * y - hy * x) + w * hz
    return vx, vy, vz, ax, ay, az, squared / 2, sqrt(squared)


def propagate(
    position: Array,
    velocity: Array,
    thrust: Callable[[float], Sequence[float]],
    duration: float,
    oblateness: float = 0.0,
    tolerance: float = 1e-11,
) -> Arrival:
    """Propagate a state under the (R, S, W) acceleration `thrust(t)`. `oblateness` is J₂R²."""
    from scipy.integrate import solve_ivp  # slow to import, and only checks need it

    def rates(time: float, state: Array) -> tuple[float, ...]:
        return newton(state.tolist(), thrust(time), oblateness)

    start = np.concatenate([position, velocity, [0.0, 0.0]])
    result = solve_ivp(
        rates,
        (0.0, duration),
        start,
        method="DOP853",
        t_eval=[duration],
        rtol=tolerance,
        atol=tolerance * 1e-2,
    )
    if not result.success:
        raise ArithmeticError(result.message)
    end = result.y[:, -1]
    return Arrival(end[:3], end[3:6], float(end[6]), float(end[7]))


def coast(position: Array, velocity: Array, duration: float, oblateness: float = 0.0) -> tuple[Array, Array]:
    """Return the position and velocity after a coast, which may run backwards."""
    return propagate(position, velocity, lambda _: (0.0, 0.0, 0.0), duration, oblateness, tolerance=3e-14)[:2]
