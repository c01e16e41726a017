"""The first screen, and the habits that a user brings: Back, Copy link, a projector, a phone and a screen reader."""

import re

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe

from explorer import Scenario, solve
from explorer.app.pages.frame import PAGES
from tests.browser.driver import PAPER
from tests.browser.screen import assert_same_as_fresh

FIRST = Scenario.preset("mission-first")
SPILL = """() => Math.max(...[...document.querySelectorAll("html, main, aside")]
    .map((el) => el.scrollWidth - el.clientWidth))"""


def on_screen(tab, locator):
    """Whether a finger at its middle would touch it."""
    return locator.evaluate(
        """(el) => { const {x, y, width, height} = el.getBoundingClientRect()
            return el.contains(el.getRootNode().elementFromPoint(x + width / 2, y + height / 2)) }"""
    )


def test_a_newcomer_reads_the_result_pins_it_changes_it_and_undoes_each_change(new_tab):
    tab = new_tab(permissions=["clipboard-read", "clipboard-write"]).open()
    exact, secular = solve(FIRST, "exact"), solve(FIRST, "averaged")
    laps, days, propellant, error = map(float, re.findall(r"[\d.]*\d", tab.sentence()))
    assert (laps, days, propellant) == pytest.approx((exact.revolutions, 10, exact.summary()["propellant"]), rel=5e-3)
    assert error * (1 if "too high" in tab.sentence() else -1) == pytest.approx(
        100 * (secular.summary()["propellant"] / exact.summary()["propellant"] - 1), rel=0.05
    )
    assert len(tab.short_row("exact")) == 5 and not tab.page.locator(".warn").count()
    assert {"trajectory", "locus", "thrust-profile", "a", "e", "i"} <= set(tab.plots()) and "raan" not in tab.plots()
    assert tab.page.locator("main").evaluate("(main) => main.scrollHeight <= main.clientHeight")

    first, steps = tab.sentence(), tab.page.evaluate("history.length")
    tab.click("pin").slide("target.i", *np.linspace(0.01, 0.05, 8))
    tilt, tilted = tab.settle().typed("target.i"), tab.sentence()
    assert float(tilt) > 5 and tilted != first
    assert float(tab.page.locator(".pinned td").first.inner_text()) == pytest.approx(exact.delta_v, rel=5e-4)
    assert "target inclination i = 0°" in tab.page.locator(".remark").last.inner_text()
    tab.click("tab:thrust")
    assert tab.page.evaluate("history.length") == steps + 3  # the pin, the whole drag, and the tab
    tab.page.evaluate("window.loadedOnce = true")
    assert "trajectory" in tab.back().plots() and tab.typed("target.i") == tilt
    assert tab.back().typed("target.i") == "0" and tab.sentence() == first
    assert not tab.back().page.locator(".pinned").count()
    assert tab.back(-2).sentence() == tilted and tab.page.evaluate("window.loadedOnce")

    tab.type("engine.duration", 7).page.click("#zoom-in")  # the pinned flight is longer, and must not move the zoom
    assert tab.settle().ranges("a")[0] == pytest.approx([0.225 * 7, 0.475 * 7]) and tab.data("a", "ghosts")["xs"]

    small = tab.page.locator(".sentence").evaluate("(el) => parseFloat(getComputedStyle(el).fontSize)")
    tab.page.click("#present")
    assert tab.page.locator(".sentence").evaluate("(el) => parseFloat(getComputedStyle(el).fontSize)") > 1.3 * small
    assert not tab.page.locator("aside").is_visible()
    tab.page.click("#copy")
    assert tab.until(lambda: tab.page.evaluate("navigator.clipboard.readText()")) == tab.page.url
    assert "present=1" in tab.page.url and "pin=" in tab.page.url
    assert_same_as_fresh(tab)
    tab.page.get_by_role("link", name="Validation").click()
    tab.page.wait_for_url("**/validation?*present=1*")


