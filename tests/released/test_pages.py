"""Links and lesson files from the releases, opened in a browser."""

from urllib.parse import parse_qsl, urlsplit

import pytest

from explorer import Scenario, solve
from explorer.app.state.links import read_query
from tests.browser.conftest import new_tab  # noqa: F401
from tests.browser.driver import serving
from tests.released.fixtures import FIRST, RELEASES, SECOND, entries, missing, recorded

LINKS, LATER_LINKS = recorded(FIRST / "page-links.json"), recorded(SECOND / "page-links.json")
INTERFACES = [recorded(release / "interface.json") for release in RELEASES]
# The names of every release, in the order in which they came.
RELEASED = {
    part: list(dict.fromkeys(name for interface in INTERFACES for name in interface[part]))
    for part in ("lesson quantities", "fields", "methods", "plots", "lessons", "tabs")
}


def keys_of(address):
    return dict(parse_qsl(urlsplit(address).query))


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    """It starts only if every lesson reads, so one more lesson uses every name that a lesson could."""
    folder = tmp_path_factory.mktemp("lessons")
    for lesson in FIRST.glob("lessons/*"):
        (folder / lesson.name).write_bytes(lesson.read_bytes())
    numbers = [f"exact.{name}" for name in RELEASED["lesson quantities"]]
    numbers += [f"scenario.{name}" for name in RELEASED["fields"]]
    head = f'title = "All"\npreset = "mission-fork"\nmethods = {RELEASED["methods"]}\nplots = {RELEASED["plots"]}'
    (folder / "names.md").write_text(f"+++\n{head}\n+++\n" + " ".join(f"{{{{{name}}}}}" for name in numbers), "utf-8")
    with serving("--lessons", str(folder)) as running:
        yield running


@pytest.fixture
def opened(new_tab):  # noqa: F811
    def whole(link):
        """The page rewrites its address from its state, so a key that it had not taken in would be gone."""
        tab = new_tab().open(link + "&utm_source=mail")
        tab.until(lambda: "utm_source" not in tab.page.url)
        assert not missing(keys_of(link), keys_of(tab.page.url))
        assert not any(tab.page.locator(".message").all_text_contents())
        return tab

    return whole


@pytest.mark.parametrize(("release", "name", "query"), entries("scenario-links.json"))
def test_a_link_holds_the_scenario_that_was_saved(release, name, query):
    saved = Scenario.load(release / "saved" / f"{name}.json").replace({"view": None})
    assert read_query(keys_of(f"?{query}")) == (saved, {})


def test_a_link_to_explore_keeps_its_view(opened):
    tab = opened(LINKS["explore"])
    second = solve(read_query(keys_of(LINKS["explore"]))[0], "coaxial-secular").alternatives[0]
    assert float(tab.row("coaxial-secular")[0]) == pytest.approx(second.summary()["consumption"], rel=1e-5)
    assert "difference-a" in tab.plots() and tab.ranges("a")[0] == pytest.approx([50, 150])
    assert tab.page.locator("#time").text_content().startswith("t = 75 ")
    assert tab.page.locator("html").get_attribute("data-theme") == "dark"


def test_a_link_to_a_preset_keeps_its_units_and_its_angle_of_view(opened):
    tab = opened(LINKS["preset"])
    assert float(tab.typed("target.a")) == pytest.approx(42166 / 7000, rel=1e-4)
    turned = tab.data("trajectory")["xs"]
    assert turned != tab.open(LINKS["preset"].replace("1.200,0.300", "0.200,0.300")).data("trajectory")["xs"]


def test_a_link_to_a_map_draws_it(opened):
    tab = opened(LINKS["maps"])
    assert "12 of 12 cases" in tab.text() and "Coaxial linear against Coaxial secular" in tab.title("map")


@pytest.mark.slow
def test_links_to_conjugate_points_and_validation_keep_their_state(opened):
    tab = opened(LINKS["conjugate"])
    assert [float(tab.typed(name)) for name in ("e0", "e", "theta", "a")] == [0.3, 0.5, 100, 2]
    tab.page.goto(tab.base + LINKS["validation"])
    tab.page.get_by_role("columnheader", name="Figure").wait_for()


def test_a_teachers_lessons_show_the_same_numbers(opened):
    tab = opened(LINKS["lessons"])
    numbers = tab.page.locator("article [data-value]")
    tab.until(lambda: "…" not in numbers.all_text_contents() and tab.page.locator(".math svg").count() == 2)
    assert numbers.all_text_contents() == recorded(FIRST / "lesson-numbers.json")
    assert tab.plots() == ["trajectory", "a", "difference-a", "mass", "costate-a"]
    assert "<b>This stays text.</b>" in tab.text() and "692.6 kg" not in tab.text()
    listed = {
        keys_of(link.get_attribute("href"))["lesson"]: link for link in tab.page.locator("a[href*='lesson=']").all()
    }
    assert {*RELEASED["lessons"], "teacher", "text-only"} <= listed.keys()
    assert listed["1-why-spiral"].text_content() == "In place of the first lesson"


@pytest.mark.slow
@pytest.mark.parametrize("name", LATER_LINKS)
def test_a_later_link_keeps_every_key_and_draws_its_plots(opened, name):
    tab = opened(LATER_LINKS[name])
    assert tab.plots() and not tab.empty_plots()


@pytest.mark.parametrize("name", RELEASED["tabs"])
def test_every_tab_is_still_known(name):
    assert Scenario.preset("coaxial-maneuver-3").replace({"view.tab": name}).view.tab == name
