"""The shooting problems of one rendezvous, and the search over their counts of revolutions."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from explorer.optimal.formulation import exact
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import Minimum
from explorer.optimal.formulation.moving_target import Meeting, Motion
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.formulation.single_shooting import Shooting
from explorer.optimal.model import layout
from explorer.optimal.numerics.budget import Budget
from explorer.optimal.rendezvous.phasing import Phasing
from explorer.orbits.kepler import TURN

_COAST_TOLERANCE = 3e-14  # of the integration of the target's motion
_IN_LONGITUDE_FROM = 0.75 * TURN  # the span from which longitude is the first independent variable to try
_MOST_FIRST_TRIES, _MOST_STEPS = 4, 40
MANY = 40 * TURN  # the span from which one count's solution is a good guess for the next


class Chase(NamedTuple):
    """A rendezvous problem, with the target's motion and the averaged model of the cost of phasing.

    A count of `revolutions` is the number of whole turns that are added to the target's own longitude.
    """

    setting: Setting
    motion: Motion
    phasing: Phasing

    @classmethod
    def of(cls, setting: Setting) -> "Chase":
        rendezvous, target = setting.problem.rendezvous, setting.target
        assert rendezvous is not None
        ends, longitude = setting.ends(osculating=True, semilatus=True), target.raan + target.argp + rendezvous.anomaly
        start = np.append(ends.target_elements(ends.chart.values(target), longitude), longitude)
        dynamics = setting.dynamics(layout.EXACT_IN_TIME)
        coast = dynamics.but(budget=Budget(), homotopy=0.0, size=1.0, tolerance=_COAST_TOLERANCE)
        return cls(setting, Motion(start, coast if rendezvous.moving else None), Phasing.of(setting))

    def with_unlimited_budget(self) -> "Chase":
        """Return a copy for work after the solve, with an unlimited budget and no reports of progress."""
        return self._replace(setting=replace(self.setting, budget=Budget()))

    def span(self, revolutions: int, duration: float) -> float:
        """Return the true longitude travelled from departure to the rendezvous, in radians."""
        return Meeting(self.motion, revolutions).longitude(duration) - self.setting.longitude

    def likeliest(self, duration: float) -> list[int]:
        """Return a few counts of revolutions, in the order of their estimated ΔV."""
        middle = math.floor(self.phasing.likeliest_revolutions(duration))
        near = [
            revolutions
            for revolutions in range(middle - 2, middle + 4)
            if self.span(revolutions, duration) > -math.pi / 2
        ]
        order = np.argsort(self.phasing.likely_delta_v(np.array(near), duration))
        return [near[index] for index in order[:_MOST_FIRST_TRIES]]

    def clocks(self, revolutions: int, duration: float) -> tuple[int, ...]:
        """Return the systems to try, by independent variable. Longitude is more nearly linear, but cannot run back."""
        span, both = self.span(revolutions, duration), (layout.EXACT_IN_LONGITUDE, layout.EXACT_IN_TIME)
        return both if span > _IN_LONGITUDE_FROM else both[::-1] if span > 0.1 else both[1:]

    def system(self, revolutions: int, duration: float, clock: int) -> Shooting:
        """Return the rough, unconstrained shooting system for the problem's engine, scaled for about this duration."""
        setting = self.setting.resized(max(self.setting.size, self.phasing.least_delta_v(revolutions, duration)))
        system = exact.rough(setting, clock, TURN + abs(self.span(revolutions, duration)))
        ends = system.ends.but(target_j2=0.0, meeting=Meeting(self.motion, revolutions))
        return system.but(ends=ends).holding(v.ARRIVAL)


def revolutions_of(minimum: Minimum) -> int:
    """Return the count of revolutions of a rendezvous solution."""
    assert minimum.system.ends.meeting is not None
    return minimum.system.ends.meeting.revolutions


def search_over_revolutions(
    starts: Iterable[int], solve: Callable[[int, Minimum | None], Minimum | None]
) -> list[Minimum]:
    """Solve the first of `starts` that can be solved, then the counts to each side of it until the cost rises.

    `solve` takes a count of revolutions and the cheapest minimum so far, and may return None for a count that cannot
    beat it. The minima are returned cheapest first.
    """
    found: dict[int, Minimum | None] = {}
    best = next(filter(None, (found.setdefault(revolutions, solve(revolutions, None)) for revolutions in starts)), None)
    for direction in (1, -1):
        for _ in range(_MOST_STEPS):
            if best is None or (revolutions := revolutions_of(best) + direction) in found:
                break
            following = found[revolutions] = solve(revolutions, best)
            if following is None or following.cost >= best.cost:
                break
            best = following
    return sorted(filter(None, found.values()), key=lambda each: each.cost)
