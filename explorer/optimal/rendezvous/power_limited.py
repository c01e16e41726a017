"""Rendezvous with limited power, from which the other engines start. Its J is also the least that they can have."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import Minimum, minima
from explorer.optimal.formulation.path_following import newton_homotopy
from explorer.optimal.formulation.single_shooting import Shooting, Shot
from explorer.optimal.model import layout
from explorer.optimal.rendezvous.chase import Chase, revolutions_of, walked
from explorer.orbits.kepler import TURN, Array

_DOUBT = 0.85  # in the averaged model's least ΔV
_ALIKE_FROM = 6 * TURN  # over so long a flight, one more turn hardly changes the costates
_ROUTE = (1.5e5, 1500.0)  # in the units of `Budget`: a fixed part, and a part for each radian


@dataclass
class Powered:
    """The solutions in one duration, each worked out once."""

    chase: Chase
    duration: float
    known: dict[int, Minimum | None] = field(default_factory=dict)

    def may_cost_less(self, revolutions: int, consumption: float) -> bool:
        """False if these laps need more J than that, by the averaged model."""
        chase, duration = self.chase, self.duration
        bound = (_DOUBT * chase.phasing.least_delta_v(revolutions, duration)) ** 2 / (2 * duration)
        return bound < consumption and chase.span(revolutions, duration) > -math.pi / 2

    def solved(self, revolutions: int, consumption: float = math.inf) -> Minimum | None:
        """None also if it needs more J than that."""
        if revolutions not in self.known and self.may_cost_less(revolutions, consumption):
            self.known[revolutions] = next(self._solutions(revolutions), None)
        minimum = self.known.get(revolutions)
        return minimum if minimum and minimum.cost <= consumption else None

    def cheapest(self) -> list[Minimum]:
        """The cheapest count of laps, and after it those that had to be compared."""

        def solve(revolutions: int, best: Minimum | None) -> Minimum | None:
            return self.solved(revolutions) if best is None or self.may_cost_less(revolutions, best.cost) else None

        return walked(self.chase.likeliest(self.duration), solve)

    def _solutions(self, revolutions: int) -> Iterator[Minimum]:
        chase, duration = self.chase, self.duration
        rest, span = chase.setting.coast(duration), chase.span(revolutions, duration)
        rest[v.LEVEL] = 0.0
        beside = [
            each.shot.variables for each in self.known.values() if each and abs(revolutions_of(each) - revolutions) == 1
        ]
        guesses = [*beside[:1], rest] if span > _ALIKE_FROM else [rest, *beside[:1]]
        for clock in chase.clocks(revolutions, duration):
            system = chase.system(revolutions, duration, clock).with_dynamics(homotopy=0.0).holding(v.DURATION)
            for guess in guesses:
                found = list[Minimum]()
                with chase.setting.budget.at_most(_ROUTE[0] + _ROUTE[1] * abs(span)):
                    found = minima(system, _reached(system, guess))
                yield from sorted(found, key=lambda each: each.cost)


def _reached(system: Shooting, guess: Array) -> Shot | None:
    """The end of the guess's flight is led to the target."""
    if (first := system.shoot(guess)) is None:
        return None
    weights, duration = np.ones(v.COUNT), first.duration
    weights[v.PHASE] = 1 / (1 + abs(first.span) if system.dynamics.clock == layout.TIME else duration)
    length = system.setting.size / duration * max(1.0, 1 / duration)
    return newton_homotopy(system.but(length=length, weights=weights), first)
