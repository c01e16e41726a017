"""The averaged trajectory under a thrust locus that is chosen by hand and held for the whole transfer.

Everything is canonical: μ = 1 and the initial a is 1. The longitude L is the angle swept round the body since
departure, which is at periapsis. It is measured in axes that follow the plane and never rotate within it (Hansen's
ideal frame), where Gauss's equations have no singularity at e = 0 or at any inclination.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from explorer.orbits.elements import Elements, State
from explorer.orbits.kepler import TURN, Array, Real, true_from_mean_longitude

# Equal steps in the eccentric longitude. Every integrand is smooth in it: 48 give seven digits at e = 0.93.
_NODES = np.exp(1j * np.linspace(0.0, TURN, 48, endpoint=False))


def thrust_at(locus: Array, longitude: Real) -> Array:
    """Return the thrust (R, S, W). A locus has a row for each, and the columns: constant, times cos L, times sin L."""
    return locus @ np.array([np.ones_like(longitude), np.cos(longitude), np.sin(longitude)])


class SteeredTrajectory(NamedTuple):
    duration: float  # until the end, or until it was stopped
    cost: float  # J
    stopped: str  # "", or "crashed" or "escaped" if it left the bounds
    path: Callable[[Array], Array]  # from times to the rows that `_rates` names

    def at(self, times: Array) -> State:
        a, ex, ey, mean_longitude, _, *axes = self.path(times)
        first, second = np.array(axes[:3]), np.array(axes[3:])
        frame = np.array([first, second, np.cross(first, second, axis=0)])
        return State(a, ex, ey, true_from_mean_longitude(mean_longitude, ex, ey), frame)


def _rates(state: Array, locus: Array) -> list[float]:
    """Return the averaged rates of a, the eccentricity vector, the mean longitude, J, and the first two axes."""
    # A trial step may go beyond the bounds at which the propagation stops, and must still be an ellipse.
    a, e = max(state[0], 1e-3), complex(state[1], state[2])
    e *= 0.99 / max(abs(e), 0.99)
    root = np.sqrt(1 - abs(e) ** 2)
    ahead = e.conjugate() * _NODES
    position = a * (_NODES - e - 1j * e * ahead.imag / (1 + root))
    radius = a * (1 - ahead.real)
    outward, momentum = position / radius, np.sqrt(a) * root
    w, climb = momentum**2 / radius, (e.conjugate() * outward).imag
    radial, along, normal = thrust = locus[:, :1] + locus[:, 1:2] * outward.real + locus[:, 2:] * outward.imag
    share = radius / (a * len(_NODES))  # of the period, spent at each node
    a_rate = 2 * a * a / momentum * (share @ (climb * radial + w * along))
    e_rate = momentum * (share @ (-1j * outward * radial + (outward + (outward + e) / w) * along))
    plane_rate = share @ (position * normal) / momentum  # the plane's angular velocity, along the first two axes
    (x1, y1, z1), (x2, y2, z2) = state[5:8], state[8:]
    pole = (y1 * z2 - z1 * y2, z1 * x2 - x1 * z2, x1 * y2 - y1 * x2)
    turning = [rate * part for rate in (-plane_rate.imag, plane_rate.real) for part in pole]
    return [a_rate, e_rate.real, e_rate.imag, a**-1.5, share @ (thrust**2).sum(axis=0) / 2, *turning]


def propagate_locus(
    locus: Array, initial: Elements, duration: float, lowest: float, highest: float
) -> SteeredTrajectory:
    """Propagate under a locus. Stop early if the periapsis or apoapsis radius passes `lowest` or `highest`."""
    from scipy.integrate import solve_ivp  # slow to import

    def crashed(_time: float, state: Array) -> float:
        return state[0] * (1 - np.hypot(state[1], state[2])) - lowest

    def escaped(_time: float, state: Array) -> float:
        return highest - state[0] * (1 + np.hypot(state[1], state[2]))

    crashed.terminal = escaped.terminal = True  # type: ignore[attr-defined]
    result = solve_ivp(
        lambda _time, state: _rates(state, locus),
        (0.0, duration),
        [initial.a, initial.e, 0.0, 0.0, 0.0, *initial.axes[:2].ravel()],
        events=(crashed, escaped),
        dense_output=True,
        first_step=duration / 16,
        rtol=1e-6,
        atol=1e-8,
    )
    stopped = "crashed" if len(result.t_events[0]) else "escaped" if len(result.t_events[1]) else ""
    return SteeredTrajectory(float(result.t[-1]), float(result.y[4, -1]), stopped, result.sol)
