import json
import tomllib
from html import escape
from xml.etree import ElementTree

import numpy as np
import pytest

from explorer import Scenario, __version__
from explorer.cli import main
from tests.browser.driver import PAPER
from tests.browser.screen import assert_dragging_turns, assert_play_moves
from tests.element_sets import tle

NAME = "</script><b>=1+1</b>"


def test_a_scenario_uploads_and_everything_downloads(tab):
    scenario = Scenario.preset("mission-earth-mars").replace(
        {"name": NAME, "view.methods": ["coaxial-secular"], "epoch": "2030-01-01"}
    )
    tab.open().upload("Open a scenario", scenario.text().encode("utf-16"))
    assert NAME in tab.text()

    def saved(kind):
        return tab.download(tab.page.locator(f'[data-action="{kind}"]').click).decode()

    assert Scenario.from_dict(tomllib.loads(saved("toml"))) == scenario
    assert Scenario.from_dict(json.loads(saved("json"))) == scenario
    assert json.loads(saved("summary"))["scenario"]["name"] == NAME
    assert saved("csv").splitlines()[3].startswith("t,x,y,z")
    assert "CENTER_NAME = SUN" in saved("oem")
    assert "&lt;/script&gt;" in saved("html")

    plot = tab.page.get_by_role("group", name="The transfer, to scale")
    svg = ElementTree.fromstring(tab.download(plot.get_by_role("button", name="SVG").click))
    made_by = json.loads(svg.find("{*}metadata").text)
    assert (made_by["version"], made_by["method"], made_by["scenario"]["name"]) == (
        __version__,
        "coaxial-secular",
        NAME,
    )
    assert len(svg.findall(".//{*}path")) > 10
    png = tab.download(plot.get_by_role("button", name="PNG").click)
    assert png.startswith(b"\x89PNG") and b"coaxial-secular" in png[:200] and len(png) > 30_000

    tab.upload(
        "Open a scenario", b'[initial]\nfile = "pyproject.toml"\n[target]\na = 9000\n[engine]\nkind = "limited-power"'
    )
    assert "only in a scenario file that is loaded from disk" in tab.text()
    assert tab.row("coaxial-secular")


def test_orbits_come_from_a_catalogue_a_state_and_altitudes(tab):
    tab.open("?preset=mission-leo-geo").click("orbit")
    names = [f"SAT {k}" for k in range(20)] + [NAME]
    tab.upload(
        "Upload a TLE", "\n".join(tle(name, 100 + k, inclination=20 + k) for k, name in enumerate(names)).encode()
    )
    search = tab.page.get_by_label("Find by name or number")
    search.fill("script")
    search.press("Enter")
    tab.settle().click("initial")
    assert float(tab.typed("initial.i")) == pytest.approx(40, abs=0.05)
    assert f"{NAME} (00120): osculating elements from SGP4, in TEME" in tab.text()

    for form, text, size in (
        ("Periapsis and apoapsis altitudes", "250 35786", 24396.137),
        ("A state vector", "9000 0 0 0 6.655 0", 9000),
    ):
        tab.choose("From", form).page.get_by_label("Paste").fill(text)
        assert float(tab.click("target").typed("target.a")) == pytest.approx(size, abs=0.1)
    assert "Its RAAN is fixed; tick free Ω" in tab.text()


def test_the_report_works_offline(new_tab, tmp_path):
    Scenario.preset("coaxial-maneuver-3").replace({"name": NAME}).save(tmp_path / "scenario.json")
    assert main(["report", str(tmp_path / "scenario.json"), "-o", str(tmp_path / "out.html")]) == 0
    tab = new_tab(offline=True, base="file:")
    tab.page.goto((tmp_path / "out.html").as_uri())
    tab.until(lambda: tab.page.inner_text("#time"))
    assert tab.settle().page.inner_text("h2") == NAME
    assert not tab.empty_plots()
    before, start = tab.curve("trajectory", "target"), tab.cursor_line("a")
    tab.drag("trajectory", (0, 0), (1, -0.8))
    assert np.abs(tab.curve("trajectory", "target") - before).max() > 0.3
    tab.page.click("#play")
    tab.until(lambda: tab.cursor_line("a") > start + 5)
    tab.page.click("#play")
    assert_play_moves(tab)
    assert_dragging_turns(tab)

    tab.page.set_viewport_size({"width": 800, "height": 500})
    tab.settle().page.evaluate("document.querySelector('main').scrollTo(0, 0)")
    first, table = (tab.page.locator(each).first.bounding_box() for each in (".plot", "table"))
    assert first["y"] < 80 and 400 < first["y"] + first["height"] <= 500 < table["y"]


