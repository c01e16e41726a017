"""From a scenario document to checked values."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from explorer.orbits.bodies import BODIES, Body
from explorer.problem.errors import ScenarioError, shown, suggestion
from explorer.problem.fields import ENGINE_DIMENSIONS
from explorer.problem.parts import COSTATE_KEYS, ENGINE_KEYS, TABS, Engine, Orbit, View
from explorer.problem.reading.epochs import read_epoch
from explorer.problem.reading.orbit_sources import SOURCE_KEYS, to_elements
from explorer.problem.units import quantity

FORMAT_VERSION = 1
GREATEST_ECCENTRICITY = 0.999
GREATEST_RADIUS_RATIO = 1e4
# Wide enough for any mission, and narrow enough that no power of a value overflows.
SMALLEST, LARGEST = 1e-20, 1e20

_TOP_KEYS = ("version", "name", "description", "body", "oblate", "initial", "target", "costate", "engine")
_ELEMENT_KEYS = ("a", "e", "i", "raan", "argp", "anomaly", "origin")


def parse_scenario(document: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of a `Scenario`."""
    _check_version(document)
    top = _table(document, "", (*_TOP_KEYS, "guidance", "view", "epoch", "frame"))
    body = _body(top.get("body", "earth"))
    if "target" in top and "costate" in top:
        raise ScenarioError("give [target] (boundary problem) or [costate] (direct problem), not both.", "costate")
    direct = "costate" in top
    initial, stamp = _orbit(_required(top, "initial"), "initial", body)
    top = stamp | top
    target = None if direct else _orbit(_required(top, "target"), "target", body)[0]
    if target and not 1 / GREATEST_RADIUS_RATIO <= target.a / initial.a <= GREATEST_RADIUS_RATIO:
        raise ScenarioError(
            f"{target.a:g} is more than {GREATEST_RADIUS_RATIO:g} times from initial.a. Check both units.",
            "target.a",
        )
    if direct and initial.anomaly is None:
        raise ScenarioError("the direct problem starts from a known place. Give an angle.", "initial.anomaly")
    return {
        "body": body,
        "oblate": _switch(top.get("oblate", False), "oblate"),
        "initial": initial,
        "target": target,
        "costate": _costate(top["costate"]) if direct else None,
        "engine": _engine(_required(top, "engine"), body, direct),
        "replan": _replan(top.get("guidance", {})),
        "name": _text(top.get("name", ""), "name"),
        "description": _text(top.get("description", ""), "description"),
        "epoch": read_epoch(top["epoch"], "epoch").isoformat() if "epoch" in top else "",
        "frame": _frame(top.get("frame", "")),
        "view": _view(top.get("view", {})),
    }


def _check_version(document: object) -> None:
    """First of all, because a newer file's unknown keys are not its fault."""
    items = document.items() if isinstance(document, Mapping) else ()
    for version in (value for key, value in items if str(key).strip().lower() == "version"):
        number = quantity(version, "number", "version")
        if number > FORMAT_VERSION:
            raise ScenarioError(
                f"this scenario has format version {number:g}, and this release reads up to {FORMAT_VERSION}. "
                "Upgrade lowthrust-explorer.",
                "version",
            )
        if number != FORMAT_VERSION:
            raise ScenarioError(f"there is no format version {number:g}. Write {FORMAT_VERSION}.", "version")


def _dotted(section: str, key: str) -> str:
    return f"{section}.{key}" if section else key


def _table(value: object, section: str, known: Iterable[str]) -> dict[str, Any]:
    keys = tuple(known)
    if not isinstance(value, Mapping):
        raise ScenarioError(f"expected a table with keys {', '.join(keys)}, not {shown(value)}.", section or "scenario")
    table: dict[str, Any] = {}
    for written, entry in value.items():
        key = str(written).strip().lower()
        if key not in keys:
            raise ScenarioError(f"unknown key. {suggestion(key, keys)}", _dotted(section, shown(written).strip("'")))
        if key in table:
            raise ScenarioError("this key is given twice. Keep one.", _dotted(section, key))
        table[key] = entry
    return table


def _required(table: Mapping[str, Any], key: str, section: str = "") -> Any:
    if key not in table:
        raise ScenarioError(f"this is missing. Add {key if section else f'a table [{key}]'}.", _dotted(section, key))
    return table[key]


def _text(value: object, field: str) -> str:
    if not isinstance(value, str) or len(value) > 2000:
        raise ScenarioError("expected text in quotes, of at most 2000 characters.", field)
    return value.encode("utf-8", "replace").decode()  # JSON can carry lone surrogates, which no file can hold


def _choice(value: object, known: Iterable[str], field: str) -> str:
    word = value.strip().lower() if isinstance(value, str) else ""
    if word not in known:
        raise ScenarioError(f"{shown(value)} is not known. {suggestion(word, known)}", field)
    return word


def _switch(value: object, field: str) -> bool:
    return value if isinstance(value, bool) else _choice(value, ("true", "false"), field) == "true"


def _within(number: float, low: float, high: float, field: str) -> float:
    if not low <= number <= high:
        raise ScenarioError(f"{number:g} is out of range. Give a value from {low:g} to {high:g}.", field)
    return number


def _positive(value: object, dimension: str, field: str, canonical: bool = False) -> float:
    number = quantity(value, dimension, field, canonical)
    if number <= 0:
        raise ScenarioError(f"{number:g} is not positive. Give a value above 0.", field)
    return _within(number, SMALLEST, LARGEST, field)


