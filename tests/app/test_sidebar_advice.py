"""Following a message of the sidebar or a warning gives what it promises."""

import re

import pytest

from explorer import Scenario, ScenarioError, solve
from explorer.app.controls.number_fields import edit_number, field_spec
from explorer.app.controls.page_wording import for_page
from explorer.app.controls.sidebar import Sidebar
from explorer.app.state.links import altitude_of, flat
from tests.app.test_going_back import FIRST, page

LOW, HIGH = "initial.periapsis_altitude", "initial.apoapsis_altitude"


def typing(model, *entries):
    for field, text in entries:
        edit_number(model, field, {"text": text, "final": True}, lambda: None)
    return [altitude_of(model.scenario, field) for field in (LOW, HIGH)]


@pytest.mark.parametrize(
    ("refused", "mending", "altitudes"),
    [((LOW, "50000"), (HIGH, "60000"), [50000, 60000]), ((HIGH, "900"), (LOW, "400000 m"), [400, 900])],
)
def test_a_refused_altitude_is_taken_once_the_other_makes_it_valid(refused, mending, altitudes):
    model, _ = page()
    assert typing(model, refused) == pytest.approx([7621.863, 35621.863]) and list(model.complaints) == [refused[0]]
    assert typing(model, mending) == pytest.approx(altitudes) and not model.complaints


@pytest.mark.parametrize(
    ("edit", "altitudes"),
    [
        ((HIGH, "40000"), [7621.863, 40000]),
        (("initial.a", "100000"), [43621.863, 143621.863]),  # taking the altitude would change the a just typed
        (("initial.i", "5"), [7621.863, 35621.863]),
    ],
)
def test_a_refused_altitude_is_dropped_for_good_by_any_other_edit(edit, altitudes):
    model, _ = page()
    assert typing(model, (LOW, "50000"), edit) == pytest.approx(altitudes) and not model.complaints
    assert typing(model, (HIGH, "200000")) == pytest.approx([altitudes[0], 200000])


@pytest.mark.parametrize(("apoapsis", "limit"), [(35621.863, 42000 / 1999 - 6378.137), (400, -400)])
@pytest.mark.parametrize("periapsis", [-6370, -9000, -1e6])
def test_a_periapsis_too_deep_is_refused_with_the_true_limit(periapsis, apoapsis, limit):
    with pytest.raises(ScenarioError) as refusal:
        FIRST.replace({LOW: periapsis, HIGH: apoapsis})
    stated = float(re.search(r"give (\S+) or more", refusal.value.reason)[1])
    assert refusal.value.field == LOW and stated == pytest.approx(limit, abs=0.01)
    assert altitude_of(FIRST.replace({LOW: stated, HIGH: apoapsis}), LOW) == pytest.approx(stated)
    with pytest.raises(ScenarioError, match="or more"):
        FIRST.replace({LOW: stated - 0.02, HIGH: apoapsis})


def test_an_apoapsis_inside_the_body_is_refused_at_its_own_field():
    with pytest.raises(ScenarioError, match=r"apoapsis_altitude: at -9000 .* above the surface"):
        FIRST.replace({HIGH: -9000})


def test_a_refusal_names_the_duration_as_its_control_does():
    assert for_page("engine.duration: it is too short.") == "Duration: it is too short."


def test_a_refused_minimum_altitude_hides_the_note_on_the_constraint(monkeypatch):
    model, _ = page("preset=mission-first&least_altitude=300")
    monkeypatch.setattr(type(model), "transfers", [solve(FIRST.replace({"least_altitude": 300}), "coaxial-secular")])
    sidebar = Sidebar(model, lambda: None, with_methods=False)

    def note_after(text):
        typing(model, ("least_altitude", text))
        return sidebar._constraints(flat(model.scenario))["constraint note"]

    assert note_after("20000") == "" and "the constraint is inactive" in note_after("400")


def test_each_warning_about_j2_names_the_next_step():
    model, act = page("preset=coaxial-maneuver-3")

    def warnings():
        return for_page(" ".join(solve(model.scenario, "coaxial-secular").summary()["warnings"]))

    act("oblate")
    assert "choose Custom" in warnings()
    act("body", "custom")
    assert "set the body radius and the body J2 above 0" in warnings() and "Custom" not in warnings()
    typing(model, ("body.radius", "0.5"))
    assert "set the body J2 above 0" in warnings()
    typing(model, ("body.j2", "0.001"))
    assert "This method ignores J2. Use Secular or Exact to include it." in warnings()


@pytest.mark.parametrize(("preset", "unit"), [("coaxial-maneuver-3", "DU³/TU²"), ("mission-first", "km³/s²")])
def test_a_custom_bodys_mu_is_in_the_scenarios_units(preset, unit):
    model, act = page(f"preset={preset}&units=canonical")
    act("body", "custom")
    shown = field_spec(model, "body.mu", flat(model.scenario))
    assert (shown["unit"], shown["value"]) == (unit, Scenario.preset(preset).body.mu)
