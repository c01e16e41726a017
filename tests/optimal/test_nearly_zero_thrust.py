"""Minimum-fuel transfers that need only millimetres a second: holding a mean orbit against J2's second-order terms."""

import re

import pytest

from explorer import NotConverged, Scenario, flight_check, solve


def holding(a=6725.5478, e=0.000833, i=51.62, thrust=0.1, duration="2 d"):
    orbit = {"a": a, "e": e, "i": i, "raan": 247.457, "argp": 112.5, "mean": True}
    engine = {"kind": "constant-thrust", "thrust": thrust, "mass": 500, "isp": 1500, "duration": duration}
    target = orbit | {"raan": "free", "argp": "free"}
    return Scenario.from_dict({"initial": orbit, "target": target, "engine": engine, "oblate": True})


def solved(scenario):
    """It meets the target far more closely than a coast would, for less ΔV than the power-limited optimum."""
    transfer = solve(scenario, "exact")
    powered = solve(scenario.replace({"engine": {"kind": "limited-power", "duration": transfer.duration}}), "exact")
    flown = flight_check(transfer)
    assert flown["miss"] < 1e-8 and flown["delta_v"] == pytest.approx(transfer.delta_v, rel=1e-6)
    assert 0.3 * powered.delta_v < transfer.delta_v < powered.delta_v
    return transfer


@pytest.mark.parametrize("change", [0, *(pytest.param(each, marks=pytest.mark.slow) for each in (1, 2, 4, 5, -3))])
def test_holding_a_mean_orbit_needs_no_minimum_time_to_start_from(change):
    assert solved(holding(a=6725.5478 * (1 + change * 1e-13))).delta_v == pytest.approx(4.512e-6, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        {"a": 7078, "e": 0.01, "i": 98},
        {"a": 6928, "e": 0, "i": 28.5, "thrust": 0.01, "duration": "1 d"},
        {"a": 12000, "e": 0.001, "thrust": 0.01, "duration": "12 h"},
    ],
    ids=str,
)
def test_other_mean_orbits_are_held(case):
    solved(holding(**case))


@pytest.mark.slow
def test_burns_that_are_too_short_to_place_are_named_and_the_remedy_works():
    with pytest.raises(NotConverged, match="such short burns") as refusal:
        solve(holding(a=12000, thrust=300, duration="12 h"), "exact")
    factor = float(re.search(r"Divide the thrust by (\S+),", str(refusal.value))[1])
    assert refusal.value.field == "engine.thrust"
    solved(holding(a=12000, thrust=300 / factor, duration="12 h"))
