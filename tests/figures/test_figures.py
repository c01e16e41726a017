"""Figures and films, judged by the files that are written."""

import json
import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageSequence

from explorer import ExplorerError, Scenario, save_figure, solve
from explorer.app.plots.catalogue import TAB_PLOTS
from explorer.app.plots.palette import COAST, colour_on_white
from explorer.cli import main

PAPER, EDELBAUM = Scenario.preset("coaxial-maneuver-3"), Scenario.preset("edelbaum-leo-geo")


@pytest.fixture(scope="module")
def theories():
    return [solve(PAPER, name) for name in ("coaxial-secular", "coaxial-complete")]


def svg(*transfers, **options):
    save_figure("out.svg", *transfers, **options)
    return ElementTree.parse("out.svg").getroot()


def texts(element):
    return [each.text for each in element.iterfind(".//{*}text")]


def curve(root, name):
    return next(group for group in root.iterfind(".//{*}g") if group.get("id") == name).find("{*}path")


def dash_of(path):
    return "".join(re.findall(r"dasharray: ([^;]*)", path.get("style")))


def frames(name):
    with Image.open(name) as film:
        return [np.asarray(frame.convert("RGB"), int) for frame in ImageSequence.Iterator(film)]


def test_a_curve_ends_at_the_target_on_axes_with_units():
    root = svg(solve(EDELBAUM, "edelbaum"), view="a", size="86x60mm")
    assert [float(root.get(side)[:-2]) * 25.4 / 72 for side in ("width", "height")] == pytest.approx([86, 60])
    assert {"Semi-major axis a (km)", "t (d)", "Edelbaum"} <= set(texts(root))
    ticks = [group for group in root.iterfind(".//{*}g") if group.get("id", "").startswith("ytick")]
    heights, values = np.array([(tick.find(".//{*}use").get("y"), texts(tick)[0]) for tick in ticks], float).T
    drawn = np.array(re.findall(r"[\d.]+", curve(root, "edelbaum").get("d")), float)[[1, -1]]
    assert np.polyval(np.polyfit(heights, values, 1), drawn) == pytest.approx([EDELBAUM.initial.a, EDELBAUM.target.a])
    assert Scenario.from_dict(json.loads(root.find(".//{*}description").text)["scenario"]) == EDELBAUM


def test_curves_that_differ_only_in_colour_on_the_page_get_their_own_dashes(theories):
    root = svg(*theories, view="thrust-profile")
    assert len({dash_of(curve(root, name)) for name in ("total", *"RSW")}) == 4


def test_a_lone_method_is_solid_and_a_coast_is_dashed(theories):
    for each in theories:
        assert not dash_of(curve(svg(each, view="e"), each.method))
    assert dash_of(curve(svg(*theories, view="e"), "coaxial-secular"))
    root = svg(solve(Scenario.preset("mission-electric-geo"), "averaged"), view="trajectory")
    paths = [path for path in root.iterfind(".//{*}path") if colour_on_white(COAST) in path.get("style", "")]
    assert paths and all(map(dash_of, paths))


def test_the_scenes_have_a_scale_and_a_legend_but_no_cursor(theories):
    said = " ".join(texts(svg(*theories, view="trajectory,locus")))
    for wanted in ("(a) The transfer", "rings 1 DU apart", "10⁻³ DU/TU²", "Coaxial secular", "half-way"):
        assert wanted in said
    assert " now" not in said


def test_two_results_of_one_method_are_named_apart_and_names_stay_text():
    cases = [EDELBAUM.replace({"initial.i": i, "name": name}) for i, name in ((0, "$x^2$ <b>"), (50, "Steep"))]
    root = svg(*(solve(each, "edelbaum") for each in cases), view="i", size="page")
    assert {"Edelbaum: $x^2$ <b>", "Edelbaum: Steep"} <= set(texts(root))
    root = svg(*(solve(EDELBAUM.replace({"initial.i": i}), "edelbaum") for i in range(0, 60, 10)), view="i")
    lines = [curve(root, f"Edelbaum: initial inclination i = {i}°") for i in range(0, 60, 10)]
    assert len(set(map(dash_of, lines))) == 6


def test_labels_are_listed_in_the_order_given(theories):
    assert texts(svg(*theories, view="e", labels=["slow", "fast"]))[-2:] == ["slow", "fast"]
    with pytest.raises(ExplorerError, match="labels: give a list"):
        svg(*theories, labels=["slow"])


def test_a_tab_in_a_column_fits_the_page_and_a_lone_profile_names_its_method(theories):
    assert float(svg(*theories, view="overview", size="column").get("height")[:-2]) <= 9 * 72
    assert "solution: Coaxial complete" in texts(svg(theories[1], view="thrust-profile"))


def test_the_command_writes_each_format_at_its_size():
    for name, size in {"a.pdf": "slide", "a.png": "1001x563px"}.items():
        assert main(["figure", "edelbaum-leo-geo", "--view", "i", "--size", size, "-o", name]) == 0
    with open("a.pdf", "rb") as file:
        pdf = file.read()
    assert b"/MediaBox [ 0 0 960 540 ]" in pdf and b"/Type3" not in pdf
    with Image.open("a.png") as picture:
        assert picture.size == (1001, 563)


def test_in_a_film_of_the_flight_the_cursor_crosses_a_history_on_a_white_ground(theories):
    save_figure("a.gif", *theories, view="a", size="320x240px", seconds=0.5)
    film = frames("a.gif")
    places = [np.argmax((film[0] - frame)[40:].sum(axis=(0, 2))) for frame in film[1:-1]]
    assert len(film) == 10 and (film[5][0, -1] == 255).all()
    assert np.diff(places).min() > 20 and np.ptp(np.diff(places)) <= 2


