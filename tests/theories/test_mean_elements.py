"""`mean = true`, in the closed forms, the summary and the propagation check."""

import numpy as np
import pytest

from explorer import flight_check, solve
from explorer.formats.terminal import summary_text
from tests.helpers import OBLATE, canonical

MEAN = {"initial.mean": True, "target.mean": True}
DELTA = 1.5 * OBLATE["j2"] * OBLATE["radius"] ** 2


def raising(i=0, oblate=True):
    return canonical((1, 0, i, 0, 0, 40), (1.001, 0, i, "free"), 50, oblate=oblate)


@pytest.mark.parametrize("i", [0, 1, 179, 180])
def test_the_periodic_form_joins_mean_circles_at_the_secular_cost(i):
    """Osculating circles have mean eccentricities of δ, which cost more than the raise."""
    secular = solve(raising(i), "circular-secular").cost
    transfer = solve(raising(i).replace(MEAN), "circular-complete")
    assert transfer.cost == pytest.approx(secular, rel=0.01)
    assert solve(raising(i).replace({"target.mean": True}), "circular-complete").cost > 2 * secular
    summary = transfer.summary()
    assert summary["miss"] < 1e-10 and summary["achieved"]["e"] < 1e-10
    assert transfer.table()["e"][[0, -1]] == pytest.approx(DELTA, rel=0.01)
    assert flight_check(transfer)["miss"] < 0.02 * DELTA


@pytest.mark.parametrize("method", ["circular-secular", "coaxial-complete"])
def test_a_method_that_does_not_convert_is_propagated_between_the_real_orbits(method):
    scenario = raising().replace(MEAN | {"engine.duration": 16 * np.pi})
    transfer = solve(scenario, method)
    assert transfer.cost == solve(scenario.replace(dict.fromkeys(MEAN)), method).cost
    assert transfer.summary()["miss"] < 1e-10
    assert flight_check(transfer)["miss"] < 0.02 * DELTA
    osculating = solve(scenario.replace({"target.mean": False}), method)
    assert flight_check(osculating)["miss"] == pytest.approx(DELTA, rel=0.03)


def test_without_j2_it_changes_nothing():
    plain, mean = (solve(raising(5, oblate=False).replace(changes), "circular-complete") for changes in ({}, MEAN))
    assert mean.summary() | {"scenario": None} == plain.summary() | {"scenario": None}
    assert flight_check(mean) == flight_check(plain)


@pytest.mark.parametrize(
    ("method", "changes", "kinds"),
    [
        ("circular-secular", {}, "mean mean"),
        ("circular-complete", {}, "osculating osculating"),
        ("circular-complete", {"initial.mean": True}, "mean osculating"),
        ("circular-complete", {"target.mean": True}, "osculating mean"),
        ("coaxial-complete", MEAN, "osculating osculating"),  # it ignores J2
    ],
)
def test_the_results_say_which_kind_of_elements_was_taken(method, changes, kinds):
    scenario = raising().replace(changes)
    summary = solve(scenario, method).summary()
    rows = dict(line.split(maxsplit=1) for line in summary_text(summary, scenario).splitlines())
    assert [rows["elements.initial"], rows["elements.final"]] == list(summary["elements"].values()) == kinds.split()
