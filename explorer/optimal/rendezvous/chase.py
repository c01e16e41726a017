"""The shooting problems of one rendezvous, and the walk over their counts of turns."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from explorer.optimal.formulation import exact, flows
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import Minimum
from explorer.optimal.formulation.moving_target import Meeting, Motion
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.formulation.single_shooting import Shooting
from explorer.optimal.model import layout
from explorer.optimal.numerics.budget import Budget
from explorer.optimal.rendezvous.phasing import Phasing
from explorer.orbits.kepler import TURN

_COAST_TOLERANCE = 3e-14
_IN_LONGITUDE_FROM = 0.75 * TURN
_MOST_FIRST_TRIES, _MOST_STEPS = 4, 40


class Chase(NamedTuple):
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

    def unwatched(self) -> "Chase":
        return self._replace(setting=replace(self.setting, budget=Budget()))

    def span(self, revolutions: int, duration: float) -> float:
        return Meeting(self.motion, revolutions).longitude(duration) - self.setting.longitude

    def likeliest(self, duration: float) -> list[int]:
        """A few counts of laps, the most promising first."""
        middle = math.floor(self.phasing.likeliest_revolutions(duration))
        near = [
            revolutions
            for revolutions in range(middle - 2, middle + 4)
            if self.span(revolutions, duration) > -math.pi / 2
        ]
        order = np.argsort(self.phasing.likely_delta_v(np.array(near), duration))
        return [near[index] for index in order[:_MOST_FIRST_TRIES]]

    def clocks(self, revolutions: int, duration: float) -> tuple[int, ...]:
        """The independent variables to try. In longitude a flight is more nearly linear, but cannot turn back."""
        span, both = self.span(revolutions, duration), (layout.EXACT_IN_LONGITUDE, layout.EXACT_IN_TIME)
        return both if span > _IN_LONGITUDE_FROM else both[::-1] if span > 0.1 else both[1:]

    def system(self, revolutions: int, duration: float, clock: int) -> Shooting:
        """For the problem's own engine, with no restrictions, in about this duration."""
        setting = self.setting.resized(max(self.setting.size, self.phasing.least_delta_v(revolutions, duration)))
        system = exact.rough(setting, clock, TURN + abs(self.span(revolutions, duration)))
        ends = system.ends.but(target_j2=0.0, meeting=Meeting(self.motion, revolutions))
        return system.but(flow=flows.meeting, ends=ends).holding(v.ARRIVAL)


def revolutions_of(minimum: Minimum) -> int:
    assert minimum.system.ends.meeting is not None
    return minimum.system.ends.meeting.revolutions


def walked(starts: Iterable[int], solve: Callable[[int, Minimum | None], Minimum | None]) -> list[Minimum]:
    """From the first count of laps that can be solved, to each side until the cost rises. Cheapest first.

    `solve` is given the cheapest so far, and may give None for a count that cannot beat it.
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
