"""Constrained transfers on which natural continuation stalls. Each is checked by a Cartesian propagation."""

import numpy as np
import pytest

from explorer import Scenario, flight_check, solve
from explorer.optimal.formulation import exact
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.model import layout
from explorer.optimal.numerics.budget import Budget
from explorer.optimal.search import constrained
from explorer.problem.canonical import Problem
from tests.constrained_transfers import constrained_transfer

RAISE = Scenario.from_dict(
    {
        "initial": {"a": 9000, "e": 0.1, "i": 20, "anomaly": "free"},
        "target": {"a": 12000, "e": 0.2, "i": 25},
        "engine": {"kind": "constant-acceleration", "acceleration": 4e-5, "duration": "14 h"},
    }
)


def _propagated(scenario):
    transfer = solve(scenario, "exact")
    propagated = flight_check(transfer)
    assert propagated["miss"] < 1e-6 and not propagated.get("thrust_in_shadow")
    assert propagated["delta_v"] == pytest.approx(transfer.delta_v, rel=1e-6)
    return transfer


def test_a_step_that_moves_the_departure_and_the_threshold_is_right_to_first_order():
    setting = Setting.of(Problem.of(RAISE), Budget())
    duration = setting.problem.duration
    system = exact.rough(setting, layout.EXACT_IN_LONGITUDE, 10.0).constrained(setting.constraints(duration))
    variables, move = setting.coast(duration), np.zeros(v.COUNT)
    variables[[0, v.THRESHOLD, v.ARRIVAL]] = 1.0, 0.5, variables[v.DEPARTURE] + 10.0
    shot = system.shoot(variables)
    assert shot.propagation.end[layout.CONSUMPTION] > 0
    move[[v.DEPARTURE, v.THRESHOLD]] = 1e-4
    assert system.regularised(shot).ahead(shot, move) == pytest.approx(variables + move, abs=1e-7)


def test_the_next_strategy_is_tried_if_a_minimum_cannot_be_refined(monkeypatch):
    cheapest, refined, passed_over = solve(RAISE, "exact").delta_v, constrained._refined, []

    def failing_once(setting, findings):
        passed_over.append(findings.minima)
        return refined(setting, findings) if len(passed_over) > 1 else None

    monkeypatch.setattr(constrained, "_refined", failing_once)
    assert (
        _propagated(RAISE).delta_v == pytest.approx(cheapest, rel=0.02) and len(passed_over) == 2 and all(passed_over)
    )


# The bounds in km/s lie between the transfer that is found and the dearer one that plain steps alone come to.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "bound"),
    [
        pytest.param(7209, 4.55, id="the shadow's darkening folds"),
        pytest.param(7288, 3.6, id="too unstable to sharpen in one piece"),
        pytest.param(7187, 3.4, id="the same in the shadow, with a floor"),
    ],
)
def test_the_cheaper_branch_is_kept(seed, bound):
    assert _propagated(constrained_transfer(seed)).delta_v < bound


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(7050, id="a free departure"),
        pytest.param(7267, id="the arrival comes to the shadow's edge"),
        pytest.param(7509, id="one trajectory strays from the averaged path"),
        pytest.param(7194, id="so flat that it takes pulses"),
        pytest.param(7103, id="the departure comes to the shadow's edge"),
    ],
)
def test_it_is_solved(seed):
    _propagated(constrained_transfer(seed))


def test_an_extremal_that_never_rests_is_no_answer_to_minimum_fuel():
    scenario = constrained_transfer(7408)
    assert _propagated(scenario).summary()["thrust_time"] < 0.95 * scenario.engine.duration
