"""The route from the complete solution, which predicts where to leave and arrive, and the costates to start with."""

import numpy as np

from explorer.optimal.applicability import require_ripple_undone
from explorer.optimal.averaged import tables
from explorer.optimal.averaged.model import Minima, Model
from explorer.optimal.averaged.problem import without_symmetries
from explorer.optimal.equations import layout
from explorer.optimal.exact import allowances, calibration
from explorer.optimal.exact import problem as exact
from explorer.optimal.exact.findings import Findings
from explorer.optimal.exact.from_legs import LARGE
from explorer.optimal.shooting import variables as v
from explorer.optimal.shooting.continuation import reach
from explorer.optimal.shooting.descent import Minimum, distinct
from explorer.optimal.shooting.landscape import Seed
from explorer.optimal.shooting.setting import Setting
from explorer.optimal.shooting.system import Shooting
from explorer.orbits.kepler import TURN, Array

# From here on, what the theory leaves out can shift the arrival by a good part of a revolution.
_CALIBRATED_FROM = 20
_UNSTABLE_FROM = 100  # revolutions; with fewer, a large defect means too much thrust for the theory
_MISLEADING = 5e-3  # of the change
_MAGNIFIED = 5e-3  # of the change: a defect from which a single flight is too unstable to aim
_FAR = 5  # revolutions from the averaged solution, as only a search for a window goes
_FAR_LONGER = 1.1  # than the averaged solution
_BEFORE_HOLDING = 0.55  # of what is left of the allowance
_MOST_CALIBRATIONS = 4
_SMALL_DEFECT = 1e-3  # of the change: from there the exact problem is all but linear
_CLOSE, _REORDERS = 0.1, 0.5  # radians of phase: what changes nothing, and what may make another minimum the cheapest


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
        if (
            plain.found
            and (again := calibration.first_defect(held := model.held_at(plain.found[0]), system)) is not None
        ):
            if (minima := (held := held.with_defect(again)).minima(most)).found:
                return held, minima
            model = model.centred_on(plain.found[0])
    return (model := model.with_defect(defect)), model.minima(most)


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
    setting.effort.grant(max(0.0, allowances.search(revolutions) - allowances.search(on_average)))


def _calibrated(model: Model, system: Shooting, most: int) -> tuple[Model, Minima]:
    """The theory's minima, once it has been made to agree with an exact flight."""
    span = model.span
    if span < _CALIBRATED_FROM * TURN and not tables.oblate(model.system, model.mean_end):
        return model, model.minima(most)
    defect = calibration.first_defect(model, system)
    if defect is None and system.setting.problem.oblateness and span > _UNSTABLE_FROM * TURN:
        return model, Minima([], [])  # it is left to the route by legs
    model, minima = _first_minima(model, system, defect, most)
    if minima.found:
        _make_room(system.setting, minima.found[0].shot.span / TURN, span / TURN)
    for turn in range(_MOST_CALIBRATIONS):
        if not minima.found or (defect := calibration.defect(model, system, minima.found[0].shot)) is None:
            break
        change = np.abs(defect - model.defect)
        error = change[layout.ELEMENTS].max() / system.setting.size
        if change[layout.LONGITUDE] + error * span < _CLOSE and error < _SMALL_DEFECT:
            break
        far = change[layout.LONGITUDE] + change[0] / system.setting.size * span > _REORDERS and not turn
        again = _moved(calibrated := model.with_defect(defect), minima, far, most)
        if not again.found or (minima.found[0].settled and not (again.found[0].settled or again.in_windows)):
            break
        model, minima = calibrated, again
    return model, minima


def _patiently(system: Shooting, variables: Array) -> Minimum | None:
    first = system.shoot(variables)
    shot = first and reach(system.holding(v.DEPARTURE).tied(first), first, step=0.3, least=0.03)
    return shot and exact.settle(system, shot.variables)


def _adrift(system: Shooting, variables: Array) -> Minimum | None:
    """A least time that arrives where its costates take it."""
    if (first := system.shoot(variables)) is None:
        return None
    shot = reach(system := system.tied(first).drifting(), first, least=0.03)
    return shot and Minimum(system, shot, system.cost(shot), settled=False)


def _first(model: Model, system: Shooting, variables: Array, findings: Findings) -> Minimum | None:
    """On a long flight the cost can be too flat in the target's free angles to descend, and they are then held."""
    effort, free, size = system.setting.effort, system.ends.chart.free, system.setting.size
    long = variables[v.ARRIVAL] - variables[v.DEPARTURE] > _UNSTABLE_FROM * TURN
    if long and size > LARGE and np.abs(model.defect[layout.ELEMENTS]).max() > _MAGNIFIED * size:
        system = exact.steadier(system)
    # To a mean orbit close by, the cost may be too flat in the arrival.
    elif system.ends.target_j2 and model.has_windows and (adrift := _adrift(system, variables)):
        findings.keep(adrift)
        variables = adrift.shot.variables
    if not (long and free) or v.E in free:  # a free e counts, and its descent may need all of the allowance
        return exact.settle(system, variables, passing=findings.keep) or _patiently(system, variables)
    with effort.at_most(_BEFORE_HOLDING * (effort.limit - effort.spent)):
        if minimum := exact.settle(system, variables, passing=findings.keep):
            return minimum
    if findings.passed:
        return findings.passed
    minimum = exact.settle(system.holding(*free), variables, passing=findings.keep)
    return minimum._replace(settled=False) if minimum else _patiently(system, variables)


def route(guide: Minimum, findings: Findings, most: int) -> None:
    """Up to `most` minima near an averaged solution, and predictions of the others."""
    model, span = Model.near(guide), abs(guide.shot.span)
    system = exact.rough(model.system.setting, layout.EXACT_IN_LONGITUDE, span, model.system.ends)
    model, (refined, predicted, in_windows) = _calibrated(model, system, most)
    findings.closed |= in_windows and not refined
    found, seeds, offset = list[Minimum](), findings.seeds, 0.0
    doubt = 0.5 / (1 + span / TURN) ** 2  # in the theory's relative costs
    for index, minimum in enumerate(refined):
        variables = calibration.exact_variables(model, system, minimum.shot)
        if found and found[0].settled and (index >= most or minimum.cost > refined[0].cost * (1 + doubt)):
            seeds.append(Seed(minimum.cost + offset, minimum.longitudes, variables))
        elif solved := exact.settle(system, variables) if found else _first(model, system, variables, findings):
            offset = offset if found else solved.cost - minimum.cost
            found.append(solved)
            findings.add([solved])
    for seed in predicted if found else ():
        if shot := model.system.shoot(seed.variables):
            seeds.append(Seed(seed.cost + offset, seed.longitudes, calibration.exact_variables(model, system, shot)))


def adrift(guide: Minimum) -> Minimum | None:
    """For when J2's ripple defeats every descent."""
    model = Model.near(guide)
    system = exact.rough(model.system.setting, layout.EXACT_IN_LONGITUDE, abs(guide.shot.span), model.system.ends)
    if (defect := calibration.first_defect(model, system)) is not None:
        model = model.with_defect(defect)
    predicted = model.unsteered()
    return predicted and _adrift(system, calibration.exact_variables(model, system, predicted))
