"""Arriving beside a target. The published values are in the validation."""

import math
import pickle
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from explorer import NotApplicable, NotConverged, Scenario, flight_check, methods, solve
from explorer.problem.units import DAY
from tests.helpers import vectors
from tests.rendezvous_transfers import rendezvous_transfer

MU, GEO = 398600.4418, 42164.0
MARS, RELOCATION = Scenario.preset("mission-mars-rendezvous"), Scenario.preset("mission-geo-relocation")
THRUSTER = {"kind": "constant-thrust", "thrust": 0.6, "mass": 1500, "isp": 3000}
POWERED = {"kind": "limited-power", "duration": "8 d"}
LOW = RELOCATION.replace(
    {
        "initial": {"a": 7000, "i": 51.6},
        "target": {"a": 7020, "i": 51.6, "anomaly": 10, "rendezvous": True},
        "engine": {"kind": "limited-power", "duration": "20 h"},
        "oblate": True,
    }
)
CASES = {
    "limited power": MARS,
    "least time": MARS.replace({"engine": THRUSTER}),
    "least propellant": MARS.replace({"engine": THRUSTER | {"duration": "380 d"}}),
    "a planet at arrival": MARS.replace({"target.at": "arrival"}),
    "ahead on a circle": RELOCATION,
    "behind on a circle": RELOCATION.replace({"target.anomaly": -30}),
    "opposite on a circle": RELOCATION.replace({"target.anomaly": 180, "engine": POWERED}),
    "a place at arrival, in least time": RELOCATION.replace({"target.at": "arrival", "target.a": 42500}),
    "retrograde": RELOCATION.replace({"initial.i": 180, "target.i": 179.9, "engine": POWERED}),
    "coasting on a circle": RELOCATION.replace({"engine.duration": "9 d"}),
    "the shadow": RELOCATION.replace({"shadow": True, "epoch": "2030-03-15"}),
    "J2": LOW,
    "J2 and mean elements": LOW.replace({"initial.mean": True, "target.mean": True}),
}


@cache
def solved(case):
    return solve(CASES[case], "exact")


def state_at(transfer, time):
    return vectors(transfer.table([time]), "x", "y", "z", "vx", "vy", "vz")[:, 0]


def without_rendezvous(scenario):
    return scenario.replace({"target.rendezvous": False})


@pytest.mark.parametrize("case", CASES)
def test_it_meets_the_target_in_a_cartesian_propagation(case):
    transfer = solved(case)
    flown = flight_check(transfer)
    assert max(flown["position_miss"], flown["velocity_miss"]) < 1e-6 and not flown.get("thrust_in_shadow")
    assert flown["delta_v"] == pytest.approx(transfer.delta_v, rel=1e-6)
    assert transfer.summary()["miss"] < 1e-6


def test_the_propagation_check_sees_a_target_that_is_elsewhere_on_its_orbit():
    late = RELOCATION.replace({"target.anomaly": 30.01})
    flown = flight_check(methods.wrap(late, "exact", solved("ahead on a circle").solution))
    assert flown["position_miss"] == pytest.approx(math.radians(0.01), rel=1e-3)


def test_the_target_coasts_by_newtons_law_with_j2():
    transfer, body = solved("J2"), LOW.body

    def rates(_time, state):
        position, r = state[:3], np.linalg.norm(state[:3])
        bulge = 1.5 * body.j2 * (body.radius / r) ** 2 * (np.array([1, 1, 3]) - 5 * (position[2] / r) ** 2)
        return [*state[3:], *(-body.mu / r**3 * position * (1 + bulge))]

    u, i, speed = math.radians(10), math.radians(51.6), math.sqrt(body.mu / 7020)
    node, normal = np.array([1, 0, 0]), np.array([0, math.cos(i), math.sin(i)])
    start = [*7020 * (math.cos(u) * node + math.sin(u) * normal), *speed * (math.cos(u) * normal - math.sin(u) * node)]
    end = solve_ivp(rates, (0, transfer.duration), start, "DOP853", rtol=1e-12, atol=1e-12).y[:, -1]
    assert state_at(transfer, transfer.duration)[:3] == pytest.approx(end[:3], abs=1e-3)


