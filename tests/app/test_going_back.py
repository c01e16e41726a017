"""A change of the scenario's form gives a sound scenario, and undoing it loses none of the user's values."""

from contextlib import nullcontext
from types import SimpleNamespace
from urllib.parse import parse_qsl

import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import Scenario, solve
from explorer.app.controls.number_fields import field_spec
from explorer.app.controls.sidebar import Sidebar
from explorer.app.state import edits
from explorer.app.state.bounded import Bounded, Numbers
from explorer.app.state.model import Model
from explorer.orbits.bodies import BODIES
from explorer.problem.parts import COSTATE_KEYS, ENGINE_KEYS

FIRST = Scenario.preset("mission-first").replace({"view": None})
PLANETS = ("mars", "moon", "venus", "jupiter")


def page(address="preset=mission-first"):
    """The model, which solves nothing here, and the function that hears the sidebar's controls."""
    model = Model(SimpleNamespace(repaint=nullcontext), dict(parse_qsl(address)), solves=False)
    sidebar = Sidebar(model, lambda: None, with_methods=False)
    return model, lambda name, value="": sidebar._act(name, value)


def periapses_in_radii(scenario):
    return [orbit.a * (1 - orbit.e) / scenario.body.radius for orbit in (scenario.initial, scenario.target) if orbit]


@pytest.mark.parametrize("body", PLANETS)
def test_the_first_transfer_keeps_its_height_in_radii_about_another_body(body):
    moved = FIRST.replace(edits.with_body(FIRST, body))
    assert periapses_in_radii(moved) == pytest.approx([14000 / 6378.137, 42164 / 6378.137], rel=1e-3)
    assert solve(moved, "coaxial-complete").summary()["warnings"] == []
    assert moved.replace(edits.with_minimum_altitude(moved, True, {})).least_altitude == 300


@pytest.mark.parametrize("name", Scenario.presets())
def test_no_preset_has_a_periapsis_inside_another_body(name):
    scenario = Scenario.preset(name)
    for body in (*PLANETS, "earth", "sun"):
        assert min(periapses_in_radii(scenario.replace(edits.with_body(scenario, body)))) > 1


MENUS = {"body": [*BODIES, "custom"], "engine.kind": list(ENGINE_KEYS), "problem": ["", *COSTATE_KEYS]}


@given(
    st.sampled_from(["mission-first", "mission-electric-geo-shadow", "mission-mars-rendezvous", "coaxial-maneuver-3"]),
    st.sampled_from(list(MENUS)).flatmap(
        lambda menu: st.tuples(st.just(menu), st.lists(st.sampled_from(MENUS[menu]), min_size=1, max_size=3))
    ),
)
def test_a_menus_first_choice_brings_the_whole_page_back(preset, walk):
    (model, act), (menu, choices) = page(f"preset={preset}"), walk
    address = model.query()
    first = {"body": model.scenario.body.name, "engine.kind": model.scenario.engine.kind, "problem": ""}[menu]
    for choice in (*choices, first):
        act(menu, choice)
    assert model.query() == address


def test_custom_starts_from_the_present_bodys_constants():
    model, act = page()
    for body in ("custom", "mars", "custom"):
        act("body", body)
    assert (model.scenario.body.name, model.scenario.body.radius) == ("custom", 3396.2)


def test_going_back_to_a_body_keeps_an_edit_made_meanwhile():
    model, act = page()
    act("body", "mars")
    model.edit({"target.i": 7}, "target.i")
    act("body", "earth")
    initial, target, engine = model.scenario.initial, model.scenario.target, model.scenario.engine
    assert (initial.a, target.i, engine.power, engine.mass) == (28000, 7, 15e3, 500)
    assert (target.a, engine.duration) == pytest.approx((42164, 864e3), rel=1e-5)


@pytest.mark.parametrize("kind", ["constant-acceleration", "constant-thrust"])
def test_power_and_mass_outlast_another_engine_an_edit_and_a_reload(kind):
    model, act = page()
    act("engine.kind", kind)
    model.edit({"target.i": 7}, "target.i")
    model, act = page(model.query())
    act("engine.kind", "limited-power")
    assert (model.scenario.engine.power, model.scenario.engine.mass, model.scenario.target.i) == (15e3, 500, 7)


def test_the_specific_impulse_and_mass_outlast_a_constant_acceleration():
    model, act = page("preset=mission-electric-geo&engine.isp=1234&engine.mass=4321")
    act("engine.kind", "constant-acceleration")
    model.edit({"target.i": 7}, "target.i")
    act("engine.kind", "constant-thrust")
    assert (model.scenario.engine.isp, model.scenario.engine.mass) == (1234, 4321)


@pytest.mark.parametrize(
    "checkbox", ["free:e", "free:i", "free:raan", "free:argp", "initial.anomaly:free", "engine.kind:mass", "floor"]
)
def test_a_checkbox_brings_its_value_back_after_back_and_after_a_reload(checkbox):
    values = "target.e=0.2&target.i=3&target.raan=40&target.argp=50&initial.anomaly=60&least_altitude=777"
    model, act = page(f"preset=mission-first&{values}")
    scenario = model.scenario
    act(checkbox)
    address = model.query()
    assert model.scenario != scenario
    act("preset", "kechichian-j2")
    model.restore(dict(parse_qsl(address)))
    for each, toggle in ((model, act), page(address)):
        toggle(checkbox)
        assert each.scenario == scenario and "kept=" not in each.query()


@pytest.mark.parametrize("kept", ["target.e:5", "target.e:nan", "target.a:1", "engine.mass:0", "<b>"])
def test_damaged_kept_values_are_reported_and_leave_the_checkbox_usable(kept):
    model, act = page(f"preset=mission-first&target.e=free&kept={kept}")
    assert list(model.complaints) == ["kept"] and model.scenario.target.free == ("e",)
    act("free:e")
    assert model.scenario.target.free == () and not model.complaints


@pytest.mark.parametrize("other", [{"initial.a": 30000}, {"initial.e": 0.1}, {"target.i": 3}, {"oblate": True}])
def test_a_refused_altitude_gives_way_to_the_next_accepted_edit(other):
    model, _ = page()
    assert not model.edit({"initial.apoapsis_altitude": 100}, "initial.apoapsis_altitude", "100")
    assert not model.edit({"target.e": 7}, "target.e", "7") and len(model.complaints) == 2
    assert model.edit(other, next(iter(other))) and not model.complaints


def test_a_refusal_names_the_other_field_as_its_slider_does():
    (model, _), field = page(), "initial.apoapsis_altitude"
    model.edit({field: 100}, field, "100")
    assert field_spec(model, field, {})["message"].startswith("Initial periapsis altitude: 7621.86 is above")


def test_a_links_bad_value_is_listed_until_its_orbit_changes():
    model, _ = page("preset=mission-first&target.altitude=high")
    assert model.edit({"initial.i": 3}, "initial.i") and list(model.complaints) == ["target.altitude"]
    assert model.edit({"target.a": 5e4}, "target.a") and not model.complaints
    model.edit_each({"target.e": "7", "target.i": "4"})
    assert list(model.complaints) == ["target.e"] and model.scenario.target.i == 4


def test_a_pages_own_refused_number_gives_way_too():
    numbers = Numbers(dict.fromkeys("abc", Bounded("", "", 0, 0, 1, 0.1)), {"a": "7", "b": "1", "c": "8"})
    assert set(numbers.complaints) == {"a", "c"}
    numbers.move("b", 0.5)
    assert not numbers.complaints and numbers.values == {"a": 0, "b": 0.5, "c": 0}
