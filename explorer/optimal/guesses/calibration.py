"""What the complete theory leaves out, as one exact flight from the same start shows it."""

import math

import numpy as np

from explorer.optimal.applicability import require_ripple_undone
from explorer.optimal.averaged import short_period, tables
from explorer.optimal.averaged.model import Minima, Model
from explorer.optimal.averaged.problem import without_symmetries
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import distinct
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.optimal.guesses import budgets
from explorer.optimal.model import layout
from explorer.optimal.model.coordinates import to_axis, to_semilatus
from explorer.orbits.kepler import TURN, Array

# From here on, what the theory leaves out can shift the arrival by a good part of a revolution.
_CALIBRATED_FROM = 20
UNSTABLE_FROM = 100  # revolutions; with fewer, a large defect means too much thrust for the theory
_MISLEADING = 5e-3  # of the change
_FAR = 5  # revolutions from the averaged solution, as only a search for a window goes
_FAR_LONGER = 1.1  # than the averaged solution
_MOST_CALIBRATIONS = 4
_SMALL_DEFECT = 1e-3  # of the change: from there the exact problem is all but linear
_CLOSE, _REORDERS = 0.1, 0.5  # radians of phase: what changes nothing, and what may make another minimum the cheapest
_GREATEST_DEFECT = 0.03  # of the change; more means an unstable flight, whose end tells nothing of the theory


def _exact_start(model: Model, system: Shooting, shot: Shot) -> Array:
    """The exact state at departure. The whole flight hangs on its H, so that is matched to second order."""
    mean, start = shot.propagation.launched[: layout.SIZE].copy(), to_semilatus(shot.propagation.start)
    mean[layout.ACCELERATION] = start[layout.ACCELERATION] = system.setting.acceleration
    return system.dynamics.matched(start, short_period.hamiltonian(model.system.dynamics, mean))


def exact_variables(model: Model, system: Shooting, shot: Shot) -> Array:
    variables = shot.variables.copy()
    variables[v.COSTATES] = _exact_start(model, system, shot)[layout.COSTATES]
    variables[v.LEVEL], variables[v.ARRIVAL] = (
        math.log(system.setting.acceleration),
        shot.propagation.end[layout.LONGITUDE],
    )
    return variables


def _defect(model: Model, system: Shooting, shot: Shot) -> Array | None:
    """How the mean state after an exact flight differs from the theory's."""
    trajectory = system.dynamics.but(system=layout.EXACT_IN_TIME).propagate(
        _exact_start(model, system, shot), shot.duration
    )
    mean = (
        short_period.mean_state(model.system.dynamics, to_axis(trajectory.states[0]), with_costates=True)
        if trajectory
        else None
    )
    if mean is None:
        return None
    gap, greatest = np.zeros(layout.SIZE), _GREATEST_DEFECT * system.setting.size
    gap[layout.CANONICAL] = (mean - shot.propagation.trajectory.states[0])[layout.CANONICAL]
    return gap if np.abs(gap[layout.ELEMENTS]).max() < greatest * max(1.0, mean[0]) else None


def _first_defect(model: Model, system: Shooting) -> Array | None:
    shot = model.system.shoot(model.variables)
    return shot and _defect(model, system, shot)


def once(model: Model, system: Shooting) -> Model:
    """By the flight from the averaged solution."""
    defect = _first_defect(model, system)
    return model if defect is None else model.with_defect(defect)


def _misleads(defect: Array, system: Shooting) -> bool:
    """A defect does not turn with a free angle, and so pushes it astray; the sooner if the mean cost is flat in it."""
    limit = _MISLEADING if without_symmetries(system).unknown == system.unknown else _SMALL_DEFECT / 10
    return bool(system.ends.chart.free and np.abs(defect[layout.ELEMENTS]).max() > limit * system.setting.size)


def _first_minima(model: Model, system: Shooting, defect: Array | None, most: int) -> tuple[Model, Minima]:
    if defect is None:
        return model, model.minima(most)
    if _misleads(defect, system):
        plain = model.minima(1)
        if plain.in_windows:  # held angles would suit only their own window, which the defect may close
            return model, plain
        if plain.found:
            held = model.held_at(plain.found[0])
            own = _first_defect(held, system)
            held = held.with_defect(defect if own is None else own)
            if (minima := held.minima(most)).found:
                return held, minima
            model = model.centred_on(plain.found[0])
    model = model.with_defect(defect)
    return model, model.minima(most)


def _moved(model: Model, old: Minima, far: bool, most: int) -> Minima:
    """The minima after a small change in the defect, or one that is `far` larger."""
    found = [] if far else distinct(list(filter(None, (model.descend(each.shot.variables) for each in old.found))))
    if old.in_windows and not (found and found[0].settled and found[0].cost < old.found[0].cost + TURN / 2):
        found = model.beside(old.found[0]) or found
    if found:
        return old._replace(found=found)
    astray = abs(old.found[0].shot.span - model.span) > _FAR * TURN
    return (model.centred_on(old.found[0]) if astray or not far else model).minima(most)


def _make_room(setting: Setting, revolutions: float, on_average: float) -> None:
    """Undoing J2's ripple can take far longer than the change that was asked for."""
    require_ripple_undone(setting.problem, revolutions if revolutions > _FAR_LONGER * on_average else 0.0)
    setting.budget.grant(max(0.0, budgets.search(revolutions) - budgets.search(on_average)))


def calibrated(model: Model, system: Shooting, most: int) -> tuple[Model, Minima]:
    """The theory's minima, once it has been made to agree with an exact flight."""
    span = model.span
    if span < _CALIBRATED_FROM * TURN and not tables.oblate(model.system, model.mean_end):
        return model, model.minima(most)
    defect = _first_defect(model, system)
    if defect is None and system.setting.problem.oblateness and span > UNSTABLE_FROM * TURN:
        return model, Minima([], [])  # it is left to the route by legs
    model, minima = _first_minima(model, system, defect, most)
    if minima.found:
        _make_room(system.setting, minima.found[0].shot.span / TURN, span / TURN)
    for turn in range(_MOST_CALIBRATIONS):
        if not minima.found or (defect := _defect(model, system, minima.found[0].shot)) is None:
            break
        change = np.abs(defect - model.defect)
        error = change[layout.ELEMENTS].max() / system.setting.size
        if change[layout.LONGITUDE] + error * span < _CLOSE and error < _SMALL_DEFECT:
            break
        far = change[layout.LONGITUDE] + change[0] / system.setting.size * span > _REORDERS and not turn
        again = _moved(nearer := model.with_defect(defect), minima, far, most)
        if not again.found or (minima.found[0].settled and not (again.found[0].settled or again.in_windows)):
            break
        model, minima = nearer, again
    return model, minima
