import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from explorer import NotApplicable, NotConverged, Scenario, flight_check, methods, solve
from tests.helpers import as_initial_value_problem, canonical, integrated_consumption, order

CLOSED = ["coaxial-secular", "coaxial-complete", "coaxial-linear"]
# One transfer, a: 1 → 1.2, e: 0.2 → 0.25, turned 4°, in many frames.
ORIENTATIONS = {
    "inclination": ((1, 0.2, 10), (1.2, 0.25, 14)),
    "lowering": ((1, 0.2, 14, 70), (1.2, 0.25, 10, 70)),
    "periapsis at the descending node": ((1, 0.2, 10, 0, 180), (1.2, 0.25, 14, 0, 180)),
    "node": ((1, 0.2, 90, 20, 90), (1.2, 0.25, 90, 24, 90)),
    "node, periapsis south": ((1, 0.2, 90, 20, 270), (1.2, 0.25, 90, 24, 270)),
    "from the equator": ((1, 0.2, 0, 0, 40), (1.2, 0.25, 4, 40, 0)),
    "through the equator": ((1, 0.2, 2), (1.2, 0.25, 2, 180, 180)),
    "retrograde": ((1, 0.2, 180), (1.2, 0.25, 176)),
}
SINGULAR = {
    "from a circle": ((1, 0, 10, 0, 33, 50), (1.1, 0.05, 13)),
    "to a circle": ((1, 0.05, 10), (1.1, 0, 13, 0, 77)),
    "circles with different nodes": ((1, 0, 20, 10), (1.1, 0, 20, 20)),
    "apsides swap": ((1, 0.03, 10), (1.1, 0.05, 13, 0, 180)),
    "no plane change": ((1, 0.05, 10, 0, 50), (1.1, 0.1, 10, 0, 50)),
}


@pytest.mark.parametrize("method", [*CLOSED, "coaxial-numerical"])
def test_the_cost_is_the_same_in_any_frame(method):
    summaries = [solve(canonical(*ends, 20), method).summary() for ends in ORIENTATIONS.values()]
    assert [each["consumption"] for each in summaries] == pytest.approx(
        [summaries[0]["consumption"]] * len(summaries), rel=1e-6
    )
    assert max(each["miss"] for each in summaries) < 2e-9


@pytest.mark.parametrize("ends", (ORIENTATIONS | SINGULAR).values(), ids=(ORIENTATIONS | SINGULAR).keys())
def test_the_complete_thrust_propagates_to_the_target(ends):
    transfer = solve(canonical(*ends, 150), "coaxial-complete")
    propagated = flight_check(transfer)
    assert transfer.summary()["miss"] < 1e-9
    assert propagated["miss"] < 0.012
    assert abs(propagated["cost_error"]) < 2e-3


@pytest.mark.parametrize("method", [*CLOSED, "coaxial-numerical"])
def test_no_change_costs_nothing(method):
    for e in (0, 0.3):
        transfer = solve(canonical((1, e, 10, 20, 30, 40), (1, e, 10, 20, 30), 20 * math.pi), method)
        assert transfer.summary()["consumption"] == pytest.approx(0, abs=1e-28)
        assert transfer.summary()["revolutions"] == pytest.approx(10)


@pytest.mark.parametrize("method", CLOSED)
@given(
    a=st.floats(0.7, 2),
    first=st.floats(0, 0.5),
    last=st.floats(0, 0.5),
    turn=st.floats(0, 25),
    duration=st.floats(60, 3000),
)
def test_the_costates_of_the_boundary_value_problem_lead_back_to_its_target(method, a, first, last, turn, duration):
    if method == "coaxial-linear":  # far apart, two reference orbits give the same costates
        a, last = min(a, 1.3), min(last, first + 0.2)
    transfer = solve(canonical((1, first, 10), (a, last, 10 + turn), duration), method)
    again = solve(as_initial_value_problem(transfer), method).summary()
    assert transfer.summary()["miss"] < 1e-8
    assert [again["achieved"][key] for key in "aei"] == pytest.approx([a, last, 10 + turn], abs=1e-6)


def test_the_secular_closed_form_solves_its_canonical_equations():
    def hamiltonian(a, e, _theta, p_a, p_e, p_theta):
        return a / 2 * (4 * a**2 * p_a**2 + 2.5 * (1 - e**2) * p_e**2 + (1 + 4 * e**2) / (2 * (1 - e**2)) * p_theta**2)

    def rates(_time, state):
        slopes = [hamiltonian(*(state + 1e-30j * unit)).imag * 1e30 for unit in np.eye(6)]
        return [*slopes[3:], *np.negative(slopes[:3])]

    times = np.linspace(0, 1200, 9)  # e passes through zero, and the extremal through a conjugate point
    table = solve(canonical((1, 0.1), {"a": 4e-4, "e": 1e-4, "theta": 5e-4}, 1200), "coaxial-secular").table(times)
    a, e, theta, *costates = solve_ivp(
        rates, (0, 1200), [1, 0.1, 0, 4e-4, 1e-4, 5e-4], "DOP853", times, rtol=1e-12, atol=1e-15
    ).y
    assert e.min() < 0
    np.testing.assert_allclose([table["a"], table["e"], np.radians(table["i"])], [a, np.abs(e), theta], atol=1e-9)
    np.testing.assert_allclose([table[f"costate_{key}"] for key in ("a", "e", "theta")], costates, atol=1e-12)


