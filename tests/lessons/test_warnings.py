"""A teacher's file that can be shown still opens, and whatever is probably not as it was meant gets a warning."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import Scenario, ScenarioError, methods
from explorer.app.lessons import cards
from explorer.app.lessons.figure_checks import figure_warnings
from explorer.app.lessons.files import built_in, load_lessons
from explorer.app.lessons.lesson import Case, Figure
from explorer.app.lessons.values import _DIMENSIONS, value_text
from explorer.app.plots import catalogue
from explorer.app.plots.shown_transfers import Showing
from tests.lessons.taught import solved
from tests.lessons.test_format import HEAD, QUESTION, lesson_with

TEXT_LINE = 12  # of the text that `lesson_with` is given


def step_with(*arguments, **options):
    return lesson_with(*arguments, **options).steps[0]


def seen(text):
    """With an equation as ⟨x⟩, or ⟪x⟫ if it is displayed."""
    html = step_with(text=text).text.body
    for look, ends in (("inline", "⟨⟩"), ("block", "⟪⟫")):
        html = re.sub(rf'(?s)<\w+ class="math {look}">\s*(.*?)\s*</\w+>', rf"{ends[0]}\1{ends[1]}", html)
    return " ".join(re.sub("<[^>]*>", "", html).split())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("So $$a = b$$ holds, and $c$ too.", "So ⟪a = b⟫ holds, and ⟨c⟩ too."),
        ("So\n$$\na = b\n$$\nholds.", "So ⟪a = b⟫ holds."),
        ("$$a$$ and then $$b$$", "⟪a⟫ and then ⟪b⟫"),
        ("$$\na\n$$ where\n\nit holds.\n\n$$b$$", "⟪a⟫ where it holds. ⟪b⟫"),
        ("$$\na\n+ b\n\n- c\n$$", "⟪a + b - c⟫"),
        ("> $$\n> a\n> $$", "⟪a⟫"),
        ("Xenon is $850 a kg, and krypton $290.", None),
        ("From $5-$10, or US$1,200.50/US$.5", None),
        ("Either 5$ or 10$, and 3 $ or 4 $.", None),
        ("Either $ 5 or $ 10.", None),
        ("It is $5 for each $m_0$, or $6 ($x$).", "It is $5 for each ⟨m_0⟩, or $6 (⟨x⟩)."),
        ("With $v$ it is $5, and $w$ is $6.", "With ⟨v⟩ it is $5, and ⟨w⟩ is $6."),
        (
            r"$2\pi$, $ a + b $, 2$\pi$, $10$km, $2 a $ and $3$, $4$",
            r"⟨2\pi⟩, ⟨a + b⟩, 2⟨\pi⟩, ⟨10⟩km, ⟨2 a⟩ and ⟨3⟩, ⟨4⟩",
        ),
        (r"$\frac{a}{\sqrt{b}} \text{ for all of them}$ is \$5", r"⟨\frac{a}{\sqrt{b}} \text{ for all of them}⟩ is $5"),
    ],
)
def test_equations_are_told_from_prices(text, expected):
    assert seen(text) == (expected or text) and not step_with(text=text).warnings


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(["$5", "$1,200.50", "$x$", "$2a$", "$$y^2$$", "and", "*or*"]), min_size=1, max_size=6))
def test_any_mixture_of_prices_and_equations_is_read_word_by_word(words):
    assert seen(" ".join(words)) == " ".join(map(seen, words))


def test_progress_keeps_its_released_name_where_a_choice_is_now_rendered_differently():
    text = "### Predict\nWhich?\n- [ ] $5 or $10\n  > No.\n- [x] $$a$$ < 2\n  > Yes.\n"
    lesson = lesson_with(text=text, head='title = "x"')
    assert lesson.steps[0].text.choices[0].html == "$5 or $10"
    assert 'data-marks="step-2dea8650"' in cards.text_card(lesson, 0)


def test_progress_keeps_its_released_name_where_a_choice_has_the_colour_of_a_method():
    names = """edelbaum circular-secular circular-precessing circular-complete coaxial-linear coplanar-secular
    coaxial-secular adjoint-published adjoint feedback exact-ignoring-j2 averaged coaxial-complete
    coaxial-numerical exact complete""".split()  # noqa: SIM905
    words = " ".join(f"[it](curve:{name})" for name in (*names, "Edelbaum", "before"))
    head = f'plots = ["hohmann"]\nreference = "polar"\nmethods = {names}'
    assert 'data-marks="step-bf82c2be"' in cards.text_card(lesson_with(head, QUESTION.replace("One", words)), 0)


def test_a_wrong_link_that_two_prices_used_to_hide_does_not_stop_the_file():
    step = step_with(text="$5 for [it](curve:nope) or $10")
    assert "5 for [it](curve:nope) or" in step.text.body
    with pytest.raises(ScenarioError, match="no such curve"):
        step_with(text="[it](curve:nope)")


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("One\ntwo {{edelbaum.delta_v} three", 1, "'{{edelbaum.delta_v}' is shown as it is written"),
        ("{edelbaum.delta_v}}", 0, "two braces at each end"),
        ("$a\nb$\n{edelbaum.delta_v:.2f}", 2, "two braces at each end"),
        ("{{edelbaum delta_v}}", 0, "no spaces within"),
        ("{{edelbaum.delta_v:,.2f}}", 0, "{{source.quantity:.2f}}"),
        ("| a |\n| --- |\n| b |\n| {{}} |", 3, "'{{}}' is shown"),
        ("So $v = {{edelbaum.delta_v}}$.", 0, "inside an equation"),
        ("One\n\nSo $$a = b holds.", 2, "$$ has no partner"),
        ("It is $5, if we pay in US$.", 0, r"Write \$ for a dollar sign"),
        ("One\n" + r"So \(c = g_0 I\).", 1, "Put it between $"),
        (r"\[ a^2 \]", 0, "do not open an equation"),
        ("It needs {{edelbaum.delta_v}} km/s.", 0, "Take out the 'km/s'"),
        ("One\nSee [the terms](glossary.md).", 1, "./lessons?lesson=glossary."),
        (QUESTION.replace("[ ]", "( )").replace("[x]", "(x)"), 3, "'- ( ) One' is not read as a choice"),
        (QUESTION + "- (x) Three\n  > No.", 8, 'Start it with "- [ ] "'),
        (QUESTION + "-[ ] Three", 8, "not read as a choice"),
        (QUESTION + "- [✓] Three", 8, "not read as a choice"),
        (QUESTION + "1. [ ] Three", 8, "not read as a choice"),
        (QUESTION + "[ ] Three", 8, "not read as a choice"),
        ("### Predict\nWhich?\n- One\n  > No.", 2, "not read as a choice"),
        ("- ( ) One\n- (x) Two", 0, "not read as a choice"),
        ("### Answer\n- [x] One\n  > Yes.", 1, "Move it above that heading"),
    ],
)
def test_text_that_is_not_read_as_it_was_meant_is_named_by_its_line(text, line, words):
    warning = step_with(text=text).warnings[0]
    assert warning.startswith(f"line {TEXT_LINE + line}: ") and words in warning


def test_ordinary_lists_code_and_braces_get_no_warning():
    text = "The set {a, b}, {e.g. this}.\n\n- [x](./)\n- (a) one\n\n```\n- ( ) {{ $$\n```\n\n`{{a b}}`\n\n"
    text += r"\[1\], $a \\[2pt] b_1$, [notes](https://example.org/a.md), {{edelbaum.delta_v}} kgf" + "\n\n"
    assert not step_with(text=text + QUESTION).warnings
    assert not [warning for lesson in built_in() for step in lesson.steps for warning in step.warnings]


@pytest.mark.parametrize(
    ("head", "text", "words"),
    [
        ('methods = ["edelbaum", "coaxial-secular"]', "", "methods: coaxial-secular does not apply. Take it out"),
        ('plots = ["a", "mass"]', "", "plots: mass is not drawn, since it needs engine.mass"),
        ('plots = ["difference-a"]', "", "it needs two methods"),
        ('plots = ["trade-date"]', "", "it needs shadow = true"),
        ('reference = "oval"', "", "in the reference, methods: edelbaum does not apply"),
        ('try = "oval"\ncontrols = ["initial.e"]', QUESTION, "after Try it, methods: edelbaum does not apply"),
        ("", "{{oval/edelbaum.delta_v}}", "{{oval/edelbaum.delta_v}}: edelbaum does not apply"),
        ("", "{{scenario.engine.power}}", "{{scenario.engine.power}}: the scenario does not set engine.power"),
        ("", "{{scenario.epoch}}", "does not set epoch"),
        ("", "{{edelbaum.propellant}}", "it needs engine.mass"),
    ],
)
def test_what_does_not_fit_the_scenario_is_named(head, text, words):
    (warning,) = step_with(head, text, HEAD + "\n[variants.oval]\ninitial.e = 0.05").warnings
    assert words in warning


@pytest.mark.parametrize(
    ("field", "instead"), [("initial.altitude", "initial.a"), ("engine.thrust", "engine.acceleration")]
)
def test_a_control_that_no_step_can_have_is_named(field, instead):
    head = 'title = "x"\npreset = "edelbaum-leo-geo"\ncontrols = ["{}"]'
    [warning] = step_with(head=head.format(field)).warnings
    assert warning.startswith(f"controls: no step can have a slider for '{field}'.") and instead in warning
    assert step_with(head=head.format(instead)).figure.controls == (instead,)


def test_following_the_remedies_ends_the_warnings():
    engine = 'engine = { kind = "constant-thrust", thrust = "1 N", mass = "1000 kg", isp = 2000 }'
    head = f'title = "x"\n[scenario]\nbody = "earth"\ninitial.a = 7000\ntarget.a = 9000\n{engine}\n'
    wanted = 'plots = ["mass", "burns", "trade-date"]\nmethods = ["averaged"]', "{{averaged.propellant}}"
    assert len(step_with(*wanted).warnings) == 4 and len(step_with(*wanted, head).warnings) == 2
    assert not step_with(*wanted, head + '[changes]\nshadow = true\nepoch = "2030-01-01"').warnings


def test_an_unset_field_is_not_printed_as_zero_and_an_implied_one_has_its_value():
    case = Case(Scenario.preset("mission-mars-rendezvous"), {})
    unset = ("engine.thrust", "engine.isp", "least_altitude", "costate.a")
    assert {value_text(f"scenario.{field}", case, {}) for field in unset} == {"not set"}
    assert value_text("scenario.target.a:.2f", case, {}) == "1.52 au"
    assert value_text("scenario.body.j2:.5f", Case(Scenario.preset("mission-gto-geo"), {}), {}) == "0.00108"


def test_warnings_reach_the_terminal_and_the_page_as_text(tmp_path, capsys):
    steps = '+++ step\ntitle = "y"\n+++\n+++ step\ntitle = "z"\n+++\n\n{{<b> x}}'
    (tmp_path / "mine.md").write_text(f'+++\ntitle = "x"\n+++\n{{{{ }}}}\n{steps}')
    (tmp_path / "old.md").write_text(f'+++\ntitle = "x"\nplots = ["a"]\n+++\n{QUESTION}')
    mine, _ = load_lessons(tmp_path)
    places = ["mine.md, step 1, line 4: ", "mine.md, step 2, line 12: ", "old.md, plots: these need a transfer"]
    places += [f"old.md, line {line}: a choice is only text" for line in (8, 10)]
    for line, place in zip(capsys.readouterr().err.splitlines(), places, strict=True):
        assert line.startswith(f"Warning: in {place}")
    assert "{{&lt;b&gt; x}}&#x27; is shown" in cards.text_card(mine, 1)


def assert_warnings_match_the_solutions(preset, chosen):
    scenario, studies = Scenario.preset(preset), ("convergence", "trade-duration", "trade-date")
    case, transfers = Case(scenario, {}), {name: solved(scenario, name) for name in chosen}
    plots = tuple(name for name in catalogue.PLOTS if name not in studies)
    # Having no conjugate point, or no second minimum, is a result.
    numbers = [f"{chosen[-1]}.{name}" for name in _DIMENSIONS if name not in ("first_conjugate_time", "runner_up")]
    warnings = figure_warnings(Figure(case, tuple(chosen), (), plots, {}, {}, None, None), numbers, {})
    drawings = catalogue.drawings(plots, Showing(list(transfers.values())))
    empty = {name for name in plots if not drawings[name]}
    empty |= {name for name in numbers if value_text(name, case, transfers) == "none"}
    assert {re.match(r"(?:plots: |\{\{)([\w.-]+)", warning)[1] for warning in warnings} == empty


@pytest.mark.parametrize(
    "preset", ["coplanar-rotation", "edelbaum-leo-geo", "coaxial-direct-1-t25", "mission-earth-mars"]
)
def test_with_a_closed_form_just_the_empty_plots_and_numbers_get_a_warning(preset):
    for name in methods.applicable(Scenario.preset(preset)):
        if not (methods.lookup(name).compiled or methods.lookup(name).slow):
            assert_warnings_match_the_solutions(preset, [name])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("preset", "choices"),
    [
        ("coaxial-maneuver-3", "averaged complete exact feedback adjoint coaxial-numerical averaged,exact"),
        ("kechichian-j2", "averaged exact-ignoring-j2"),
        ("mission-mars-rendezvous", "exact"),
        ("mission-electric-geo", "averaged"),
        ("mission-electric-geo-shadow", "averaged"),
    ],
)
def test_with_a_numerical_method_just_the_empty_plots_and_numbers_get_a_warning(preset, choices):
    for chosen in choices.split():
        assert_warnings_match_the_solutions(preset, chosen.split(","))


def test_a_range_that_leaves_out_the_start_is_warned_of():
    head = 'title = "x"\npreset = "mission-first"\ncontrols = ["engine.duration"]\nranges.engine.duration = '
    [warning] = step_with(head=head + "[5, 30]").warnings
    assert warning.startswith("ranges.engine.duration: the step's start, 864000, is outside 5 to 30.")
    assert not step_with(head=head + '["10 d", "30 d"]').warnings


def test_the_mistakes_of_every_step_and_file_are_reported_together(tmp_path):
    text = "{{averaged.deltav}} {{exact.delta_v}} [it](curve:secular)\n" + QUESTION.replace("  > No.\n", "")
    head = '+++\ntitle = "x"\npreset = "mission-first"\nmethods = ["averaged"]\n+++\n'
    (tmp_path / "a.md").write_text(f'{head}+++ step\ntitle = "y"\n+++\n{text}\n+++ step\n+++\nText.')
    (tmp_path / "b.md").write_text("No head.")
    with pytest.raises(ScenarioError) as caught:
        load_lessons(tmp_path)
    starts = [f"in a.md, step 1, {each}" for each in ("{{averaged.deltav}}", "{{exact.", "the choice", "curve:secular")]
    starts += ["in a.md, step 2, title", "in b.md, a lesson starts"]
    assert all(line.startswith(start) for line, start in zip(caught.value.reason.split("\n"), starts, strict=True))
