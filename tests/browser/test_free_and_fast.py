"""Free and mean elements, altitudes, and transfers through hyperbolas."""

import numpy as np
import pytest

from explorer import Scenario, solve

ISS = """1 25544U 98067A   08264.51782528 -.00002182  00000-0 -11606-4 0  2927
2 25544  51.6416 247.4627 0006703 130.5360 325.0288 15.72125391563537"""


@pytest.mark.slow
def test_a_satellite_is_raised_by_typing_altitudes_and_freeing_the_node(tab):
    orbits = "initial.a=7000&initial.i=53&initial.raan=80&target.a=7500&target.i=53"
    tab.open(f"?version=1&{orbits}&engine.kind=constant-acceleration&engine.acceleration=1e-6&methods=averaged")
    tab.type("initial.altitude", 400).type("target.altitude", 600)
    assert float(tab.typed("target.a")) == pytest.approx(6978.137)
    assert "target RAAN Ω" in tab.open(tab.page.url).page.locator(".warn").first.inner_text()
    assert not tab.page.get_by_label("Mean target elements").is_visible()

    tab.click("free:raan").page.get_by_text("J2: the body is oblate").click()
    tab.settle().page.get_by_text("Mean target elements").click()
    tab.settle().click("complete").open(tab.page.url)
    assert not tab.page.locator(".warn").count() and tab.page.get_by_label("Mean target elements").is_checked()
    assert "Secular reads both orbits as mean. Complete reads the initial orbit as osculating, the" in tab.text()
    node = float(tab.typed("target.raan"))
    assert f"Left free, Complete ends at RAAN Ω = {node:.4g}°." in tab.text()
    assert tab.field("target.raan").locator('[type="range"]').is_disabled()
    assert 70 < node < 79 and node == pytest.approx(tab.curve("raan", "complete")[1, -1], abs=0.05)

    node = float(tab.click("complete").typed("target.raan"))
    tab.click("free:raan")
    assert tab.field("target.raan").locator('[type="range"]').is_enabled()
    assert float(tab.typed("target.raan")) == pytest.approx(node, abs=1e-4)
    tab.click("free:raan").type("target.e", 0.01).type("target.apoapsis_altitude", 900)
    assert float(tab.typed("target.periapsis_altitude")) == pytest.approx(0.99 * 6978.137 - 6378.137)
    assert not tab.field("target.altitude").is_visible()


def test_the_table_says_which_elements_were_taken_even_if_the_methods_agree(tab):
    assert "Secular and Exact read both orbits as mean." in tab.open("?preset=mission-raise-satellite").text()


@pytest.mark.slow
def test_the_sentence_owns_up_to_unlike_elements_and_a_dear_node_is_named_beside_the_results(tab):
    tab.open("?preset=mission-raise-satellite").page.get_by_text("Mean target elements").click()
    assert "in part as it reads the orbits as mean" in tab.settle().page.locator(".sentence").inner_text()
    tab.page.get_by_text("Mean target elements").click()
    assert "in part" not in tab.settle().text()
    tab.click("exact").click("free:raan").type("target.raan", 0)
    assert "Reaching this RAAN is most of the cost" in tab.page.locator("table.results").inner_text()


def test_an_estimate_is_not_given_as_the_transfer_when_exact_finds_none(tab):
    engine = "engine.kind=constant-thrust&engine.thrust=20000&engine.isp=1500&engine.mass=2000"
    tab.open(f"?version=1&initial.a=7000&target.a=42164&{engine}&methods=averaged,exact")
    assert tab.page.locator(".sentence").inner_text().startswith("Exact has no answer here. Secular estimates")
    assert "No answer here, so Secular is the fallback" in tab.text()
    assert not tab.page.locator('tr[data-method="complete"]').count()


def test_freeing_an_element_and_fixing_it_again_brings_its_value_back(tab):
    tab.open("?preset=coaxial-maneuver-3&methods=averaged")
    given, cost = [tab.typed(f"target.{key}") for key in "ei"], tab.row("averaged")
    assert tab.click("free:e").click("free:i").row("averaged") != cost
    assert tab.click("free:e").click("free:i").row("averaged") == cost
    assert [tab.typed(f"target.{key}") for key in "ei"] == given


@pytest.mark.slow
def test_a_satellite_is_raised_from_one_element_set_used_for_both_orbits(tab):
    tab.open("").click("orbit")
    tab.page.get_by_label("Paste").fill(ISS)
    tab.settle().click("initial").type("target.a", 6825.5)
    assert "The plane change is most of the cost. To avoid it, set the target's inclination to 51.62°." in tab.text()
    assert "Tick “Constrain the periapsis altitude”" in tab.text() and "least_altitude" not in tab.text()
    assert (
        "most of the cost" not in tab.click("target").text() and tab.page.get_by_label("Free target RAAN").is_checked()
    )
    # Between circles this near, the ΔV is the difference of their speeds.
    assert float(tab.type("target.a", 6825.5).row("exact")[1]) == pytest.approx(0.0566, rel=0.01)


@pytest.mark.slow
def test_a_free_and_mean_scenario_goes_through_every_change_of_form_and_to_maps(tab):
    tab.open("?preset=mission-raise-satellite&target.i=free&target.e=free&methods=averaged")
    changes = [("Kind of engine", "Power-limited"), ("Central body", "Mars"), ("Central body", "Canonical")]
    for label, option in changes:
        assert len(tab.choose(label, option).row("averaged")) > 1 and "target.raan=free" in tab.page.url
    link = tab.page.url.partition("?")[2]
    for option in ("Initial-value: equinoctial costates", "Boundary-value: reach a target orbit"):
        assert len(tab.choose("Problem", option).row("averaged")) > 1 and not tab.empty_plots()
    tab.open(f"maps?{link}&map.result=averaging_error&map.x=target.a:1.1:1.2:2&map.y=target.i:50:55:2")
    assert "4 of 4 cases" in tab.text() and "failed" not in tab.text() and tab.typed("target.i") == "free"


def test_the_spacecraft_follows_a_hyperbola(tab):
    engine = {"kind": "constant-acceleration", "acceleration": 10}
    scenario = Scenario.from_dict({"body": "canonical", "initial": {"a": 1}, "target": {"a": 1.525}, "engine": engine})
    transfer = solve(scenario, "exact")
    there = transfer.table([0.41 * transfer.duration])
    tab.open(
        "?version=1&body=canonical&initial.a=1&target.a=1.525&engine.kind=constant-acceleration&engine.acceleration=10"
        "&methods=exact&tab=primer&cursor=0.41&view.trajectory=-1.5707963,1.5707963"
    )
    craft, strokes = tab.data("trajectory", "marks"), tab.data("trajectory", "strokes")
    assert there["e"][0] > 2 and (craft["x"][0], craft["y"][0]) == pytest.approx(
        (there["x"][0], there["y"][0]), abs=2e-3
    )
    assert "hyperbola" in tab.data("cylinder", "texts")["text"][-1]
    # Every drawn point of the orbit is on the near branch: r + e·r = p.
    x, y = np.array([strokes["xs"][0], strokes["ys"][0]], dtype=float)
    periapsis, e = np.radians(there["raan"][0] + there["argp"][0]), there["e"][0]
    near = np.hypot(x, y) < 3
    semilatus = (np.hypot(x, y) + e * (x * np.cos(periapsis) + y * np.sin(periapsis)))[near]
    assert near.sum() > 20 and semilatus == pytest.approx(there["a"][0] * (1 - e * e), rel=0.01)
    for name in ("overview", "elements", "thrust", "planes"):
        assert not tab.click(f"tab:{name}").empty_plots()
