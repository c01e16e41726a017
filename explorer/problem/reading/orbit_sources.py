"""The other ways to give an orbit: a TLE or OMM, a state vector, or two altitudes."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any

import numpy as np

from explorer.orbits.bodies import Body
from explorer.problem.errors import ScenarioError, shown
from explorer.problem.reading import omm, tle
from explorer.problem.reading.element_set import Entry, Imported, osculating
from explorer.problem.reading.text import require_size, tidy
from explorer.problem.units import quantity

_TEXT_KEYS = ("tle", "omm", "catalogue")
_ALTITUDES = ("periapsis_altitude", "apoapsis_altitude")
SOURCE_KEYS = (*_TEXT_KEYS, "file", "name", "position", "velocity", *_ALTITUDES)


def to_elements(table: dict[str, Any], section: str, body: Body) -> tuple[dict[str, Any], dict[str, str]]:
    """An orbit's table with its source replaced by elements, and the epoch and frame that the source states."""
    if "file" in table:
        raise ScenarioError(
            "a file can be named only in a scenario file that is loaded from disk. Give its text as tle or omm.",
            f"{section}.file",
        )
    if key := next((key for key in _TEXT_KEYS if key in table), None):
        _alone(table, section, (key, "name", "anomaly"))
        field = f"{section}.{'file' if key == 'catalogue' else key}"
        entry = choose(catalogue(table[key], field), table.get("name"), f"{section}.name")
        return imported_table(entry.orbit(body.mu), entry.label, table, section)
    if "position" in table or "velocity" in table:
        _alone(table, section, ("position", "velocity", "anomaly"))
        position = _vector(table.get("position"), "length", f"{section}.position", body)
        velocity = _vector(table.get("velocity"), "speed", f"{section}.velocity", body)
        elements = osculating(position, velocity, body.mu, f"{section}.velocity")
        return imported_table(
            Imported(elements, "osculating elements, in its own frame"), "State vector", table, section
        )
    if any(key in table for key in _ALTITUDES):
        _alone(table, section, (*_ALTITUDES, "i", "raan", "argp", "anomaly"))
        return {key: value for key, value in table.items() if key not in _ALTITUDES} | _shape(table, section, body), {}
    if "name" in table:
        raise ScenarioError("a name chooses from a catalogue. Add tle, omm or file, or remove it.", f"{section}.name")
    return table, {}


def _alone(table: dict[str, Any], section: str, allowed: tuple[str, ...]) -> None:
    for key in table:
        if key not in allowed:
            raise ScenarioError(f"this cannot be given with {allowed[0]}. Remove one of them.", f"{section}.{key}")


def imported_table(
    imported: Imported, label: str, table: dict[str, Any], section: str
) -> tuple[dict[str, Any], dict[str, str]]:
    where = f", in {imported.frame[:40]}" * bool(imported.frame) + f", at {imported.epoch[:19]} UTC" * bool(
        imported.epoch
    )
    elements: dict[str, Any] = {**imported.elements, "origin": f"{label}: {imported.kind}{where}."}
    if section == "target":
        del elements["anomaly"]
    if "anomaly" in table:
        elements["anomaly"] = table["anomaly"]
    return elements, {key: value for key in ("epoch", "frame") if (value := getattr(imported, key))}


def _vector(value: object, dimension: str, field: str, body: Body) -> list[float]:
    if not isinstance(value, list | tuple | np.ndarray) or len(value) != 3:
        raise ScenarioError("expected three numbers, as [x, y, z], for both position and velocity.", field)
    return [quantity(component, dimension, field, body.canonical) for component in value]


def _shape(table: dict[str, Any], section: str, body: Body) -> dict[str, float]:
    for key in _ALTITUDES:
        if key not in table:
            raise ScenarioError(
                "this is missing. Give both altitudes; they are equal for a circle.", f"{section}.{key}"
            )
    low, high = (quantity(table[key], "length", f"{section}.{key}", body.canonical) for key in _ALTITUDES)
    if not -body.radius < low <= high:
        raise ScenarioError(
            f"{low:g} must be above the body's centre and at most the apoapsis altitude, {high:g}. Mend one.",
            f"{section}.periapsis_altitude",
        )
    a = body.radius + (low + high) / 2
    return {"a": a, "e": (high - low) / (2 * a) if a else 0.0}


def catalogue(value: object, field: str) -> list[Entry]:
    """Every entry of a TLE or OMM text; the form is recognised from the text itself."""
    if isinstance(value, list) and all(isinstance(line, str) for line in value):
        value = "\n".join(value)
    if not isinstance(value, str):
        raise ScenarioError("expected the text of a TLE or OMM, in quotes.", field)
    require_size(len(value), field)
    text = tidy(value)
    is_tle = tle.FIRST_LINE.search(text) and "ECCENTRICITY" not in text.upper()
    if found := (tle if is_tle else omm).entries(text, field):
        return found
    raise ScenarioError(
        "there is no TLE or OMM here. Give two or three TLE lines, or an OMM as KVN, XML, JSON or CSV.", field
    )


def choose(entries: Sequence[Entry], name: object, field: str) -> Entry:
    """By name, catalogue number, or both as "NAME (number)"."""

    def plain(text: object) -> str:
        return re.sub(r"\s+", " ", str(text)).strip().casefold().lstrip("0")

    wanted = None if name is None else plain(name if isinstance(name, str) else shown(name))
    matches = [entry for entry in entries if wanted is None or wanted in map(plain, (*entry[:2], entry.label))]
    if len(matches) == 1:
        return matches[0]
    if matches:
        listed = ", ".join(shown(entry.label) for entry in matches[:5])
        raise ScenarioError(
            f"{len(matches)} entries fit, such as {listed}. Choose one by name or number, or keep one.", field
        )
    labels = {plain(entry.label): entry.label for entry in entries}
    nearest = [labels[key] for key in get_close_matches(str(wanted)[:80], labels, 3, 0.4)] or [entries[0].label]
    raise ScenarioError(f"no entry is called {shown(name)}. Did you mean {' or '.join(map(shown, nearest))}?", field)
