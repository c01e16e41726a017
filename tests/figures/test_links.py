"""Figures of what a link shows: maps, lessons' steps, the story, and Explore."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import colormaps
from PIL import Image

from explorer import ExplorerError, Scenario, save_figure, solve
from explorer.app.lessons.files import built_in
from explorer.cli import main
from explorer.problem.assets import ASSETS
from tests.figures.test_figures import curve, frames, svg, texts

MAP = "maps?preset=edelbaum-leo-geo&map.x=target.a:10000:40000:4&map.y=initial.i:0:60:3"


def test_each_cell_of_a_map_has_the_colour_of_edelbaums_formula():
    assert main(["figure", f"http://localhost:5006/{MAP}", "--size", "600x400px", "-o", "a.png"]) == 0
    with Image.open("a.png") as picture:
        pixels = np.asarray(picture.convert("RGB"), int)
    coloured = np.ptp(pixels, axis=2) > 40
    rows, columns = (np.flatnonzero(coloured.mean(axis=axis) > 0.5) for axis in (1, 0))
    columns = columns[: 1 + np.argmax(np.diff(columns) > 1)]  # the rest are the colour bar's
    up, across = (
        np.linspace(*ends, 2 * n + 1)[1::2].astype(int) for ends, n in ((rows[[-1, 0]], 3), (columns[[0, -1]], 4))
    )
    first, last = np.sqrt(398600.4418 / 7000), np.sqrt(398600.4418 / np.linspace(10000, 40000, 4))
    cosines = np.cos(np.pi / 2 * np.radians([[0], [30], [60]]))
    delta_v = np.sqrt(first**2 + last**2 - 2 * first * last * cosines)
    expected = 255 * colormaps["viridis"]((delta_v - delta_v.min()) / np.ptp(delta_v))[..., :3]
    assert np.abs(pixels[np.ix_(up, across)] - expected).max() < 4


def test_a_map_has_its_units_its_failures_and_its_origin():
    root = svg(link=MAP.replace("0:60:3", "0:200:3"))
    assert {"ΔV by Edelbaum (km/s)", "initial inclination i (°)", "× no solution", "10"} <= set(texts(root))
    record = json.loads(root.find(".//{*}description").text)
    assert record["vary"]["initial.i"] == [0, 100, 200] and record["link"].startswith("maps?")


def test_a_lessons_step_follows_its_link_and_keeps_its_reference():
    said = texts(svg(link="https://example.org/unit/index.html?lesson=0a-six-elements&step=2&orbit.i=61"))
    assert "i = 61°" in said and "line of nodes" in said
    step = "lessons?lesson=2-limited-power&step=1"
    assert "faint curves: before" not in texts(svg(link=step, view="thrust"))
    assert "faint curves: before" in texts(svg(link=f"{step}&engine.duration=5000000", view="thrust"))


def test_a_lesson_of_ones_own_needs_its_folder(tmp_path, capsys):
    (tmp_path / "mine.md").write_text((ASSETS / "lessons/1-why-spiral.md").read_text("utf-8"), "utf-8")
    command = ["figure", "lessons?lesson=mine&step=2", "-o", "a.svg"]
    assert main(command) == 2 and "--lessons" in capsys.readouterr().err
    assert main([*command, "--lessons", str(tmp_path)]) == 0
    assert "Hohmann" in texts(ElementTree.parse("a.svg").getroot())


def test_explores_link_draws_the_same_curve_as_its_transfer_and_asks_for_no_drag():
    link = "?preset=edelbaum-leo-geo&methods=edelbaum"
    direct = svg(solve(Scenario.preset("edelbaum-leo-geo"), "edelbaum"), view="a")
    assert curve(svg(link=link, view="a"), "edelbaum").get("d") == curve(direct, "edelbaum").get("d")
    assert (
        "drag" not in " ".join(texts(svg(link=link, view="trajectory")) + texts(svg(link="conjugate?step=4"))).lower()
    )
    with pytest.warns(UserWarning, match="left out. coaxial-secular"):
        save_figure("a.gif", link=f"{link},coaxial-secular", view="a", size="320x240px", seconds=0.5)
    assert len(frames("a.gif")) == 10


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("maps?preset=nope", "there is no preset"),
        (f"{MAP}&map.result=propellant", "needs an engine with a mass"),
        (MAP.replace("0:60:3", "190:200:2"), "8 failed"),
        ("?preset=edelbaum-leo-geo&initial.e=3", "initial.e: 3 is out of range"),
        ("?preset=edelbaum-leo-geo&methods=coaxial-secular", "has no plot. coaxial-secular"),
        ("lessons?lesson=1-why-spiral&step=9", "no step"),
        ("lessons?lesson=glossary", "has no plot"),
        ("conjugate?arc=999", "arc: 999 is out of range"),
        ("validation?", "no page 'validation'"),
        ("http://[", "cannot read"),
        ("steer? --view a", "Choose from in-plane"),
        ("steer? --method exact", "Leave out --method"),
        ("conjugate?step=3 -o a.gif", "nothing in it moves"),
    ],
)
def test_a_link_that_the_page_would_not_follow_gets_a_reason_and_no_file(command, said, capsys, tmp_path):
    assert main(["figure", "-o", "a.pdf", *command.split()]) in (2, 3)
    assert said in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_seen_from_the_top_as_in_its_link_a_scene_is_higher_than_from_the_side():
    link = "?preset=edelbaum-leo-geo&methods=edelbaum&cursor=0.5&theme=dark&view.full=trajectory&view.trajectory="
    top, side, damaged, first = (
        float(svg(link=link + each).get("height")[:-2]) for each in ("0,1.571", "0,0,2", "nan,1", "")
    )
    assert top > first > side and damaged == first


def test_a_link_takes_the_place_of_the_transfers():
    with pytest.raises(ExplorerError, match="link: it sets its own"):
        save_figure("a.pdf", solve(Scenario.preset("edelbaum-leo-geo"), "edelbaum"), link=MAP)


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
def test_every_demonstration_and_the_other_pages_are_drawn_inside_their_figures():
    steps = {
        name: f"lessons?lesson={lesson.key}&step={number}"
        for lesson in built_in()
        for number, step in enumerate(lesson.steps, 1)
        for name in step.figure.plots * step.figure.demonstrates
    }
    porkchop = "maps?preset=mission-mars-rendezvous&map.x=epoch:2028-06-01:2029-06-01:4&map.y=engine.duration:2e7:4e7:4"
    for link in (*set(steps.values()), *(f"conjugate?step={number}" for number in range(1, 6)), "steer", porkchop):
        save_figure("a.png", link=link, size="700px")
        with Image.open("a.png") as picture:
            grey = np.asarray(picture.convert("L"))
        assert min(grey[[0, -1]].min(), grey[:, [0, -1]].min()) == 255 and grey.min() < 60, link
