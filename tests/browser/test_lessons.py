"""The lessons page, as a student uses it."""

import pytest

from explorer.app.lessons.files import built_in
from tests.browser.driver import serving
from tests.browser.test_front import violations


def press(tab, name, role="button"):
    tab.page.get_by_role(role, name=name).first.click()
    return tab.settle()


def spoken(tab):
    tab.until(lambda: tab.page.locator(".math svg").count() == tab.page.locator(".math").count())
    return tab.page.locator(".math").evaluate_all("(all) => all.map((each) => each.ariaLabel)")


def test_a_prediction_is_committed_tried_answered_and_remembered(tab):
    tab.open("lessons?lesson=2-limited-power")
    tab.field("engine.duration").locator('[type="range"]').press("End")
    assert tab.settle().typed("engine.duration") == "70"
    press(tab, "Next: The cost is a square")
    assert tab.typed("engine.duration") == "30" and tab.plots() == ["thrust", "consumption"]
    formula = "J equals 1 over 2 the integral from 0 to T of capital gamma squared d t"
    assert formula in spoken(tab)

    clip = tab.box("consumption")
    unlit = tab.page.screenshot(clip=clip)
    tab.page.locator('article [data-curve="coaxial-secular"]').hover()
    tab.until(lambda: tab.page.screenshot(clip=clip) != unlit, 10)

    axes, first = tab.ranges("consumption"), tab.curve("consumption", "coaxial-secular")[:, -1]
    assert tab.page.get_by_role("button", name="Try it").is_disabled() and "Not quite" not in tab.text()
    tab.page.get_by_label("It falls to a quarter").check()
    press(tab, "Try it")
    assert tab.typed("engine.duration") == "60" and tab.ranges("consumption") == axes
    assert tab.curve("consumption", "coaxial-secular")[:, -1] == pytest.approx(first * [2, 0.5], rel=1e-5)
    for _ in range(2):
        words = " ".join(tab.text().split())
        assert "Not quite. The square of the acceleration does" in words and "from 1.30 m²/s³ to 0.65 m²/s³" in words
        assert "Right." not in words and tab.page.get_by_label("It halves").is_disabled()
        assert tab.page.locator(".contents [aria-current]").get_attribute("data-progress") == "2/3"
        tab.open(tab.page.url)

    press(tab, "Predict again").page.get_by_label("It halves").check()
    assert "Right. Half the acceleration" in " ".join(press(tab, "Try it").text().split())
    press(tab, "Step 3").page.go_back()
    tab.until(lambda: "The cost is a square" in tab.page.locator("h3").inner_text())
    assert tab.settle().typed("engine.duration") == "60"

    tab.page.once("dialog", lambda question: question.accept())
    press(tab, "Forget my progress")
    assert "Right." not in tab.text() and tab.page.get_by_label("It halves").is_enabled()


def test_a_released_link_and_a_wrong_one_open_the_lesson(tab):
    tab.open("lessons?lesson=1-why-spiral&initial.i=120&target.a=30000&cursor=0.5")
    assert "1. Why spiral?" in tab.page.locator("article").inner_text()
    assert (tab.typed("initial.i"), tab.typed("target.a")) == ("120", "30000") and "cursor=0.5" in tab.page.url
    tab.open("lessons?lesson=0a-six-elements&step=9&orbit.e=7&orbit.a=25000")
    assert "no step of the link's number" in tab.text() and tab.typed("orbit.a") == "25000"
    assert "from 0 to 0.6" in tab.field("orbit.e").inner_text() and not tab.empty_plots()


def test_on_a_phone_the_orbit_is_dragged_and_a_prediction_made_by_touch(new_tab):
    tab = new_tab(390, 844, has_touch=True, is_mobile=True, color_scheme="dark").open("lessons")
    x, y = tab.pixel("ellipse", -24000 * 1.1, 0)
    box = tab.page.locator('.handle[data-handle="orbit.a"]').bounding_box()
    touch = tab.page.context.new_cdp_session(tab.page)
    start = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}
    for kind, points in (("Start", [start]), ("Move", [{"x": x, "y": y}]), ("End", [])):
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
        tab.page.wait_for_timeout(200)  # the finger rests; after a flick, the browser would swallow the next tap
    assert float(tab.settle().typed("orbit.a")) == pytest.approx(24000, abs=300)

    tab.page.get_by_text("It stays the same").tap()
    tab.page.locator(".plot").evaluate(
        "(plot) => { onclick = () => (window.plotTop = plot.getBoundingClientRect().y) }"
    )
    tab.page.get_by_role("button", name="Try it").tap()
    assert 70 < tab.page.evaluate("plotTop") < 500  # in sight while the controls move
    assert (tab.settle().typed("orbit.a"), tab.typed("orbit.e")) == ("20000", "0.6")
    box = tab.page.locator(".feedback:visible").bounding_box()
    assert box["y"] >= 0 and box["y"] + box["height"] <= 845 and box["width"] > 300
    assert tab.page.locator("main").evaluate("(main) => main.scrollWidth - main.clientWidth") == 0
    assert not violations(tab)
    tab.page.get_by_role("button", name="Next: Inclination").tap()
    assert tab.settle().plots() == ["elements"] and 0 < tab.page.locator("h3").bounding_box()["y"] < 300


