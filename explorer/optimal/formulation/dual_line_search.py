"""How far to go along one of Newton's steps when the engine coasts.

A burn that is just born grows as the square root of the costates' change, so the errors cannot judge a step: they rise
steeply beyond that place and are flat before it. But the costates that solve the problem maximise its dual, which is
concave as far as the flight is linear. Along a step its slope is the change of the final costates times the miss, and
the best length is where that changes sign.
"""

import math

import numpy as np

from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.optimal.model import layout
from explorer.orbits.kepler import Array, Real

_NUDGE = 1e-6
_MOST_SHOTS = 7
_LEVEL = 0.5  # of the first slope: the dual is near enough to its top


def _weights(system: Shooting, shot: Shot, step: Array) -> Array:
    """Times the errors, they give the dual's slope."""
    end, change, ends = shot.propagation.end, shot.propagation.end_jacobian @ step, system.ends
    states = np.array([end, end + _NUDGE * change])
    prices, weights = np.diff(states[:, layout.COSTATES] / states[:, [layout.THRESHOLD]], axis=0)[0], np.zeros(v.COUNT)
    miss = ends.miss(end, ends.arrival(shot.variables, end[layout.LONGITUDE]).elements)
    assert miss is not None
    weights[:5], weights[v.PHASE] = np.linalg.solve(miss[1].T, prices[:5]), prices[5]
    if system.dynamics.system == layout.EXACT_IN_LONGITUDE:  # the lag is then in time, whose costate is −H
        dynamics = system.dynamics.but(system=layout.EXACT_IN_TIME)
        first, last = (dynamics.hamiltonian(*each) for each in zip(states, dynamics.rates_at(states), strict=True))
        weights[v.PHASE] = last / states[1, layout.THRESHOLD] - first / states[0, layout.THRESHOLD]
    return (weights / system.weights)[system.rows]


def along(system: Shooting, shot: Shot, step: Array, offset: Real, length: float, first: Shot | None) -> Shot | None:
    """Near the dual's top, where `first` is the shot at that `length` of the step. None if it was not too long."""
    weights = _weights(system, shot, step)
    start = float(weights @ (system.residual(shot) - offset))
    short, long, trial, best = (0.0, 1.0), (length, -math.inf), first, None
    if not start < 0:
        return None
    for _ in range(_MOST_SHOTS):
        slope = float(weights @ (system.residual(trial) - offset)) / start if trial else -math.inf
        if trial is first and slope > 0:
            return None
        if abs(slope) < _LEVEL:
            return trial
        if slope > 0:
            short, best = (length, slope), trial
        else:
            long = length, slope
        share = short[1] / (short[1] - long[1])
        length = short[0] + (long[0] - short[0]) * min(max(share, 0.4 if short[0] else 0.15), 0.8)
        trial = system.shoot(system.ahead(shot, length * step))
    return best
