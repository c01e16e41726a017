"""What the complete theory leaves out, as one exact flight from the same start shows it."""

import math

import numpy as np

from explorer.optimal.averaged import rippled
from explorer.optimal.averaged.model import Model
from explorer.optimal.equations import layout
from explorer.optimal.equations.coordinates import to_axis, to_semilatus
from explorer.optimal.shooting import variables as v
from explorer.optimal.shooting.system import Shooting, Shot
from explorer.orbits.kepler import Array

_GREATEST_DEFECT = 0.03  # of the change; more means an unstable flight, whose end tells nothing of the theory


def _exact_start(model: Model, system: Shooting, shot: Shot) -> Array:
    """The exact state at departure. The whole flight hangs on its H, so that is matched to second order."""
    mean, start = shot.passage.launched[: layout.SIZE].copy(), to_semilatus(shot.passage.start)
    mean[layout.ACCELERATION] = start[layout.ACCELERATION] = system.setting.acceleration
    return system.dynamics.matched(start, rippled.hamiltonian(model.system.dynamics, mean))


def exact_variables(model: Model, system: Shooting, shot: Shot) -> Array:
    variables = shot.variables.copy()
    variables[v.COSTATES] = _exact_start(model, system, shot)[layout.COSTATES]
    variables[v.LEVEL], variables[v.ARRIVAL] = math.log(system.setting.acceleration), shot.passage.end[layout.LONGITUDE]
    return variables


def defect(model: Model, system: Shooting, shot: Shot) -> Array | None:
    """How the mean state after an exact flight differs from the theory's."""
    flight = system.dynamics.but(system=layout.EXACT_IN_TIME).fly(_exact_start(model, system, shot), shot.duration)
    mean = rippled.mean_state(model.system.dynamics, to_axis(flight.states[0]), with_costates=True) if flight else None
    if mean is None:
        return None
    gap, greatest = np.zeros(layout.SIZE), _GREATEST_DEFECT * system.setting.size
    gap[layout.CANONICAL] = (mean - shot.passage.flight.states[0])[layout.CANONICAL]
    return gap if np.abs(gap[layout.ELEMENTS]).max() < greatest * max(1.0, mean[0]) else None


def first_defect(model: Model, system: Shooting) -> Array | None:
    shot = model.system.shoot(model.variables)
    return shot and defect(model, system, shot)
