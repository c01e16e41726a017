"""Seeded transfers with coasts, eclipses or a minimum periapsis altitude, both typical and generic."""

import numpy as np

from explorer import ExplorerError, solve
from explorer.optimal.applicability import rough_revolutions
from explorer.problem.canonical import Problem
from tests.random_transfers import random_transfer
from tests.typed_transfers import FAMILIES, typed_transfer

KINDS = ("coasting", "shadow", "coasting", "both")
REVOLUTIONS = (0.5, 100)  # in the minimum time
SLACK = (1.05, 1.2, 1.5, 2, 3)  # the duration, in minimum times
_DRAWN_FROM = (*FAMILIES, "generic", "generic", "generic")


def _minimum_time(scenario):
    """Estimate a minimum time that allows for eclipses, taken to stop the engine for at most 45% of the time."""
    return solve(scenario.replace({"shadow": None, "least_altitude": None}), "exact").duration / (
        0.55 if scenario.shadow else 1
    )


def constrained_transfer(seed):
    rng, kind = np.random.default_rng([99, seed]), KINDS[seed % len(KINDS)]
    while True:
        family, draw = _DRAWN_FROM[rng.integers(len(_DRAWN_FROM))], int(rng.integers(10**6))
        scenario = random_transfer(draw) if family == "generic" else typed_transfer(family, draw)
        if scenario.engine.kind == "limited-power" or (kind != "coasting" and scenario.body.name == "sun"):
            continue
        if not REVOLUTIONS[0] <= rough_revolutions(Problem.of(scenario)) <= REVOLUTIONS[1]:
            continue
        changes = {"name": family}
        if kind != "coasting":
            changes |= {"shadow": True, "epoch": f"{rng.integers(2025, 2035)}-{rng.integers(1, 13):02}-01"}
        if rng.random() < 0.25:
            lower = min(orbit.a * (1 - orbit.e) for orbit in (scenario.initial, scenario.target))
            changes["least_altitude"] = round(0.7 * (lower - scenario.body.radius))
        try:
            scenario = scenario.replace(changes)
            plain = solve(scenario.replace({"shadow": None, "least_altitude": None}), "averaged")
            if plain.revolutions > REVOLUTIONS[1]:  # it waits for J2
                continue
            if kind == "shadow":
                return scenario
            return scenario.replace({"engine.duration": float(f"{rng.choice(SLACK) * _minimum_time(scenario):.3g}")})
        except ExplorerError:  # there is no minimum time to start from
            continue