def test_a_film_of_a_field_holds_its_axes_and_says_what_it_leaves_out(capsys):
    command = "figure edelbaum-leo-geo --view i --vary initial.i=20:200:4 --size 400x300px -o a.gif"
    assert main(command.split()) == 0
    assert re.search("1 of the 4 values .* At 200°, by edelbaum: initial.i: 200 is out", capsys.readouterr().err)
    first, second, *_ = frames("a.gif")
    assert np.array_equal(first[60:, :28], second[60:, :28]) and first[60:, :28].min() < 100  # the y axis's labels
    blue = [np.flatnonzero((frame[..., 2] - frame[..., 0] > 80).any(axis=1))[0] for frame in (first, second)]
    assert blue[1] < blue[0] - 40  # the curve starts higher


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")
def test_an_mp4_has_its_frames_and_even_sides(theories):
    save_figure("a.mp4", *theories, view="e", size="321x241px", seconds=0.5)
    decode = ["ffmpeg", "-i", "a.mp4", "-f", "rawvideo", "-pix_fmt", "gray", "-"]
    film = np.frombuffer(subprocess.run(decode, capture_output=True, check=True).stdout, np.uint8).reshape(10, 242, 322)
    assert np.abs(film[0].astype(int) - film[5]).max() > 50


def test_a_missing_tool_is_named_with_its_remedy(theories, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(ExplorerError, match=r"ffmpeg.*write a \.gif"):
        save_figure("a.mp4", *theories)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ExplorerError, match=re.escape(sys.executable) + ".? -m pip install matplotlib"):
        save_figure("a.pdf", *theories)


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("figure -o a.jpg", "End its name in .pdf"),
        ("figure -o a.pdf --view trajektory", "Did you mean 'trajectory'"),
        ("figure -o a.pdf --view a,switching", "'switching' has nothing to show"),
        ("figure -o a.pdf --size 800", "size: cannot use"),
        ("figure -o a.pdf --size 800x500in", "size: '800x500in' is out of range"),
        ("figure -o a.pdf --size 2x1in --view elements", "size: this is too small"),
        ("figure -o a.pdf --vary target.i=0:9:3", "vary: this is for a film"),
        ("figure -o a.gif --seconds nan", "seconds: cannot use"),
        ("figure -o a.gif --view polar", "nothing in it moves"),
        ("figure -o a.gif --vary target.i=0:9:3 --vary initial.i=0:9:3", "Give only one"),
        ("figure -o a.gif --vary target.e=2:3:2", "no value of target.e has an answer"),
        ("report -o a.html --vary target.i=0:9:3", "Add --plot"),
        ("report -o a.html --plot elements", "elements is a tab"),
        ("report -o a.html --plot a --vary target.i=0:9:1", "vary: give from 2 to 200"),
    ],
)
def test_bad_input_gets_a_remedy_and_no_file(command, said, capsys, tmp_path):
    assert main([*command.split(), "edelbaum-leo-geo"]) in (2, 3)
    assert said in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_report_under_a_figures_name_is_still_written_with_a_warning(capsys, tmp_path):
    assert main(["report", "edelbaum-leo-geo", "--method", "edelbaum", "--plot", "i", "-o", "a.pdf"]) == 0
    assert "Use `lowthrust figure` for a .pdf" in capsys.readouterr().err
    assert (tmp_path / "a.pdf").read_text("utf-8").lower().startswith("<!doctype html")


def test_a_forgotten_unit_gets_a_warning_and_values_are_named_in_their_own_unit(capsys):
    command = [
        "figure",
        "mission-first",
        "--method",
        "coaxial-secular",
        "--view",
        "a",
        "--size",
        "320px",
        "-o",
        "a.gif",
    ]
    main([*command, "--vary", "engine.duration=-5:20:3"])
    said = capsys.readouterr().err
    assert "a bare number is in s, and the scenario's engine.duration is 864000 s" in said and "At −5 s," in said
    main([*command, "--vary", "engine.duration=-5:20 d:3"])
    assert "a bare number is in s, and only one end of engine.duration has a unit" in capsys.readouterr().err
    for ends in ("-5 s:20 s", "0:20 d"):
        main([*command, "--vary", f"engine.duration={ends}:3"])
        assert "bare number" not in capsys.readouterr().err


def test_no_unit_is_suggested_for_a_canonical_length(capsys):
    assert main(["figure", "coaxial-maneuver-3", "--vary", "target.a=abc:3:3", "-o", "a.gif"]) == 2
    assert capsys.readouterr().err.endswith("Write a number such as 0.5.\n")


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
def test_every_tab_is_drawn_inside_its_figure():
    transfers = [solve(Scenario.preset("mission-first"), name) for name in ("averaged", "complete", "exact")]
    for tab in TAB_PLOTS:
        save_figure("a.png", *transfers, view=tab, size="1000px")
        with Image.open("a.png") as picture:
            grey = np.asarray(picture.convert("L"))
        assert min(grey[[0, -1]].min(), grey[:, [0, -1]].min()) == 255 and grey.min() < 60, tab


@pytest.mark.slow
@pytest.mark.parametrize("view", ("trajectory", "cylinder", "locus-sr", "e-a"))
def test_each_kind_of_cursor_moves_in_a_film(view, theories):
    save_figure("a.gif", *theories, view=view, size="400x300px", seconds=0.5)
    film = frames("a.gif")
    assert (np.abs(film[0] - film[-1])[30:] > 60).sum() > 50  # below the clock
