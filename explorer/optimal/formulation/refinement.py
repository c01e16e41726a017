"""Refinement of a rough minimum to full accuracy, by Newton's method with the rough trajectory's Jacobi fields.

The boundary conditions must be met to the tolerance. The free end quantities are improved only while that is easy,
since the gradient's last digits are noise where the cost is nearly flat.
"""

import math
from dataclasses import dataclass, replace

from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import Minimum, centres_step
from explorer.optimal.formulation.single_shooting import Shooting
from explorer.optimal.numerics.newton import Damping, Newton
from explorer.orbits.kepler import Array

_MOST_SHOTS, _IMPROVEMENTS = 10, 3  # at full accuracy, and how many of them may move the proximal centres
_ROUNDING = 20.0  # times the tolerance: on a long transfer, an error this small that no longer falls is rounding
# Shares of a descent's longest step: one that takes several shots to correct on a long transfer, and the most allowed.
_COSTLY_STEP, _LONGEST_STEP = 1e-4, 0.1


@dataclass(frozen=True)
class _Iterate:
    """The next shot to take, and the best answer so far. No other shot is kept, as a long one's record is large."""

    rough: Minimum
    gain: float
    patient: bool
    system: Shooting
    variables: Array
    shots: int = 0
    error: float = math.inf  # of the last shot, or infinite if the centres have since moved far
    best: Minimum | None = None
    least_error: float = math.inf
    converged: bool = False
    greatest_damping: float = 1.0

    def moved(self, damping: float) -> "_Iterate | None":
        """Take the shot, and prepare the next by a whole Newton step. Return None if the iteration diverges."""
        system, tolerance = self.system, self.system.tolerance
        if (shot := system.shoot(self.variables)) is None:
            return None
        error, step = (
            math.hypot(*system.residual(shot)[system.rows <= v.PHASE]),
            centres_step(system, shot, only_convex=True),
        )
        improves, slow = self.rough.settled and self.shots < _IMPROVEMENTS and not self.patient, error > self.error / 4
        found = Minimum(system.but(borrowed=None), shot, system.cost(shot, step.correction), self.rough.settled)
        after = replace(
            self, variables=shot.variables + step.correction, shots=self.shots + 1, error=max(error, tolerance)
        )
        rounding = error < _ROUNDING * tolerance
        if self.patient and rounding and tolerance <= error < self.least_error:
            after = replace(after, best=found, least_error=error)
        elif error < tolerance or (rounding and slow and self.shots >= _IMPROVEMENTS and not self.best):
            stationary = step.gain + system.disturbance(shot, step.correction) ** 2 <= self.gain
            after = replace(after, best=found, converged=stationary or not improves)
        elif slow and system.borrowed and not self.patient:
            after = replace(after, system=found.system)
        elif not error < 1e3 * self.error:
            return None
        needless = self.rough.shot.propagation.trail and step.gain <= self.gain and step.relative_length > _COSTLY_STEP
        if needless or not (improves and step.relative_length < _LONGEST_STEP):
            return after
        return replace(
            after,
            system=after.system.but(centres=system.centres + step.centres),
            variables=after.variables + step.move,
            error=math.inf if step.gain > self.gain else after.error,
        )


def refine(system: Shooting, rough: Minimum, gain: float, patient: bool = False) -> Minimum | None:
    """Solve for a rough minimum in a more accurate system, until less than `gain` of the cost is left to gain.

    Where rounding bars the tolerance, the first shot near it is taken or, if `patient`, the best of twice as many.
    """
    scaled, shot = rough.system, rough.shot
    system = system.but(
        length=scaled.length,
        proximal_weights=scaled.proximal_weights,
        centres=scaled.centres,
        weights=scaled.weights,
        borrowed=shot.propagation.trajectory,
    )
    start = _Iterate(rough, gain, patient, system, shot.variables + scaled.moves(shot, -scaled.residual(shot)))
    damping = Damping(most_rejections=1, most_steps=_MOST_SHOTS * (1 + patient))
    best = Newton(start, lambda each: each.converged, lambda _, trial, __: trial, damping).solve().value.best
    if best is None:
        system.setting.budget.failure = "the end conditions could not be met to the full accuracy"
    return best
