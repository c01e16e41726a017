"""The controls of a scenario."""

from collections.abc import Callable
from typing import Any

from explorer.app.controls.components import Markup, message
from explorer.app.controls.field_words import LABELS, engine_name
from explorer.app.controls.form import Form, Rows, checkbox, menu, options, title_row
from explorer.app.controls.free_elements import free_switches, freed_or_fixed
from explorer.app.controls.imports import Imports
from explorer.app.controls.meeting import (
    MOMENTS,
    PLANET_CHOICES,
    moment_menu,
    origin_note,
    place_note,
    planet_menu,
    rendezvous_switch,
    rescaling_note,
)
from explorer.app.controls.method_choice import MethodChoice
from explorer.app.controls.mission_rows import FOLDED_ENGINE_FIELDS, electric_rows, escape_switch
from explorer.app.controls.number_fields import edit_number, field_spec
from explorer.app.controls.orbit_rows import orbit_fields, orbit_rows
from explorer.app.controls.periapsis_note import periapsis_note
from explorer.app.controls.presets import preset_menu
from explorer.app.controls.q_law_rows import q_law_rows
from explorer.app.plots.dates import has_planet
from explorer.app.state import edits, mission_edits, rendezvous_edits
from explorer.app.state.goal import Goal, goals_of, has_timed_goal
from explorer.app.state.links import FIRST_PRESET, flat
from explorer.app.state.model import Model
from explorer.app.state.round_trips import RoundTrips
from explorer.orbits.bodies import BODIES, identify
from explorer.problem.fields import MASS_FLOW
from explorer.problem.parts import COSTATE_KEYS, ENGINE_KEYS, LIMITED_POWER
from explorer.problem.scenario import Scenario

# From labels to values.
_PROBLEMS = {"Boundary-value: reach a target orbit": ""}
_PROBLEMS |= {f"Initial-value: {family} costates": family for family in COSTATE_KEYS}
_ENGINES = {engine_name(kind): kind for kind in ENGINE_KEYS}
_BODIES = {name.capitalize(): name for name in (*BODIES, "custom")}

_OWN = "The browser's Back button undoes a change, and Forward makes it again."
_START = 'Move a slider{}. New to this? Take the <a href="./lessons">lessons</a>.'
_CANONICAL = "DU and TU are units of distance and time in which a circle of radius 1 has a period of 2π."
_CANONICAL_MASS = " MU is any unit of mass."
_UNIT_MASS = "The mass is 1 MU, as the initial a is 1 DU. Those two define the units, so they stay physical."
_MEAN_HELP = (
    "Mean elements leave out J2's short-period terms, as Secular does. A tick keeps the numbers and reads them "
    "as mean, which is a slightly different orbit."
)
_RESCALING = "A new body rescales the orbits, duration and thrust."
_DEPARTURE_HELP = "The solver chooses where on the initial orbit to leave"
_ECLIPSE_HELP = "A solar-powered engine has no thrust in the body's shadow"
_CONSTRAINT_HELP = "Keep the periapsis above a given altitude all the way"
_UNITS_HELP = "The initial a is 1 DU and the initial mass 1 MU, and the unit of time (TU) makes the period 2π"


def _bodies(scenario: Scenario) -> dict[str, str]:
    """Return the menu of bodies. A real body that is given with a paper's own constants keeps its name."""
    known = scenario.body.name not in BODIES and identify(scenario.body.mu)
    custom = f"{known.capitalize()}, with custom constants" if known else "Custom"
    return {custom if name == "custom" else label: name for label, name in _BODIES.items()}


