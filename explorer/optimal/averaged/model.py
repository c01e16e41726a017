"""The complete problem near one averaged extremal, and the search for its minima."""

import math
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from explorer.optimal.averaged import phases, scans, short_period, tables, windows
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.arrival_sweep import REACH, Seed
from explorer.optimal.formulation.descent import ROUGH_GAIN, Minimum, distinct, same_place, settle
from explorer.optimal.formulation.path_following import LOOSE, follow_homotopy, newton
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.optimal.model import layout
from explorer.orbits.kepler import TURN, Array

_TOLERANCE = 1e-5  # of the change to be made
_PHASE_ERROR = 1e-3  # radians, that the mean flight may be out by
_SLIGHT_DRIFT = 2e-3  # of the change to be made; the second-order drift is a few times J2 times the first
_GREATEST_BOOST = 0.2  # beyond it the second-order term is no correction


def _with_second_order_drift(guide: Minimum) -> Shot:
    """The averaged solution again, if that drift is enough to upset it."""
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
    found: list[Minimum]  # those that may be the cheapest, refined; cheapest first
    predicted: list[Seed]  # the rest
    in_windows: bool = False  # the cheapest lies in one of J2's windows or, if there is none, they are all closed


@dataclass(frozen=True)
class Model:
    """The complete problem, with the second-order term taken into account.

    With a bounded thrust that term acts as a slightly stronger engine, which gains the same time and also keeps the
    phase right. With limited power it is a `rebate` on J.
    """

    system: Shooting
    variables: Array  # of the averaged solution
    mean_end: Array
    rebate: float = 0.0

    @classmethod
    def near(cls, guide: Minimum) -> "Model":
        """`guide` is a refined averaged solution."""
        setting, shot, ends = guide.system.setting, _with_second_order_drift(guide), guide.system.ends
        tolerance = min(1e-7, _PHASE_ERROR / (1 + abs(shot.span)) / 10)
        osculating = setting.ends(osculating=True).but(polar_shape=ends.polar_shape, polar_plane=ends.polar_plane)
        dynamics = guide.system.dynamics.but(tolerance=tolerance, oblateness_squared=setting.problem.oblateness**2)
        system = Shooting.of(
            setting, short_period.ShortPeriodFlow(), dynamics, osculating, min(_TOLERANCE, 100 * tolerance), phased=True
        )
        variables = shot.variables.copy()
        variables[v.DEPARTURE] = setting.longitude
        return cls(system, variables, shot.propagation.end).corrected(shot, at_ends=False)

    def corrected(self, shot: Shot, at_ends: bool = True) -> "Model":
        """With the second-order term along a shot's mean flight and, for a shot of this problem, at its ends."""
        system, setting = self.system, self.system.setting
        term, engine = short_period.second_order(system.dynamics, shot.propagation.launched, shot.duration)
        if at_ends:
            term += short_period.second_order_at_ends(system.dynamics, shot.propagation, shot.variables[v.ARRIVAL])
        if system.dynamics.limited:
            return replace(self, rebate=term)
        boost = 1 + float(np.clip(np.nan_to_num(term / engine), -_GREATEST_BOOST, _GREATEST_BOOST))
        variables = self.variables.copy()
        variables[v.LEVEL] = math.log(setting.acceleration * boost)
        return replace(
            self, system=system.with_dynamics(burn=1 / (setting.problem.exhaust_speed * boost)), variables=variables
        )

    def with_level(self, variables: Array) -> Array:
        variables = variables.copy()
        variables[v.LEVEL] = self.variables[v.LEVEL]
        return variables

    @property
    def span(self) -> float:
        return float(self.mean_end[layout.LONGITUDE] - self.system.setting.longitude)

    @property
    def defect(self) -> Array:
        assert isinstance(self.system.flow, short_period.ShortPeriodFlow)
        return self.system.flow.defect

    def with_defect(self, defect: Array) -> "Model":
        return replace(self, system=self.system.but(flow=short_period.ShortPeriodFlow(defect)))

    def centred_on(self, minimum: Minimum) -> "Model":
        """To search from a minimum, and not from the averaged solution."""
        variables = minimum.shot.variables.copy()
        variables[v.PHASE] = 0.0
        return replace(self, variables=variables, mean_end=minimum.shot.propagation.trajectory.states[0])

    def held_at(self, minimum: Minimum) -> "Model":
        """With the target's free elements held where a minimum has them."""
        return replace(self.centred_on(minimum), system=self.system.holding(*self.system.ends.chart.free))

    def weaker(self, share: float) -> "Model":
        """With so much less thrust."""
        variables = self.variables.copy()
        variables[v.LEVEL] -= share
        return replace(self, variables=variables)

    def descend(self, variables: Array, gain: float = ROUGH_GAIN) -> Minimum | None:
        return settle(self.system, self.with_level(variables), gain)

    def minima(self, most: int) -> Minima:
        seeds, linear = phases.outlook(self.system, self.variables, self.mean_end)
        found, predicted = list[Minimum](), list[Seed]()
        revolutions = max(1.0, self.span / TURN)
        doubt = 0.3 / revolutions ** (1 + linear)  # in the predictions' relative costs
        gain, tries, offset, missed = min(1e-7, 1e-3 / revolutions**2), 0, 0.0, False
        for seed in seeds:
            if found and (tries >= most or seed.cost + offset > found[0].cost * (1 + doubt)):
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
        predicted = [seed for seed in near if not any(same_place(*seed[:2], each) for each in found)]
        return Minima(
            found, predicted, windowed is not None and all(a is b for a, b in zip_longest(found[:1], windowed[:1]))
        )

    @property
    def has_windows(self) -> bool:
        return not self.system.dynamics.limited and tables.oblate(self.system, self.mean_end)

    @property
    def outrun(self) -> bool:
        """Whether J2's ripple at arrival, though slight, is too fast for the engine."""
        system, (a, h, k) = self.system, self.mean_end[:3]
        pull = abs(system.dynamics.parameters.oblateness) / (a * (1 - h * h - k * k)) ** 4
        return not (system.dynamics.limited or system.ends.target_j2) and pull > self.mean_end[layout.ACCELERATION]

    def beside(self, minimum: Minimum) -> list[Minimum]:
        """Those in the same dip of J2's ripple, whose windows may have moved."""
        return windows.beside(self.system, self.with_level(self.centred_on(minimum).variables))

    def unsteered(self) -> Shot | None:
        """The first least time that arrives with Λ = 0. It flies, but steering its phase would gain a little."""
        shot = scans.first(phases.unsteered(self.system, self.variables), self.variables.copy())
        return shot if shot and shot.variables[v.LEVEL] - self.variables[v.LEVEL] < windows.OPEN else None