def _body(value: object) -> Body:
    if not isinstance(value, Mapping):
        return BODIES[_choice(value, BODIES, "body")]
    table = _table(value, "body", ("mu", "radius", "j2"))
    mu = _positive(_required(table, "mu", "body"), "gravity", "body.mu")
    radius = _within(quantity(table.get("radius", 0), "length", "body.radius", mu == 1), 0, LARGEST, "body.radius")
    j2 = _within(quantity(table.get("j2", 0), "number", "body.j2"), -0.5, 0.5, "body.j2")
    return Body("custom", mu, radius, j2)


def _frame(value: object) -> str:
    name = _text(value, "frame").strip().upper()
    if not re.fullmatch(r"[A-Z0-9_ -]{0,40}", name):
        raise ScenarioError(f"{shown(value)} is not a frame's name. Write one such as EME2000 or TEME.", "frame")
    return name


def _orbit(value: object, section: str, body: Body) -> tuple[Orbit, dict[str, str]]:
    """The orbit, and the epoch and frame that its source states."""
    table, stamp = to_elements(_table(value, section, (*_ELEMENT_KEYS, *SOURCE_KEYS)), section, body)

    def number(key: str, dimension: str, low: float, high: float) -> float:
        field = f"{section}.{key}"
        return _within(quantity(table.get(key, 0), dimension, field), low, high, field)

    a = _positive(_required(table, "a", section), "length", f"{section}.a", body.canonical)
    if a < body.radius:
        raise ScenarioError(
            f"{a:g} is inside the body (radius {body.radius:g}). a counts from the centre: "
            f"if this is an altitude, write {a + body.radius:.10g}.",
            f"{section}.a",
        )
    written = table.get("anomaly", "free" if section == "target" else 0)
    free = isinstance(written, str) and written.strip().lower() == "free"
    if section == "target" and not free:
        raise ScenarioError("the arrival point is always free (no rendezvous). Remove this key.", "target.anomaly")
    return Orbit(
        a=a,
        e=number("e", "number", 0, GREATEST_ECCENTRICITY),
        i=number("i", "angle", 0, 180),
        raan=number("raan", "angle", -3600, 3600),
        argp=number("argp", "angle", -3600, 3600),
        anomaly=None if free else number("anomaly", "angle", -3600, 3600),
        origin=_text(table.get("origin", ""), f"{section}.origin"),
    ), stamp


def _engine(value: object, body: Body, direct: bool) -> Engine:
    table = _table(value, "engine", ("kind", *ENGINE_DIMENSIONS))
    kind = _choice(table.pop("kind", ""), ENGINE_KEYS, "engine.kind")
    needed, optional = ENGINE_KEYS[kind]
    if direct and "duration" not in needed:
        needed = (*needed, "duration")
    for key in table:
        if key not in (*needed, *optional):
            raise ScenarioError(
                f"a {kind} engine takes {', '.join((*needed, *optional))} here. Remove {key}, or change engine.kind.",
                f"engine.{key}",
            )
    for key in needed:
        _required(table, key, "engine")
    if optional and ("power" in table) != ("mass" in table):
        missing = "mass" if "power" in table else "power"
        raise ScenarioError("power and mass go together. Give both, or neither.", f"engine.{missing}")
    if body.canonical and "mass" in table:
        raise ScenarioError(
            "kilograms, newtons and watts have no meaning in canonical units. Choose a physical body.",
            "engine.mass",
        )
    numbers = {
        key: _positive(entry, ENGINE_DIMENSIONS[key], f"engine.{key}", body.canonical) for key, entry in table.items()
    }
    return Engine(kind, **numbers)


def _costate(value: object) -> tuple[tuple[str, float], ...]:
    sets = "; ".join(f"{', '.join(keys)} ({family})" for family, keys in COSTATE_KEYS.items())
    if not isinstance(value, Mapping) or not value:
        raise ScenarioError(f"expected a table with keys from one of: {sets}.", "costate")
    # Exact spelling first: it alone tells the circular P and Q from the equinoctial p and q.
    for fold in (str, str.lower):
        given = {fold(str(key).strip()): entry for key, entry in value.items()}
        for keys in COSTATE_KEYS.values():
            if len(given) == len(value) and set(given) <= set(map(fold, keys)):
                numbers = {
                    key: quantity(given[fold(key)], "number", f"costate.{key}") for key in keys if fold(key) in given
                }
                return tuple((key, _within(n, -LARGEST, LARGEST, f"costate.{key}")) for key, n in numbers.items())
    raise ScenarioError(f"the keys {shown(list(value))} are not from one set. Use one of: {sets}.", "costate")


def _replan(value: object) -> float:
    table = _table(value, "guidance", ("replan",))
    revolutions = quantity(table.get("replan", 0), "number", "guidance.replan")
    return _within(revolutions, 0.25, 1e6, "guidance.replan") if revolutions else 0.0


def _view(value: object) -> View:
    table = _table(value, "view", ("methods", "tab"))
    names = table.get("methods", [])
    if not isinstance(names, list | tuple) or len(names) > 50:
        raise ScenarioError('expected a list such as ["averaged", "exact"].', "view.methods")
    methods = tuple(_text(name, "view.methods").strip().lower() for name in names)
    return View(methods, _choice(table.get("tab", TABS[0]), TABS, "view.tab"))
