"""What a plot does under the hand: handles, ghosts, held axes, views, the full window, and a phone."""

from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest

from tests.browser.driver import PAPER
from tests.browser.screen import assert_same_as_fresh, plot_pixels

TOP = "&view.trajectory=-1.571,1.571"
_WATCH_MINIMA = """() => {
    const card = document.querySelector("[data-plot=minima]")
    const note = () => (window.seen ||= card.hidden ? "hidden" : card.matches(".waiting") && "dimmed")
    new MutationObserver(note).observe(card, {attributes: true})
}"""


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def apsides(tab):
    a, e = (float(tab.typed(f"target.{key}")) for key in "ae")
    return a * (1 - e), a * (1 + e)


def button(tab, plot, name):
    return tab.page.locator(f'[data-plot="{plot}"]').get_by_role("button", name=name, exact=True)


def assert_no_texts_overlap(tab, plot):
    boxes = tab.of_plot(
        plot,
        """import("lowthrust/paint/canvas.js").then(({textWidth}) => plot.lettering
            .filter(({type}) => type === "text")
            .map(({text, x, y, size, bold}) => [text, x, x + textWidth(text, size, bold), y - 0.75 * size, y]))""",
    )
    assert len(boxes) > 2 and max(box[2] for box in boxes) <= tab.box(plot)["width"]
    for one, other in combinations(boxes, 2):
        assert not (one[1] < other[2] and other[1] < one[2] and one[3] < other[4] and other[3] < one[4]), (one, other)


@pytest.mark.slow
def test_the_target_is_dragged_with_the_axes_still_and_a_ghost_of_before(tab):
    mouse = tab.open(PAPER + TOP).page.mouse
    before, ranges = tab.curve("a", "coaxial-complete"), {name: tab.ranges(name) for name in ("a", "trajectory")}
    assert middle(tab.handle("trajectory", "apoapsis")) == pytest.approx(tab.pixel("trajectory", -2.5, 0), abs=1)
    mouse.move(*middle(tab.handle("trajectory", "apoapsis")))
    mouse.down()
    mouse.move(*tab.pixel("trajectory", -1.9, 0.3), steps=25)
    assert apsides(tab.settle()) == pytest.approx((1.5, 1.9), abs=0.015)
    assert tab.curve("a", "coaxial-complete")[1, -1] == pytest.approx(1.7, abs=0.01)
    assert {name: tab.ranges(name) for name in ranges} == ranges
    np.testing.assert_array_equal(tab.data("a", "ghosts")["ys"], [before[1]])
    assert "faint: before" in [each["text"] for each in tab.lettering("trajectory")]
    mouse.up()
    assert tab.settle().data("a", "ghosts")["ys"]

    tab.handle("trajectory", "inclination").press("ArrowUp")
    assert float(tab.settle().typed("target.i")) == pytest.approx(16.8)
    assert tab.handle("trajectory", "inclination").get_attribute("aria-valuetext") == "inclination 16.8°"
    assert TOP[1:] in tab.page.url  # the key did not turn the view too

    # A slider, far enough down that J changes its power of 1000: the axis still stands for the same costs.
    tab.click("tab:elements").type("target.a", 4.5)
    (top, tallest), title = (tab.ranges(name)[1][1] for name in ("consumption", "a")), tab.title("consumption")
    tab.slide("target.a", 0.6, 0.45, release=False)
    assert "10⁻³" in title and "10⁻⁶" in tab.settle().title("consumption")
    assert tab.ranges("consumption")[1][1] == pytest.approx(1000 * top) and tab.ranges("a")[1][1] == tallest
    mouse.up()
    # And up: an axis that loses the end of its curve says so, and one that would lose most of it grows.
    tallest = tab.settle().type("target.a", 2).ranges("a")[1][1]
    tab.slide("target.a", 0.5, 0.68, release=False)
    (beyond,) = (each["text"] for each in tab.settle().lettering("a") if each["text"].startswith("↑"))
    assert float(beyond.split()[-1]) == pytest.approx(max(map(max, tab.data("a")["ys"])), rel=1e-3)
    assert tab.ranges("a")[1][1] == tallest
    mouse.up()
    assert tab.settle().ranges("a")[1][1] > float(tab.typed("target.a")) > tallest
    tab.slide("target.i", 0.09, 0.3, release=False)
    assert tab.settle().ranges("i")[1][1] > float(tab.typed("target.i")) > 50
    mouse.up()
    tab.page.keyboard.press("Escape")
    assert not tab.data("a", "ghosts")["ys"]
    tab.click("tab:overview").handle("trajectory", "inclination").press("ArrowUp")
    assert_same_as_fresh(tab.settle().choose("Problem", "Initial-value: coaxial costates"))  # which has no handles


