"""Meeting a planet or a satellite, as a user does it."""

import re
import tomllib

import numpy as np
import pytest

from explorer import Scenario, solve
from tests.browser.screen import assert_same_as_fresh
from tests.element_sets import tle

MARS = Scenario.preset("mission-mars-rendezvous")


def dates_on(tab, plot):
    """As they are painted."""
    return re.findall(r">([A-Z][a-z]{2} \d{4})<", tab.of_plot(plot, "plot.figure.svg()"))


def places_at(tab, key):
    """With the cursor sent to one end by that key: the clock's text, and the marks in 3-D. The spacecraft is last."""
    before = tab.page.inner_text("#time")
    tab.page.locator("#cursor").press(key)
    tab.until(lambda: tab.page.inner_text("#time") != before)
    marks = tab.settle().data("trajectory", "marks")
    return tab.page.inner_text("#time"), np.array([marks["x"], marks["y"]]).T


@pytest.mark.slow
def test_the_spacecraft_leaves_the_earth_and_meets_mars_on_the_dates_shown(tab):
    tab.open("?preset=mission-mars-rendezvous")
    assert "May 2029" in dates_on(tab, "a") and {"Earth", "Mars"} <= {
        each["text"] for each in tab.lettering("trajectory")
    }
    assert tab.page.locator("#clock").bounding_box()["height"] < 40  # the date does not break the bar in two
    date, (earth, mars, craft) = places_at(tab, "Home")
    assert date == "1 Oct 2028" and craft == pytest.approx(earth, abs=1e-4) and np.linalg.norm(mars - craft) > 0.5
    assert "146 kg" in tab.type("epoch", "5 Dec 2030").sentence() and "May 2031" in dates_on(tab, "a")
    date, (earth, mars, craft) = places_at(tab, "End")
    assert date == "30 Nov 2031" and craft == pytest.approx(mars, abs=1e-4) and np.linalg.norm(earth - craft) > 0.5
    assert "Give such a date" in tab.type("epoch", "3500-01-01").field("epoch").inner_text()

    assert tab.click("rendezvous").sentence().startswith("The transfer") and not dates_on(tab, "a")
    assert "meets Mars on 30 Nov 2031" in tab.back().sentence()
    saved = tab.download(tab.page.locator('[data-action="toml"]').click)
    assert Scenario.from_dict(tomllib.loads(saved.decode())).target == MARS.replace({"epoch": "2030-12-05"}).target
    assert "meets Venus" in tab.choose("Planet to reach", "Venus").sentence()
    assert "meets Mars on 30 Nov 2031" in tab.upload("Open a scenario", saved).sentence()

    tab.choose("Preset", MARS.name).type("epoch", "2028-09-01")
    assert "Sep 2028" in dates_on(tab, "a")  # at 0, where the numbers begin too
    assert not dates_on(tab.choose("Preset", Scenario.preset("mission-geo-relocation").name), "a")


def test_a_click_on_the_porkchop_plot_opens_that_flight(tab):
    axes = "map.x=epoch:2028-07-03:2029-03-30:10&map.y=engine.duration:300d:450d:4"
    tab.open(f"maps?preset=mission-mars-rendezvous&{axes}")
    assert "40 of 40 cases" in tab.text() and "Oct 2028" in dates_on(tab, "map")
    dots = tab.data("map", "dots")
    cost, date, days = re.fullmatch(r"the cheapest: (\S+) kg, at (.+) and (\d+) d", dots["label"][0]).groups()
    beside = (MARS.replace({"epoch": f"2028-{day}", "engine.duration": "450 d"}) for day in ("09-01", "10-01", "10-31"))
    before, least, after = (solve(each, "exact").summary()["propellant"] for each in beside)
    assert least < min(before, after) and (date, days, cost) == ("1 Oct 2028", "450", f"{least:.4g}")
    x, y = tab.pixel("map", dots["x"][0] + 12 * 864e5, dots["y"][0] - 20)  # near the cell's corner
    tab.page.mouse.move(x, y, steps=3)
    tip = tab.page.locator(".bk-tooltip-content").filter(has_text="date of departure")
    assert re.search(r"2028-10-01\s.*\b450$", tip.inner_text().strip(), re.DOTALL)
    with tab.page.expect_navigation():
        tab.page.mouse.click(*tab.pixel("map", dots["x"][0], dots["y"][0]))
    tab.page.wait_for_selector("body.ready")
    assert f"leaves Earth on {date}" in tab.settle().sentence() and cost in tab.short_row("exact")


@pytest.mark.slow
def test_secular_makes_way_and_another_count_of_turns_can_be_flown(tab):
    tab.open("?preset=mission-venus-rendezvous&methods=averaged&tab=optimum")
    assert "Exact is shown as the fallback" in tab.short_row("averaged")[0] and "209 kg" in tab.sentence()
    tab.page.mouse.click(*tab.pixel("minima", 4.29, 240))
    tab.until(lambda: "4.29 revolutions, 1000 days and 240 kg" in tab.sentence())
    assert_same_as_fresh(tab)
    assert "209 kg" in tab.click("cheapest:exact").sentence()


@pytest.mark.slow
def test_two_satellites_are_brought_to_one_date_in_either_order(tab):
    sets = {"initial": tle("CHASER", 100, day="30040."), "target": tle("PREY", 101, inclination=51.7, day="30038.")}
    found = []
    for order in (("initial", "target"), ("target", "initial")):
        tab.open("?preset=mission-geo-relocation&methods=none").click("orbit")
        for section in order:
            tab.upload("Upload a TLE", sets[section].encode()).click(section)
        found.append(tab.typed("target.anomaly"))
    assert found[0] == found[1] and "The target is brought to its date" in tab.text()
    assert "methods=none" in tab.page.url


def test_on_a_phone_a_fixed_label_gives_way_to_the_spacecrafts(new_tab):
    tab = new_tab(390, 844).open("?preset=mission-mars-rendezvous")

    def strength():
        return next(each.get("alpha", 1) for each in tab.lettering("trajectory") if each["text"] == "Mars at departure")

    places_at(tab, "Home")  # Mars's own label is then on top of it
    assert strength() < 0.5
    places_at(tab, "End")
    assert strength() == 1
