"""A teacher's pictures, and questions that ask for a number."""

import re
from base64 import b64decode

import pytest
from PIL import Image

from explorer import ScenarioError
from explorer.app.lessons import cards
from explorer.app.lessons.files import load_lessons
from explorer.app.lessons.marks import marks_of
from explorer.app.lessons.pictures import LARGEST_PICTURE
from explorer.app.lessons.tolerances import answer_key
from explorer.app.plots.display_units import DEGREES, PLAIN, Unit
from tests.lessons.test_format import DOCS, QUESTION, lesson_with

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="4"/></svg>'
ASKED = "### Predict\nHow much?\n\n- [=] {{edelbaum.delta_v}} ± 2%\n  > A hint.\n"


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "lessons").joinpath("figures").mkdir(parents=True)
    for name in ("a.png", "figures/my é.JPG", "a.gif", "a.webp", "../outside.png"):
        Image.effect_noise((40, 30), 50).save(folder / name)
    (folder / "a.svg").write_text(SVG)
    return folder


def step_with(folder, text):
    (folder / "mine.md").write_text(f'+++\ntitle = "x"\n+++\n+++ step\ntitle = "y"\n+++\n{text}', "utf-8")
    return load_lessons(folder)[0].steps[0]


@pytest.mark.parametrize(
    ("address", "name", "kind"),
    [
        ("a.png", "a.png", "png"),
        ("./figures/../a.gif", "a.gif", "gif"),
        ("<figures/my é.JPG>", "figures/my é.JPG", "jpeg"),
        ("figures\\my%20é.JPG", "figures/my é.JPG", "jpeg"),
        ("a.webp", "a.webp", "webp"),
        ("a.svg", "a.svg", "svg+xml"),
    ],
)
def test_a_picture_from_the_folder_is_written_into_the_page(folder, address, name, kind):
    step = step_with(folder, f'See ![a "<b>" plot]({address}).')
    found = re.fullmatch(r'<p>See <img src="data:image/(.*);base64,(.*)" alt="(.*)" />.</p>\n', step.text.body)
    assert (found[1], b64decode(found[2])) == (kind, (folder / name).read_bytes())
    assert found[3] == "a &quot;&lt;b&gt;&quot; plot" and not step.warnings


def test_a_picture_can_stand_in_a_question_a_choice_and_an_answer(folder):
    text = QUESTION.replace("Which?", "![q](a.png)").replace("One", "![c](a.png)") + "### Answer\n![a](a.png)"
    text = step_with(folder, text).text
    assert all("<img" in html for html in (text.question, text.choices[0].html, text.answer))


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("../outside.png", "only from the lessons' folder"),
        ("%2e%2e/outside.png", "only from the lessons' folder"),
        ("{folder}/a.png", "only from the lessons' folder"),
        ("https://example.org/a.png", "only from the lessons' folder"),
        ("C:/figures/a.png", "only from the lessons' folder"),
        ("b.png", "no such file.*Did you mean 'a.png'"),
        ("nowhere/a.png", "no such file.*Copy it there"),
        ("mine.md", "cannot be shown. Save it as PNG"),
        ("", "cannot be shown"),
        ("a%00.png", "cannot be read|no such file"),
        ("cut.png", "damaged"),
        ("text.png", "damaged"),
        ("page.svg", "damaged"),
        ("large.png", "Reduce it to 2 MB"),
    ],
)
def test_a_picture_that_cannot_be_shown_is_named_with_its_line_and_leaves_its_words(folder, capsys, address, words):
    (folder / "cut.png").write_bytes((folder / "a.png").read_bytes()[:200])
    (folder / "text.png").write_text("no picture")
    (folder / "page.svg").write_text("<html></html>")
    (folder / "large.png").write_bytes(bytes(LARGEST_PICTURE + 1))
    step = step_with(folder, f"Text.\nSee ![a plot]({address.format(folder=folder.as_posix())}).")
    left = f'!<a href="{address}">a plot</a>' if ":" in address or address.startswith("//") else "a plot"
    assert step.text.body == f"<p>Text.\nSee {left}.</p>\n"
    assert re.search(f"in mine.md, step 1, line 8: the picture .* is not shown: .*({words})", capsys.readouterr().err)