@pytest.mark.slow
def test_a_plot_is_seen_from_the_side_coloured_lit_enlarged_and_saved(tab):
    tab.open("?preset=coaxial-maneuver-3&target.i=30&initial.i=0")
    assert_no_texts_overlap(tab, "trajectory")
    assert_no_texts_overlap(tab, "locus")
    assert {"R", "S", "W", "initial", "target", "orbit now"} <= {each["text"] for each in tab.lettering("trajectory")}
    button(tab, "trajectory", "Side").click()
    (_, level), (across, up) = (tab.curve("trajectory", name) for name in ("initial", "target"))
    assert not level.any() and np.degrees(np.arctan(up.max() / across.max())) == pytest.approx(30, abs=0.01)

    plain = plot_pixels(tab, "trajectory")
    button(tab, "trajectory", "Colour by thrust").click()
    assert (plot_pixels(tab, "trajectory") != plain).mean() > 0.005
    assert any(each["text"].startswith("thrust (") for each in tab.lettering("trajectory"))

    usual = tab.data("a")
    tab.page.evaluate("dispatchEvent(new CustomEvent('light-curve', {detail: 'coaxial-secular'}))")
    lit = tab.data("a")
    assert lit["width"][1] > usual["width"][1] and lit["alpha"][0] < 0.3
    tab.page.evaluate("dispatchEvent(new CustomEvent('light-curve', {detail: null}))")
    assert tab.data("a") == usual

    svg = ElementTree.fromstring(tab.download(button(tab, "a", "SVG").click))
    legend = [text.text for text in svg.find("{*}g[@id='legend']").findall("{*}text")]
    assert legend == ["Coaxial complete", "Coaxial secular"]

    button(tab, "e", "Fill the window").click()
    assert tab.settle().box("e") == {"x": 0, "y": 0, "width": 1440, "height": 852} and "view.full=e" in tab.page.url
    start = tab.cursor_line("e")
    tab.page.locator("#cursor").click()
    assert tab.cursor_line("e") != start
    assert_same_as_fresh(tab)
    tab.page.keyboard.press("Escape")
    assert tab.settle().box("e")["height"] < 200

    size = tab.lettering("a")[0]["size"]
    tab.page.get_by_role("button", name="Present").click()
    assert tab.settle().lettering("a")[0]["size"] > 1.3 * size and tab.data("a")["width"][0] > 1.5 * usual["width"][0]
    tab.open(PAPER + "&methods=exact&tab=optimum")
    tab.page.evaluate(_WATCH_MINIMA)
    tab.slide("target.a", 0.5, 0.505, 0.51, release=False)
    assert tab.until(lambda: tab.page.evaluate("window.seen")) == "dimmed"
    tab.page.mouse.up()
    assert "minima" in tab.settle().plots() and not tab.page.locator(".plot.waiting").count()
    tab.open("?preset=circular-size&methods=coaxial-secular&tab=planes")
    assert_no_texts_overlap(tab, "velocity-plane")


def test_a_finger_scrolls_past_a_scene_turns_it_and_drags_a_handle(new_tab):
    tab = new_tab(390, 844, has_touch=True, is_mobile=True).open(PAPER + TOP)
    touch = tab.page.context.new_cdp_session(tab.page)

    def swipe(start, across, down):
        for step, kind in enumerate(["touchStart", *["touchMove"] * 8]):
            point = {"x": start[0] + across * step / 8, "y": start[1] + down * step / 8}
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
        tab.page.wait_for_timeout(150)  # a finger that has stopped does not fling the page
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        tab.settle()

    assert_no_texts_overlap(tab, "trajectory")
    card = tab.page.locator('[data-plot="trajectory"]')
    start = middle(card)
    swipe(start, 0, -100)
    assert middle(card)[1] < start[1] - 60 and TOP[1:] in tab.page.url
    tab.box("trajectory")
    swipe(middle(tab.handle("trajectory", "periapsis")), 25, 0)
    assert apsides(tab)[0] > 1.7 and apsides(tab)[1] == pytest.approx(2.5, abs=1e-3)
    swipe(middle(card), 80, 0)
    assert TOP[1:] not in tab.page.url and "view.trajectory" in tab.page.url