@pytest.mark.parametrize("case", ["limited power", "least time", "least propellant", "retrograde", "J2"])
def test_it_costs_no_less_than_the_transfer_to_the_same_orbit(case):
    scenario = CASES[case].replace({"oblate": False})  # or the target's orbit would not stay the same
    assert solve(scenario, "exact").cost > solve(without_rendezvous(scenario), "exact").cost


@pytest.mark.parametrize("engine", [{"kind": "limited-power", "duration": "500 d"}, THRUSTER])
def test_meeting_the_place_where_the_transfer_arrives_costs_the_same(engine):
    free = solve(without_rendezvous(MARS.replace({"engine": engine})), "exact")
    end = state_at(free, free.duration)
    target = {"position": end[:3], "velocity": end[3:], "rendezvous": True, "at": "arrival"}
    assert solve(free.scenario.replace({"target": target}), "exact").cost == pytest.approx(free.cost, rel=1e-8)


@settings(max_examples=12)
@given(
    st.sampled_from([0.7, 1, 1.5]),
    st.sampled_from([0, 0.2]),
    st.sampled_from([0, 10]),
    st.sampled_from([0, 45, 180, 300]),
    st.floats(2, 40),
)
def test_it_costs_more_than_the_transfer_and_less_than_other_counts_of_revolutions(a, e, i, anomaly, duration):
    target = {"a": a, "e": e, "i": i, "anomaly": anomaly, "rendezvous": True}
    engine = {"kind": "limited-power", "duration": duration}
    scenario = Scenario.from_dict({"body": "canonical", "initial": {"a": 1}, "target": target, "engine": engine})
    best = solve(scenario, "exact")
    assert best.cost >= solve(without_rendezvous(scenario), "exact").cost * (1 - 1e-9)
    for other in best.alternatives:
        assert other.cost >= best.cost and other.summary()["miss"] < 1e-6
        assert (laps := other.revolutions - best.revolutions) == pytest.approx(round(laps)) and round(laps)


@pytest.mark.parametrize(("case", "sign"), [("ahead on a circle", -1), ("behind on a circle", 1)])
def test_phasing_takes_about_the_averaged_time_and_brakes_to_catch_up(case, sign):
    transfer = solved(case)
    assert transfer.duration == pytest.approx(math.sqrt(4 * GEO * math.radians(30) / 3e-7), rel=0.02)
    assert sign * (transfer.table([transfer.duration / 2])["a"][0] - GEO) > 500


def test_slow_phasing_with_limited_power_costs_what_a_double_integrator_does():
    """The longitude accelerates at −3f/a, so a shift Δλ in a time T costs 6(aΔλ/3)²/T³."""
    transfer = solve(RELOCATION.replace({"target.anomaly": 5, "engine": POWERED | {"duration": "60 d"}}), "exact")
    assert transfer.cost == pytest.approx(6 * (GEO * math.radians(5) / 3) ** 2 / (60 * DAY) ** 3, rel=5e-3)


def test_the_thrust_is_full_or_off_and_more_time_saves_propellant():
    transfer = solved("coasting on a circle")
    assert set(np.round(transfer.table()["throttle"], 9)) == {0, 1}
    assert 2 * GEO * math.radians(30) / (3 * 9 * DAY) < transfer.delta_v < solved("ahead on a circle").delta_v


@pytest.mark.parametrize("engine", [{}, {"engine.duration": "2 d"}, {"engine": POWERED}])
def test_two_craft_that_are_together_need_no_thrust(engine):
    transfer = solve(RELOCATION.replace({"target.anomaly": 0} | engine), "exact")
    assert transfer.delta_v == 0 and transfer.summary()["miss"] < 1e-9
    assert np.isfinite(vectors(transfer.table(), "x", "vy")).all()


def test_a_planet_meets_itself_by_coasting():
    assert solve(MARS.replace({"target.planet": "earth"}), "exact").delta_v < 1e-12


