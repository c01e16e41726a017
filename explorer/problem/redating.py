"""How the orbits of a scenario follow an edit that changes its dates, or that makes it a rendezvous."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from explorer.orbits.timescales import epochs_after, seconds_between
from explorer.problem.errors import ScenarioError
from explorer.problem.fields import ORBIT_DIMENSIONS
from explorer.problem.parts import DEPARTURE, Orbit
from explorer.problem.reading import origins
from explorer.problem.reading.carrying import PRECESSED, carried, precessed
from explorer.problem.reading.element_set import Imported
from explorer.problem.reading.epochs import read_epoch
from explorer.problem.reading.orbit_sources import DATED_KEYS, Stamp, to_elements
from explorer.problem.rendezvous import anomaly_after, date_of_arrival

if TYPE_CHECKING:
    from explorer.problem.scenario import Scenario

Keys = dict[str, Any]
_COASTED = "It has coasted since it was imported."


def is_dated(orbit: Orbit) -> bool:
    """Whether the orbit is a real object's, at a date that its origin states."""
    return bool(origins.stated_date(orbit.origin))


def implied_epoch(scenario: "Scenario") -> str:
    """Return the date of departure: the scenario's, or else that of an imported target to meet; "" if there is none."""
    target = scenario.target
    if scenario.epoch or not (target and scenario.rendezvous and is_dated(target)):
        return scenario.epoch
    table = origins.element_set(target.origin)
    date = _date_of_elements(target, table["omm"]["EPOCH"] if table else "")
    if target.at == DEPARTURE:
        return date
    if not scenario.engine.duration:
        return ""
    try:
        return read_epoch(epochs_after(date, np.array([-scenario.engine.duration]))[0], "epoch")
    except OverflowError:
        return ""


def outdated_keys(scenario: "Scenario", changes: Mapping[str, Any]) -> list[str]:
    """Return which of epoch and frame came with an imported initial orbit that these changes replace by another."""
    table, origin, target = changes.get("initial"), scenario.initial.origin, scenario.target
    keys = {str(key).strip().lower() for key in table} if isinstance(table, Mapping) else set()
    dated = not keys.isdisjoint(DATED_KEYS)
    if not (dated or "position" in keys):
        return []
    shared = bool(target and target.origin)  # an imported target is in that frame, whose axes may be of that date
    needed = scenario.shadow or scenario.rendezvous or (not dated and (shared or bool(target and target.planet)))
    inherited = {
        "epoch": not needed and origins.stated_date(origin) == scenario.epoch[:19],
        "frame": not shared and origins.stated_frame(origin) == scenario.frame and ", turned from" not in origin,
    }
    return [key for key in inherited if inherited[key] and key not in changes]


def moved_orbits(before: "Scenario", after: "Scenario", changed: Collection[str]) -> dict[str, Keys]:
    """Return, by section, the keys that bring the orbits that an edit left alone to the dates that it gave."""
    moves, paths = {}, set(changed) - {"target.at", "target.rendezvous"}
    for section in ("initial", "target"):
        orbit = getattr(before, section)
        if not orbit or orbit.planet or any(path.partition(".")[0] == section for path in paths):
            continue
        if after.rendezvous:
            moves[section] = _in_rendezvous(before, after, section)
        elif orbit.rendezvous and orbit.origin:
            date = _date_of_elements(orbit, _date_of_place(orbit, before))
            moves[section] = {"origin": origins.with_place(orbit.origin, orbit.anomaly, date)}
        elif after.shadow and (after.epoch != before.epoch or not before.shadow):
            moves[section] = _precessed(orbit, section, before.epoch, after)
    return {section: keys for section, keys in moves.items() if keys}


def _in_rendezvous(before: "Scenario", after: "Scenario", section: str) -> Keys:
    orbit, new = getattr(before, section), getattr(after, section)
    if section == "target" and orbit.origin and not before.rendezvous:
        return _placed(orbit, _date_of_place(new, after), after)
    other = after.target if section == "initial" else after.initial
    beside_planet = other and other.planet and orbit.at == new.at == DEPARTURE
    if not (is_dated(orbit) or (beside_planet and before.rendezvous)):
        return {}
    field = "epoch" if after.epoch != before.epoch else "engine.duration"
    return _coasted(orbit, _date_of_place(orbit, before), _date_of_place(new, after), after, field)


def _date_of_place(orbit: Orbit, scenario: "Scenario") -> str:
    """Return the date at which an end of a rendezvous has its given anomaly; "" if that is not known."""
    return scenario.epoch if orbit.at == DEPARTURE else date_of_arrival(scenario.epoch, scenario.engine)


def _date_of_elements(orbit: Orbit, likely: str) -> str:
    """Return the origin's date, or `likely` if that is the same one with its parts of a second."""
    stated = origins.stated_date(orbit.origin)
    return stated and read_epoch(likely if likely.startswith(stated) else stated, "origin")


def _imported(orbit: Orbit, date: str, frame: str = "") -> Imported:
    elements = {key: getattr(orbit, key) or 0.0 for key in (*ORBIT_DIMENSIONS, "anomaly")}
    return Imported(elements, "", frame, date, orbit.mean)


def _placed(target: Orbit, date: str, after: "Scenario") -> Keys:
    """Return the keys that put an imported target where it really is, as its rendezvous is switched on."""
    if table := origins.element_set(target.origin):
        stamp = Stamp(after.epoch, after.frame, date, after.oblate)
        return to_elements(table, "target", after.body, stamp)[0] | {"mean": False}
    if not (place := origins.place(target.origin)):
        raise ScenarioError("this target was saved without its true anomaly. Import it again.", "target.rendezvous")
    there = replace(target, anomaly=place[0], origin=origins.without_place(target.origin))
    moved = _coasted(there, place[1], date, after, "target.rendezvous") if is_dated(there) else {}
    return {"anomaly": there.anomaly, "origin": there.origin} | moved


def _coasted(orbit: Orbit, old: str, new: str, after: "Scenario", field: str) -> Keys:
    """Return the keys that change as an end of a rendezvous goes to a new date. An error names `field`."""
    if not is_dated(orbit):
        seconds = seconds_between(old, new) if old and new else 0.0
        return {"anomaly": anomaly_after(orbit, after.body.mu, seconds), "origin": ""} if seconds else {}
    old = _date_of_elements(orbit, old)
    if not (new and seconds_between(old, new)):
        return {}
    there = carried(_imported(orbit, old), new, after.body, after.oblate, field)
    return {**there.elements, "origin": origins.redated(orbit.origin, new, _COASTED)}


def _precessed(orbit: Orbit, section: str, old_epoch: str, after: "Scenario") -> Keys:
    """Return the keys that bring an imported orbit to the date of departure, for which the Sun is placed."""
    if not is_dated(orbit) or orbit.free:
        return {}
    place = origins.place(orbit.origin)
    anomaly, date = place or (orbit.anomaly, old_epoch)
    # Without the place, the short-period terms are not known, so the elements are taken for mean ones.
    start = _imported(
        replace(orbit, anomaly=anomaly, mean=orbit.mean or anomaly is None), _date_of_elements(orbit, date), after.frame
    )
    if (there := precessed(start, after.epoch, after.body)) is start:
        return {}
    keys: Keys = {**there.elements, "mean": True, "origin": origins.redated(orbit.origin, after.epoch, PRECESSED)}
    if place:
        keys["origin"] = origins.with_place(keys["origin"], keys["anomaly"], after.epoch)
    if section == "target" or orbit.anomaly is None:
        del keys["anomaly"]
    return keys
