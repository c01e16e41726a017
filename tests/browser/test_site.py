"""A static site in the browser: it shows what the served app shows, wherever it is put."""

import shutil

import pytest

from explorer.cli import main
from tests.browser.driver import Tab, serving
from tests.browser.screen import assert_dragging_turns, assert_play_moves
from tests.browser.sites import differences_from_served, hosting, shown

pytestmark = pytest.mark.slow

LESSON = r"""+++
title = "Mine </script> & yours"
preset = "edelbaum-leo-geo"
methods = ["edelbaum"]
[variants.polar]
initial.i = 90
+++

+++ step
title = "The spiral"
plots = ["trajectory", "a"]
controls = ["initial.i"]
ranges = { initial.i = [0, 90] }
try = "polar"
+++
It needs {{edelbaum.delta_v}}, by $\Delta V = f\,T$. Try 17°. See [the glossary](./lessons?lesson=glossary)
and [lesson 2](?lesson=2-limited-power).

### Predict
How high?
- [ ] Low
  > No.
- [x] High
  > Yes.

+++ step
title = "A number"
plots = ["elements"]
controls = ["orbit.i", "orbit.raan", "orbit.argp"]
+++
Drag it.

### Predict
What is the inclination?
- [=] {{orbit.i}} ± 1

+++ step
title = "An image"
plots = ["shot-basin"]
controls = []
+++
Look.
"""
MINIMA = """+++
title = "Dots"
preset = "coaxial-maneuver-3"
methods = ["exact"]
plots = ["minima"]
+++
It makes {{exact.revolutions}} revolutions.
"""
SERVER = "https://example.org/app/"
MINE = "index.html?lesson=my+lesson"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """It holds `lessons`, their site in `course/plain`, and the same with a server's address in `course/linked`."""
    folder = tmp_path_factory.mktemp("site")
    (folder / "lessons").mkdir()
    (folder / "lessons" / "my lesson.md").write_text(LESSON, "utf-8")
    (folder / "lessons" / "dots.md").write_text(MINIMA, "utf-8")
    options = ["--lessons", str(folder / "lessons"), "--stops", "4", "--workers", "1"]
    options += ["--only", "my lesson,dots,9e-sizing-an-engine", "--only", "glossary,conjugate"]
    assert main(["site", str(folder / "course" / "plain"), *options]) == 0
    shutil.copytree(folder / "course" / "plain", folder / "course" / "linked")
    assert main(["site", str(folder / "course" / "linked"), *options, "--server", SERVER]) == 0
    return folder


@pytest.fixture
def app(folder):
    with serving("--lessons", str(folder / "lessons")) as running:
        yield running


@pytest.fixture
def tab_at(browser):
    """Opens tabs, and fails the test on any script error or any request outside the tab's base."""
    tabs = []

    def opened(base, width=1440, height=900, **options):
        tabs.append(Tab(browser.new_context(viewport={"width": width, "height": height}, **options), base))
        return tabs[-1]

    yield opened
    for tab in tabs:
        tab.page.context.close()
    assert not [fault for tab in tabs for fault in tab.faults]


def slider(tab, field):
    return tab.field(field).locator('input[type="range"]')


def pull(tab, handle, way):
    box = handle.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    tab.page.mouse.move(x, y)
    tab.page.mouse.down()
    tab.page.mouse.move(x + way[0], y + way[1], steps=3)
    tab.page.mouse.up()


