"""Choices on Explore that are made and undone, and comparisons that are saved."""

import pytest

from tests.browser.driver import PAPER

pytestmark = pytest.mark.slow


def test_other_bodies_and_engines_are_sound_and_the_first_screen_comes_back(tab):
    address, sentence = tab.open("").page.url, tab.sentence()
    for body in ("Mars", "Jupiter"):
        assert "⚠" not in tab.choose("Central body", body).text() and "kg of propellant" in tab.sentence()
        assert float(tab.typed("initial.periapsis_altitude")) > 0
    assert (tab.choose("Central body", "Earth").page.url, tab.sentence()) == (address, sentence)
    tab.choose("Kind of engine", "Constant acceleration").type("target.i", 2).choose("Kind of engine", "Power-limited")
    assert [tab.typed(f"engine.{key}") for key in ("power", "mass")] == ["15", "500"]


def test_a_refused_altitude_gives_way_and_a_freed_element_comes_back_after_back(tab):
    field = "initial.apoapsis_altitude"
    tab.open("?preset=mission-first&target.i=4&methods=coaxial-secular").type(field, 100)
    assert tab.field(field).locator(".message").inner_text() and tab.typed(field) == "100"
    tab.type("initial.e", 0.25)
    assert not tab.field(field).locator(".message").inner_text() and tab.typed(field) == "28621.9"
    assert tab.click("free:i").typed("target.i") == "10"
    assert tab.type("target.a", 40000).back().click("free:i").typed("target.i") == "4"


def test_the_averaging_tab_explains_its_curves_and_the_papers_complete_cost(tab):
    tab.open(PAPER + "&tab=averaging")
    assert "ticked or not" in tab.text() and "Coaxial complete can be further off" in tab.text()
    tab.click("compare")
    assert "ticked or not" not in tab.text() and "Coaxial complete is further off" in tab.text()


def test_a_pinned_costlier_extremal_is_named_and_saved(tab, tmp_path):
    tab.open(PAPER + "&methods=exact&pick=exact:2&tab=elements").click("pin")
    excess = tab.short_row("exact")[-1]
    assert excess.startswith("+") and tab.page.locator("tr.pinned td").last.inner_text() == excess
    note = "It is extremal 3, a costlier one; the result above is the cheapest extremal."
    assert note in tab.click("cheapest:exact").text() and note in tab.open(tab.page.url).text()
    curves = tab.data("a", "ghosts")["ys"]
    (saved := tmp_path / "saved.html").write_bytes(tab.download(lambda: tab.click("html")))
    tab.page.goto(saved.as_uri())
    tab.until(lambda: "a" in tab.plots())
    assert note in tab.page.locator("table").inner_text() and curves and tab.data("a", "ghosts")["ys"] == curves
