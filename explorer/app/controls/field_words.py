"""What the page calls the fields of a scenario."""

import re
from decimal import ROUND_CEILING, Context

from explorer.app.plots.display_units import time_unit
from explorer.problem.fields import NUMERIC_FIELDS
from explorer.problem.parts import LIMITED_POWER
from explorer.problem.units import DAY

_WORDS = {
    "a": ("semi-major axis a", "The orbit's size: half of its long axis"),
    "e": ("eccentricity e", "The orbit's shape: 0 is a circle, and near 1 is a long ellipse"),
    "i": ("inclination i", "The angle between the orbit's plane and the equator"),
    "raan": ("RAAN Ω", "Right ascension of the ascending node: where the orbit rises through the equator"),
    "argp": ("argument of periapsis ω", "The angle from the ascending node to the lowest point"),
    "anomaly": ("true anomaly f", "The spacecraft's angle from periapsis at departure"),
    "altitude": ("altitude", "The circle's height above the equatorial radius"),
    "periapsis_altitude": ("periapsis altitude", "The lowest point's height. Changing it does not move the apoapsis"),
    "apoapsis_altitude": ("apoapsis altitude", "The highest point's height. Changing it does not move the periapsis"),
    "duration": ("duration", "The time of flight"),
    "acceleration": ("acceleration", "The thrust's acceleration, which stays the same"),
    "thrust": ("thrust", "The engine's force; the acceleration grows as propellant is used"),
    "isp": ("specific impulse Isp", "The exhaust speed divided by standard gravity"),
    "power": ("power", "The power in the jet"),
    "mass": ("mass", "The spacecraft's mass at departure"),
    "least_altitude": ("minimum periapsis altitude", "The periapsis may not go below this altitude on the way"),
    "epoch": ("date", "The date of departure in UTC, which places the Sun and the planets"),
    "replan": ("replan", "Revolutions between the feedback law's new plans; 0 for never"),
    "mu": ("μ", "Gravitational parameter: 1 means canonical units, and any other value is in km³/s²"),
    "radius": ("radius", "Equatorial radius"),
    "j2": ("J2", "The coefficient of the equatorial bulge"),
}
_SYMBOLS = {"theta": "θ", "argp": "ω", "xi": "ξ", "eta": "η"}
_SUBSCRIPTS = dict(zip("aehkp", "ₐₑₕₖₚ", strict=True))  # Unicode has none for the other elements
_CONTROLS = {
    "Set least_altitude": "Tick “Constrain the periapsis altitude”",
    "least_altitude": "the minimum periapsis altitude",
    "averaged and exact enforce": "Secular and Exact enforce",
    "exact enforces": "Exact enforces",
    "give body.j2 and body.radius": "choose Custom as the central body, and give its radius and J2",
    "set body.radius and body.j2": "set the body's radius and J2",
    "set body.radius": "set the body's radius",
    "set body.j2": "set the body's J2",
    "Use averaged or exact to": "Use Secular or Exact to",
    "Use averaged to": "Use Secular to",
    "Use exact to": "Use Exact to",
    "give mean elements (mean = true)": "tick the mean elements of both orbits",
}


def words_for(field: str) -> tuple[str, str]:
    """A numeric field's label, and its explanation."""
    section, _, key = field.rpartition(".")
    if field == "target.anomaly":
        return "true anomaly f", "The target's angle from periapsis"
    if section != "costate":
        return _WORDS.get(key, (key, ""))
    symbol = _SYMBOLS.get(key, key)
    label = f"λ{_SUBSCRIPTS.get(symbol, f'_{symbol}')}"
    return label, f"The costate of {symbol} at departure: cost per unit of it, in the scenario's units"


def field_name(field: str) -> str:
    """Return a field's label with its section, such as "target inclination i"."""
    section = "transfer" if field == "engine.duration" else field.rpartition(".")[0]  # the engine may run for less
    return f"{section} {words_for(field)[0]}".strip()


def _rounded_up(seconds: float) -> str:
    """So that the time shown can be typed, and is enough."""
    unit = time_unit(seconds)
    amount = Context(4, ROUND_CEILING).create_decimal_from_float((seconds + 0.5) / unit.size)
    return f"{float(amount):g} {unit.name}"


def plainly(error: str) -> str:
    """With the field that it starts with, if any, named as its slider is."""
    if re.match(
        r"engine.duration: this method's engine never coasts|shadow: this method does not model eclipses", error
    ):
        return "It is derived for an engine that never stops, so it cannot model coasting or eclipses."
    if error.startswith("target.rendezvous: this method does not control"):
        return "It can reach an orbit, but cannot time its arrival to meet a target."
    error = re.sub(r"remove this( key)? for (the least|minimum) time", "choose Minimum time", error)
    error = re.sub(r"(?<=needs at least )\S+ d \((\d+) s\)", lambda found: _rounded_up(float(found[1])), error)
    error = re.sub(r"(?<=more time, such as )(\S+) d", lambda found: _rounded_up(float(found[1]) * DAY), error)
    field, _, reason = error.partition(": ")
    name = field_name(field) if field in NUMERIC_FIELDS else {"engine.kind": "kind of engine"}.get(field)
    text = f"{name}: {reason}" if name else error
    return text[:1].upper() + text[1:]


def plain_warning(text: str) -> str:
    """With the page's control in place of the file's key."""
    for key, control in _CONTROLS.items():
        text = text.replace(key, control)
    return text


def engine_name(kind: str) -> str:
    """Return the label of a kind of engine in the sidebar's menu."""
    return "Power-limited" if kind == LIMITED_POWER else kind.replace("-", " ").capitalize()
