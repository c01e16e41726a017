"""Maps as a user works them, and the links to the papers' figures."""

import io

import pandas
import pytest

from explorer.analysis import validation

pytestmark = pytest.mark.slow
PORKCHOP = "maps?preset=mission-mars-rendezvous"
# Records every count of cases that the page shows, from its first.
COUNTS = """window.counts = []
const record = ({detail}) => counts.push(...(detail.textContent.match(/\\d+ of \\d+ cases/) ?? []))
addEventListener("markup-shown", record)"""


def ends(tab, axis):
    return [tab.typed(f"map.{axis}.{part}") for part in ("start", "stop")]


def test_a_later_range_can_be_typed_and_another_planet_gets_its_own(tab):
    tab.open(f"{PORKCHOP}&map.x=epoch:2028-06-01:2029-06-01:3&map.y=engine.duration:300 d:500 d:3")
    tab.type("map.y.start", 600)
    assert ends(tab, "y") == ["600", "800"] and "“to” has moved too" in tab.text()
    tab.type("map.y.stop", 700).type("map.x.start", "2031-01-01").type("map.x.stop", "2031-03-02")
    assert (ends(tab, "x"), ends(tab, "y")) == (["2031-01-01", "2031-03-02"], ["600", "700"])
    assert tab.ranges("map")[1] == pytest.approx([575, 725]) and "moved too" not in tab.text()
    assert "Write" in tab.type("map.y.start", "soon").text() and ends(tab, "y") == ["600", "700"]
    tab.choose("Planet to reach", "Jupiter")
    low, high = map(float, ends(tab, "y"))
    assert 700 < low < float(tab.typed("engine.duration")) < high and "9 of 9 cases" in tab.text()
    assert (ends(tab.back(), "x"), ends(tab, "y")) == (["2031-01-01", "2031-03-02"], ["600", "700"])


def test_back_from_a_cell_shows_the_whole_map_at_once(tab):
    tab.page.add_init_script(COUNTS)
    tab.open(f"{PORKCHOP}&map.x=epoch:2028-06-02:2029-06-02:5&map.y=engine.duration:300 d:500 d:5")
    assert tab.page.evaluate("counts")[0] != "25 of 25 cases"
    values, dots = tab.data("map", "image")["value"], tab.data("map", "dots")
    with tab.page.expect_navigation():
        tab.page.mouse.click(*tab.pixel("map", dots["x"][0], dots["y"][0]))
    tab.page.wait_for_selector("body.ready")
    tab.page.go_back()
    tab.until(lambda: "25 of 25 cases" in tab.text())
    assert set(tab.settle().page.evaluate("counts")) == {"25 of 25 cases"}
    assert tab.data("map", "image")["value"] == values


def test_a_cancelled_map_is_marked_partial_until_it_is_finished(tab):
    def saved():
        with tab.page.expect_download() as download:
            tab.click("csv")
        return download.value.suggested_filename, download.value.path().read_text("utf-8")

    tab.page.goto(f"{tab.base}{PORKCHOP}&map.x=epoch:2028-06-03:2029-06-03:20&map.y=engine.duration:300 d:500 d:15")
    tab.until(lambda: "of 300 cases" in tab.text() and " 0 of" not in tab.text())
    tab.page.locator('[data-action="cancel"]').dispatch_event("click")
    tab.until(lambda: "Partial map: stopped at" in tab.text())
    name, text = saved()
    count = len(pandas.read_csv(io.StringIO(text), comment="#"))
    assert name == "map-partial.csv" and f'# partial: "{count} of 300 cases"' in text and '"propellant": "kg"' in text
    assert f"stopped at {count} of 300" in tab.text() and tab.title("map").startswith(f"Partial, {count} of 300")
    assert tab.data("map", "dots")["label"][0].startswith("the cheapest so far")
    tab.click("resume")
    name, text = saved()
    assert name == "map.csv" and "partial" not in (text + tab.text() + tab.title("map")).lower()


def test_a_figures_link_to_each_tab_brings_its_plots_into_sight(new_tab):
    tab, figures = new_tab(), validation.figures()
    tab.page.goto(tab.base + "validation?tab=figures")
    links = tab.page.locator("table a")
    tab.until(lambda: links.count() == len(figures))
    addresses = links.evaluate_all("(links) => links.map((link) => link.href)")
    by_tab = {each.get("tab"): (each["plots"], address) for each, address in zip(figures, addresses, strict=True)}
    seen = """(() => {
        const {x, width, top, bottom} = plot.card.getBoundingClientRect()
        const atTop = [top + 4, bottom - 4].map((y) => document.elementFromPoint(x + width / 2, y))
        return Boolean(plot.card.style.outline) && atTop.every((each) => plot.card.contains(each))
    })()"""
    for names, address in by_tab.values():
        tab.open(address)
        assert [name for name in names if not tab.of_plot(name, seen)] == [], address
        if names[-1] == "hamiltonian":  # these barely fit, so needless scrolling puts the summary under the tab bar
            spare = tab.of_plot("hamiltonian", "innerHeight - plot.card.getBoundingClientRect().bottom")
            assert tab.page.evaluate("document.querySelector('main').scrollTop") == 0 or spare < 1
    tab.page.keyboard.press("Shift")
    assert not tab.of_plot(names[0], "plot.card.style.outline")
