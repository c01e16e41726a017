"""Root finding for theories whose end conditions ripple with the phase at arrival."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from explorer.orbits.kepler import Array


class Stuck(ArithmeticError):
    """The iteration found no root."""


class Broyden:
    """Damped Newton that updates its Jacobian and keeps it from one solve to the next, to save evaluations."""

    def __init__(self, guess: Array, scale: Array, tolerance: float, nudge: float = 1e-7) -> None:
        """`nudge` is the finite-difference step, in units of `scale`; it must stand above the residual's noise."""
        self.root, self._scale, self._tolerance, self._nudge = guess, scale, tolerance, nudge
        self._jacobian: Array | None = None

    def solve(self, residual: Callable[[Array], Array], most_steps: int = 40) -> Array:
        x, miss, fresh = self.root, residual(self.root), False
        for _ in range(most_steps):
            if not np.isfinite(miss).all():
                break
            if np.abs(miss).max() < self._tolerance:
                self.root = x
                return x
            if self._jacobian is None:
                columns = [(residual(x + self._nudge * step) - miss) / self._nudge for step in np.diag(self._scale)]
                self._jacobian, fresh = np.array(columns).T, True
            if not np.isfinite(self._jacobian).all():
                break
            step = -np.linalg.lstsq(self._jacobian, miss, rcond=1e-12)[0]
            for _ in range(6 if fresh else 1):
                trial = residual(x + step * self._scale)
                if np.linalg.norm(trial) < np.linalg.norm(miss):
                    self._jacobian += np.outer(trial - miss - self._jacobian @ step, step) / (step @ step)
                    x, miss, fresh = x + step * self._scale, trial, False
                    break
                step = step / 2
            else:
                if fresh:
                    break
                self._jacobian = None
        self._jacobian = None
        raise Stuck


def walk_to_root(slope: Callable[[float], float], start: float, tolerance: float) -> float:
    """Walk against the sign of `slope` to where it rises through zero. `slope` may raise `Stuck` on a long step."""
    known: dict[float, float] = {}

    def remembered(phase: float) -> float:
        if phase not in known:
            known[phase] = slope(phase)
        return known[phase]

    here, step = start, -0.4 * np.sign(remembered(start))
    for _ in range(80):
        try:
            crossed = remembered(here + step) * known[here] <= 0
        except Stuck:
            step /= 2
            if abs(step) < 0.02:
                break
            continue
        if crossed:
            return float(brentq(remembered, here, here + step, xtol=tolerance)) if step else here
        here += step
    raise Stuck
