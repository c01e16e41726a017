"""What the page calls the fields of a scenario."""

import re
from decimal import ROUND_CEILING, Context

from explorer.app.controls.date_field import date_text
from explorer.app.plots.dates import date_matters
from explorer.app.plots.display_units import time_unit, unit_of
from explorer.app.state.links import flat
from explorer.problem.fields import NUMERIC_FIELDS
from explorer.problem.scenario import Scenario

_WORDS = {
    "a": ("size a", "Semi-major axis: the orbit's size, from the body's centre"),
    "e": ("shape e", "Eccentricity: 0 is a circle, and near 1 a long ellipse"),
    "i": ("tilt i", "Inclination: the plane's tilt from the equator"),
    "raan": ("node Ω", "Longitude of the ascending node: where the orbit rises through the equator"),
    "argp": ("periapsis ω", "Argument of periapsis: the angle from the node to the lowest point"),
    "anomaly": ("start f", "True anomaly at departure: the angle from periapsis"),
    "altitude": ("altitude", "The circle's height above the equatorial radius"),
    "periapsis_altitude": ("min altitude", "The altitude of periapsis; changing it leaves the apoapsis where it is"),
    "apoapsis_altitude": ("max altitude", "The altitude of apoapsis; changing it leaves the periapsis where it is"),
    "duration": ("duration", "How long the flight lasts"),
    "acceleration": ("acceleration", "The thrust's acceleration, which stays the same"),
    "thrust": ("thrust", "The engine's force; the acceleration grows as propellant is used"),
    "isp": ("Isp", "Specific impulse: the exhaust speed over standard gravity"),
    "power": ("power", "The power in the jet"),
    "mass": ("mass", "The spacecraft's mass at departure"),
    "least_altitude": ("floor", "The least altitude that the periapsis may have on the way"),
    "epoch": ("date", "The date of departure in UTC, which places the Sun and the planets"),
    "replan": ("replan", "Revolutions between the feedback law's new plans; 0 for never"),
    "mu": ("μ", "Gravitational parameter"),
    "radius": ("radius", "Equatorial radius"),
    "j2": ("J2", "The coefficient of the equatorial bulge"),
}
_SYMBOLS = {"theta": "θ", "argp": "ω", "xi": "ξ", "eta": "η"}
_PLANETS = {"initial.planet": "a start at", "target.planet": "the target"}
_MOST_NAMED = 4


def words_for(field: str) -> tuple[str, str]:
    """A numeric field's label, and its explanation."""
    section, _, key = field.rpartition(".")
    if field == "target.anomaly":
        return "place f", "The target's true anomaly: its angle from periapsis"
    if section != "costate":
        return _WORDS.get(key, (key, ""))
    symbol = _SYMBOLS.get(key, key)
    return f"p of {symbol}", f"The costate of {symbol} at departure: cost per unit of it, in the scenario's units"


def field_name(field: str) -> str:
    """As in "target tilt i"."""
    section = "flight" if field == "engine.duration" else field.rpartition(".")[0]  # the engine may run for less
    return f"{section} {words_for(field)[0]}".strip()


def _rounded_up(seconds: float) -> str:
    """So that the time shown can be typed, and is enough."""
    unit = time_unit(seconds)
    amount = Context(4, ROUND_CEILING).create_decimal_from_float((seconds + 0.5) / unit.size)
    return f"{float(amount):g} {unit.name}"


def plainly(error: str) -> str:
    """With the field that it starts with, if any, named as its slider is."""
    if re.match(r"engine.duration: this method's engine never coasts|shadow: this method knows no shadow", error):
        return "It is worked out for an engine that never stops, so it knows no coasting or shadow."
    if error.startswith("target.rendezvous: this method does not choose"):
        return "It can reach an orbit, but cannot time its arrival to meet a target."
    error = re.sub(r"remove this( key)? for the least time", "choose Least time", error)
    error = re.sub(r"(?<=needs at least )\S+ d \((\d+) s\)", lambda found: _rounded_up(float(found[1])), error)
    field, _, reason = error.partition(": ")
    name = field_name(field) if field in NUMERIC_FIELDS else {"engine.kind": "kind of engine"}.get(field)
    text = f"{name}: {reason}" if name else error
    return text[:1].upper() + text[1:]


def plain_warning(text: str) -> str:
    """With the page's control in place of the file's key."""
    return text.replace("Set least_altitude", "Tick “Stay above an altitude”").replace("least_altitude", "the floor")


def differences(pinned: Scenario, present: Scenario, canonical: bool) -> str:
    """A sentence with the pinned scenario's values, where they are not the present ones."""
    before, now, named = flat(pinned), flat(present), []
    changed = [key for key in before | now if before.get(key) != now.get(key)]
    changed = [key for key in changed if key not in ("version", "name", "description")]
    for field in [key for key in changed if key in NUMERIC_FIELDS and key in before][:_MOST_NAMED]:
        unit, value = unit_of(field, pinned, canonical), before[field]
        amount = value if isinstance(value, str) else f"{value / unit.size:.6g} {unit.name}".replace(" °", "°")
        named.append(f"{field_name(field)} = {amount.strip()}")
    if "epoch" in changed and date_matters(pinned):
        named.append(f"date = {date_text(pinned.epoch)}")
    named += [
        f"{words} {before[key].capitalize()}" for key, words in _PLANETS.items() if key in changed and key in before
    ]
    if "target.rendezvous" in changed:
        changed = [key for key in changed if key != "target.at" and (key != "target.anomaly" or pinned.rendezvous)]
        named.append("a rendezvous" if pinned.rendezvous else "no rendezvous")
    if "shadow" in changed:
        named.append("the shadow" if pinned.shadow else "no shadow")
    if not changed:
        return "Now change something, and compare."
    return f"It had {', '.join([*named, *['other settings'] * (len(named) < len(changed))])}."