@pytest.mark.parametrize("method", ["coaxial-linear", "coaxial-numerical"])
def test_j_is_the_integral_of_the_thrust(method):
    transfer = solve(Scenario.preset("coaxial-maneuver-4-t25"), method)
    if method == "coaxial-numerical":
        table = transfer.table()
        assert np.ptp(table["hamiltonian"]) < 1e-8 * table["hamiltonian"][0]
        assert abs(table["costate_M"][-1]) < 1e-4 * np.abs(table["costate_M"]).max()
    assert transfer.cost == pytest.approx(
        integrated_consumption(transfer), rel=1e-7 if method == "coaxial-numerical" else 2e-3
    )


def test_the_complete_solution_errs_at_second_order_in_the_thrust():
    errors = []
    for size in (1, 0.5, 0.25):
        scenario = canonical((1, 0.2, 10), {"a": 4e-4 * size, "e": 2e-4 * size, "theta": 4e-4 * size}, 20)
        complete, numerical = (solve(scenario, name).table()["a"] for name in ("coaxial-complete", "coaxial-numerical"))
        errors.append(np.abs(complete - numerical).max())
    assert order(errors, 2) == pytest.approx(2, abs=0.1)


def test_power_and_mass_give_propellant_and_specific_impulse():
    transfer = solve(Scenario.preset("mission-earth-mars"), "coaxial-complete")
    summary, table = transfer.summary(), transfer.table()
    assert 1 / summary["final_mass"] == pytest.approx(1 / 1000 + summary["consumption"] * 1e6 / 5000)
    assert summary["propellant"] == pytest.approx(1000 - summary["final_mass"])
    np.testing.assert_allclose(table["mass"] * table["thrust"] * 1e3 * table["isp"] * 9.80665 / 2, 5000)


def test_a_refusal_says_which_periapsis_would_do():
    for changes in ({"target.argp": 40}, {"target.raan": 30}, {"target.i": 10, "target.argp": 40}):
        scenario = Scenario.preset("coaxial-maneuver-3").replace(changes)
        for _ in range(2):
            if reason := methods.why_not(scenario, "coaxial-secular"):
                scenario = scenario.replace(dict([re.match(r"(\S+):.*Set this to ([\d.]+)", reason).groups()]))
        assert solve(scenario, "coaxial-secular").summary()["miss"] < 2e-6


def test_singular_cases_are_refused_with_the_cause():
    with pytest.raises(NotApplicable, match=r"initial\.e.*singular.*exact"):
        solve(canonical(*SINGULAR["from a circle"], 50), "coaxial-numerical")
    with pytest.raises(NotConverged, match="eccentricity reaches 1"):
        solve(canonical((1, 0.5), {"e": 1e-2}, 500), "coaxial-secular")
    with pytest.raises(NotConverged, match="escapes at t = 500"):
        solve(canonical((1, 0.5), {"a": 1e-3}, 600), "coaxial-secular")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"engine.duration": 10}, "not low"),
        ({"engine.duration": 25}, "Too few revolutions"),
        ({"body": {"mu": 1, "radius": 0.95}}, "under the surface"),
        ({"body": {"mu": 1, "radius": 0.5, "j2": 1e-3}, "oblate": True}, "ignores J2"),
    ],
)
def test_warnings(changes, words):
    scenario = Scenario.preset("coaxial-maneuver-3")
    assert not solve(scenario, "coaxial-secular").summary()["warnings"]
    assert words in " ".join(solve(scenario.replace(changes), "coaxial-secular").summary()["warnings"])


@pytest.mark.parametrize(
    ("initial", "target"),
    [
        ((1, 0.1, 10), (2, 0.25, 15)),
        ((1, 0), (3, 0)),
        ((1, 0, 0), (1, 0, 60)),
        ((1, 0.73, 7), (1.7, 0, 0)),
        ((1, 0.3), (0.8, 0.4, 0, 0, 180)),
        ((1, 0.2, 10), (1, 0.2, 10)),
    ],
)
def test_the_secular_delta_v_is_the_integral_of_the_mean_thrust(initial, target):
    transfer = solve(canonical(initial, target, 4000), "coaxial-secular")  # so long that its last part-turn is slight
    propagated = transfer.table((np.arange(100_003) + 0.5) * 4000 / 100_003)["thrust"].mean() * 4000
    assert transfer.delta_v == pytest.approx(propagated, rel=5e-4, abs=1e-12)
