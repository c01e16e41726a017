"""Root finding for theories whose end conditions oscillate with the phase at arrival."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from explorer.orbits.kepler import Array


class NoRoot(ArithmeticError):
    """The iteration found no root."""


class Broyden:
    """Broyden's damped quasi-Newton method. It keeps its Jacobian from one solve to the next, to save evaluations."""

    def __init__(self, guess: Array, scale: Array, tolerance: float, difference_step: float = 1e-7) -> None:
        """Start from a guess. `difference_step` is in units of `scale`, and must be above the residual's noise."""
        self.root, self._scale, self._tolerance, self._difference_step = guess, scale, tolerance, difference_step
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
                columns = [
                    (residual(x + self._difference_step * step) - miss) / self._difference_step
                    for step in np.diag(self._scale)
                ]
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
        raise NoRoot


def walk_to_root(derivative: Callable[[float], float], start: float, tolerance: float) -> float:
    """Descend along `derivative` to where it rises through zero. It may raise `NoRoot` on a long step."""
    known: dict[float, float] = {}

    def remembered(phase: float) -> float:
        if phase not in known:
            known[phase] = derivative(phase)
        return known[phase]

    here, step = start, -0.4 * np.sign(remembered(start))
    for _ in range(80):
        try:
            crossed = remembered(here + step) * known[here] <= 0
        except NoRoot:
            step /= 2
            if abs(step) < 0.02:
                break
            continue
        if crossed:
            return float(brentq(remembered, here, here + step, xtol=tolerance)) if step else here
        here += step
    raise NoRoot