def test_a_symbolic_link_does_not_lead_out_of_the_folder(folder):
    try:
        (folder / "link.png").symlink_to(folder.parent / "outside.png")
    except OSError:
        pytest.skip("this account cannot make links")
    step = step_with(folder, "![a plot](link.png)")
    assert "<img" not in step.text.body and "only from the lessons' folder" in step.warnings[0]


def test_a_picture_with_no_words_is_shown_with_a_warning(folder):
    step = step_with(folder, "![](a.png)")
    assert "<img" in step.text.body and "no words" in step.warnings[0]


def test_an_exclamation_before_a_coloured_word_is_no_picture():
    assert 'Look!<span class="curve"' in lesson_with(text="Look![it](curve:edelbaum)").steps[0].text.body


def test_the_manuals_question_reads_as_it_says():
    lesson = lesson_with(text=re.findall(r"```markdown\n(.*?)```", DOCS, re.DOTALL)[1])
    (step,) = lesson.steps
    assert step.text.number == ("edelbaum.delta_v:.2f", "2%", "<p>Start from the two circular speeds.</p>\n")
    assert not step.warnings and "to within 2%" in cards.closing_card(lesson, 0, None)
    assert "data-read" not in cards.text_card(lesson, 0)  # it is not done until it is answered


def test_an_answer_is_forgotten_when_another_number_is_asked_for():
    def marks(old, new):
        return marks_of(lesson_with(text=ASKED.replace(old, new)))

    assert marks("", "") == marks("± 2%", "+- 3%") != marks("delta_v", "duration")


@pytest.mark.parametrize(
    ("tolerance", "value", "unit", "expected", "margin"),
    [
        ("2%", -5.0, Unit("km/s"), -5, 0.1),
        ("50 m/s", 5.0, Unit("km/s"), 5, 0.05),
        ("0.05", 5.0, Unit("km/s"), 5, 0.05),
        ("12 h", 864000.0, Unit("d", 86400), 10, 0.5),
        ("0.1 rad", 30.0, DEGREES, 30, 5.729578),
        ("1 um/s2", 3e-6, Unit("mm/s²", 1e-6), 3, 0.001),
        ("0.05 TU", 3.0, Unit("TU"), 3, 0.05),
        ("2 %", 0.1, Unit("%", 0.01), 10, 2),
    ],
)
def test_the_key_is_in_the_unit_shown(tolerance, value, unit, expected, margin):
    key = answer_key(tolerance, value, unit)
    assert (float(key["expected"]), float(key["margin"])) == pytest.approx((expected, margin))


@pytest.mark.parametrize("value", [None, "…", "free"])
def test_a_number_with_no_value_has_no_key(value):
    assert answer_key("1", value, PLAIN)["expected"] == ""


@pytest.mark.parametrize(
    ("head", "text", "words"),
    [
        ("", ASKED.replace(" ± 2%", ""), "a computed number in braces and then a tolerance"),
        ("", ASKED.replace("{{edelbaum.delta_v}}", "5.8"), "a computed number in braces and then a tolerance"),
        ("", ASKED.replace("2%", "0"), "tolerance: '0' is not positive"),
        ("", ASKED.replace("2%", "0,1"), "tolerance: the comma"),
        ("", ASKED.replace("2%", "2 kg"), "tolerance: 'kg' is not a unit.*km/s, m/s"),
        ("", ASKED.replace("2%", "a bit"), "tolerance: 'a bit' is not a number"),
        ("", ASKED.replace("delta_v", "deltav"), "Did you mean 'delta_v'"),
        ("", ASKED.replace("delta_v", "verdict"), "not a number. Ask for it with choices"),
        ("", ASKED.replace("How much?", ""), "the number has no question"),
        ("", ASKED + "- [=] {{edelbaum.duration}} ± 1%", "a step of its own"),
        ("", ASKED + "- [x] Yes\n  > Yes.", "a step of its own"),
        ("", ASKED + "\nAnd so on.", "'And so on.' stands among"),
        ('try = "polar"', ASKED, "try: a question that asks for a number moves no control"),
    ],
)
def test_a_mistake_in_a_question_is_named(head, text, words):
    with pytest.raises(ScenarioError, match=f"^step 1, .*{words}"):
        lesson_with(head, text)


def test_a_number_that_is_asked_for_in_the_wrong_place_gets_a_warning():
    (step,) = lesson_with(text=ASKED.replace("### Predict", "")).steps
    assert not step.text.number and 'under "### Predict"' in step.warnings[0]
