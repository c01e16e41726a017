import random

import pytest

from explorer import methods
from explorer.problem.parts import TABS

EXTREMES = ["0", "-1", "1e-12", "1e12", "0.999", "180", "90", "nan", "", "1e-3", "7 km", "<b>"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_random_controls_never_break_the_page(tab, seed, steps=22):
    chance, done = random.Random(seed), []
    tab.open()

    def fields():
        return [
            each.get_attribute("data-field")
            for each in tab.page.locator("[data-field]:has(input:enabled):visible").all()
        ]

    def choose(label):
        options = tab.page.get_by_label(label, exact=True).locator("option:enabled").all_inner_texts()
        tab.choose(label, option := chance.choice(options))
        return option

    def act(kind):
        if kind == "type":
            tab.type(*(detail := (chance.choice(fields()), chance.choice(EXTREMES))))
        elif kind == "slide":
            tab.slide(*(detail := (chance.choice(fields()), chance.choice([0, 1, chance.random(), chance.random()]))))
        elif kind == "switch":
            page = tab.unfold("initial").unfold("target").page
            offered = [each for each in ("Free departure", "J2: the body is oblate") if page.get_by_text(each).count()]
            page.get_by_text(detail := chance.choice(offered)).click()  # a rendezvous has no free departure
        elif kind == "method":
            tab.click(detail := chance.choice(methods.names()))
        elif kind == "tab":
            tab.page.locator(f'[data-action="tab:{(detail := chance.choice(TABS))}"]').click()
        else:
            detail = choose(kind)
        return detail

    kinds = [
        "type",
        "slide",
        "slide",
        "switch",
        "method",
        "tab",
        "tab",
        "Preset",
        "Problem",
        "Kind of engine",
        "Central body",
    ]
    for _ in range(steps):
        done.append((kind := chance.choice(kinds), act(kind)))
        tab.settle()
        assert not tab.faults and not tab.empty_plots(), (done, tab.page.url)
        assert "went wrong" not in tab.text(), (done, tab.page.url)


@pytest.mark.parametrize(("width", "height", "touch"), [(1024, 768, False), (820, 1180, True)])
@pytest.mark.slow
def test_every_page_fits_a_projector_and_a_tablet(new_tab, width, height, touch):
    tab = new_tab(width, height, has_touch=touch, color_scheme="dark")
    for page in ("", "steer", "conjugate?step=6", "lessons", "maps"):
        tab.open(page)
        assert tab.plots() and not tab.empty_plots()
        spill = "() => [...document.querySelectorAll('html, main')].map((el) => el.scrollWidth - el.clientWidth)"
        assert max(tab.page.evaluate(spill)) <= 0, page


@pytest.mark.slow
def test_the_keyboard_alone_is_enough(tab):
    tab.open("?methods=averaged")
    keyboard = tab.page.keyboard
    focused = """() => { let el = document.activeElement
        while (el.shadowRoot?.activeElement) el = el.shadowRoot.activeElement
        return `${el.type ?? ""} ${el.getAttribute("aria-label") ?? (el.labels?.[0] ?? el).textContent}` }"""

    def reach(wanted):
        for _ in range(150):
            keyboard.press("Tab")
            if wanted in tab.page.evaluate(focused):
                return
        pytest.fail(f"Tab never reaches {wanted}")

    reach("More theories")
    keyboard.press("Enter")
    reach("Coaxial linear")
    keyboard.press("Space")
    assert tab.settle().short_row("coaxial-linear")
    assert "Coaxial linear" in tab.page.evaluate(focused)
    reach("range target eccentricity e")
    keyboard.press("ArrowRight")
    assert tab.settle().curve("e", "coaxial-linear")[1, -1] == pytest.approx(float(tab.typed("target.e")))
    assert float(tab.typed("target.e")) > 0.25
    reach("Primer")
    keyboard.press("Space")
    tab.settle()
    reach("Time cursor")
    keyboard.press("End")
    assert tab.page.inner_text("#time") == "t = 125 TU"
    reach("The transfer, to scale")
    keyboard.press("ArrowLeft")
    assert "view.trajectory" in tab.settle().page.url
