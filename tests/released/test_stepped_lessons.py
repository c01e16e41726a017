"""Lessons in steps, and the progress that a student's browser stored, from the first release that had them."""

import pytest

from tests.browser.conftest import new_tab  # noqa: F401
from tests.browser.driver import serving
from tests.released.fixtures import SECOND, recorded

PROGRESS = recorded(SECOND / "lesson-progress.json")


@pytest.fixture(scope="module")
def server(browser):
    with serving("--lessons", str(SECOND / "lessons")) as running:
        yield running


@pytest.mark.slow
def test_a_teachers_steps_show_the_same_numbers_and_plots(new_tab):  # noqa: F811
    tab = new_tab()
    for link, shown in recorded(SECOND / "lesson-steps.json").items():
        numbers = tab.open(link).page.locator("article [data-value]")
        tab.until(lambda numbers=numbers: "…" not in numbers.all_text_contents())
        assert {"numbers": numbers.all_text_contents(), "plots": tab.plots()} == shown


def test_stored_progress_shows_every_step_as_done_and_keeps_the_choices(new_tab, server):  # noqa: F811
    stored = [{"name": name, "value": value} for name, value in PROGRESS["storage"].items()]
    origin = {"origin": server.url.rstrip("/"), "localStorage": stored}
    tab = new_tab(storage_state={"cookies": [], "origins": [origin]})
    for key, number in (("teacher", 2), ("teacher", 4), ("0a-six-elements", 5)):
        choices = tab.open(f"lessons?lesson={key}&step={number}").page.locator(".prediction input")
        assert choices.nth(PROGRESS["choices"][key][number - 1]).is_checked()
    for key, steps in PROGRESS["choices"].items():
        done = tab.page.locator(f".contents a[href$='lesson={key}']").get_attribute("data-progress")
        assert done == "✓" or done.startswith(f"{len(steps)}/"), key  # a lesson may have gained steps