@pytest.mark.parametrize("lead", [1e-7, 1e-5, 1e-3])
def test_a_target_that_is_all_but_alongside_is_met(lead):
    assert solve(RELOCATION.replace({"target.anomaly": lead, "engine": POWERED}), "exact").summary()["miss"] < 1e-8


def test_a_duration_with_no_unit_is_named_as_the_cause():
    with pytest.raises(NotConverged, match=r"than 360 s; for days"):
        solve(MARS.replace({"engine.duration": 360}), "exact")


def test_a_sub_revolution_transfer_that_burns_the_whole_spacecraft_says_so():
    assert "of the mass arrives" in solve(MARS.replace({"engine.duration": "30 d"}), "exact").summary()["warnings"][0]
    assert not solved("limited power").summary()["warnings"]


def test_a_minimum_altitude_keeps_a_rendezvous_above_it():
    chase = LOW.replace({"oblate": False, "target.a": 7000, "target.anomaly": 90, "engine.duration": "10 h"})
    free, held = (solve(chase.replace({"least_altitude": floor}), "exact") for floor in (None, 370))
    lowest = [(each.table()["a"] * (1 - each.table()["e"])).min() - 6378.137 for each in (free, held)]
    assert lowest[0] < 340 and lowest[1] == pytest.approx(370, abs=5)
    assert held.cost > free.cost and flight_check(held)["miss"] < 1e-6


@pytest.mark.parametrize(
    ("case", "duration", "least"), [("least time", "300 d", "315.4"), ("ahead on a circle", "5 d", "6.249")]
)
def test_too_weak_an_engine_is_told_the_minimum_time(case, duration, least):
    with pytest.raises(NotConverged, match=least) as caught:
        solve(CASES[case].replace({"engine.duration": duration}), "exact")
    assert caught.value.field == "engine.duration"


@pytest.mark.parametrize("case", ["limited power", "least time", "least propellant"])
def test_following_a_days_change_gives_the_fresh_solution(case):
    later = CASES[case].replace({"epoch": "2028-10-02"})
    followed = methods.follow(later, solved(case))
    assert followed.cost == pytest.approx(solve(later, "exact").cost, rel=1e-8) != solved(case).cost


def test_the_other_methods_say_that_they_do_not_apply():
    assert methods.applicable(MARS) == ["exact"]
    with pytest.raises(NotApplicable, match="Use exact") as caught:
        solve(MARS, "averaged")
    assert caught.value.field == "target.rendezvous"


def test_it_pickles_with_its_alternatives():
    transfer = solve(
        Scenario.preset("mission-venus-rendezvous").replace({"engine": POWERED | {"duration": "600 d"}}), "exact"
    )
    copy = pickle.loads(pickle.dumps(transfer))
    assert copy.summary() == transfer.summary() and flight_check(copy)["miss"] < 1e-6
    assert [each.cost for each in copy.alternatives] == [each.cost for each in transfer.alternatives] != []


def test_a_minimum_time_of_a_hundred_revolutions_takes_the_averaged_time():
    transfer = solve(RELOCATION.replace({"engine.acceleration": 3e-10}), "exact")
    assert transfer.duration == pytest.approx(math.sqrt(4 * GEO * math.radians(30) / 9e-10), rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(9), pytest.param(7032, id="Jupiter, where the longitude all but stops")])
def test_one_of_each_kind_that_the_benchmark_draws(seed):
    assert flight_check(solve(rendezvous_transfer(seed), "exact"))["miss"] < 1e-6


def test_a_long_climb_to_a_satellite_takes_hardly_longer_than_the_climb_to_its_orbit():
    climb = LOW.replace({"oblate": False, "target.a": 7100, "target.i": 51.7, "engine": RELOCATION.to_dict()["engine"]})
    met, reached = solve(climb, "exact"), solve(without_rendezvous(climb), "exact")
    assert met.revolutions > 80 and reached.duration < met.duration < 1.6 * reached.duration
    assert all(other.duration > met.duration and other.summary()["miss"] < 1e-6 for other in met.alternatives)