@pytest.mark.slow
def test_there_is_a_way_on_from_every_refusal_and_each_message_is_in_view(tab):
    tab.open(PAPER).type("target.argp", 40)
    assert "not coaxial" in tab.short_row("coaxial-complete")[0]
    tab.page.locator('[data-action="generalise:coaxial-complete"]').hover()
    tab.page.mouse.down()  # the table changes under the press, and the click must still count
    tab.page.locator('[data-action="coaxial-secular"]').evaluate("(box) => box.click()")
    tab.until(lambda: "coaxial-secular" not in tab.page.url)
    tab.page.mouse.up()
    assert len(tab.settle().short_row("complete")) > 1
    assert not tab.short_row("coaxial-complete") and tab.curve("argp", "complete")[1, -1] == pytest.approx(40)
    assert "constant acceleration" in tab.click("edelbaum").page.locator(".theory .message").inner_text()

    tab.choose("Preset", "Bryson and Ho's Earth to Mars").click("complete").click("exact")
    assert "Exact is shown as the fallback" in tab.short_row("complete")[0] and len(tab.short_row("exact")) > 1
    assert "method exact" in tab.page.locator('.choice:has([data-action="complete"])').inner_text()

    assert "drift cannot be told from" in tab.click("complete").click("exact").click("tab:averaging").text()
    assert not tab.page.locator('[data-action="compare"]').count()

    date = tab.click("oem").page.get_by_label("Departure, UTC")
    assert on_screen(tab, date) and on_screen(tab, tab.page.get_by_text("needs the date"))
    tab.page.keyboard.type("2031-02-03")
    assert b"2031-02-03T00:00:00" in tab.download(lambda: tab.page.keyboard.press("Enter"))

    tab.click("orbit").choose("From", "Periapsis and apoapsis altitudes").page.get_by_label("Paste").fill("2e8")
    assert tab.open(tab.page.url).page.get_by_label("Paste").input_value() == "2e8"
    assert float(tab.click("target").typed("target.a")) == pytest.approx((2e8 + 695700) / 149597870.7, rel=1e-4)


def test_on_a_phone_the_plots_have_the_width_and_a_finger_reaches_the_controls(new_tab):
    tab = new_tab(390, 844, has_touch=True, is_mobile=True).open(PAPER + "&pin=target.e%3D7")
    assert on_screen(tab, tab.page.get_by_text("In the link, pin: it is damaged"))
    assert not tab.page.locator("aside").is_visible() and tab.box("a")["width"] > 340
    assert tab.page.locator(".named").inner_text() == "Coaxial maneuver 3, T = 125"
    tab.page.tap("#menu")
    slider = tab.field("target.a").locator('[type="range"]')
    slider.tap(position={"x": 0.8 * slider.bounding_box()["width"], "y": 10})
    assert tab.settle().curve("a", "coaxial-secular")[1, -1] == pytest.approx(float(tab.typed("target.a"))) != 2
    assert tab.page.locator("main").bounding_box()["height"] > 350 and tab.page.evaluate(SPILL) <= 0
    assert all(on_screen(tab, each) for each in tab.page.locator("header a, header button:visible").all())


def violations(tab):
    found = Axe().run(tab.page, options={"resultTypes": ["violations"]}).response["violations"]
    return [(tab.page.url[:60], each["id"], node["html"][:200]) for each in found for node in each["nodes"]]


@pytest.mark.slow
@pytest.mark.parametrize(("width", "height", "theme"), [(1440, 900, "light"), (390, 844, "dark")])
def test_axe_finds_nothing_on_any_page_and_none_spills_sideways(new_tab, width, height, theme):
    tab, found = new_tab(width, height, color_scheme=theme, has_touch=width < 700), []

    def check():
        found.extend(violations(tab))
        assert tab.page.evaluate(SPILL) <= 0, tab.page.url

    for page in (*PAGES, "lessons?lesson=glossary" if width < 700 else "conjugate?step=6"):
        tab.page.goto(tab.base + page)
        tab.page.wait_for_selector("body.ready")
        if page != "validation":  # which is checked while it works
            tab.settle()
        check()
    tab.open("?methods=averaged,complete&table=full&target.e=7").click("pin")
    if width < 700:
        tab.page.click("#menu")
    tab.click("edelbaum").click("orbit")
    tab.click("tab:elements" if width < 700 else "tab:optimum")
    check()
    assert not found
