"""Free and mean elements in the averaged and exact solvers."""

import numpy as np
import pytest

from explorer import Scenario, flight_check, methods, solve
from tests.helpers import canonical

START = (1, 0.3, 20, 30, 70, 100)
TARGET = {"a": 1.5, "e": 0.2, "i": 30, "raan": 50, "argp": 20}
STEPS = {"e": 0.01, "i": 1, "raan": 2, "argp": 3}


def freed(keys, oblate=False, **engine):
    return canonical(
        START, tuple("free" if key in keys else value for key, value in TARGET.items()), oblate=oblate, **engine
    )


@pytest.mark.parametrize("method", ["averaged", "exact"])
@pytest.mark.parametrize(
    ("keys", "engine"),
    [
        (["e"], {"duration": 80}),
        (["i"], {"acceleration": 4e-3}),
        (["raan"], {"acceleration": 4e-3, "oblate": True}),
        (["argp"], {"duration": 80, "oblate": True}),
        (["i", "raan"], {"duration": 80}),
        (["e", "argp"], {"acceleration": 4e-3}),
        (["e", "i", "raan", "argp"], {"acceleration": 4e-3, "oblate": True}),
    ],
)
def test_a_free_element_ends_where_a_fixed_one_would_be_cheapest(method, keys, engine):
    transfer = solve(freed(keys, **engine), method)
    achieved = transfer.summary()["achieved"]
    assert {key: achieved[key] for key in TARGET if key not in keys} == pytest.approx(
        {key: value for key, value in TARGET.items() if key not in keys}
    )
    fixed = transfer.scenario.replace({f"target.{key}": achieved[key] for key in keys})
    assert solve(fixed, method).cost == pytest.approx(transfer.cost, rel=1e-7)
    for key in keys:
        for value in (achieved[key] - STEPS[key], achieved[key] + STEPS[key]):
            assert value < 0 or methods.follow(fixed.replace({f"target.{key}": value}), transfer).cost > transfer.cost


@pytest.mark.parametrize("method", ["averaged", "complete", "exact"])
@pytest.mark.parametrize(("target", "key"), [((1.5, "free", 20, 30, 250), "e"), ((1.5, 0, "free", 210), "i")])
def test_a_free_size_stops_at_zero_where_its_angle_points_the_other_way(method, target, key):
    summary = solve(canonical(START, target, 120), method).summary()
    assert summary["achieved"][key] == pytest.approx(0, abs=1e-6) and summary["miss"] < 1e-7


def satellite(**changes):
    orbit = {"i": 53, "mean": True}
    engine = {"kind": "constant-acceleration", "acceleration": "1 mm/s2"}
    document = {"initial": orbit | {"altitude": 400}, "target": orbit | {"altitude": 500, "raan": "free"}}
    return Scenario.from_dict(document | {"oblate": True, "engine": engine}).replace(changes)


def test_between_mean_circles_the_departure_hardly_matters_and_between_osculating_ones_it_does():
    def spread(**changes):
        costs = [solve(satellite(**changes, **{"initial.anomaly": angle}), "exact").cost for angle in (0, 45, 90)]
        return np.ptp(costs) / min(costs)

    assert spread() < 2e-3
    assert spread(**{"initial.mean": False}) > 0.05


@pytest.mark.parametrize(
    "changes", [{}, {"initial.anomaly": "free"}, {"target.mean": False}, {"initial.i": 98, "target.i": 98}]
)
def test_a_mean_end_is_met_by_a_cartesian_propagation(changes):
    transfer = solve(satellite(**changes), "exact")
    assert flight_check(transfer)["miss"] < 1e-7 and transfer.summary()["verdict"] == "local minimum"


def test_with_a_free_node_j2_leaves_the_averaged_cost_of_a_circular_raise_unchanged():
    assert solve(satellite(), "averaged").cost == pytest.approx(
        solve(satellite(oblate=False), "averaged").cost, rel=1e-8
    )


@pytest.mark.parametrize("method", ["adjoint", "feedback", "exact-ignoring-j2"])
def test_the_guided_methods_take_free_and_mean_elements(method):
    scenario = freed(["raan", "argp"], oblate=True, duration=60).replace({"initial.mean": True})
    transfer = solve(scenario, method)
    assert flight_check(transfer)["miss"] == pytest.approx(transfer.summary()["miss"], abs=1e-6)
    assert transfer.table([0])["a"] == pytest.approx(solve(scenario, "exact").table([0])["a"], abs=1e-12)


def test_a_free_target_is_followed_like_any_other():
    scenario = freed(["raan", "argp"], acceleration=4e-3)
    moved = scenario.replace({"target.a": 1.51})
    assert methods.follow(moved, solve(scenario, "exact")).cost == pytest.approx(solve(moved, "exact").cost, rel=1e-9)
