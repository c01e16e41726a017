import numpy as np
import pytest

from explorer import Scenario, solve


@pytest.mark.slow
def test_dragging_the_target_and_the_initial_orbit_moves_the_field(tab):
    tab.open("conjugate?step=6")
    assert "1.3099411" in tab.text()
    assert tab.data("determinant", "dots")["x"] == [pytest.approx(120.33, abs=0.05)]
    tab.drag("field", (0, 0.1), (0, 0.3))
    start = float(tab.typed("e0"))
    assert start == pytest.approx(0.3, abs=0.011)
    assert tab.curve("field", "cut locus")[1, 0] == pytest.approx(-start, abs=1e-6)
    tab.drag("field", (60, 0.1), (100, 0.5), pause=500)
    turn, e = float(tab.typed("theta")), float(tab.typed("e"))
    assert (turn, e) == pytest.approx((100, 0.5), abs=0.6)
    for rank in (1, 2, 3):
        assert tab.curve("field", f"extremal {rank}")[:, -2] == pytest.approx((turn, e), abs=1e-4)
    tab.until(lambda: "time-cost" in tab.plots())
    assert not tab.empty_plots()

    tab.type("e0", 0.3).type("theta", 100).type("e", 0.5)
    tab.page.get_by_role("link", name="Open in Explore").nth(2).click()
    tab.until(lambda: tab.page.locator("tr[data-method]").count())
    assert float(tab.row("coaxial-secular")[0]) * 400 == pytest.approx(3.3111033, rel=1e-6)
    assert tab.row("coaxial-secular")[-1] == "past a conjugate point"


def test_a_map_of_the_error_has_contours_marks_failures_and_opens_a_cell(tab):
    tab.open(
        "maps?map.method=coaxial-linear&map.result=cost_error&map.against=averaged&map.x=target.a:1.1:2.5:8&map.y=target.e:0.2:1:5"
    )
    assert "40 of 40 cases" in tab.text()
    assert {"1%", "10%"} <= set(tab.data("map")["method"])
    assert tab.data("map", "dots")["y"] == [1] * 8
    scenario = Scenario.preset("coaxial-maneuver-3").replace({"target.a": 1.5, "target.e": 0.4})
    error = 100 * solve(scenario, "coaxial-linear").excess_over(solve(scenario, "averaged"))
    assert np.ravel(tab.data("map", "image")["value"])[8 + 2] == pytest.approx(error)
    tab.page.mouse.click(*tab.pixel("map", 1.52, 0.41))
    tab.page.wait_for_url("**/?version=*")
    tab.until(lambda: len(tab.row("averaged")) > 1)
    assert float(tab.row("coaxial-linear")[-2].rstrip("%")) == pytest.approx(error, abs=1e-4)


@pytest.mark.slow
def test_a_map_fills_in_can_be_cancelled_and_becomes_a_curve(tab):
    tab.page.goto(tab.base + "maps?map.method=exact&map.x=engine.duration:100:400:60&map.y=target.a:1.5:2:60")
    tab.until(lambda: "of 3600" in tab.text() and " 0 of" not in tab.text())
    tab.page.locator('[data-action="cancel"]').click()
    tab.until(lambda: "Resume" in tab.text())
    assert 0 < np.isfinite(np.array(tab.data("map", "image")["value"], dtype=float)).sum() < 3600
    tab.page.get_by_role("link", name="Propellant against duration").click()
    tab.until(lambda: "41 of 41" in tab.text())
    days, propellant = tab.settle().curve("curve", "Propellant by Coaxial secular")
    assert (days[0], days[-1]) == (300, 1500) and np.all(np.diff(propellant) < 0)


@pytest.mark.slow
def test_the_validation_page_agrees_and_links_to_the_figures(tab):
    tab.open("validation")
    assert tab.page.locator("b.good").count() and "DIFFERS" not in tab.text()
    assert "Coaxial linear\tcost J" in tab.text() and "_" not in tab.text()
    assert "869.97" in tab.click("errors").text()
    tab.click("cases").page.get_by_role("link", name="Coaxial maneuver 8, T = 25").click()
    tab.until(lambda: tab.page.locator("tr[data-method]").count())
    assert tab.page.get_by_label("Preset", exact=True).input_value() == "coaxial-maneuver-8-t25"
    tab.open("validation")
    tab.click("figures").page.get_by_role("link", name="The e–ω plane, rotating by 120°").click()
    tab.until(lambda: tab.page.locator("tr[data-method]").count())
    assert tab.settle().data("e-argp", "dots")["label"].count("exact") in (28, 29, 30)
