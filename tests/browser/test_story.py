"""The story of conjugate points and the steering game, as a student goes through them."""

import numpy as np
import pytest

from tests.browser.screen import assert_same_as_fresh, plot_pixels
from tests.browser.test_front import SPILL, on_screen, violations


def reading(tab):
    return tab.page.locator(".reading").inner_text()


def middle(locator):
    box = locator.bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def swipe(tab, *points):
    """With a finger."""
    touch = tab.page.context.new_cdp_session(tab.page)
    for index, (x, y) in enumerate(points):
        event = {"type": "touchMove" if index else "touchStart", "touchPoints": [{"x": x, "y": y}]}
        touch.send("Input.dispatchTouchEvent", event)
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    return tab.settle()


@pytest.mark.slow
def test_a_student_goes_through_the_story_and_back(tab):
    tab.open("conjugate")
    assert tab.plots() == ["globe"] and "km longer" in reading(tab) and not tab.page.is_visible("#play")
    # Down the near side to the antipode, and up the far side.
    (x, y), box = middle(tab.handle("globe", "end")), tab.box("globe")
    axis, height = box["x"] + box["width"] / 2, box["y"] + 0.9 * box["height"]
    tab.page.mouse.move(x, y)
    tab.page.mouse.down()
    tab.page.mouse.move(axis, height, steps=6)
    tab.page.mouse.move(2 * axis - x, y - 30, steps=6)
    tab.page.mouse.up()
    assert 210 < float(tab.settle().typed("arc")) < 260 and "km shorter" in reading(tab)
    assert "shortest" in tab.data("globe")["method"]

    address = tab.click("step:2").page.url
    tab.page.mouse.move(*tab.pixel("orbits", 30, -0.5))
    tab.until(lambda: tab.title("one-orbit").startswith("The orbit at θ = 30°, e = −0.5"))
    assert tab.settle().page.url == address
    before = plot_pixels(tab, "transfer")  # which takes the pointer away
    tab.until(lambda: "θ = 60°" in tab.title("one-orbit"))
    tab.page.mouse.click(*tab.pixel("orbits", 80, 0.1))
    assert tab.settle().curve("orbits", "transfer")[:, -2] == pytest.approx((80, 0.1), abs=1e-4)
    assert not np.array_equal(plot_pixels(tab, "transfer"), before)

    before = plot_pixels(tab.click("step:3"), "fan")
    tab.page.click("#play")
    tab.until(lambda: not np.array_equal(plot_pixels(tab, "fan"), before))
    tab.page.click("#play")
    assert [tab.data(plot, "dots")["x"][-1] for plot in ("fan", "spread")] == pytest.approx([36, 36])

    tab.click("step:4").drag("bent", (30, 0.2), (30, 0.3))
    assert "8.7% cheaper" in reading(tab) and tab.curve("bend-cost", "bent")[1].min() < -14
    tab.drag("bent", (60, 0), (30, 0))
    assert "costlier" in reading(tab) and tab.curve("bend-cost", "bent")[1].min() == 0
    assert "cheaper" in reading(tab.back())

    assert "exactly the same" in reading(tab.click("step:5"))
    rival = tab.data("cut")["color"][-1]
    assert (
        len(set(tab.page.locator('[data-curve="rival"]').evaluate_all("(all) => all.map((el) => el.style.cssText)")))
        == 1
    )
    assert tab.drag("cut", (60, 0), (80, 0.1)).curve("cut", "transfer")[1, 60] > 0.5
    assert tab.data("cut")["color"][-1] == rival
    assert tab.drag("cut", (80, 0.1), (80, -0.1)).curve("cut", "transfer")[1, 60] < -0.5

    tab.page.get_by_role("button", name="Next: The whole field").click()
    tab.page.wait_for_selector("aside .number")
    assert "476.74, after arrival" in tab.settle().text() and "Next: Without averaging" in tab.text()
    assert "cheaper than extremal 3" in tab.type("bend", 0.1).text()
    assert "costlier than extremal 1" in tab.click("0").text()
    assert "zero at t = 476.7, after arrival" in [each["text"] for each in tab.lettering("determinant")]
    tab.page.locator('[data-action="step:1"]').click()
    tab.page.wait_for_selector('[data-plot="globe"]')


@pytest.mark.slow
def test_challenges_are_won_by_touch_on_a_phone(new_tab):
    tab = new_tab(390, 844, has_touch=True, is_mobile=True).open("steer")

    def drag(plot, start, end):
        tab.box(plot)
        first, last = (tab.pixel(plot, *point) for point in (start, end))
        swipe(tab, *np.linspace(first, last, 5))

    assert "☆☆☆ Your orbit ends" in reading(tab)
    drag("in-plane", (1.2, 0), (0.7, 0))
    drag("in-plane", (0.7, 0.5), (0.7, 0))
    assert np.ptp(tab.curve("in-plane", "yours"), axis=1).max() < 0.06
    before = plot_pixels(tab, "flight")
    drag("in-plane", (0.7, -0.6), (1.34, -0.6))  # the disc has stepped aside from the rings
    assert "Well steered" in reading(tab) and not np.array_equal(plot_pixels(tab, "flight"), before)

    tab.click("turn").type("S.mean", 0).type("S.cos", 0).type("R.sin", 0)
    assert "0° ring down" in reading(tab)
    drag("out-of-plane", (0, 0), (0, -2.09))
    assert "Well steered" in reading(tab) and on_screen(tab, tab.page.locator(".reading"))
    best = tab.click("optimum").data("out-of-plane")
    assert np.array(best["ys"][best["method"].index("optimum")]) == pytest.approx(
        tab.curve("out-of-plane", "yours")[1], abs=0.1
    )
    assert "out of range" in tab.type("W.cos", 9).field("W.cos").inner_text() and "Well steered" in reading(tab)
    assert "Well steered" not in reading(tab.click("again")) and "Well steered" in reading(tab.back())
    assert tab.page.locator(".challenges .stars").all_inner_texts() == ["★★★", "☆☆☆", "★★★", "☆☆☆"]
    assert_same_as_fresh(tab)


@pytest.mark.slow
@pytest.mark.parametrize(("width", "height", "look"), [(1440, 900, "present=1"), (390, 844, "theme=dark")])
def test_axe_finds_nothing_on_any_step_and_none_spills_sideways(new_tab, width, height, look):
    tab, found = new_tab(width, height, has_touch=width < 700), []

    def check():
        found.extend(violations(tab))
        assert tab.page.evaluate(SPILL) <= 0 and not tab.empty_plots(), tab.page.url

    tab.open(f"conjugate?{look}")
    for step in range(2, 6):
        tab.page.locator(".onward .main").click()
        assert on_screen(tab.settle(), tab.page.locator(f'[data-step="{step}"]'))
        check()
    for page in ("conjugate?step=6&bend=0.1", "steer?raise=0,0,0,1.34,0,0,0,0,0&optimum=1"):
        tab.open(f"{page}&{look}")
        check()
    assert not found
