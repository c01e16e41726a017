"""The search for the exact optimum: a short list of routes to first minima, and a sweep round the best."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from explorer.optimal.applicability import (
    MOST_REVOLUTIONS,
    require_few_enough,
    revolutions_between_kinds,
    rough_revolutions,
)
from explorer.optimal.averaged import problem as averaged
from explorer.optimal.averaged import secular
from explorer.optimal.equations import layout
from explorer.optimal.exact import (
    allowances,
    from_averaged,
    from_coast,
    from_complete,
    from_legs,
    from_mean_flight,
    from_neighbour,
)
from explorer.optimal.exact import problem as exact
from explorer.optimal.exact.findings import Findings
from explorer.optimal.shooting import variables as v
from explorer.optimal.shooting.continuation import leading
from explorer.optimal.shooting.descent import Minimum
from explorer.optimal.shooting.landscape import Curve, Seed, sweep
from explorer.optimal.shooting.setting import Setting
from explorer.optimal.shooting.system import Shooting
from explorer.orbits.elements import UNDEFINED_BELOW
from explorer.orbits.frames import angle_between
from explorer.orbits.kepler import TURN
from explorer.problem.errors import NotApplicable, NotConverged

_GUIDE_ACCURACY = 1e-4  # of the averaged solution; what is left is calibrated away
# In revolutions of the averaged solution. Below the first, there is hardly an arrival to choose.
_SHORT, _FEW, _LONGEST_COAST = 0.6, 2.5, 10
_LISTED_UP_TO = 60  # beyond, the predicted costs of the dearer minima are good enough to list
# With this few revolutions, or this much thrust against gravity, the complete solution may miss a minimum.
_SWEPT_UP_TO, _SWEPT_FROM = 12, 0.03
_STRONG, _TOO_STRONG = 0.1, 0.25  # with this much it may miss the cheapest, and then its ripples swamp the orbit
# A change from which, as a share of the orbital speed, a dash may be the wrong way; and a time that no swing beats.
_FAR, _QUICK = 0.1, TURN / 4
_DEPARTURE_STRIDE, _FAR_DEARER = 0.5, 0.02  # radians; and the share of the cost at which a way round is given up


def curve_through(system: Shooting, seed: Seed, allowance: float = math.inf) -> Curve | None:
    return sweep(exact.coarse(system, TURN * abs(seed.revolutions)), seed.variables, allowance)


def sweep_round_cheapest(findings: Findings) -> None:
    """Round the cheapest minimum, and again if that finds a cheaper one from another departure."""
    for _ in range(3):
        best = findings.minima[0]
        departure, arrival = best.longitudes
        if any(abs(each.departure - departure) < 0.05 and each.covers(arrival) for each in findings.curves):
            return
        findings.descend_into(best.system, list(filter(None, [curve_through(best.system, Seed.of(best))])))


def round_the_departure(findings: Findings) -> None:
    """The cheapest minimum is followed as its departure goes half a turn each way, and each dip is descended into."""
    best = findings.minima[0]
    coarse = exact.coarse(best.system, best.shot.span).holding(v.DEPARTURE).retied(best.shot)
    for way in (1, -1):
        falling = False
        for shot in leading(coarse, best.shot, v.DEPARTURE, best.longitudes[0] + way * math.pi, _DEPARTURE_STRIDE):
            if coarse.cost(shot) > best.cost * (1 + _FAR_DEARER):
                break
            freed = best.system.conditions(shot.passage)
            fell, falling = falling, bool(freed and way * freed.residual[v.DEPARTURE] < 0)
            if falling and not fell:
                findings.add([exact.settle(best.system, shot.variables)])


def _strength(guide: Minimum) -> float:
    """The thrust against gravity, at the higher apoapsis of the two end orbits."""
    passage = guide.shot.passage
    thrust = math.sqrt(2 * passage.end[layout.CONSUMPTION] / guide.shot.duration)
    return thrust * max(state[0] * (1 + np.hypot(state[1], state[2])) for state in (passage.start, passage.end)) ** 2


@dataclass(frozen=True)
class _Search:
    setting: Setting
    guides: list[Minimum]  # averaged solutions; none if that problem has none
    findings: Findings
    persist: bool  # if not, any minimum will do, and the last resorts are left out

    @property
    def turns(self) -> float:
        return self.findings.revolutions

    def by_complete(self) -> None:
        for guide in self.guides:  # each descent is dear on a long transfer, where the predictions are better too
            from_complete.route(guide, self.findings, most=max(2, min(6, int(1500 / (self.turns + 20)))))

    def by_mean_flight(self) -> None:
        for guide in self.guides if _SHORT <= self.turns < _LISTED_UP_TO else ():
            if guide.system.setting.size > from_legs.LARGE:
                from_mean_flight.route(guide, self.findings)

    def by_legs(self) -> None:
        for guide in self.guides[: None if self.turns < _LISTED_UP_TO else 1]:
            if guide.system.setting.size > from_legs.LARGE and self.turns >= _SHORT:
                from_legs.route(guide, self.findings)

    def by_averaged(self) -> None:
        for guide in self.guides:
            from_averaged.route(guide, self.findings, allowances.route(self.turns) / len(self.guides))

    def by_coast(self) -> None:
        if self.turns < _LONGEST_COAST:
            self.findings.add(islice(from_coast.route(self.setting, self.turns), None if self.persist else 1))
        if self.persist and self._may_go_round():
            self.findings.add(from_coast.once_round(self.setting, self.turns))

    def _may_go_round(self) -> bool:
        """Whether a swing round the body could be better than what was found. A free departure has no need of one."""
        setting, minima = self.setting, self.findings.minima
        if self.turns >= 1 or setting.size < _FAR or _same_from_anywhere(setting):
            return False
        return not minima or (minima[0].shot.duration > _QUICK and setting.problem.anomaly is not None)

    def by_drifting(self) -> None:
        problem = self.setting.problem
        if problem.oblateness and not problem.limited_power and self.turns > _LISTED_UP_TO:
            self.findings.add(map(from_complete.adrift, self.guides[:1]))
            if self.findings.minima:  # there is no need to wait, and a true minimum may yet be found
                self.by_averaged()

    def by_own_arrival(self) -> None:
        """A spiral that is nearly tangential cannot steer its arrival, so it first arrives where it will."""
        if self.setting.problem.limited_power or self.turns < _FEW or self.findings.minima:
            return
        for adrift in filter(None, map(from_complete.adrift, self.guides[:1])):
            system = exact.rough(self.setting, layout.EXACT_IN_LONGITUDE, adrift.shot.span, adrift.system.ends)
            self.findings.add([exact.settle(system, adrift.shot.variables) or adrift])

    def by_waiting(self) -> None:
        for guide in secular.later_windows(self.setting, _accuracy, self.guides[0].cost) if self.guides else ():
            self.findings.waited = averaged.revolutions(guide)
            if self.findings.waited > MOST_REVOLUTIONS:
                return
            self.setting.effort.grant(allowances.route(self.findings.waited))
            from_complete.route(guide, self.findings, most=2)
            if self.findings.minima:
                return

    def by_neighbours(self) -> None:
        for problem in from_neighbour.neighbours(self.setting.problem) if self.turns < _LISTED_UP_TO else ():
            try:
                found = search(Setting.of(problem, self.setting.effort), persist=False).minima
            except NotApplicable:  # the neighbour takes too many revolutions, which says nothing of this problem
                continue
            for minimum in found[:3]:
                self.findings.add([from_neighbour.route(self.setting, minimum)])
                if self.findings.solved:
                    return

    def routes(self, strength: float) -> list[tuple[Callable[[], None], bool]]:
        """Each with whether it is at home here. Those that are come first, and the others are kept in reserve."""
        few = self.turns < _FEW
        routes = [
            (self.by_complete, not few and strength < _TOO_STRONG),
            (self.by_legs, False),
            (self.by_averaged, self.turns >= _SHORT and (few or strength >= _STRONG)),
            (self.by_coast, few),
        ]
        if self.persist:
            routes.append((self.by_own_arrival, False))
            routes.insert(len(routes) if self.turns >= _SHORT else 0, (self.by_neighbours, False))
            # Where the complete solution is at home and finds no window, the other routes would find none either.
            place = len(routes) if few or strength >= _SWEPT_FROM else 2
            routes[place:place] = [(self.by_drifting, False), (self.by_waiting, False)]
        routes.sort(key=lambda pair: not pair[1])
        # It comes before dearer routes use up the allowance. Over many revolutions, plain legs find better minima.
        earlier = self.by_legs if self.turns > from_legs.FEW else self.by_complete
        after = [route for route, _ in routes].index(earlier) + 1
        return [*routes[:after], (self.by_mean_flight, False), *routes[after:]]


def _accuracy(revolutions: float) -> float:
    return _GUIDE_ACCURACY


def _same_from_anywhere(setting: Setting) -> bool:
    """Between circles in one plane. A descent in the departure would have nothing but rounding to go by."""
    initial, target = setting.initial, setting.target
    unevenness = initial.e, target.e, angle_between(initial.normal, target.normal)
    tilted = setting.problem.oblateness and initial.i > UNDEFINED_BELOW
    return max(unevenness) < UNDEFINED_BELOW and not (tilted or "e" in setting.problem.free)


def search(setting: Setting, persist: bool = True) -> Findings:
    if setting.problem.anomaly is None and _same_from_anywhere(setting):
        setting = replace(setting, problem=replace(setting.problem, anomaly=setting.problem.departure_anomaly))
    problem, effort = setting.problem, setting.effort
    findings, guides, earlier = Findings(rough_revolutions(problem)), list[Minimum](), effort.spent
    if not setting.already_there(osculating=False):
        with suppress(NotConverged):  # a short transfer needs no averaged one
            guides = secular.close_rivals(setting, _accuracy)
    if guides:
        findings.revolutions, findings.guided = averaged.revolutions(guides[0]), True
        require_few_enough(problem, findings.revolutions)
    turns, strength, ways = (
        findings.revolutions,
        _strength(guides[0]) if guides else math.inf,
        _Search(setting, guides, findings, persist),
    )
    effort.announce(0.3, "Finding the local minima")
    longest = max(turns, revolutions_between_kinds(problem))
    with effort.at_most(allowances.search(longest) - (effort.spent - earlier)):
        for route, at_home in ways.routes(strength):
            enough = findings.solved or (findings.minima and (turns > _LISTED_UP_TO or not persist))
            in_vain = findings.closed and turns > _LISTED_UP_TO and route != ways.by_waiting
            if ((at_home and persist) or not enough) and not in_vain:
                spare = not at_home and turns < _LISTED_UP_TO and route != ways.by_neighbours
                with effort.at_most(allowances.SPARE_ROUTE if spare else allowances.route(longest)):
                    route()
                findings.fall_back()
    findings.fall_back()
    if findings.waited or not (findings.minima and persist):
        return findings
    effort.announce(0.6, "Sweeping the arrival longitude")
    with effort.at_most(allowances.SWEEP):
        if findings.solved and turns < _LISTED_UP_TO and problem.anomaly is not None:
            findings.descend_into_seeds()
        stalled = not findings.solved and turns < _LISTED_UP_TO
        if turns >= _SHORT and (turns <= _SWEPT_UP_TO or strength > _SWEPT_FROM or stalled):
            sweep_round_cheapest(findings)
        if problem.anomaly is None and turns <= _SWEPT_UP_TO and strength >= _STRONG:
            round_the_departure(findings)
    return findings
