"""What the search for the exact optimum has found so far."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from explorer.optimal.formulation import exact
from explorer.optimal.formulation.arrival_sweep import Curve, Seed
from explorer.optimal.formulation.descent import Minimum, distinct, same_place
from explorer.optimal.formulation.single_shooting import Shooting
from explorer.optimal.guesses import budgets
from explorer.orbits.kepler import TURN

_MOST_DESCENTS = 8
_GAINED = 1e-5  # of the cost; a descent that gains less is wandering, and its first transfer is the sounder
_ROUGHLY = 0.01  # how far a curve's cost may be out


@dataclass
class Findings:
    revolutions: float  # of the averaged solution, or a rough estimate
    guided: bool = False  # there is an averaged solution
    waited: float = 0.0  # the revolutions of the one that waits for J2, if it came to that
    closed: bool = False  # J2's ripple leaves no window near the averaged solution
    minima: list[Minimum] = field(default_factory=list)  # distinct, cheapest first
    seeds: list[Seed] = field(default_factory=list)  # predictions of dearer ones
    curves: list[Curve] = field(default_factory=list)
    expected: bool = False  # see `expect`
    passed: Minimum | None = None  # the cheapest transfer on the way to a minimum
    count: int = 0  # of the transfers found, with those that were found twice

    @property
    def solved(self) -> bool:
        return bool(self.minima) and self.minima[0].settled

    def add(self, found: Iterable[Minimum | None]) -> None:
        for minimum in filter(None, found):  # one at a time, so that those before an allowance runs out still stand
            self.minima, self.count = distinct([*self.minima, minimum]), self.count + 1

    def expect(self, system: Shooting, span: float) -> None:
        """A transfer is all but found. That earns its descent more time, since a refusal is no longer to be feared."""
        if not (self.expected or self.minima):
            system.setting.budget.grant(budgets.finishing(abs(span) / TURN))
        self.expected = True

    def keep(self, transfer: Minimum) -> None:
        self.expect(transfer.system, transfer.shot.span)
        if not self.passed or transfer.cost < self.passed.cost * (1 - _GAINED):
            self.passed, self.count = transfer, self.count + 1

    def fall_back(self) -> None:
        self.add([] if self.minima else [self.passed])

    def knows(self, seed: Seed) -> bool:
        near = (each for each in self.minima if each.settled and abs(seed.cost - each.cost) <= _ROUGHLY * each.cost)
        return any(same_place(each.cost, seed.longitudes, each, symmetric=False) for each in near)

    def descend_into_seeds(self) -> None:
        seeds, self.seeds, system = self.seeds[:_MOST_DESCENTS], [], self.minima[0].system
        self.add(exact.settle(system, seed.variables) for seed in seeds if not self.knows(seed))

    def descend_into(self, system: Shooting, curves: list[Curve]) -> None:
        """The cheapest dips of these curves."""
        self.curves += curves
        seeds = sorted((seed for curve in curves for seed in curve.seeds()), key=lambda seed: seed.cost)
        self.add(exact.settle(system, seed.variables) for seed in seeds[:_MOST_DESCENTS] if not self.knows(seed))
