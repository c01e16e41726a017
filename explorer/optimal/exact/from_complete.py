"""The route from the complete solution, which predicts where to leave and arrive, and the costates to start with."""

import numpy as np

from explorer.optimal.averaged import tables
from explorer.optimal.averaged.model import Model
from explorer.optimal.averaged.problem import without_symmetries
from explorer.optimal.equations import layout
from explorer.optimal.exact import calibration
from explorer.optimal.exact import problem as exact
from explorer.optimal.exact.findings import Findings
from explorer.optimal.shooting import variables as v
from explorer.optimal.shooting.continuation import reach
from explorer.optimal.shooting.descent import ROUGH_GAIN, Minimum, distinct
from explorer.optimal.shooting.landscape import Seed
from explorer.optimal.shooting.system import Shooting, Shot
from explorer.orbits.kepler import TURN, Array

# From here on, what the theory leaves out can shift the arrival by a good part of a revolution.
_CALIBRATED_FROM = 20
_UNSTABLE_FROM = 100  # revolutions; with fewer, a large defect means too much thrust for the theory
_MISLEADING = 5e-3  # of the change
_FAR = 5  # revolutions from the averaged solution, as only a search for a window goes
_BEFORE_HOLDING = 0.55  # of what is left of the allowance
_MOST_CALIBRATIONS = 4
_SMALL_DEFECT = 1e-3  # of the change: from there the exact problem is all but linear
_CLOSE, _REORDERS = 0.1, 0.5  # radians of phase: what changes nothing, and what may make another minimum the cheapest


def _misleads(defect: Array, system: Shooting) -> bool:
    """A defect does not turn with a free angle, and so pushes it astray; the sooner if the mean cost is flat in it."""
    limit = _MISLEADING if without_symmetries(system).unknown == system.unknown else _SMALL_DEFECT / 10
    return bool(system.ends.chart.free and np.abs(defect[layout.ELEMENTS]).max() > limit * system.setting.size)


def _calibrated(model: Model, system: Shooting, most: int) -> tuple[Model, list[Minimum], list[Seed]]:
    """The theory's minima, once it has been made to agree with an exact flight."""
    span, known = model.mean_end[layout.LONGITUDE] - system.setting.longitude, np.zeros(layout.SIZE)
    if span < _CALIBRATED_FROM * TURN and not tables.oblate(model.system, model.mean_end):
        return model, *model.minima(most)
    defect = calibration.first_defect(model, system)
    if defect is None and system.setting.problem.oblateness and span > _UNSTABLE_FROM * TURN:
        return model, [], []  # it is left to the route by legs
    plain, chosen = model, list[Minimum]()
    if defect is not None and _misleads(defect, system) and (chosen := model.minima(1)[0][:1]):
        defect = calibration.first_defect(model := model.held_at(chosen[0]), system)
    if defect is not None:
        model, known = model.with_defect(defect), defect
    minima, predicted = model.minima(most)
    if chosen and not minima:  # the held angles suit only their own window, which the defect has closed
        model = plain.with_defect(known).centred_on(chosen[0])
        minima, predicted = model.minima(most)
    for turn in range(_MOST_CALIBRATIONS):
        if not minima or (defect := calibration.defect(model, system, minima[0].shot)) is None:
            break
        change = np.abs(defect - known)
        error = change[layout.ELEMENTS].max() / system.setting.size
        delay, calibrated = change[layout.LONGITUDE] + error * span, model.with_defect(defect)
        if delay < _CLOSE and error < _SMALL_DEFECT:
            break
        if change[layout.LONGITUDE] + change[0] / system.setting.size * span > _REORDERS and not turn:
            far = abs(minima[0].shot.span - span) > _FAR * TURN
            again, later = (calibrated.centred_on(minima[0]) if far else calibrated).minima(most)
        else:
            moved = (calibrated.descend(each.shot.variables, ROUGH_GAIN) for each in minima)
            again, later = distinct(list(filter(None, moved))), predicted
            if not (again or turn):  # the defect has closed a window that was barely open
                again, later = calibrated.centred_on(minima[0]).minima(most)
        if not again or (minima[0].settled and not again[0].settled):
            break
        model, minima, predicted, known = calibrated, again, later, defect
    return model, minima, predicted


def _patiently(system: Shooting, variables: Array) -> Minimum | None:
    first = system.shoot(variables)
    shot = first and reach(system.holding(v.DEPARTURE).tied(first), first, step=0.3, least=0.03)
    return shot and exact.settle(system, shot.variables)


def _first(system: Shooting, variables: Array, findings: Findings) -> Minimum | None:
    """On a long flight the cost can be too flat in the target's free angles to descend, and they are then held."""
    effort, free = system.setting.effort, system.ends.chart.free
    long = variables[v.ARRIVAL] - variables[v.DEPARTURE] > _UNSTABLE_FROM * TURN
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
    model, refined, predicted = _calibrated(model, system, most)
    found, seeds, offset = list[Minimum](), findings.seeds, 0.0
    doubt = 0.5 / (1 + span / TURN) ** 2  # in the theory's relative costs
    for index, minimum in enumerate(refined):
        variables = calibration.exact_variables(model, system, minimum.shot)
        if found and found[0].settled and (index >= most or minimum.cost > refined[0].cost * (1 + doubt)):
            seeds.append(Seed(minimum.cost + offset, minimum.longitudes, variables))
        elif solved := exact.settle(system, variables) if found else _first(system, variables, findings):
            offset = offset if found else solved.cost - minimum.cost
            found.append(solved)
            findings.add([solved])
    for seed in predicted if found else ():
        if shot := model.system.shoot(seed.variables):
            seeds.append(Seed(seed.cost + offset, seed.longitudes, calibration.exact_variables(model, system, shot)))


def adrift(guide: Minimum) -> Minimum | None:
    """A least time that arrives where its costates take it, for when J2's ripple defeats every descent."""
    model = Model.near(guide)
    system = exact.rough(model.system.setting, layout.EXACT_IN_LONGITUDE, abs(guide.shot.span), model.system.ends)
    if (defect := calibration.first_defect(model, system)) is not None:
        model = model.with_defect(defect)
    predicted = model.unsteered()
    if (first := predicted and system.shoot(calibration.exact_variables(model, system, predicted))) is None:
        return None
    system = system.tied(first).drifting()
    shot = reach(system, first, least=0.03)
    return shot and Minimum(system, shot, system.cost(shot), settled=False)
