"""A finger on a slider: a swipe up or down scrolls, and only a sideways drag or a tap changes the value."""

import pytest

from tests.browser.driver import PAPER

pytestmark = pytest.mark.slow


@pytest.fixture
def phone(new_tab):
    return new_tab(390, 844, has_touch=True, is_mobile=True)


def point_on(slider, share):
    """Once the page has stopped gliding from the last swipe."""
    for _ in range(30):
        slider.evaluate("(each) => each.scrollIntoView({block: 'center'})")
        box = slider.bounding_box()
        slider.page.wait_for_timeout(200)
        if box == slider.bounding_box():
            break
    return box["x"] + share * box["width"], box["y"] + box["height"] / 2


def test_swipes_that_start_on_sliders_scroll_the_controls_and_change_nothing(phone):
    phone.open(PAPER).page.tap("#menu")
    address = phone.settle().page.url
    # The last starts on the thumb.
    swipes = {"initial.e": (0.8, 0), "initial.i": (0.5, 30), "target.a": (0.9, -30), "target.i": (0.12, 10)}
    for name, (share, sideways) in swipes.items():
        slider = phone.field(name).locator('[type="range"]')
        start, before = point_on(slider, share), (phone.typed(name), slider.input_value())
        phone.swipe(start, (sideways, -90))
        assert (phone.typed(name), slider.input_value()) == before
        assert slider.bounding_box()["y"] < start[1] - 50
    assert phone.page.url == address

    slider = phone.field("target.i").locator('[type="range"]')
    phone.swipe(point_on(slider, 0.15), (0.35 * slider.bounding_box()["width"], 4))
    assert float(phone.typed("target.i")) == pytest.approx(90, abs=5) and "target.i=15&" not in phone.page.url
    assert phone.back().page.url == address
    phone.page.touchscreen.tap(*point_on(slider, 0.5))
    assert float(phone.settle().typed("target.i")) == pytest.approx(90, abs=5) and phone.page.url != address


@pytest.mark.parametrize(
    ("page", "selector"),
    [(PAPER, "#cursor"), ("lessons", '.number [type="range"]'), ("conjugate?step=4", '.number [type="range"]')],
)
def test_the_time_cursor_and_the_sliders_of_other_pages_do_the_same(phone, page, selector):
    slider = phone.open(page).page.locator(f"{selector}:visible").first
    address, before = phone.page.url, slider.input_value()
    phone.swipe(point_on(slider, 0.9), (0, -90))
    assert (phone.page.url, slider.input_value()) == (address, before)
    phone.swipe(point_on(slider, 0.6), (0.3 * slider.bounding_box()["width"], 0))
    assert float(slider.input_value()) > 0.8 * float(slider.get_attribute("max")) and phone.page.url != address
