"""The complete problem near one averaged extremal, and the search for its local minima."""

import math
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from explorer.optimal.averaged import phases, scans, short_period, tables, windows
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.arrival_sweep import REACH, Seed
from explorer.optimal.formulation.descent import ROUGH_GAIN, Minimum, distinct, same_minimum, settle
from explorer.optimal.formulation.path_following import LOOSE, follow_homotopy, newton
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.optimal.model import layout
from explorer.orbits.kepler import TURN, Array

_TOLERANCE = 1e-5  # on the residual, relative to the orbit change
_PHASE_ERROR = 1e-3  # radians; the error allowed in the propagated mean longitude
# A negligible drift, relative to the orbit change. The second-order drift is a few times J2 times the first-order one.
_SLIGHT_DRIFT = 2e-3
_GREATEST_CORRECTION = 0.2  # of the thrust; beyond it the second-order term is no small correction


def _with_second_order_drift(guide: Minimum) -> Shot:
    """Solve the averaged problem again with J2's second-order drift, unless that is negligible or the solve fails."""
    system, oblateness = guide.system, guide.system.dynamics.parameters.oblateness
    if abs(oblateness) * system.dynamics.drift * guide.shot.duration < _SLIGHT_DRIFT * system.setting.size:
        return guide.shot
    system = system.but(tolerance=_TOLERANCE * system.setting.size).with_dynamics(tolerance=1e-8)

    def solve_at(share: float, guess: Array) -> Shot | None:
        return newton(system.with_dynamics(oblateness_squared=share * oblateness**2).but(centres=guess), guess, LOOSE)

    return (
        follow_homotopy(system.setting.budget, "J2's second-order drift", solve_at, guide.shot.variables, least=0.01)
        or guide.shot
    )


class Minima(NamedTuple):
    """The local minima that a search of the complete problem found or predicted."""

    found: list[Minimum]  # those that may be the cheapest, refined; cheapest first
    predicted: list[Seed]  # the others, which are only predicted
    # The cheapest lies in one of J2's windows or, if none was found, every window is closed.
    in_windows: bool = False


