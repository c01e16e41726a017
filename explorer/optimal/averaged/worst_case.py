"""How wrong the averaged cost can be.

To first order the true cost differs from the averaged one by the short-period term of the Hamiltonian, S = I[H₁], at
departure less that at arrival, and less ∫H̄₂dt. The difference changes sign with the phase of arrival, so its greatest
size over that phase is what tells whether averaging can be trusted.
"""

import numpy as np

from explorer.optimal import diagnosis
from explorer.optimal.averaged import secular, short_period, tables
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.model import layout
from explorer.optimal.numerics.budget import Budget
from explorer.optimal.propagation.dynamics import Dynamics
from explorer.orbits.kepler import Array
from explorer.problem.canonical import Problem

_WEAKER = 1e-4  # the terms are linear in the thrust and in J2, and this keeps the largest of them within the ellipses


def _generator(dynamics: Dynamics, state: Array, longitudes: Array, mean: bool) -> Array:
    """S at mean longitudes. An end in mean elements has J2's part taken out already."""
    states = np.tile(state, (len(longitudes), 1))
    states[:, layout.LONGITUDE] = longitudes

    def work(thrust: float, oblateness: float) -> Array:
        states[:, layout.ACCELERATION] = state[layout.ACCELERATION] * thrust
        changes = short_period.osculating(dynamics.but(oblateness=oblateness), states) - states
        return changes[:, layout.ELEMENTS] @ state[layout.ELEMENT_COSTATES] / _WEAKER

    engine = work(_WEAKER, 0.0) / (1 + dynamics.limited)  # with limited power, H is half of λ·ż
    return engine if mean else engine + work(_WEAKER**4, _WEAKER * dynamics.parameters.oblateness)


def averaging_error(problem: Problem) -> float:
    """The greatest relative error of the averaged cost, over every arrival and, if it is free, every departure."""
    setting = Setting.of(problem, Budget())
    problem.require_target()
    if setting.already_there(osculating=False):
        return 0.0
    with np.errstate(all="ignore"):
        if not (found := secular.candidates(setting)):
            raise diagnosis.averaged_failure(problem, setting.budget.cause)
        system, shot = found[0].system, found[0].shot
        start, end = secular.start_of(setting, shot.variables), shot.propagation.end
        departures = tables.mean_longitudes(start) if problem.anomaly is None else start[[layout.LONGITUDE]]
        first = _generator(system.dynamics, start, departures, problem.initial_mean)
        last = _generator(system.dynamics, end, tables.mean_longitudes(end), problem.target_mean)
        second, _ = short_period.second_order(system.dynamics, start, shot.duration)
    return float(np.abs(np.subtract.outer(first, last) - second).max() / (system.price(shot) * found[0].cost + 1e-300))