def test_a_saved_view_keeps_its_tab_and_zoom(tab, new_tab, tmp_path):
    tab.open("?tab=thrust&zoom=0.2,0.4")
    (tmp_path / "view.html").write_bytes(tab.download(tab.page.locator('[data-action="html"]').click))
    saved = new_tab(offline=True, base="file:")
    saved.page.goto((tmp_path / "view.html").as_uri())
    saved.until(lambda: saved.page.inner_text("#time") == "t = 37.5 TU")
    assert saved.settle().plots() == tab.plots()
    assert saved.ranges("yaw")[0] == pytest.approx([25, 50])


def test_a_saved_view_keeps_its_cursor_and_viewpoint(tab, new_tab, tmp_path):
    tab.open(f"{PAPER}&cursor=0.8").page.locator(".plot").first.get_by_text("Side").click()
    (tmp_path / "view.html").write_bytes(tab.download(lambda: tab.click("html")))
    saved = new_tab(offline=True, base="file:")
    saved.page.goto((tmp_path / "view.html").as_uri())
    saved.until(lambda: saved.page.inner_text("#time") == "t = 100 TU")
    assert saved.settle().page.locator(".plot").first.get_by_text("Side").get_attribute("aria-pressed") == "true"


def test_a_saved_summary_opens_as_its_scenario_and_a_tle_is_sent_to_its_button(tab):
    summary = tab.open(f"{PAPER}&target.i=37").download(lambda: tab.click("summary"))
    assert "target.i=37" in tab.open().upload("Open a scenario", summary).page.url
    assert "use “Import an orbit…”" in tab.upload("Open a scenario", b"ISS\n1 25544U 98067A").text()


def test_a_plot_is_saved_with_a_slider_that_works_in_a_sandboxed_frame(tab, new_tab, tmp_path):
    tab.open(f"{PAPER}&tab=elements").click("figure")
    tab.choose("Plot", "Inclination i (°)").choose("Slider", "target inclination i")
    tab.page.get_by_label("Values").fill("1")
    assert "from 2 to 100" in tab.click("save-figure").text()
    for label, text in {"From (°)": "20", "To (°)": "40 deg", "Values": "3"}.items():
        tab.page.get_by_label(label).fill(text)
    page = tab.download(tab.page.locator('[data-action="save-figure"]').click).decode()
    served = tab.type("target.i", 30).curve("i", "coaxial-complete")

    frame = f'<iframe sandbox="allow-scripts" width="800" height="500" srcdoc="{escape(page)}"></iframe>'
    (tmp_path / "course.html").write_text(f'<meta charset="utf-8">{frame}', "utf-8")
    saved = new_tab(offline=True, base="file:")
    saved.page.goto((tmp_path / "course.html").as_uri())
    keyboard, saved.page = saved.page.keyboard, saved.page.frames[1]
    saved.until(saved.plots)
    axes = saved.ranges("i")
    assert saved.page.inner_text("#setting") == "20°" and saved.curve("i", "coaxial-secular")[1, -1] == pytest.approx(
        20
    )
    saved.page.get_by_label("Target inclination i").focus()
    keyboard.press("ArrowRight")
    saved.until(lambda: saved.page.inner_text("#setting") == "30°")
    assert np.array_equal(saved.curve("i", "coaxial-complete"), served)
    assert saved.ranges("i") == axes and axes[1][1] > 40
    cost = saved.page.inner_text("#legend").rpartition("J ")[2].split()[0]
    assert float(cost) == float(tab.short_row("coaxial-complete")[0])
    plot, slider = (saved.page.locator(each).bounding_box() for each in (".plot", "#step"))
    assert plot["height"] > 400 and slider["y"] + slider["height"] < 510
