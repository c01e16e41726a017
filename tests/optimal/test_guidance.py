import numpy as np
import pytest

from explorer import Scenario, flight_check, solve
from tests.helpers import canonical, vectors


def test_the_papers_canonical_transformation_is_the_equinoctial_primer():
    """Haissig, Mease and Vinh (1993), eqs. 34–39, from the closed form's costates at the true position."""
    scenario = canonical((1, 0.3, 0, 0, 20, 50), (1.3, 0.5, 0, 0, 70), 200)
    for anomaly in (0, 50, 130, 260):
        there = scenario.replace({"initial.anomaly": anomaly})
        p_a, p_e, p_argp = solve(there, "coplanar-secular").summary()["costate"].values()
        e, cos, sin = 0.3, np.cos(np.radians(anomaly)), np.sin(np.radians(anomaly))
        speed = np.sqrt((1 + e * e + 2 * e * cos) / (1 - e * e))
        p_speed = 2 * speed * p_a + 2 * (p_e * (e + cos) + p_argp * sin / e) / speed
        p_path = (p_e * (1 - e * e) * sin - p_argp * (e * (1 + e * cos) + e + cos) / e) / (1 + e * cos)
        expected = (p_speed + 1j * p_path / speed) * np.exp(1j * np.arctan2(e * sin, 1 + e * cos))
        for method in ("adjoint-published", "feedback"):
            along, radial = vectors(solve(there, method).table([0]), "thrust_s", "thrust_r")[:, 0]
            assert complex(along, radial) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("method", ["adjoint", "adjoint-published", "feedback"])
def test_a_guided_trajectory_is_real_and_reports_its_miss_and_cost(method):
    scenario = canonical((1, 0, 20), (1.5, 0.2, 30, 20, 70), 150)
    transfer = solve(scenario, method)
    summary = transfer.summary()
    assert flight_check(transfer)["miss"] == pytest.approx(summary["miss"], abs=1e-7)
    assert 1e-5 < summary["miss"] < (0.2 if method == "adjoint-published" else 0.03)
    assert summary["excess_over_exact"] == pytest.approx(transfer.excess_over(solve(scenario, "exact")))


def test_planning_again_corrects_a_j2_that_the_plan_left_out():
    scenario = canonical((1, 0.05, 30), (1.3, 0.2, 35, 10, 40), 400, oblate=True)
    blind, corrected = (solve(scenario.replace({"guidance.replan": every}), "feedback") for every in (0, 2))
    assert blind.summary()["miss"] > 0.1
    assert corrected.summary()["miss"] < blind.summary()["miss"] / 10
    assert flight_check(corrected)["miss"] == pytest.approx(corrected.summary()["miss"], abs=1e-6)


def test_feedback_costs_within_two_per_cent_of_the_extremal_as_the_paper_says():
    assert abs(solve(Scenario.preset("coplanar-feedback-rotation"), "feedback").summary()["excess_over_exact"]) < 0.02
