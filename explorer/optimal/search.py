"""The search for the exact optimum: from averaged extremals to first solutions, to curves of cost, to minima."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from explorer.optimal import averaged
from explorer.optimal.applicability import require_few_enough
from explorer.optimal.averaged_shooting import Averaged, revolutions
from explorer.optimal.continuation import Shot, branches, newton, reach, track
from explorer.optimal.dynamics import Exhausted
from explorer.optimal.exact_shooting import Exact, matched
from explorer.optimal.landscape import Curve, Minimum, Seed, descend, sweep
from explorer.optimal.layout import TIME
from explorer.optimal.setting import Setting
from explorer.orbits.kepler import TURN, Array, wrap

ROUGH_GAIN = 1e-7
# With fewer revolutions the curve of cost can fold or break, so it is started in several places.
_FEW = 10
_EASY = 2.0  # revolutions
_DEPARTURES = 6


@dataclass
class Findings:
    curves: list[Curve] = field(default_factory=list)
    seeds: list[Seed] = field(default_factory=list)  # distinct, cheapest first


def search(setting: Setting) -> Findings:
    system, guides = averaged.candidates(setting)
    turns, effort = revolutions(guides[0]), setting.effort
    require_few_enough(setting.problem, turns)
    # Short-period terms are worth about one part in the number of revolutions, so they can reorder close extremals.
    guides = [shot for shot in guides[:3] if system.cost(shot) <= system.cost(guides[0]) * (1 + 1 / (turns + 1e-9))]
    count = _DEPARTURES if setting.problem.anomaly is None else 1
    tasks = [(guide, setting.longitude + TURN * k / count) for guide in guides for k in range(count)]
    findings = Findings()
    effort.steps_left = (1.5e6 + 3000 * turns) * len(tasks) ** 0.5
    with suppress(Exhausted):  # what was found by then still stands
        for index, (guide, longitude) in enumerate(tasks):
            effort.fraction, effort.doing = 0.1 + 0.6 * index / len(tasks), "Sweeping the arrival longitude"
            _explore(system, guide, longitude, findings.curves)
    effort.fraction, effort.doing, effort.steps_left = 0.7, "Finding the local minima", 1e6 + 3000 * turns
    seeds = sorted((seed for curve in findings.curves for seed in curve.seeds()), key=lambda seed: seed.cost)
    # On long transfers the seeds are already accurate, and each descent is dear.
    descents = max(2 if count == 1 else 4, int(1500 / (turns + 20)))
    with suppress(Exhausted):
        for seed in seeds[:descents]:
            if minimum := descend(Exact.of(setting, *seed.ends), seed, ROUGH_GAIN):
                findings.seeds.append(minimum.seed)
    findings.seeds = distinct(findings.seeds + (seeds[descents:] if count == 1 else []))
    if not findings.seeds and 1e-4 < turns < _EASY / 1.2:
        effort.doing = "Shortening a slower transfer"
        with suppress(Exhausted):
            findings = _by_shortening(setting, _EASY / turns)
    effort.steps_left = np.inf
    return findings


def _by_shortening(setting: Setting, slower: float) -> Findings:
    """Within a revolution, averaging is no guide. Solve a slower transfer, then speed it up in stages."""
    problem = setting.problem

    def slowed(factor: float) -> Setting:
        changed = replace(problem, duration=problem.duration * factor, acceleration=problem.acceleration / factor)
        return replace(setting, problem=changed)

    findings, stride = search(slowed(slower)), 1.4
    setting.effort.steps_left = 1.5e6
    while findings.seeds and slower > 1 and stride > 1.01:
        factor, seed = max(1.0, slower / stride), findings.seeds[0]
        stage, found, curves = slowed(factor), [], []
        departure, span = seed.ends[0], np.ptp(seed.ends)
        # With limited power the arc shrinks as the time does; with minimum time, about as the thrust's root.
        shrink = (factor / slower) ** (1.0 if problem.limited_power else 0.5)
        exact = Exact.of(stage, departure, departure + span * shrink)
        if (shot := reach(exact, seed.costates, exact.tolerance, least=0.02)) and exact.upright(shot):
            curves = [sweep(exact, shot)]
            found = [descend(Exact.of(stage, *near.ends), near, ROUGH_GAIN) for near in curves[0].seeds()]
        if any(found):
            findings, slower = Findings(curves, distinct([each.seed for each in found if each])), factor
        else:
            stride = stride**0.5
    return findings if slower == 1 else Findings()


def distinct(seeds: list[Seed]) -> list[Seed]:
    kept: list[Seed] = []
    for seed in sorted(seeds, key=lambda seed: seed.cost):
        if not any(_same(seed, old) for old in kept):
            kept.append(seed)
    return kept


def _same(one: Seed, other: Seed) -> bool:
    """The same minimum, or a copy that a symmetry makes."""
    longer = (one.ends[1] - one.ends[0]) - (other.ends[1] - other.ends[0])
    gap = abs(one.cost / other.cost - 1)
    near = abs(wrap(one.ends[0] - other.ends[0])) < 0.1 and gap < 1e-4
    return abs(longer) < 0.1 and (near or gap < 1e-7)


def _explore(system: Averaged, guide: Shot, longitude: float, curves: list[Curve]) -> None:
    """Add the curves of cost that can be reached from one averaged extremal and one departure."""
    turns, own = revolutions(guide), []
    offsets = [0.0, 0.25, -0.25, 0.5, -0.5, 0.75, 1.0, -1.0] if turns < _FEW else [0.0, 0.3, -0.3, 1.0]
    for offset in offsets:
        arrival = longitude + TURN * (turns + offset * min(1.0, turns))
        covered = any(curve.settles(arrival, trust_walls=turns > 2.5) for curve in own)
        if covered or (own and turns >= _FEW):
            continue
        exact = Exact.of(system.setting, longitude, arrival)
        for shot in _sound_shots(exact, _first_shot(exact, system, guide, persist=not own)):
            own.append(sweep(exact, shot))
            curves.append(own[-1])


def _sound_shots(exact: Exact, shot: Shot | None) -> Iterator[Shot]:
    if shot is None:
        return
    if exact.upright(shot):
        yield shot
    elif point := exact.conjugate_point(shot):
        yield from branches(exact, shot, point.null, exact.tolerance, exact.sound)


def _first_shot(exact: Exact, system: Averaged, guide: Shot, persist: bool) -> Shot | None:
    here = system.dynamics.fly(guide.start[:14], 0.0)
    if here is None:
        return None
    hamiltonian = system.dynamics.hamiltonian(here.states[0], here.rates[0])
    guess = matched(exact.dynamics, exact.setting.start, exact.ends[0], guide.unknowns, hamiltonian)
    shot = reach(exact, guess, exact.tolerance, least=5e-3 if persist else 0.03)
    if (shot and exact.upright(shot)) or not persist or exact.span > 4 * _FEW * TURN:
        return shot
    other = _by_way_of_limited_power(exact, guide.end.states[0, TIME], guess)
    return other if other and (exact.upright(other) or shot is None) else shot


def _by_way_of_limited_power(exact: Exact, duration: float, guess: Array) -> Shot | None:
    """From a coast, which always flies. A minimum-time engine is then reached by sharpening a softened one."""
    setting, problem = exact.setting, exact.setting.problem
    powered = replace(
        exact,
        setting=replace(setting, problem=replace(problem, duration=duration)),
        dynamics=exact.dynamics.but(acceleration=0.0, flow=0.0),
    )
    shot = reach(powered, np.zeros(6), exact.tolerance, step=0.2)
    if shot is None or exact.dynamics.limited:
        return shot
    return reach(exact, shot.unknowns, exact.tolerance, least=5e-3)
