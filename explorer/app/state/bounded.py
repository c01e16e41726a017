"""A page's own numbers, each with a range, as they are typed, dragged and read from a link."""

from collections.abc import Mapping
from typing import NamedTuple

from explorer.problem.errors import ExplorerError, ScenarioError
from explorer.problem.units import quantity


class Bounded(NamedTuple):
    label: str
    tooltip: str
    first: float
    low: float
    high: float
    step: float
    unit: str = ""

    def read(self, text: str) -> float:
        dimension = "angle" if self.unit == "°" else "number"
        if not self.low <= (number := quantity(text, dimension, "")) <= self.high:
            raise ScenarioError(f"{number:g} is out of range. Give a value from {self.low:g} to {self.high:g}.")
        return number


class Numbers:
    """The values of bounded controls. A refused text leaves its value, and a complaint until any is accepted."""

    def __init__(self, controls: Mapping[str, Bounded], query: Mapping[str, str]) -> None:
        self.controls = controls
        self.values = {name: control.first for name, control in controls.items()}
        self.complaints: dict[str, dict[str, str]] = {}
        for name in controls.keys() & query.keys():
            self._take(name, query[name])

    def __getitem__(self, name: str) -> float:
        return self.values[name]

    def read(self, name: str, text: str) -> None:
        if self._take(name, text):
            self.complaints.clear()

    def _take(self, name: str, text: str) -> bool:
        try:
            self.values[name] = self.controls[name].read(text) + 0.0  # never −0
        except ExplorerError as error:
            self.complaints[name] = {"message": error.reason, "text": text[:60]}
            return False
        return True

    def move(self, name: str, value: float) -> None:
        """Set a value to the nearest step within its range, as a drag does."""
        control = self.controls[name]
        self.read(name, f"{round(min(max(value, control.low), control.high) / control.step) * control.step:.6g}")
