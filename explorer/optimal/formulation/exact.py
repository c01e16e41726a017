"""The exact boundary problem, roughly and to full accuracy.

Over many revolutions the true longitude is the independent variable, which makes the problem nearly linear. Short
transfers are flown in time, so that they may pass through hyperbolas or turn back.
"""

import numpy as np

from explorer.optimal.formulation import descent, flows
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.boundary_conditions import Ends
from explorer.optimal.formulation.descent import Minimum
from explorer.optimal.formulation.path_following import newton
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.formulation.single_shooting import Shooting
from explorer.optimal.model import layout
from explorer.orbits.kepler import TURN, Array

_ROUGH, _FINE = 1e-4, 1e-9  # errors at arrival, as shares of the change to be made
_ROUNDING, _STEP_ROUNDING = 2e-14, 1e-15  # of the elements, over a flight and in one step
_LAG_MISS = 5e-8  # in the elements
# Short transfers have one minimum within reach, and a spring fit for their large ripples would all but hold them.
SHORT_REGULARISATION = 0.01
_DEPARTURES = 5  # odd, so that none repeats another where half a turn is a symmetry


def rough(setting: Setting, system: int, span: float, like: Ends | None = None) -> Shooting:
    """Accurate enough for searching, over about `span` radians. Misses are measured as `like` measures them."""
    ends = setting.ends(osculating=True, semilatus=True)
    if like:
        ends = ends.but(polar_shape=like.polar_shape, polar_plane=like.polar_plane)
    dynamics = setting.dynamics(system).but(tolerance=1e-6 / (1 + span / 20), angle=span)
    return Shooting.of(setting, flows.direct, dynamics, ends, _ROUGH, phased=True)


def departures(setting: Setting) -> Array:
    """The longitudes to start a search from."""
    count = _DEPARTURES if setting.problem.anomaly is None else 1
    return setting.longitude + np.arange(count) * TURN / count


def coarse(system: Shooting, span: float) -> Shooting:
    """For sweeping, where every point is corrected to first order anyway. Long flights have no slack to give."""
    slack = 1 + 80 / (1 + (span / 60) ** 2)
    return system.with_dynamics(tolerance=system.dynamics.tolerance * slack).but(tolerance=system.tolerance * slack)


def steadier(system: Shooting) -> Shooting:
    """For an unstable flight, which magnifies the integrator's errors until Newton's method cannot see past them."""
    return system.with_dynamics(tolerance=system.dynamics.tolerance / 30)


def fine_tolerance(span: float) -> float:
    """Errors in a grow into errors of phase, so longer flights need tighter steps."""
    return max(3e-11 / (1 + span / 30), 3e-14)


def settle(
    system: Shooting, variables: Array, gain: float = descent.ROUGH_GAIN, passing: descent.Passing | None = None
) -> Minimum | None:
    regularisation = 1.0 if system.dynamics.clock == layout.LONGITUDE else SHORT_REGULARISATION
    return descent.settle(system, variables, gain, regularisation, passing)


def polished(minimum: Minimum) -> Minimum | None:
    """To full accuracy."""
    system, span = minimum.system, abs(minimum.shot.span)
    fine = system.with_dynamics(tolerance=max(fine_tolerance(span), _STEP_ROUNDING / system.dynamics.size)).but(
        tolerance=max(_FINE * system.setting.size, 3e-13 * span, _ROUNDING)
    )
    gain = 1e-13 * max(1.0, span / 300) ** 2
    found = descent.refine(fine, minimum, gain)
    if found is None and system.dynamics.constraints:  # whole steps can overshoot a switch that is barely there
        shot = newton(fine, minimum.shot.variables, most=20)
        found = shot and descent.refine(fine, Minimum(fine, shot, fine.cost(shot), settled=False), gain)
    elif found is None:  # where the cost is all but flat in a choice, improving it can lose the solution
        if v.E in system.choices and not minimum.settled:  # it stalled at a fold in the shape
            free = system.ends.chart.free
            fine, minimum = fine.holding(*free), minimum._replace(system=system.holding(*free))
        found = descent.refine(fine.holding(v.DEPARTURE), minimum, gain, patient=True)
    if found is None or system.dynamics.clock != layout.LONGITUDE:
        return found
    # The flight is reported up to the duration. At a low periapsis, J2 makes even a slight lag a miss.
    rates = found.shot.propagation.trajectory.rates[0]
    haste = float(np.abs(rates[layout.ELEMENTS]).max() / rates[layout.TIME])
    if haste * abs(found.shot.propagation.lag) < _LAG_MISS:
        return found
    weights = found.system.weights.copy()
    weights[v.PHASE] = haste * fine.tolerance / _LAG_MISS
    return descent.refine(fine, found._replace(system=found.system.but(weights=weights)), gain, patient=True) or found
