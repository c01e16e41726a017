"""The end of a rendezvous: a place that may move, with a chosen count of whole turns."""

from typing import NamedTuple

import numpy as np

from explorer.optimal.model import layout
from explorer.optimal.propagation.dynamics import Dynamics, departure
from explorer.orbits.kepler import TURN, Array

_ROOM = 1.5  # times the latest time asked for, to which a coast is carried on


class Motion:
    """Of the target, in (ℓ, h, k, p, q, L). It coasts under `dynamics` or, without them, stays where it is."""

    def __init__(self, start: Array, dynamics: Dynamics | None) -> None:
        self.start, self._dynamics = start, dynamics
        self._propagated: tuple[float, Array] = (-1.0, np.empty(0))
        self._last = (np.nan, (start, 0 * start))

    def along(self, times: Array) -> tuple[Array, Array]:
        """The coordinates and their rates, each of shape (6, n)."""
        if self._dynamics is None:
            return np.outer(self.start, np.ones(times.size)), np.zeros((6, times.size))
        if (latest := float(times.max())) > self._propagated[0]:
            record, _, arrived = self._dynamics.record(departure(self.start, np.zeros(6), 1.0), _ROOM * latest)
            if not arrived:
                raise ArithmeticError("the target's coast could not be flown")
            self._propagated = _ROOM * latest, record
        states, rates = self._dynamics.replay(self._propagated[1], times)
        return states[layout.COORDINATES], rates[layout.COORDINATES]

    def at(self, time: float) -> tuple[Array, Array]:
        asked, answer = self._last
        if time != asked:
            states, rates = self.along(np.array([time]))
            self._last = time, (answer := (states[:, 0], rates[:, 0]))
        return answer


class Meeting(NamedTuple):
    motion: Motion
    revolutions: int  # whole turns that are added to the target's own longitude

    def longitude(self, time: float) -> float:
        return float(self.motion.at(time)[0][layout.LONGITUDE]) + TURN * self.revolutions