@pytest.mark.slow
def test_the_optimum_is_seen_to_jump_and_a_chosen_minimum_is_kept_in_the_address(tab):
    tab.open("lessons?lesson=8-local-minima&step=3").page.get_by_label("Smoothly").check()
    tab.page.get_by_role("button", name="Try it").click()
    shown = []
    while tab.typed("engine.duration") != "118":
        assert tab.plots() == ["minima"]
        shown.append(tab.data("minima", "dots")["x"][-1])
    assert {round(count) for count in shown} == {13, 12}
    tab.settle().page.mouse.click(*tab.pixel("minima", 13.2, 7.5))
    assert tab.open(tab.settle().page.url).data("minima", "dots")["x"][-1] == pytest.approx(13.2, abs=0.1)


@pytest.mark.slow
def test_every_step_shows_its_numbers_equations_and_plots(tab):
    for lesson in built_in():
        tab.open(f"lessons?lesson={lesson.key}")
        for number, step in enumerate(lesson.steps, 1):
            if number > 1:
                press(tab, "Next: ")
            assert not {"…", "none"} & set(tab.page.locator("[data-value]").all_text_contents())
            assert all(words and "\\" not in words for words in spoken(tab))
            assert not tab.page.locator('[data-mml-node="merror"]').count()
            assert tab.plots() == list(step.figure.plots) and not tab.empty_plots()
            assert tab.page.locator(".number:visible").count() == len(step.figure.linked)
    assert not violations(tab)  # the glossary, which has no figure


@pytest.mark.slow
def test_a_teachers_folder_is_served_by_several_processes(new_tab, tmp_path):
    head = '+++\ntitle = "Mine <i>"\npreset = "edelbaum-leo-geo"\ncontrols = ["target.a"]\n+++\n'
    text = "It takes {{edelbaum.delta_v:.3f}}. <script>alert(1)</script>\n\n### Answer\n\nHidden."
    (tmp_path / "mine.md").write_text(head + text, "utf-16")
    steps = '+++ step\ntitle = "See"\nplots = ["globe"]\n+++\n+++ step\ntitle = "Think"\n+++\n### Predict\nWhy?\n'
    (tmp_path / "next.md").write_text(f'+++\ntitle = "Quiz"\n+++\n{steps}- [x] So\n  > Just so.\n- [ ] No\n  > No.')
    with serving("--lessons", str(tmp_path), "--processes", "2") as server:
        tab = new_tab(base=server.url).open("lessons")
        assert "Mine <i> It takes 5.784 km/s. <script>" in " ".join(tab.text().split()) and "Hidden" not in tab.text()
        tab.page.get_by_text("Show the answer").click()
        assert "5.784" not in tab.type("target.a", 30000).text() and "Hidden" in tab.text()
        tab.page.get_by_role("link", name="Open in Explore").click()
        tab.until(lambda: tab.page.locator("tr[data-method]").count())
        assert tab.typed("target.a") == "30000"
        assert tab.open("lessons?lesson=next").plots() == ["globe"] and not press(tab, "Next: Think").plots()
        tab.page.get_by_label("So", exact=True).check()
        assert "Right. Just so." in " ".join(press(tab, "Check").text().split())
        tab.page.close()


@pytest.mark.slow
def test_no_button_covers_the_sun_at_any_time_of_the_flight(new_tab):
    tab = new_tab(390, 844, has_touch=True).open("lessons?lesson=9b-when-to-launch&step=1")
    buttons = """[...plot.card.querySelectorAll(".views button")].filter((each) => each.offsetWidth).map((each) => {
        const [own, card] = [each, plot.card].map((element) => element.getBoundingClientRect())
        return [own.left - card.left, own.top - card.top, own.right - card.left, own.bottom - card.top]
    })"""
    for width in (390, 320, 1000, 1440):
        tab.page.set_viewport_size({"width": width, "height": 844})
        boxes, frame = tab.settle().of_plot("trajectory", buttons), tab.of_plot("trajectory", "plot.box")
        assert len(boxes) == 3
        for share in range(11):
            tab.page.locator("#cursor").fill(f"{share / 10:g}")
            tab.page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
            (sun,) = (each for each in tab.lettering("trajectory") if each["text"] == "Sun")
            x, y, end = sun["x"], sun["y"], sun["x"] + sun["extent"]
            assert frame["left"] <= x < end <= frame["left"] + frame["width"], (width, share)
            assert frame["top"] <= y - 0.7 * sun["size"], (width, share)
            for left, top, right, bottom in boxes:
                assert end < left or x > right or y < top or y - 0.7 * sun["size"] > bottom, (width, share)
