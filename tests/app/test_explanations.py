"""What the page says about its own numbers and plots."""

from types import SimpleNamespace

import numpy as np
import pytest

from explorer import Scenario, solve
from explorer.app.controls.averaging_notes import missing_parts
from explorer.app.controls.free_elements import freeing_hint
from explorer.app.controls.results import results
from explorer.app.plots import sweep_map
from explorer.app.plots.catalogue import TAB_PLOTS, drawings
from explorer.app.plots.shown_transfers import CostError, Showing
from explorer.app.state.solving import Outcome

FIRST = Scenario.preset("coaxial-maneuver-3")
RAISING = Scenario.from_dict(
    {
        "initial": {"altitude": 400, "i": 53},
        "target": {"altitude": 550, "i": 53, "raan": 20},
        "engine": {"kind": "limited-power", "duration": 140953},
    }
)


@pytest.fixture(scope="module")
def graveyard():
    name = next(name for name in Scenario.presets() if "graveyard" in name)
    return Showing.of([solve(Scenario.preset(name), "exact")])


@pytest.mark.parametrize("oblate", [False, True])
def test_a_node_that_is_most_of_the_cost_gets_a_hint(oblate):
    held = RAISING.replace({"oblate": oblate})
    free = held.replace({"target.raan": "free"})
    assert solve(held, "averaged").summary()["delta_v"] > 2 * solve(free, "averaged").summary()["delta_v"]
    assert "tick free Ω" in freeing_hint(held, "")
    reached = held.replace({"target.raan": 352.4 if oblate else 0.1})  # where it goes anyway
    assert not any(freeing_hint(each, "") for each in (free, reached, held.replace({"target.i": 70}), FIRST))


def test_a_node_that_j2_carries_away_gets_a_hint_though_it_is_the_initial_one():
    engine = {"kind": "constant-thrust", "thrust": 0.1, "isp": 1600, "mass": 260}
    orbits = {"initial": {"a": 6725, "i": 51.6, "raan": 247}, "target": {"a": 6825, "i": 51.6, "raan": 247}}
    held = Scenario.from_dict(orbits | {"engine": engine, "oblate": True})
    assert solve(held, "averaged").delta_v > 2 * solve(held.replace({"target.raan": "free"}), "averaged").delta_v
    assert "tick free Ω" in freeing_hint(held, "") and not freeing_hint(held.replace({"oblate": False}), "")


def test_a_dear_periapsis_gets_a_hint_except_on_a_preset():
    turned = FIRST.replace({"target.a": 1, "target.e": 0.1, "target.i": 10, "target.argp": 90})
    assert "tick free ω" in freeing_hint(turned, "") and not freeing_hint(turned, "a-preset")


def test_the_convergence_plot_gives_the_slope_found_and_says_where_the_transfer_is(graveyard):
    errors = tuple(CostError("averaged", count, count**-2.0) for count in (5, 10, 20, 40))
    drawing = drawings(["convergence"], Showing(graveyard.transfers, errors=errors))["convergence"]
    assert drawing.title.endswith("Secular −2.0") and drawing.notes[0][0] == "reference slope −1"
    assert "is off the chart" in drawing.notes[1][0] and drawing.notes[1][2] < drawing.limits(1)[1]
    showing = Showing([solve(FIRST, name) for name in ("averaged", "complete", "exact")], errors=errors)
    *parts, drawing = drawings(TAB_PLOTS["averaging"], showing).values()
    assert any("× is this transfer" in text for text, *_ in drawing.notes)
    assert {each.x_label for each in parts} == {"t (TU)"} and "Exact − Complete" in parts[2].title


def test_a_refusal_explains_the_missing_ripple():
    refused = SimpleNamespace(error="too few revolutions", pending=False, transfer=None)
    assert missing_parts({"complete": refused}).startswith("Plot 2") and not missing_parts({"averaged": refused})


def test_a_short_path_is_bolder_and_no_two_thrust_plots_share_a_title(graveyard):
    long = Showing.of([solve(FIRST, "averaged")])
    few, many = (drawings(["trajectory"], each)["trajectory"].lines[2].style.width for each in (graveyard, long))
    assert few > 2 * many
    titles = {name: each.title for name, each in drawings(TAB_PLOTS["thrust"], graveyard).items() if each}
    assert len(set(titles.values())) == len(titles) and "osculating" in titles["polar"]


def test_a_curve_of_cost_that_starts_at_its_minimum_says_so(graveyard):
    drawing = drawings(["minima"], graveyard)["minima"]
    assert drawing.dots[0].label == "Exact, extremal 1: the cheapest" and "arrive earlier" in drawing.notes[0][0]


def test_the_periapsis_is_broken_where_it_wraps():
    orbit = {"a": 7500, "e": 0.05, "i": 20}
    document = {"initial": orbit, "target": orbit | {"raan": "free", "argp": "free"}, "oblate": True}
    turning = Scenario.from_dict(document | {"engine": {"kind": "limited-power", "duration": "60 d"}})
    argp = drawings(["e-argp"], Showing.of([solve(turning, "averaged")]))["e-argp"].lines[0].points[1]
    assert np.nanmax(argp) - np.nanmin(argp) > 340 and np.nanmax(np.abs(np.diff(argp))) < 270


def test_a_map_of_errors_says_which_side_to_trust():
    axis = sweep_map.Axis("a", np.arange(2.0))
    drawing = sweep_map.heat(axis, axis, np.array([[0.1, 2], [-0.1, -20]]), {}, "Error", "%", True)
    assert "trust the darker side" in drawing.title and (np.diff(drawing.image.colours) > 0).all()


def test_a_difference_that_rounds_to_nothing_has_no_minus_sign():
    slower = FIRST.replace({"engine.duration": 125.00001})
    pairs = {"coaxial-secular": slower, "averaged": FIRST}
    outcomes = {name: Outcome(each, transfer=solve(each, name)) for name, each in pairs.items()}
    assert "+0.0000%" in results(outcomes)
