"""A scenario: a body, two orbits (or one orbit and its costates) and an engine."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import tomli_w

from explorer.orbits.bodies import BODIES, Body
from explorer.problem.assets import ASSETS
from explorer.problem.errors import ScenarioError, shown, suggestion
from explorer.problem.fields import ALTITUDES, APSIS_ALTITUDES
from explorer.problem.orbit_tables import make_way, orbit_table
from explorer.problem.parsing import parse_scenario
from explorer.problem.parts import LIMITED_POWER, Engine, Orbit, View
from explorer.problem.reading.documents import read_document
from explorer.problem.redating import moved_orbits, outdated_keys
from explorer.problem.writing import write_whole


@dataclass(frozen=True)
class Scenario:
    """Made by `load`, `from_dict` or `preset`, which check every value; never changed afterwards."""

    body: Body
    oblate: bool
    initial: Orbit
    target: Orbit | None
    costate: tuple[tuple[str, float], ...] | None
    engine: Engine
    replan: float  # revolutions between the feedback law's solves; 0 for never
    name: str
    description: str
    epoch: str  # of the departure, in UTC; "" if unknown
    frame: str  # the name of the axes that the angles refer to; "" if unknown
    view: View
    shadow: bool = False  # there is no thrust in the body's shadow
    least_altitude: float | None = None  # a floor for the periapsis

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> "Scenario":
        return cls(**parse_scenario(document))

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "Scenario":
        """Read a TOML or JSON file."""
        return cls.from_dict(read_document(Path(path)))

    @classmethod
    def presets(cls) -> list[str]:
        return sorted(path.stem for path in (ASSETS / "presets").glob("*.toml"))

    @classmethod
    def preset(cls, name: str) -> "Scenario":
        if name not in cls.presets():
            raise ScenarioError(f"there is no preset {shown(name)}. {suggestion(str(name), cls.presets())}", "preset")
        return cls.load(ASSETS / "presets" / f"{name}.toml")

    def to_dict(self) -> dict[str, Any]:
        """A document of bare numbers that `from_dict` turns back into this scenario."""
        body = self.body
        document: dict[str, Any] = {"version": self._format_version()}
        document |= {key: text for key in ("name", "description", "epoch", "frame") if (text := getattr(self, key))}
        named = BODIES.get(body.name) == body
        document["body"] = body.name if named else {"mu": body.mu, "radius": body.radius, "j2": body.j2}
        document["oblate"] = self.oblate
        if self.shadow:
            document["shadow"] = True
        if self.least_altitude is not None:
            document["least_altitude"] = self.least_altitude
        document["initial"] = orbit_table(self.initial, "initial")
        if self.target:
            document["target"] = orbit_table(self.target, "target")
        if self.costate is not None:
            document["costate"] = dict(self.costate)
        document["engine"] = {key: value for key, value in vars(self.engine).items() if value is not None}
        if self.replan:
            document["guidance"] = {"replan": self.replan}
        if self.view != View():
            document["view"] = {"methods": list(self.view.methods), "tab": self.view.tab}
        return document

    def _format_version(self) -> int:
        """The oldest that has every key in use, so that the most releases can open the file."""
        restricted = self.coasts or self.shadow or self.least_altitude is not None
        orbits = filter(None, (self.initial, self.target))
        return (
            2 if restricted or any(each.free or each.mean or each.rendezvous or each.planet for each in orbits) else 1
        )

    @property
    def rendezvous(self) -> bool:
        """Whether the flight must arrive beside its target."""
        return bool(self.target and self.target.rendezvous)

    @property
    def coasts(self) -> bool:
        """Whether the least propellant is sought in a given time, for an engine that is either on or off."""
        return bool(self.target and self.engine.duration and self.engine.kind != LIMITED_POWER)

    def save(self, path: str | PathLike[str]) -> None:
        """Write JSON if the name ends in .json, and TOML otherwise."""
        write_whole(path, self.text(as_json=Path(path).suffix.lower() == ".json"))

    def text(self, as_json: bool = False) -> str:
        document = self.to_dict()
        return json.dumps(document, indent=2, ensure_ascii=False) + "\n" if as_json else tomli_w.dumps(document)

    def replace(self, changes: Mapping[str, Any]) -> "Scenario":
        """A copy with other values at dotted keys, as in `replace({"target.i": 5})`. None removes a key.

        An orbit's `altitude` makes it a circle at that height. `periapsis_altitude` or `apoapsis_altitude` moves that
        apsis and leaves the other where it is. A planet follows `epoch` until one of its elements is changed. In a
        rendezvous, an end that was imported with a date, or whose partner is a planet, coasts to a new date. With the
        shadow, an imported orbit precesses to it. A new imported initial orbit does not inherit the date and frame that
        the last one brought.
        """
        document = self.to_dict()
        for key in self.target.unstated if self.target else ():
            del document["target"][key]
        for key in outdated_keys(self, changes):
            document.pop(key, None)
        for path, value in changes.items():
            section, _, key = path.rpartition(".")
            if section == "body" and isinstance(document["body"], str):
                body = BODIES.get(document["body"], self.body)
                document["body"] = {"mu": body.mu, "radius": body.radius, "j2": body.j2}
            table = document.setdefault(section, {}) if section else document
            if not isinstance(table, dict):
                raise ScenarioError(f"{section} has no fields. Write {section} alone.", path)
            same_orbit = key in ("origin", "rendezvous", "at") or (path == "initial.anomaly" and not self.rendezvous)
            if section in ("initial", "target") and not same_orbit:
                table.pop("origin", None)  # edited elements are no longer the imported ones
            if value is None:
                table.pop(key, None)
            else:
                table[key] = dict(value) if isinstance(value, Mapping) else value  # later changes may edit it
        for section, orbit in (("initial", self.initial), ("target", self.target)):
            changed = [path.rpartition(".")[2] for path in changes if path.rpartition(".")[0] == section]
            if orbit and section not in changes and isinstance(document.get(section), dict):
                make_way(document[section], orbit, section, changed)
        self.make_way_for_altitudes(document, changes)
        after = self.from_dict(document)
        moves = moved_orbits(self, after, changes)
        return self.from_dict(document | {key: document[key] | moves[key] for key in moves}) if moves else after

    def make_way_for_altitudes(self, document: dict[str, Any], changed: Collection[str]) -> None:
        """In an edited copy of this scenario's document, let new altitudes oust the old a and e.

        An a or e that is among the `changed` dotted keys stays, for the reader to refuse.
        """
        for section, orbit in (("initial", self.initial), ("target", self.target)):
            table = document.get(section)
            if not orbit or section in changed or not isinstance(table, dict) or table.keys().isdisjoint(ALTITUDES):
                continue
            for key in ("a", "e", "origin"):
                if f"{section}.{key}" not in changed:
                    table.pop(key, None)
            if "altitude" not in table:
                for key, sign in zip(APSIS_ALTITUDES, (-1, 1), strict=True):
                    table.setdefault(key, orbit.a * (1 + sign * orbit.e) - self.body.radius)
