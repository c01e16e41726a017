"""A scenario: a body, two orbits (or one orbit and its costates) and an engine."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import tomli_w

from explorer.orbits.bodies import BODIES, Body
from explorer.problem.assets import ASSETS
from explorer.problem.errors import ScenarioError, shown, suggestion
from explorer.problem.parsing import FORMAT_VERSION, parse_scenario
from explorer.problem.parts import Engine, Orbit, View
from explorer.problem.reading.documents import read_document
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
        document: dict[str, Any] = {"version": FORMAT_VERSION}
        document |= {key: text for key in ("name", "description", "epoch", "frame") if (text := getattr(self, key))}
        named = BODIES.get(body.name) == body
        document["body"] = body.name if named else {"mu": body.mu, "radius": body.radius, "j2": body.j2}
        document["oblate"] = self.oblate
        document["initial"] = _given(self.initial)
        document["initial"].setdefault("anomaly", "free")
        if self.target:
            document["target"] = {key: value for key, value in _given(self.target).items() if key != "anomaly"}
        if self.costate is not None:
            document["costate"] = dict(self.costate)
        document["engine"] = _given(self.engine)
        if self.replan:
            document["guidance"] = {"replan": self.replan}
        if self.view != View():
            document["view"] = {"methods": list(self.view.methods), "tab": self.view.tab}
        return document

    def save(self, path: str | PathLike[str]) -> None:
        """Write JSON if the name ends in .json, and TOML otherwise."""
        write_whole(path, self.text(as_json=Path(path).suffix.lower() == ".json"))

    def text(self, as_json: bool = False) -> str:
        document = self.to_dict()
        return json.dumps(document, indent=2, ensure_ascii=False) + "\n" if as_json else tomli_w.dumps(document)

    def replace(self, changes: Mapping[str, Any]) -> "Scenario":
        """A copy with other values at dotted keys, as in `replace({"target.i": 5})`. None removes a key."""
        document = self.to_dict()
        for path, value in changes.items():
            section, _, key = path.rpartition(".")
            if section == "body" and isinstance(document["body"], str):
                body = BODIES.get(document["body"], self.body)
                document["body"] = {"mu": body.mu, "radius": body.radius, "j2": body.j2}
            table = document.setdefault(section, {}) if section else document
            if not isinstance(table, dict):
                raise ScenarioError(f"{section} has no fields. Write {section} alone.", path)
            if section in ("initial", "target") and key != "origin":
                table.pop("origin", None)  # edited elements are no longer the imported ones
            if value is None:
                table.pop(key, None)
            else:
                table[key] = value
        return self.from_dict(document)


def _given(part: Orbit | Engine) -> dict[str, Any]:
    return {key: value for key, value in vars(part).items() if value not in (None, "")}
