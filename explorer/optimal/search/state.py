"""What the strategies of one search share."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from explorer.optimal.applicability import revolutions_between_kinds
from explorer.optimal.formulation.descent import Minimum
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.guesses.findings import Findings
from explorer.optimal.model import layout
from explorer.optimal.numerics.budget import Budget
from explorer.optimal.numerics.cached import cached_property
from explorer.optimal.rendezvous.chase import Chase
from explorer.optimal.rendezvous.power_limited import PowerLimited
from explorer.orbits.elements import UNDEFINED_BELOW
from explorer.orbits.frames import angle_between
from explorer.problem.canonical import Problem

# In revolutions of the averaged solution.
SUB_REVOLUTION = 0.6  # below this, there is hardly an arrival to choose
FEW = 2.5  # below this, the averaged solution is a poor guess
MANY = 60  # above this, the predicted costs of the costlier minima are good enough, and any minimum will do
# The thrust against gravity, from which the complete solution may miss some minimum, and may miss the cheapest.
MODERATE_THRUST, STRONG_THRUST = 0.03, 0.1
GUIDE_ACCURACY = 1e-4  # of the averaged solution; what is left is calibrated away


class Kind(Enum):
    PLAIN = auto()  # to an orbit, with an engine that never stops; a minimum altitude is ignored
    CONSTRAINED = auto()  # to an orbit, with coasts, eclipses or a minimum altitude
    RENDEZVOUS = auto()


@dataclass
class Search:
    kind: Kind
    setting: Setting
    guides: list[Minimum]  # averaged solutions; none if that problem has none
    findings: Findings
    # It returns the minima of another problem, cheapest first, by a search that is thorough or not.
    solver: Callable[[Kind, Setting, bool], list[Minimum]]
    thorough: bool = True  # if not, any minimum will do, and the last resorts are left out
    chase: Chase | None = None  # of a rendezvous

    @property
    def problem(self) -> Problem:
        return self.setting.problem

    @property
    def budget(self) -> Budget:
        return self.setting.budget

    @property
    def revolutions(self) -> float:
        return self.findings.revolutions

    @property
    def count(self) -> int:
        return self.findings.count

    @property
    def satisfied(self) -> bool:
        any_will_do = self.kind is not Kind.PLAIN or self.revolutions > MANY or not self.thorough
        return self.findings.solved or (any_will_do and bool(self.findings.minima))

    @cached_property
    def budgeted_revolutions(self) -> float:
        """Those of the averaged solution or, if more, those that J2's short-period terms need."""
        return max(self.revolutions, revolutions_between_kinds(self.problem))

    @cached_property
    def thrust_ratio(self) -> float:
        """The thrust against gravity, at the higher apoapsis of the two end orbits."""
        if not self.guides:
            return math.inf
        shot = self.guides[0].shot
        thrust, ends = math.sqrt(2 * shot.propagation.end[layout.CONSUMPTION] / shot.duration), shot.propagation
        return thrust * max(state[0] * (1 + np.hypot(state[1], state[2])) for state in (ends.start, ends.end)) ** 2

    @cached_property
    def powered(self) -> PowerLimited:
        """The power-limited rendezvous in the given duration, which are solved once for all strategies."""
        assert self.chase is not None
        return PowerLimited(self.chase, self.problem.duration)

    def related(self, name: str, kind: Kind, setting: Setting, thorough: bool = True) -> list[Minimum]:
        """Solve another problem, as an attempt of its own, and return its minima."""
        with self.budget.attempt(name) as outcome:
            found = self.solver(kind, setting, thorough)
            outcome.solved = bool(found)
            return found
        return []

    def with_problem(self, problem: Problem) -> Setting:
        """Return the setting of a problem between the same two orbits."""
        return replace(self.setting, problem=problem)


def departure_is_immaterial(setting: Setting) -> bool:
    """Whether the orbits are circles in one plane, where only rounding could choose a free departure."""
    initial, target = setting.initial, setting.target
    unevenness = initial.e, target.e, angle_between(initial.normal, target.normal)
    inclined = setting.problem.oblateness and initial.i > UNDEFINED_BELOW
    return max(unevenness) < UNDEFINED_BELOW and not (inclined or "e" in setting.problem.free)