@dataclass(frozen=True)
class Model:
    """The complete problem near one averaged extremal, with the second-order Hamiltonian taken into account.

    With a bounded thrust that term acts as a slightly stronger engine, which gains the same time and also keeps the
    phase right. In the power-limited problem it lowers J by `cost_reduction`.
    """

    system: Shooting
    variables: Array  # of the solution to search from, at first the averaged one
    mean_end: Array  # that solution's mean state at arrival
    cost_reduction: float = 0.0

    @classmethod
    def near(cls, guide: Minimum) -> "Model":
        """Build the complete problem about a refined averaged solution."""
        setting, shot, ends = guide.system.setting, _with_second_order_drift(guide), guide.system.ends
        tolerance = min(1e-7, _PHASE_ERROR / (1 + abs(shot.span)) / 10)
        osculating = setting.ends(osculating=True).but(
            polar_eccentricity=ends.polar_eccentricity, polar_plane=ends.polar_plane
        )
        dynamics = guide.system.dynamics.but(tolerance=tolerance, oblateness_squared=setting.problem.oblateness**2)
        system = Shooting.of(
            setting, short_period.ShortPeriodFlow(), dynamics, osculating, min(_TOLERANCE, 100 * tolerance), phased=True
        )
        variables = shot.variables.copy()
        variables[v.DEPARTURE] = setting.longitude
        return cls(system, variables, shot.propagation.end).corrected(shot, at_ends=False)

    def corrected(self, shot: Shot, at_ends: bool = True) -> "Model":
        """Return the model with the second-order term evaluated along a shot's mean trajectory.

        `at_ends` adds that term's short-period part at both ends, and needs a shot of the complete problem.
        """
        system, setting = self.system, self.system.setting
        term, engine = short_period.second_order(system.dynamics, shot.propagation.launched, shot.duration)
        if at_ends:
            term += short_period.second_order_at_ends(system.dynamics, shot.propagation, shot.variables[v.ARRIVAL])
        if system.dynamics.limited:
            return replace(self, cost_reduction=term)
        factor = 1 + float(np.clip(np.nan_to_num(term / engine), -_GREATEST_CORRECTION, _GREATEST_CORRECTION))
        variables = self.variables.copy()
        variables[v.LEVEL] = math.log(setting.acceleration * factor)
        return replace(
            self, system=system.with_dynamics(burn=1 / (setting.problem.exhaust_speed * factor)), variables=variables
        )

    def with_level(self, variables: Array) -> Array:
        """Return a copy of the variables with this model's thrust level."""
        variables = variables.copy()
        variables[v.LEVEL] = self.variables[v.LEVEL]
        return variables

    @property
    def span(self) -> float:
        """The longitude swept from departure to the mean arrival, in radians."""
        return float(self.mean_end[layout.LONGITUDE] - self.system.setting.longitude)

    @property
    def correction(self) -> Array:
        """The correction that the flow adds to the mean state at arrival."""
        assert isinstance(self.system.flow, short_period.ShortPeriodFlow)
        return self.system.flow.correction

    def with_correction(self, correction: Array) -> "Model":
        """Return the model with this correction added to the mean state at arrival."""
        return replace(self, system=self.system.but(flow=short_period.ShortPeriodFlow(correction)))

    def centred_on(self, minimum: Minimum) -> "Model":
        """Return the model that searches from this minimum, with Λ = 0, instead of from the averaged solution."""
        variables = minimum.shot.variables.copy()
        variables[v.PHASE] = 0.0
        return replace(self, variables=variables, mean_end=minimum.shot.propagation.trajectory.states[0])

    def held_at(self, minimum: Minimum) -> "Model":
        """Return the model centred on a minimum, with the target's free elements held at their values there."""
        return replace(self.centred_on(minimum), system=self.system.holding(*self.system.ends.chart.free))

    def weaker(self, share: float) -> "Model":
        """Return the model with the logarithm of its thrust level lowered by `share`."""
        variables = self.variables.copy()
        variables[v.LEVEL] -= share
        return replace(self, variables=variables)

    def descend(self, variables: Array, gain: float = ROUGH_GAIN) -> Minimum | None:
        """Descend from a guess, at this model's thrust level, to a local minimum. Return None if that fails."""
        return settle(self.system, self.with_level(variables), gain)

    def minima(self, most: int) -> Minima:
        """Descend from at most `most` of the predicted minima, and search J2's windows if the cheapest fails."""
        seeds, linear = phases.predict(self.system, self.variables, self.mean_end)
        found, predicted = list[Minimum](), list[Seed]()
        revolutions = max(1.0, self.span / TURN)
        uncertainty = 0.3 / revolutions ** (1 + linear)  # of the predicted costs, relative
        gain, tries, offset, missed = min(1e-7, 1e-3 / revolutions**2), 0, 0.0, False
        for seed in seeds:
            if found and (tries >= most or seed.cost + offset > found[0].cost * (1 + uncertainty)):
                predicted += [seed._replace(cost=seed.cost + offset)] * linear
            elif tries < most:
                tries += 1
                if minimum := self.descend(seed.variables, gain):
                    offset = offset if found else minimum.cost - seed.cost
                    found = distinct([*found, minimum])
                else:
                    missed = missed or not found
        windowed: list[Minimum] | None = None
        if self.has_windows and (missed or not (found and found[0].settled)):
            windowed = windows.minima(self.system, self.variables, seeds, gain)
            found = distinct([*found, *(windowed or ())])
        near = (seed for seed in predicted if abs(seed.revolutions - found[0].shot.span / TURN) < REACH)
        predicted = [seed for seed in near if not any(same_minimum(*seed[:2], each) for each in found)]
        return Minima(
            found, predicted, windowed is not None and all(a is b for a, b in zip_longest(found[:1], windowed[:1]))
        )

    @property
    def has_windows(self) -> bool:
        """Whether the thrust is bounded and J2's short-period terms may confine the arrival to short windows."""
        return not self.system.dynamics.limited and tables.has_large_j2_terms(self.system, self.mean_end)

    @property
    def j2_exceeds_thrust(self) -> bool:
        """Whether J2's acceleration at an osculating target exceeds a bounded thrust's, however small its effect."""
        system, (a, h, k) = self.system, self.mean_end[:3]
        j2_acceleration = abs(system.dynamics.parameters.oblateness) / (a * (1 - h * h - k * k)) ** 4
        return (
            not (system.dynamics.limited or system.ends.target_j2)
            and j2_acceleration > self.mean_end[layout.ACCELERATION]
        )

    def beside(self, minimum: Minimum) -> list[Minimum]:
        """Return the minima at the same phase of J2's short-period terms as this one, whose window may have moved."""
        return windows.beside(self.system, self.with_level(self.centred_on(minimum).variables))

    def unsteered(self) -> Shot | None:
        """Return the earliest minimum-time transfer with Λ = 0. It is feasible, though steering would gain a little."""
        shot = scans.first(phases.unsteered(self.system, self.variables), self.variables.copy())
        return shot if shot and shot.variables[v.LEVEL] - self.variables[v.LEVEL] < windows.OPEN else None
