"""Shooting from the complete solution, which predicts the departure, the arrival and the initial costates."""

import numpy as np

from explorer.optimal.averaged.model import Model
from explorer.optimal.formulation import exact
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.arrival_sweep import Seed
from explorer.optimal.formulation.descent import Minimum
from explorer.optimal.formulation.path_following import newton_homotopy
from explorer.optimal.formulation.single_shooting import Shooting
from explorer.optimal.guesses import calibration
from explorer.optimal.guesses.findings import Findings
from explorer.optimal.guesses.from_segments import UNSTABLE_CHANGE
from explorer.optimal.model import layout
from explorer.orbits.kepler import TURN, Array

_UNSTABLE_DEFECT = 0.015  # a defect, as a share of the change, from which the trajectory counts as unstable
_BEFORE_HOLDING = 0.55  # share of the remaining budget that is spent before the free elements are held
# The relative cut in thrust that closes a marginal J2 window, and the change of span, in radians, that marks another
# window.
_MARGIN, _ANOTHER_WINDOW = 1e-3, 1.0
_REVERSES = 0.3  # the `Shot.steering` from which a spiral nearly reverses its thrust to lose phase


def _by_newton_homotopy(system: Shooting, variables: Array) -> Minimum | None:
    """Solve by a Newton homotopy with the departure held, and then descend to a minimum."""
    first = system.shoot(variables)
    shot = first and newton_homotopy(system.holding(v.DEPARTURE).regularised(first), first, step=0.3, least=0.03)
    return shot and exact.settle(system, shot.variables)


def _with_free_phase(system: Shooting, variables: Array) -> Minimum | None:
    """Solve the minimum-time problem with a free arrival phase. The result is feasible, but not a minimum."""
    if (first := system.shoot(variables)) is None:
        return None
    shot = newton_homotopy(system := system.regularised(first).with_free_phase(), first, least=0.03)
    return shot and Minimum(system, shot, system.cost(shot), settled=False)


def _first(model: Model, system: Shooting, variables: Array, findings: Findings) -> Minimum | None:
    """Find the first exact minimum. On a long transfer the cost may be too flat in free angles, which are then held."""
    budget, free, size = system.setting.budget, system.ends.chart.free, system.setting.size
    long = variables[v.ARRIVAL] - variables[v.DEPARTURE] > calibration.UNSTABLE_FROM * TURN
    if long and size > UNSTABLE_CHANGE and np.abs(model.correction[layout.ELEMENTS]).max() > _UNSTABLE_DEFECT * size:
        system = exact.with_tighter_integration(system)
    # If the target is a nearby mean orbit, the cost may be too flat in the arrival longitude.
    elif system.ends.target_j2 and model.has_windows and (free_phase := _with_free_phase(system, variables)):
        findings.keep(free_phase)
        variables = free_phase.shot.variables
    if not (long and free) or v.E in free:  # a free e matters, and its descent may need the whole budget
        return exact.settle(system, variables, passing=findings.keep) or _by_newton_homotopy(system, variables)
    with budget.at_most(_BEFORE_HOLDING * (budget.limit - budget.spent)):
        if minimum := exact.settle(system, variables, passing=findings.keep):
            return minimum
    if findings.passed:
        return findings.passed
    minimum = exact.settle(system.holding(*free), variables, passing=findings.keep)
    return minimum._replace(settled=False) if minimum else _by_newton_homotopy(system, variables)


def _reverses(model: Model, minimum: Minimum) -> bool:
    """Whether a long spiral nearly reverses its thrust to steer its phase.

    Such a trajectory is hard to converge, and gains almost nothing over one with a free arrival phase.
    """
    long = minimum.shot.span > calibration.UNSTABLE_FROM * TURN
    return bool(long and minimum.shot.steering > _REVERSES and model.j2_exceeds_thrust and not model.has_windows)


def _in_a_wider_window(model: Model, system: Shooting, stalled: Minimum) -> Minimum | None:
    """Solve in the J2 window that a slightly weaker engine would use, if that is another one.

    A window that is barely closed can seem open at a rough tolerance, and its solution then cannot be refined.
    """
    for minimum in model.weaker(_MARGIN).minima(1).found[:1]:
        if abs(minimum.shot.span - stalled.shot.span) > _ANOTHER_WINDOW:
            return exact.settle(system, calibration.exact_variables(model, system, minimum.shot))
    return None


def run(guide: Minimum, findings: Findings, most: int) -> None:
    """Add up to `most` minima near the averaged solution `guide`, and predictions of the others."""
    model, span = Model.near(guide), abs(guide.shot.span)
    system = exact.rough(model.system.setting, layout.EXACT_IN_LONGITUDE, span, model.system.ends)
    model, (refined, predicted, in_windows) = calibration.calibrated(model, system, most)
    findings.closed |= in_windows and not refined
    if refined and _reverses(model, refined[0]) and (safe := free_phase(guide)):
        findings.keep(safe)
    found, seeds, offset = list[Minimum](), findings.seeds, 0.0
    uncertainty = 0.5 / (1 + span / TURN) ** 2  # the relative error of the theory's costs
    for index, minimum in enumerate(refined):
        variables = calibration.exact_variables(model, system, minimum.shot)
        if found and found[0].settled and (index >= most or minimum.cost > refined[0].cost * (1 + uncertainty)):
            seeds.append(Seed(minimum.cost + offset, minimum.longitudes, variables))
        elif solved := exact.settle(system, variables) if found else _first(model, system, variables, findings):
            offset = offset if found else solved.cost - minimum.cost
            found.append(solved)
            findings.add([solved])
    if len(found) == 1 and not found[0].settled and model.has_windows:
        findings.add([_in_a_wider_window(model, system, found[0])])
    for seed in predicted if found else ():
        if shot := model.system.shoot(seed.variables):
            seeds.append(Seed(seed.cost + offset, seed.longitudes, calibration.exact_variables(model, system, shot)))


def free_phase(guide: Minimum) -> Minimum | None:
    """Return a transfer with a free arrival phase, for when J2's short-period terms defeat every descent."""
    model = Model.near(guide)
    system = exact.rough(model.system.setting, layout.EXACT_IN_LONGITUDE, abs(guide.shot.span), model.system.ends)
    model = calibration.once(model, system)
    predicted = model.unsteered()
    return predicted and _with_free_phase(system, calibration.exact_variables(model, system, predicted))