class Sidebar:
    """The controls of a scenario.

    `parts` go in the sidebar, and `notices`, about the link that opened the page, go above the results.
    """

    def __init__(self, model: Model, on_open: Callable[[], None], with_methods: bool = True) -> None:
        self._model, self._on_open, self._with_methods = model, on_open, with_methods
        self._preset, self.notices = Form(self._act), Markup()
        self._form = Form(self._act, lambda change, done: edit_number(model, change["field"], change, done))
        self._goal, self._round_trips = Goal(model, self._refresh), RoundTrips(model)
        choice = [MethodChoice(model).view] if with_methods else []
        self.parts = [self._preset, *choice, self._form, Imports(model, on_open).view]
        self._refresh()
        model.param.watch(lambda *_: self._refresh(), ["scenario", "selected", "complaints", "canonical", "preset"])
        model.solving.param.watch(lambda *_: self._show_chosen(), "outcomes")

    def _show_chosen(self) -> None:
        """Redraw the rows that depend on the results: free elements, a duration, and the periapsis constraint."""
        scenario = self._model.scenario
        if scenario.target and (
            scenario.target.free or scenario.target.largest or scenario.coasts or scenario.least_altitude is not None
        ):
            self._refresh()

    def _act(self, name: str, value: str) -> None:
        model = self._model
        with model.session.repaint():
            if name == "preset" and value in Scenario.presets():
                self._on_open()
                model.open(Scenario.preset(value).replace({"view.tab": model.tab}), value)
            elif name == "canonical":
                model.canonical = not model.canonical
            elif name == "goal":
                self._goal.choose(value)
            elif (changes := self._changes(name, value)) and name == "escape":
                self._round_trips.toggle(name, changes)
            elif changes and name in self._round_trips:
                self._round_trips.choose(name, value, changes)
            elif changes:
                model.reshape(changes, name.partition(":")[0])

    def _changes(self, name: str, value: str) -> dict[str, Any]:
        model, scenario = self._model, self._model.scenario
        match name.split(":"):
            case ["problem"] if value in _PROBLEMS.values():
                return edits.with_problem(scenario, value, model.transfers)
            case ["engine.kind"] if value in ENGINE_KEYS:
                return edits.with_engine(scenario, value, model.transfers[-1] if model.transfers else None, model.kept)
            case ["engine.kind", "mass"]:
                return edits.with_mass(scenario, not scenario.engine.power, model.kept)
            case ["body"] if value in _BODIES.values():
                return edits.with_body(scenario, value)
            case ["initial.anomaly", "free"]:
                fixed = None if scenario.initial.planet else model.kept.get("initial.anomaly", 0)
                return {"initial.anomaly": fixed if scenario.initial.anomaly is None else "free"}
            case ["rendezvous"] if scenario.rendezvous:
                return {"target.rendezvous": None}
            case ["escape"] if mission_edits.takes_escape(scenario):
                return mission_edits.with_escape(scenario, model.kept)
            case ["electric", key]:
                return mission_edits.with_electric_key(scenario, key)
            case ["rendezvous"] if not mission_edits.has_open_target(scenario):
                transfer = model.transfers[-1] if model.transfers else None
                return rendezvous_edits.with_rendezvous(scenario, transfer, model.chosen_elements())
            case ["target-at"] if value in MOMENTS.values():
                return {"target.at": value}
            case ["initial-planet" | "target-planet"] if value in PLANET_CHOICES.values():
                return rendezvous_edits.with_planet(scenario, name.partition("-")[0], value)
            case ["free", key]:
                return freed_or_fixed(model, key)
            case ["shadow"]:
                return edits.with_shadow(scenario, not scenario.shadow)
            case ["floor"]:
                return edits.with_minimum_altitude(scenario, scenario.least_altitude is None, model.kept)
            case ["oblate"]:
                return {"oblate": not scenario.oblate}
            case ["oblate", "initial" | "target" as section] if orbit := getattr(scenario, section):
                return {f"{section}.mean": not orbit.mean}
        return {}

    def _said(self, *fields: str) -> str:
        complaints = self._model.complaints
        return "".join(message(complaints[field].reason) for field in fields if field in complaints)

    def _numbers(self, fields: list[str], values: dict[str, Any]) -> Rows:
        return {field: field_spec(self._model, field, values) for field in fields}

    def _orbit(self, section: str, values: dict[str, Any], also_folded: Rows) -> Rows:
        numbers = [field_spec(self._model, field, values) for field in orbit_fields(self._model.scenario, section)]
        return orbit_rows(section, numbers, also_folded)

    def _initial(self, values: dict[str, Any]) -> Rows:
        scenario, orbit = self._model.scenario, self._model.scenario.initial
        free = checkbox("initial.anomaly:free", "Free departure", orbit.anomaly is None, _DEPARTURE_HELP)
        launch = self._numbers(["initial.v_inf"] * mission_edits.takes_excess_speed(scenario), values)
        return {
            "initial title": title_row(LABELS["initial"]),
            "initial planet": planet_menu(scenario, "initial") + self._said("initial-planet"),
            "initial elements": origin_note(orbit) * bool(orbit.planet),
            **self._orbit("initial", values, {"departure": free * (not scenario.rendezvous), **launch}),
            **self._numbers(["epoch"] * has_planet(scenario), values),
            "initial note": origin_note(orbit) * (not orbit.planet),
        }

    def _target(self, values: dict[str, Any]) -> Rows:
        scenario, orbit = self._model.scenario, self._model.scenario.target
        if orbit is None:
            costates = [f"costate.{key}" for key in COSTATE_KEYS[edits.family_of(scenario)]]
            return {"target title": title_row(LABELS["costate"]), **self._numbers(costates, values)}
        fixed = not mission_edits.has_open_target(scenario)
        return {
            "target title": title_row(LABELS["target"]),
            "target planet": planet_menu(scenario, "target") * fixed + self._said("target-planet"),
            "target elements": origin_note(orbit) * bool(orbit.planet) + rescaling_note(scenario) * fixed,
            **self._orbit("target", values, {"escape": escape_switch(scenario)}),
            "escape note": self._said("escape"),
            "free": "" if orbit.rendezvous or orbit.c3 is not None else free_switches(scenario) + self._said("free"),
            "rendezvous": rendezvous_switch(scenario) * fixed + self._said("rendezvous"),
            **self._numbers(["target.anomaly"] * (orbit.rendezvous and not orbit.planet), values),
            "place note": place_note(orbit),
            "moment": moment_menu(orbit) + self._said("target-at"),
            "target note": origin_note(orbit) * (not orbit.planet),
        }

    def _engine(self, values: dict[str, Any]) -> Rows:
        scenario, engine = self._model.scenario, self._model.scenario.engine
        fields = [key for key in values if key.startswith("engine.") and key != "engine.kind"]
        elsewhere = (*FOLDED_ENGINE_FIELDS, *["engine.duration"] * has_timed_goal(scenario))
        fields = [key for key in fields if key not in elsewhere]
        textbook = self._model.canonical or scenario.body.canonical  # a textbook gives the flow, and no Isp
        fields += [MASS_FLOW] * bool(textbook and engine.thrust and not engine.efficiency)
        guided = ["guidance.replan"] * ("feedback" in self._model.selected or bool(scenario.replan))
        mass = checkbox("engine.kind:mass", "Give power and mass", bool(engine.power))
        return {
            "engine title": title_row(LABELS["engine"]),
            "engine kind": menu("engine.kind", LABELS["engine.kind"], options(_ENGINES, engine.kind)),
            "mass": mass * (engine.kind == LIMITED_POWER),
            "engine note": self._said("engine.kind"),
            **self._numbers(fields, values),
            "mass note": message(_UNIT_MASS, "note")
            * bool(self._model.canonical and engine.mass and not scenario.body.canonical),
            **self._numbers(guided, values),
            **({} if self._with_methods else q_law_rows(self._model)),
        }

    def _constraints(self, values: dict[str, Any]) -> Rows:
        """Return the rows for the objective, the minimum periapsis altitude and eclipses."""
        scenario, seeking, goals = self._model.scenario, self._goal.seeking, goals_of(self._model.scenario)
        if scenario.target is None:
            return {}
        hindrance, constrained = edits.why_no_shadow(scenario), scenario.least_altitude is not None
        eclipse = checkbox("shadow", LABELS["shadow"], scenario.shadow, _ECLIPSE_HELP, bool(hindrance))
        constraint = checkbox("floor", LABELS["constraint"], constrained, _CONSTRAINT_HELP)
        # Under a refused altitude, the note would seem to be about that value.
        shown = [] if "least_altitude" in self._model.complaints else self._model.transfers
        return {
            "goal": menu("goal", LABELS["goal"], options(goals, self._goal.chosen)) * bool(goals),
            "goal note": message("Finding the minimum time first…" * seeking, "note") + self._said("goal"),
            **self._numbers(["engine.duration"] * has_timed_goal(scenario), values),
            "floor": constraint * bool(scenario.body.radius or constrained) + self._said("floor"),
            **self._numbers(["least_altitude"] * constrained, values),
            "constraint note": message(periapsis_note(shown[-1]), "note") if constrained and shown else "",
            "shadow": eclipse + message(hindrance and f"{hindrance}.", "note") + self._said("shadow"),
            **self._numbers(["epoch"] * scenario.shadow, values),
        }

    def _mean_elements(self) -> Rows:
        scenario = self._model.scenario
        orbits = {"initial": scenario.initial, "target": scenario.target}
        rows: Rows = {
            f"{section} mean": checkbox(f"oblate:{section}", LABELS[f"{section}.mean"], orbit.mean)
            for section, orbit in orbits.items()
            if orbit and orbit.c3 is None
        }
        return rows | {"mean note": message(_MEAN_HELP, "note")}

    def _setting(self, values: dict[str, Any]) -> Rows:
        scenario, body = self._model.scenario, self._model.scenario.body
        canonical = self._model.canonical or body.canonical
        return {
            "body title": title_row("Body and problem"),
            "body": menu("body", LABELS["body"], options(_bodies(scenario), body.name)),
            "rescaling": message(_RESCALING, "note"),
            **self._numbers([key for key in values if key.startswith("body.")], values),
            "oblate": checkbox("oblate", LABELS["oblate"], scenario.oblate),
            **(self._mean_elements() if scenario.oblate else {}),
            "units": checkbox("canonical", "Show canonical units", canonical, _UNITS_HELP, body.canonical),
            "body note": self._said("body", "oblate"),
            "problem": menu("problem", "Problem", options(_PROBLEMS, edits.family_of(scenario))),
            "problem note": self._said("problem"),
        }

    def _refresh(self) -> None:
        model, scenario, values = self._model, self._model.scenario, flat(self._model.scenario)
        engine = self._engine(values) | self._constraints(values)
        engine |= electric_rows(scenario, lambda folded: self._numbers(folded, values))
        engine["electric note"] = self._said("electric")
        self._form.show(self._initial(values) | self._target(values) | engine | self._setting(values))
        about = scenario.description if model.preset else ". ".join(filter(None, [scenario.name, scenario.description]))
        units = _CANONICAL + _CANONICAL_MASS * bool(scenario.engine.mass)
        notes = message(about or _OWN, "note about") + message(units, "note") * scenario.body.canonical
        ring = ", or a ring on the target orbit" * bool(scenario.target and not scenario.target.planet)
        start = f'<p class="note">{_START.format(ring)}</p>' * (
            self._with_methods and model.preset in ("", FIRST_PRESET)
        )
        self._preset.show({"preset": preset_menu(model.preset), "about": notes, "start": start})
        linked = (f"In the link, {key}: {each.reason}" for key, each in model.complaints.items() if each.linked)
        self.notices.change(html="".join(map(message, linked)))
