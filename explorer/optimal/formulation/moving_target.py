"""The target of a rendezvous: a point that may move, reached after a chosen count of revolutions."""

from typing import NamedTuple

import numpy as np

from explorer.optimal.model import layout
from explorer.optimal.propagation.dynamics import Dynamics, departure
from explorer.orbits.kepler import TURN, Array

_HORIZON_FACTOR = 1.5  # the target's coast is propagated to this multiple of the latest time asked for


class Motion:
    """The target's motion in (ℓ, h, k, p, q, L). It coasts under `dynamics` or, without them, stays where it is."""

    def __init__(self, start: Array, dynamics: Dynamics | None) -> None:
        self.start, self._dynamics = start, dynamics
        self._propagated: tuple[float, Array] = (-1.0, np.empty(0))
        self._last = (np.nan, (start, 0 * start))

    def along(self, times: Array) -> tuple[Array, Array]:
        """Return the coordinates and their rates at n times, each of shape (6, n)."""
        if self._dynamics is None:
            return np.outer(self.start, np.ones(times.size)), np.zeros((6, times.size))
        if (latest := float(times.max())) > self._propagated[0]:
            record, _, arrived = self._dynamics.record(
                departure(self.start, np.zeros(6), 1.0), _HORIZON_FACTOR * latest
            )
            if not arrived:
                raise ArithmeticError("the target's coast could not be propagated")
            self._propagated = _HORIZON_FACTOR * latest, record
        states, rates = self._dynamics.replay(self._propagated[1], times)
        return states[layout.COORDINATES], rates[layout.COORDINATES]

    def at(self, time: float) -> tuple[Array, Array]:
        """Return the coordinates and their rates at one time."""
        asked, answer = self._last
        if time != asked:
            states, rates = self.along(np.array([time]))
            self._last = time, (answer := (states[:, 0], rates[:, 0]))
        return answer


class Meeting(NamedTuple):
    """The arrival condition of a rendezvous."""

    motion: Motion
    revolutions: int  # whole revolutions that are added to the target's own longitude

    def longitude(self, time: float) -> float:
        """Return the true longitude at which to arrive at this time."""
        return float(self.motion.at(time)[0][layout.LONGITUDE]) + TURN * self.revolutions
