import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import NotApplicable, Scenario, flight_check, solve
from tests.helpers import canonical, integrated_consumption

LEO_GEO = Scenario.preset("edelbaum-leo-geo")
THRUSTER = Scenario.preset("mission-leo-geo")


def test_the_yaw_form_equals_edelbaums_two_branches():
    """Kechichian (1997), eq. 42 against eqs. 20 and 21."""
    transfer = solve(Scenario.preset("edelbaum-polar"), "edelbaum")
    table, start, speed = transfer.table(), math.radians(transfer.summary()["initial_yaw"]), math.sqrt(398601.3 / 7000)
    rising = np.arcsin(np.minimum(speed * math.sin(start) / np.sqrt(398601.3 / table["a"]), 1))
    past = 3.5e-7 * table["t"] > speed * math.cos(start)
    assert past.any() and not past.all()
    np.testing.assert_allclose(
        np.radians(90 - table["i"]), 2 / np.pi * (np.where(past, np.pi - rising, rising) - start), atol=1e-9
    )


@pytest.mark.parametrize(
    ("initial", "target"),
    [
        ((1, 0, 28), (2, 0, 5)),
        ((2, 0, 5), (1, 0, 28)),
        ((1, 0, 40, 10, 30, 70), (1.5, 0, 40, 50)),
        ((1, 0, 170, 200), (1.2, 0, 150, 100)),
        ((1, 0, 180), (1, 0, 165, 80)),
        ((1.5, 0, 10), (1, 0, 10)),
    ],
)
def test_the_thrust_propagates_to_the_target(initial, target):
    transfer = solve(canonical(initial, target, acceleration=1.5e-3), "edelbaum")
    assert transfer.summary()["miss"] < 1e-12
    assert flight_check(transfer)["miss"] < 0.03  # averaging leaves short-period terms of about 4fa²


@given(st.floats(0.2, 8), st.floats(0, 180), st.floats(0, 180), st.floats(0, 360))
def test_delta_v_is_the_law_of_cosines_up_to_the_sum_of_speeds(a, first, second, node):
    transfer = solve(canonical((1, 0, first), (a, 0, second, node), acceleration=1e-3), "edelbaum")
    first, second, node = np.radians([first, second, node])
    turn = math.acos(
        np.clip(math.cos(first) * math.cos(second) + math.sin(first) * math.sin(second) * math.cos(node), -1, 1)
    )
    expected = abs(1 - a**-0.5 * np.exp(1j * min(math.pi / 2 * turn, math.pi)))
    summary = transfer.summary()
    assert summary["delta_v"] == pytest.approx(expected, abs=1e-7)
    assert summary["miss"] < 1e-9
    assert all(np.isfinite(column).all() for column in transfer.table().values())
    assert any("infinity" in warning for warning in summary["warnings"]) == (turn >= 2)


@pytest.mark.parametrize("scenario", [LEO_GEO, THRUSTER])
def test_sensitivities_are_the_durations_slopes(scenario):
    summary, mu = solve(scenario, "edelbaum").summary(), scenario.body.mu

    def slope(field, value_at):
        before, after = (
            solve(scenario.replace({field: value_at(step)}), "edelbaum").duration for step in (-1e-5, 1e-5)
        )
        return (after - before) / 2e-5

    for name, field, a in (
        ("initial_speed", "initial.a", scenario.initial.a),
        ("target_speed", "target.a", scenario.target.a),
    ):
        assert summary["sensitivity"][name] == pytest.approx(
            slope(field, lambda step, a=a: mu / (math.sqrt(mu / a) + step) ** 2)
        )
    assert summary["sensitivity"]["plane_change"] == pytest.approx(
        slope("initial.i", lambda step: 28.5 + math.degrees(step))
    )
    assert summary["costate"] == pytest.approx(
        {"v": summary["sensitivity"]["initial_speed"], "i": -summary["sensitivity"]["plane_change"]}
    )


def test_constant_thrust_obeys_the_rocket_equation():
    transfer = solve(THRUSTER, "edelbaum")
    summary, table = transfer.summary(), transfer.table(np.linspace(0, transfer.duration, 20001))
    assert summary["final_mass"] == pytest.approx(2000 * math.exp(-summary["delta_v"] / (1800 * 9.80665e-3)))
    np.testing.assert_allclose(table["thrust"] * table["mass"], 0.7e-3)
    assert summary["consumption"] == pytest.approx(integrated_consumption(transfer))
    motion = np.sqrt(THRUSTER.body.mu / table["a"] ** 3)
    assert summary["revolutions"] == pytest.approx(np.trapezoid(motion, table["t"]) / (2 * np.pi))


def test_an_ellipse_is_refused_by_name():
    with pytest.raises(NotApplicable, match=r"target\.e.*averaged"):
        solve(LEO_GEO.replace({"target.e": 0.3}), "edelbaum")