def test_at_the_grids_values_the_plots_and_numbers_equal_the_served_pages(folder, app, tab_at):
    with hosting(folder) as host:
        tab, served = tab_at(f"{host}course/linked/"), tab_at(app.url)

        def moved_as_served(action):
            before = shown(tab.settle())["plots"]
            action()
            assert shown(tab.settle())["plots"] != before
            assert not differences_from_served(tab, served)

        tab.open(MINE)
        assert tab.page.get_by_text("Open in Explore").get_attribute("href").startswith(f"{SERVER}?")
        moved_as_served(lambda: tab.slide("initial.i", 0.3, 0.2))
        assert tab.typed("initial.i") == "17"
        moved_as_served(lambda: tab.click("step:2"))
        first = tab.typed("orbit.argp")
        moved_as_served(lambda: pull(tab, tab.handle("elements", "orbit.argp"), (-300, 0)))
        moved_as_served(lambda: tab.slide("orbit.i", 0.2, 1))
        assert tab.typed("orbit.argp") != first
        moved_as_served(lambda: tab.slide("orbit.raan", 0.2, 0.5))
        assert "the earliest has gone back" in tab.page.text_content("#notice") and tab.typed("orbit.argp") == first
        moved_as_served(lambda: tab.click("step:3"))

        tab.open("index.html?lesson=dots")
        other = tab.of_plot("minima", "plot.message.dots[1]")
        moved_as_served(lambda: tab.page.mouse.click(*tab.pixel("minima", other["x"], other["y"])))
        assert "pick=exact" in tab.page.url

        tab.open("index.html?lesson=9e-sizing-an-engine&step=2")
        height = sum(tab.ranges("trade-isp")[1]) / 2
        moved_as_served(lambda: tab.page.mouse.click(*tab.pixel("trade-isp", 3050, height)))
        assert (tab.typed("engine.isp"), tab.typed("engine.power")) == ("3000", "21.52")

        tab.page.get_by_role("link", name="Conjugate points").click()
        tab.page.wait_for_selector('[data-page="conjugate"] .handle')
        moved_as_served(lambda: tab.handle("globe", "end").press("ArrowRight"))
        tab.click("step:2")
        tab.page.mouse.move(*tab.pixel("orbits", 105, 0.85))
        tab.until(lambda: "θ = 110°, e = 0.90" in tab.title("one-orbit"))
        moved_as_served(lambda: tab.drag("orbits", (60, 0.2), (106, -0.8)))
        assert (tab.typed("to.theta"), tab.typed("to.e")) == ("110", "-0.9")
        tab.page.locator('[data-action="step:6"]').click()
        tab.page.wait_for_selector('[data-plot="sphere"]')
        assert "needs the solver" in tab.page.get_attribute('.unavailable[data-action="loci"]', "title")
        moved_as_served(lambda: tab.click("0"))
        moved_as_served(lambda: tab.slide("bend", 0.5, 0.8))
        assert "than extremal 1." in tab.text()
        tab.page.get_by_role("button", name="Next: Without averaging").click()
        tab.page.wait_for_selector('[data-plot="limit"]')
        moved_as_served(lambda: tab.slide("duration", 0.02, 0.12))


