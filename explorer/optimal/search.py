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
from explorer.optimal.landscape import Curve, Seed, descend, sweep
from explorer.optimal.layout import TIME
from explorer.optimal.setting import Setting
from explorer.orbits.kepler import TURN, Array, wrap

ROUGH_GAIN = 1e-7
# With fewer revolutions the curve of cost can fold or break, so it is started in several places.
_FEW = 10
_DEPARTURES = 5  # odd, so that none repeats another where half a turn is a symmetry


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
    descents = max(2, int(1500 / (turns + 20))) if count == 1 else int(np.clip(1500 / (turns + 20), 4, 7))
    with suppress(Exhausted):
        for seed in seeds[:descents]:
            if minimum := descend(Exact.of(setting, *seed.ends), seed, ROUGH_GAIN):
                findings.seeds.append(minimum.seed)
    findings.seeds = distinct(findings.seeds + (seeds[descents:] if count == 1 else []))
    effort.steps_left = np.inf
    return findings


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
    turns, own = revolutions(guide), list[Curve]()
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
    """From a coast, which always flies."""
    setting, problem = exact.setting, exact.setting.problem
    powered = replace(
        exact,
        setting=replace(setting, problem=replace(problem, duration=duration)),
        dynamics=exact.dynamics.but(acceleration=0.0, flow=0.0),
    )
    shot = reach(powered, np.zeros(6), exact.tolerance, step=0.2)
    if shot is None or exact.dynamics.limited:
        return shot
    return _gently(exact, shot.unknowns)


def _gently(exact: Exact, guess: Array) -> Shot | None:
    """Where the primer passes near zero the thrust flips at once, so round that off first and then sharpen it."""
    shot = reach(exact, guess, exact.tolerance, least=0.02)
    if (shot and exact.upright(shot)) or exact.dynamics.limited:
        return shot

    def softened(share: float) -> Exact:
        return replace(exact, dynamics=exact.dynamics.but(softening=0.5 * (1 - share) ** 3 + 1e-30))

    def solve_at(share: float, costates: Array) -> Shot | None:
        return newton(softened(share), costates, exact.tolerance)

    soft = reach(softened(0.0), guess, exact.tolerance, least=0.01)
    return (soft and track(solve_at, soft.unknowns, step=0.2)) or shot
