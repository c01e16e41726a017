"""Optima that lie far from the first guess: large turns, swings round the body, later windows, and none at all."""

import math
from dataclasses import replace

import numpy as np
import pytest

from explorer import NotConverged, Scenario, flight_check, solve
from explorer.optimal import diagnosis
from explorer.optimal.averaged import secular
from explorer.optimal.formulation import descent
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.guesses import from_coast, from_mean_trajectory
from explorer.optimal.guesses.findings import Findings
from explorer.optimal.model import layout
from explorer.optimal.numerics.budget import Budget
from explorer.optimal.propagation.dynamics import Dynamics, departure
from explorer.optimal.search import plain
from explorer.problem.canonical import Problem
from tests.typed_transfers import NAMED, typed_transfer

SUN_SYNCHRONOUS, GEO = NAMED["sun-synchronous"], NAMED["geo"]


def _between(initial, target, **engine):
    kind = "limited-power" if "duration" in engine else "constant-acceleration"
    return Scenario.from_dict({"initial": initial, "target": target, "engine": engine | {"kind": kind}})


def _setting(scenario):
    return Setting.of(Problem.of(scenario), Budget())


def _relaxed(scenario):
    findings = Findings(0.0)
    from_mean_trajectory.run(secular.optimum(_setting(scenario))[0], findings)
    return findings.minima[0]


@pytest.mark.parametrize("engine", [{"duration": 1.5e5}, {"acceleration": 2e-5}], ids=["limited power", "least time"])
def test_a_proximal_multiple_shooting_solution_is_a_minimum_that_other_strategies_find(engine):
    scenario = _between({"a": 10000, "i": 30}, {"a": 15000}, **engine)
    relaxed, best = _relaxed(scenario), plain.solved(_setting(scenario))[1]
    assert relaxed.settled and best.cost * (1 - 1e-4) < relaxed.cost < best.cost * 1.02


def test_a_turn_of_98_degrees_in_a_dozen_revolutions():
    transfer = solve(typed_transfer("named orbits", 320008), "exact")
    assert transfer.summary()["verdict"] == "local minimum" and flight_check(transfer)["miss"] < 1e-6


@pytest.mark.slow
@pytest.mark.parametrize("seed", [211464, 212513, 212623], ids=["limited power", "a lightening craft", "past a saddle"])
def test_other_plane_changes_of_98_degrees(seed):
    transfer = solve(typed_transfer("named orbits", seed), "exact")
    assert transfer.summary()["verdict"] == "local minimum" and flight_check(transfer)["miss"] < 1e-6


@pytest.mark.parametrize("seed", [220088, 221845], ids=["least time", "limited power"])
def test_a_revolution_to_a_low_periapsis_beats_the_sub_revolution_transfer(seed):
    scenario = typed_transfer("named orbits", seed)
    dash = next(from_coast.run(_setting(scenario), 0.2))
    solution, best = plain.solved(_setting(scenario))
    assert dash.shot.span < math.pi / 2 and best.shot.span > 1.5 * math.pi and best.cost < dash.cost / 2
    assert solution.jacobi.first_conjugate_time is None and flight_check(solve(scenario, "exact"))["miss"] < 1e-6


@pytest.mark.parametrize("seed", [210012, 210170])
def test_a_whole_revolution_is_found_where_the_sub_revolution_transfer_is_lost(seed):
    assert flight_check(solve(typed_transfer("named orbits", seed), "exact"))["miss"] < 1e-6


@pytest.mark.slow
def test_a_window_that_only_seems_open_gives_way_to_the_next():
    transfer = solve(typed_transfer("satellite raising", 230203), "exact")
    assert transfer.summary()["verdict"] == "local minimum" and flight_check(transfer)["miss"] < 1e-6


def test_a_free_e_that_has_no_optimum_is_refused_as_that():
    costs = [
        solve(_between(SUN_SYNCHRONOUS, GEO | {"e": e, "argp": "free"}, duration=1.5e7), "averaged").consumption
        for e in (0.8, 0.9, 0.95)
    ]
    assert costs[0] > costs[1] > costs[2]
    for method in ("averaged", "exact"):
        with pytest.raises(NotConverged, match="tends to 1") as caught:
            solve(_between(SUN_SYNCHRONOUS, GEO | {"e": "free", "argp": "free"}, duration=1.5e7), method)
        assert caught.value.field == "target.e"


def test_a_free_e_is_found_where_the_cost_is_concave_in_it():
    scenario = typed_transfer("round numbers", 230257)
    free = solve(scenario, "averaged")
    e = float(free.table([free.duration])["e"][0])
    held = [solve(scenario.replace({"target.e": e + step}), "averaged").consumption for step in (-0.05, 0, 0.05)]
    assert e > 0.3 and held[1] == pytest.approx(free.consumption, rel=1e-5) and held[1] < min(held[0], held[2])


def test_averaged_says_when_its_descent_stalls(monkeypatch):
    monkeypatch.setattr(descent, "_TRUST_RADIUS", replace(descent._TRUST_RADIUS, most_trials=1))
    summary = solve(typed_transfer("round numbers", 230257), "averaged").summary()
    assert summary["verdict"] != "local minimum" and diagnosis.STALLED in summary["warnings"]


def test_a_propagation_to_nan_breaks_down_quietly():
    dynamics = Dynamics(layout.EXACT_IN_LONGITUDE, Budget(), layout.Parameters())
    start, lost = (departure((1, 0, 0, 0, 0, longitude), np.ones(6) / 99, 1.0) for longitude in (0.0, math.nan))
    assert (
        dynamics.propagate(start, 1.0)
        and dynamics.propagate(start, math.nan) is None
        and dynamics.propagate(lost, 1.0) is None
    )


@pytest.mark.parametrize(
    ("method", "acceleration"),
    [("averaged", 6.1e-6), ("exact", 6.1e-6), pytest.param("exact", 6.1e-5, marks=pytest.mark.slow)],
)
def test_a_free_e_whose_bound_is_a_local_minimum_costs_no_more_than_a_fixed_one(method, acceleration):
    initial = {"a": 19000, "e": 0.48, "i": 27, "raan": 183, "argp": 211, "anomaly": 66}
    target = {"a": 27300, "e": "free", "i": 55, "raan": 263, "argp": 34}
    scenario = _between(initial, target, acceleration=acceleration)
    free, *fixed = (solve(scenario.replace({"target.e": e}), method) for e in ("free", 0, 0.5, 0.8))
    assert free.duration < min(each.duration for each in fixed) and free.summary()["miss"] < 1e-6