def test_a_student_works_through_a_lesson_from_a_disk(folder, tab_at):
    tab = tab_at((folder / "course" / "plain").as_uri() + "/").open("index.html")
    tab.page.locator(".math svg").wait_for()
    assert_play_moves(tab)
    assert_dragging_turns(tab)
    tab.page.hover('[data-plot="a"]')
    assert b"Semi-major axis" in tab.download(tab.page.locator('[data-plot="a"]').get_by_text("SVG").click)
    assert slider(tab, "initial.i").evaluate("(el) => getComputedStyle(el).backgroundSize").count("2px 9px") == 5
    slider(tab, "initial.i").press("ArrowLeft")
    assert tab.settle().typed("initial.i") == "17"
    assert tab.type("initial.i", "80").typed("initial.i") == "90"
    assert "Showing 90°. That is the nearest" in tab.page.inner_text("#notice")
    assert "from 0° to 90°" in tab.type("initial.i", "999").page.inner_text("#notice")
    tab.page.get_by_role("link", name="lesson 2").click()
    assert "not in this copy" in tab.page.inner_text("#notice") and tab.typed("initial.i") == "90"
    assert tab.type("initial.i", "<b>").typed("initial.i") == "90"
    assert "Type a number" in tab.page.inner_text("#notice")
    assert tab.back().typed("initial.i") == "17"
    tab.page.get_by_text("Open in Explore").click()
    assert "needs the solver" in tab.page.inner_text("#notice")

    tab.page.get_by_label("High", exact=True).check()
    assert "Right." in tab.click("try").text() and tab.typed("initial.i") == "90"
    tab.click("step:2").handle("elements", "orbit.i").press("ArrowRight")
    tab.page.get_by_label("Your answer").fill(tab.settle().typed("orbit.i"))
    assert tab.typed("orbit.i") != "35"
    tab.page.get_by_role("button", name="Check").click()
    assert (verdict := f"Right. It is {tab.typed('orbit.i')}") in tab.text()

    tab.page.click("#theme")
    assert verdict in tab.open(MINE).text() and tab.page.get_attribute("html", "data-theme") == "dark"
    assert tab.page.locator("a[aria-current][data-progress]").get_attribute("data-progress") == "2/3"
    assert tab.click("step:1").typed("initial.i") == "90"
    tab.page.get_by_role("button", name="Predict again").click()
    assert tab.settle().typed("initial.i") == "28.5"
    tab.page.click("#present")
    for key, step in (("PageDown", 2), ("PageUp", 1)):
        slider(tab, "initial.i" if step == 2 else "orbit.i").press(key)
        assert tab.settle().page.get_attribute("[data-step]", "data-step") == str(step)
    assert tab.typed("initial.i") == "28.5"
    tab.page.get_by_role("link", name="the glossary").click()
    tab.page.wait_for_selector("html[data-presenting] [data-lesson=glossary]")


def test_a_page_is_usable_before_its_formulas_and_figures_are_painted(folder, tab_at):
    with hosting(folder) as host:
        tab, held = tab_at(f"{host}course/plain/"), []
        tab.page.route("**/bokeh-mathjax.min.js", lambda route: held.append(route))
        tab.page.goto(tab.base + MINE, wait_until="commit")
        tab.until(lambda: held and len(tab.plots()) == 2)
        assert tab.page.locator(".math").evaluate("(el) => getComputedStyle(el).color") == "rgba(0, 0, 0, 0)"
        held[0].continue_()
        tab.page.locator(".math svg").wait_for()

        tab.page.evaluate("() => { window.requestAnimationFrame = () => 0 }")  # so Bokeh paints nothing more
        dot = tab.click("step:3").of_plot("shot-basin", "plot.message.dots[0]")
        tab.page.mouse.move(*tab.pixel("shot-basin", dot["x"], dot["y"]))
        tab.until(lambda: dot["hover"] in tab.page.locator(".bk-tooltip-content").all_inner_texts())


def test_it_works_in_a_sandboxed_frame_on_a_phone_and_says_when_a_file_is_missing(folder, tab_at):
    frame = f'<iframe sandbox="allow-scripts" src="plain/{MINE}" style="border: 0; width: 100%; height: 98vh"></iframe>'
    head = '<!DOCTYPE html><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">'
    (folder / "course" / "framed.html").write_text(head + frame)
    with hosting(folder) as host:
        tab = tab_at(f"{host}course/", 390, 844, has_touch=True, is_mobile=True)
        tab.page.goto(f"{tab.base}framed.html")
        inside = tab.page.frame_locator("iframe")
        inside.get_by_label("Low", exact=True).tap()
        inside.get_by_role("button", name="Try it").tap()
        inside.get_by_text("Not quite.").wait_for()
        assert inside.locator('.number input[type="text"]').input_value() == "90"
        assert inside.locator("main").evaluate("(main) => origin === 'null' && main.scrollWidth <= main.clientWidth")
        inside.get_by_role("link", name="the glossary").tap()
        inside.locator("[data-lesson=glossary]").wait_for()
        assert inside.locator(".contents a").first.get_attribute("data-progress") == "1/3"

        tab.open(f"plain/{MINE}").page.route("**/data/*.js", lambda route: route.fulfill(body=""))
        tab.page.locator('[data-action="step:2"]').first.tap()
        tab.page.get_by_text("could not be loaded").wait_for()
