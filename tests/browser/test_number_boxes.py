"""What the sidebar's number boxes show."""

import pytest

DATE = "2006-06-26T18:52:04"
ADDRESS = (
    "?preset=mission-electric-geo-shadow&methods=none&target.e=6.3308401e-05&target.i=0.0082450412"
    f"&initial.argp=-1.2345678e-05&epoch={DATE}"
)
CLIPPED = """(parts) => parts.filter((part) => part.scrollWidth > part.clientWidth)
    .map((part) => part.value ?? part.textContent)"""


@pytest.mark.slow
def test_no_box_or_unit_is_clipped_and_the_body_menu_says_that_it_rescales(tab):
    tab.open(ADDRESS).unfold("initial").unfold("target").type("initial.e", "1.234567890123456e+30")
    assert (tab.typed("target.e"), tab.typed("epoch")) == ("6.3308401e-05", DATE)
    assert "A new body rescales the orbits, duration and thrust." in tab.text()
    for width in (1440, 390):
        tab.page.set_viewport_size({"width": width, "height": 2000})
        if not tab.settle().field("target.e").is_visible():
            tab.page.get_by_text("☰").click()
        assert tab.page.locator('.number input[type="text"], .number .unit').evaluate_all(CLIPPED) == []
        assert tab.field("initial.argp").locator('input[type="range"]').bounding_box()["width"] > 40


@pytest.mark.slow
def test_a_refused_min_altitude_is_taken_with_a_higher_max_altitude(tab):
    low, high = "initial.periapsis_altitude", "initial.apoapsis_altitude"
    message = tab.open("?preset=mission-first&methods=none").type(low, 50000).field(low).locator(".message")
    assert "above the apoapsis" in message.inner_text()
    tab.type(high, 60000)
    assert (tab.typed(low), tab.typed(high), message.inner_text()) == ("50000", "60000", "")
