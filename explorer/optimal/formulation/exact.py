"""The boundary-value problem of the exact equations, at search accuracy and at full accuracy.

Over many revolutions the true longitude is the independent variable, which makes the problem nearly linear. Short
transfers are propagated in time, so that they may pass through hyperbolas or reverse their direction.
"""

import numpy as np

from explorer.optimal.formulation import descent, flows
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.boundary_conditions import Ends
from explorer.optimal.formulation.descent import Minimum
from explorer.optimal.formulation.path_following import newton
from explorer.optimal.formulation.refinement import refine
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.formulation.single_shooting import Shooting
from explorer.optimal.model import layout
from explorer.orbits.kepler import TURN, Array

_ROUGH, _FINE = 1e-4, 1e-9  # tolerances at arrival, as shares of `Setting.size`
_ROUNDING, _STEP_ROUNDING = 2e-14, 1e-15  # rounding errors in the elements, over a trajectory and in one step
_LAG_MISS = 5e-8  # the greatest miss in the elements that `Propagation.lag` may cause
# A short transfer has one minimum within reach, and proximal weights to match its large short-period terms would all
# but fix its longitudes.
SHORT_REGULARISATION = 0.01
_DEPARTURES = 5  # starts for a free departure; odd, so that none repeats another under a 180° symmetry


def rough(setting: Setting, system: int, span: float, like: Ends | None = None) -> Shooting:
    """Return a system accurate enough for searching, over about `span` radians. It measures misses as `like` does."""
    ends = setting.ends(osculating=True, semilatus=True)
    if like:
        ends = ends.but(polar_eccentricity=like.polar_eccentricity, polar_plane=like.polar_plane)
    dynamics = setting.dynamics(system).but(tolerance=1e-6 / (1 + span / 20), angle=span)
    return Shooting.of(setting, flows.plain, dynamics, ends, _ROUGH, phased=True)


def departures(setting: Setting) -> Array:
    """Return the departure longitudes to start a search from."""
    count = _DEPARTURES if setting.problem.anomaly is None else 1
    return setting.longitude + np.arange(count) * TURN / count


def coarse(system: Shooting, span: float) -> Shooting:
    """Loosen the tolerances for a sweep, which corrects each point to first order. Long transfers allow little."""
    slack = 1 + 80 / (1 + (span / 60) ** 2)
    return system.with_dynamics(tolerance=system.dynamics.tolerance * slack).but(tolerance=system.tolerance * slack)


def with_tighter_integration(system: Shooting) -> Shooting:
    """Tighten the integration for an unstable trajectory, which magnifies its errors until Newton's method fails."""
    return system.with_dynamics(tolerance=system.dynamics.tolerance / 30)


def fine_tolerance(span: float) -> float:
    """Return the integrator's tolerance for full accuracy. It falls with `span`, as errors in a grow into phase."""
    return max(3e-11 / (1 + span / 30), 3e-14)


def settle(
    system: Shooting, variables: Array, gain: float = descent.ROUGH_GAIN, passing: descent.Passing | None = None
) -> Minimum | None:
    """Descend from a guess by `descent.settle`, with the regularisation that suits a long or a short transfer."""
    regularisation = 1.0 if system.dynamics.clock == layout.LONGITUDE else SHORT_REGULARISATION
    return descent.settle(system, variables, gain, regularisation, passing)


def polished(minimum: Minimum) -> Minimum | None:
    """Refine a rough minimum to full accuracy, or return None."""
    system, span = minimum.system, abs(minimum.shot.span)
    fine = system.with_dynamics(tolerance=max(fine_tolerance(span), _STEP_ROUNDING / system.dynamics.size)).but(
        tolerance=max(_FINE * system.setting.size, 3e-13 * span, _ROUNDING)
    )
    gain = 1e-13 * max(1.0, span / 300) ** 2
    found = refine(fine, minimum, gain)
    if found is None and system.dynamics.constraints:
        # Integration errors grow along a minimum altitude, and full steps can overshoot a very short arc.
        fine = with_tighter_integration(fine)
        shot = newton(fine, minimum.shot.variables, most=20)
        found = shot and refine(fine, Minimum(fine, shot, fine.cost(shot), settled=False), gain)
    elif found is None:  # moving a free end quantity in which the cost is nearly flat can lose the solution
        if v.E in system.free_ends and not minimum.settled:  # it stalled at a fold in the eccentricity
            free = system.ends.chart.free
            fine, minimum = fine.holding(*free), minimum._replace(system=system.holding(*free))
        found = refine(fine.holding(v.DEPARTURE), minimum, gain, patient=True)
    if found is None or system.dynamics.clock != layout.LONGITUDE:
        return found
    # The trajectory is reported up to the duration. At a low periapsis, J2 turns even a slight lag into a miss.
    rates = found.shot.propagation.trajectory.rates[0]
    element_rate = float(np.abs(rates[layout.ELEMENTS]).max() / rates[layout.TIME])
    if element_rate * abs(found.shot.propagation.lag) < _LAG_MISS:
        return found
    weights = found.system.weights.copy()
    weights[v.PHASE] = element_rate * fine.tolerance / _LAG_MISS
    return refine(fine, found._replace(system=found.system.but(weights=weights)), gain, patient=True) or found
