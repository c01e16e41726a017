"""The rows of the sidebar that choose a planet, and a rendezvous."""

from explorer.app.controls.components import message
from explorer.app.controls.field_words import LABELS
from explorer.app.controls.form import checkbox, menu, options
from explorer.orbits.bodies import identify
from explorer.orbits.planets import PLANETS
from explorer.problem.parts import ARRIVAL, DEPARTURE, LIMITED_POWER, Orbit
from explorer.problem.reading import origins
from explorer.problem.scenario import Scenario
from explorer.problem.units import ASTRONOMICAL_UNIT

# From labels to values.
PLANET_CHOICES = {"None: give the elements": ""} | {name.capitalize(): name for name in PLANETS}
MOMENTS = {"At departure, and coasts on": DEPARTURE, "At arrival": ARRIVAL}

_PLACE_NOTE = "Move the target to see what timing costs."
_RENDEZVOUS_HELP = "Arrive beside the target itself, at its speed, and not just anywhere on its orbit"


def planet_menu(scenario: Scenario, section: str) -> str:
    if identify(scenario.body.mu) != "sun":
        return ""
    return menu(
        f"{section}-planet", LABELS[f"{section}.planet"], options(PLANET_CHOICES, getattr(scenario, section).planet)
    )


def origin_note(orbit: Orbit) -> str:
    """Describe where an orbit came from. For a planet, which has no sliders, give its elements."""
    if orbit.planet:
        return f'<p class="note">a = {orbit.a / ASTRONOMICAL_UNIT:.3f} au, e = {orbit.e:.3f}, i = {orbit.i:.2f}°</p>'
    return message(origins.description(orbit.origin), "note")


def rescaling_note(scenario: Scenario) -> str:
    rescales = identify(scenario.body.mu) == "sun" and scenario.engine.kind == LIMITED_POWER
    return message("A new planet scales the duration to suit.", "note") * rescales


def rendezvous_switch(scenario: Scenario) -> str:
    return checkbox("rendezvous", LABELS["target.rendezvous"], scenario.rendezvous, _RENDEZVOUS_HELP)


def place_note(target: Orbit) -> str:
    return message(_PLACE_NOTE, "note") * (target.rendezvous and not target.origin)


def moment_menu(target: Orbit) -> str:
    """Return the menu for when the target has its true anomaly.

    A planet has one only if a file has chosen arrival, since the date places it.
    """
    wanted = target.rendezvous and not (target.planet and target.at == DEPARTURE)
    return menu("target-at", LABELS["target.at"], options(MOMENTS, target.at)) * wanted
