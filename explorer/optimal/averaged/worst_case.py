"""The worst-case error of the averaged cost.

To first order the true cost differs from the averaged one by the short-period term of the Hamiltonian, S = I[H₁], at
departure less that at arrival, and less ∫H̄₂dt. The difference changes sign with the arrival phase, so its greatest
magnitude over that phase tells whether averaging can be trusted.
"""

import numpy as np

from explorer.optimal import diagnosis
from explorer.optimal.averaged import secular, short_period, strategies, tables
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.model import layout
from explorer.optimal.numerics.budget import Budget
from explorer.optimal.propagation.dynamics import Dynamics
from explorer.orbits.kepler import Array
from explorer.problem.canonical import Problem

# A factor on the thrust and J2. The terms are linear in both, and this keeps the osculating orbits elliptic.
_SCALE = 1e-4


def _generator(dynamics: Dynamics, state: Array, longitudes: Array, mean: bool) -> Array:
    """Return the generating function S at these mean longitudes, without J2's part if the end is in mean elements."""
    states = np.tile(state, (len(longitudes), 1))
    states[:, layout.LONGITUDE] = longitudes

    def work(thrust: float, oblateness: float) -> Array:
        """Return λ·δz with the thrust scaled by `thrust` and with this J2, divided by `_SCALE`."""
        states[:, layout.ACCELERATION] = state[layout.ACCELERATION] * thrust
        changes = short_period.osculating(dynamics.but(oblateness=oblateness), states) - states
        return changes[:, layout.ELEMENTS] @ state[layout.ELEMENT_COSTATES] / _SCALE

    engine = work(_SCALE, 0.0) / (1 + dynamics.limited)  # in the power-limited problem, H is half of λ·ż
    return engine if mean else engine + work(_SCALE**4, _SCALE * dynamics.parameters.oblateness)


def averaging_error(problem: Problem) -> float:
    """Return the greatest relative error of the averaged cost, over every arrival and any free departure."""
    setting = Setting.of(problem, Budget())
    problem.require_target()
    if setting.already_there(osculating=False):
        return 0.0
    with np.errstate(all="ignore"):
        if not (found := strategies.candidates(setting)):
            raise diagnosis.averaged_failure(problem, setting.budget.cause)
        system, shot = found[0].system, found[0].shot
        start, end = secular.start_of(setting, shot.variables), shot.propagation.end
        departures = tables.mean_longitudes(start) if problem.anomaly is None else start[[layout.LONGITUDE]]
        first = _generator(system.dynamics, start, departures, problem.initial_mean)
        last = _generator(system.dynamics, end, tables.mean_longitudes(end), problem.target_mean)
        second, _ = short_period.second_order(system.dynamics, start, shot.duration)
    return float(
        np.abs(np.subtract.outer(first, last) - second).max()
        / (system.costate_normalisation(shot) * found[0].cost + 1e-300)
    )
