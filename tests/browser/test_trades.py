"""The curves of cost against duration and date, as a user clicks on them."""

import re

import numpy as np
import pytest


def star(tab, plot):
    dots = tab.data(plot, "dots")
    return [(x, y) for x, y, marker in zip(dots["x"], dots["y"], dots["marker"], strict=True) if marker == "asterisk"]


def click(tab, plot, x, y):
    address = tab.page.url
    tab.page.mouse.click(*tab.pixel(plot, x, y))
    tab.until(lambda: tab.page.url != address)
    return tab.settle().page.url


@pytest.mark.slow
def test_a_click_on_the_curve_sets_the_duration(tab):
    assert "Choose a constant thrust" in tab.open("?tab=trades").text() and tab.plots() == ["trajectory"]
    tab.click("example")
    assert tab.plots() == ["trade-duration", "trajectory", "burns"] and "Switch eclipses on" in tab.text()
    curve = tab.curve("trade-duration", "averaged")
    assert curve.shape == (2, 15) and star(tab, "trade-duration") == [pytest.approx((170, 175.452), abs=0.01)]
    click(tab, "trade-duration", 210, 190)
    assert tab.typed("engine.duration") == "210"
    assert star(tab, "trade-duration") == [pytest.approx((210, 162.496), abs=0.01)]
    assert "engine.duration" not in click(tab, "trade-duration", *curve[:, 0])
    assert star(tab, "trade-duration") == [pytest.approx((137.2885, 211.673), abs=0.01)]
    assert tab.back().typed("engine.duration") == "210"
    assert np.array_equal(tab.curve("trade-duration", "averaged"), curve)


@pytest.mark.slow
def test_a_click_on_the_year_sets_the_date_on_explore_and_in_a_lesson(tab):
    """On Explore, while the curves are still filling in."""
    tab.page.goto(tab.base + "?preset=mission-electric-geo-shadow&tab=trades")
    tab.until(lambda: re.search(r"Solving at other dates: [1-9]", tab.text()) and "trade-date" in tab.plots())
    tab.page.mouse.click(*tab.pixel("trade-date", 45, np.mean(tab.ranges("trade-date")[1])))
    tab.until(lambda: "epoch=2000-02-15" in tab.page.url)
    tab.until(lambda: star(tab, "trade-date") == [pytest.approx((45, 145.81), rel=2e-3)])  # as published
    tab.open("lessons?lesson=9b-when-to-launch&step=3")
    assert "epoch=2030-09-01" in click(tab, "trade-date", 243, 143)
    assert tab.typed("epoch") == "2030-09-01"
    tab.page.reload()
    tab.until(lambda: "This flight takes 138.4 d" in tab.text())
