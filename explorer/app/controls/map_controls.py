"""The controls of a map."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from explorer import methods
from explorer.analysis.sweep import DATE
from explorer.app.controls.components import Markup, NumberField, column, heading, message, select
from explorer.app.controls.date_field import day_number
from explorer.app.controls.field_words import field_name
from explorer.app.controls.number_fields import read_typed, slider_range, spec
from explorer.app.plots.display_units import unit_of
from explorer.app.rendering.messages import NumberSpec
from explorer.app.state.map_settings import RESULTS, MapSettings
from explorer.app.state.model import Model
from explorer.app.state.span import MOST_STEPS, Span, fields_of
from explorer.app.state.worst_case_grid import AVERAGING_ERROR
from explorer.problem.errors import ExplorerError


class MapControls:
    def __init__(self, model: Model, on_change: Callable[[], None]) -> None:
        self._model, self._on_change = model, on_change
        self._said = {key: Markup() for key in ("top", "x", "y")}
        titles = {title: key for key, (title, _) in RESULTS.items()}
        names = {entry.title: name for name, entry in methods.REGISTRY.items()}
        self._choices = {
            "result": select("Result", titles, partial(self._set, "result")),
            "method": select("Method", names, partial(self._set, "method")),
            "against": select("Against", names, partial(self._set, "against")),
        }
        self._fields = {axis: select("Field", {}, partial(self._choose_field, axis)) for axis in "xy"}
        self._numbers = {
            (axis, part): NumberField(partial(self._typed, axis, part), spec={})
            for axis in "xy"
            for part in ("start", "stop", "steps")
        }
        parts = [*(choice.widget for choice in self._choices.values()), self._said["top"]]
        for axis, title in (("x", "Across"), ("y", "Up")):
            parts += [
                heading(title),
                self._fields[axis].widget,
                *(each for key, each in self._numbers.items() if key[0] == axis),
                self._said[axis],
            ]
        self.view = column(*parts)
        self.read(model.session.query)

    def read(self, query: Mapping[str, str]) -> None:
        """Take the settings of an address."""
        scenario = self._model.scenario
        self._seen = scenario, self._model.preset
        self.settings, complaints = MapSettings.first(scenario, self._model.selected).read(scenario, query)
        for key, said in self._said.items():
            said.change(html="".join(map(message, complaints)) * (key == "top"))
        self.refresh()

    def _set(self, key: str, text: str, note: str = "") -> None:
        with self._model.session.repaint():
            try:
                self.settings, said = self.settings.changed(self._model.scenario, key, text), message(note, "note")
            except ExplorerError as error:
                said = message(error.reason)
            self._said.get(key, self._said["top"]).change(html=said)
            self.refresh()
            self._on_change()

    def _choose_field(self, axis: str, field: str) -> None:
        self._set(axis, str(Span.about(self._model.scenario, field, self.settings.x.steps)) if field else "")

    def _typed(self, axis: str, part: str, data: dict[str, Any]) -> None:
        model, text = self._model, str(data.get("text")).replace(":", " ")
        if (span := getattr(self.settings, axis)) and data.get("final"):
            if part == "steps":
                self._set(axis, ":".join((span.texts | {part: text.strip()}).values()))
            elif span.field == DATE:
                self._set_end(axis, span, part, text.strip())
            else:
                unit = unit_of(span.field, model.scenario, model.canonical)
                self._set_end(axis, span, part, str(read_typed(text, span.field, unit, data.get("unit"))))
        self._numbers[axis, part].acknowledge()

    def _set_end(self, axis: str, span: Span, part: str, text: str) -> None:
        try:
            changed = span.with_end(self._model.scenario, part, text)
        except ExplorerError as error:
            self._said[axis].change(html=message(error.reason))
            return
        other, label = ("stop", "to") if part == "start" else ("start", "from")
        moved = getattr(changed, other) != getattr(span, other)
        self._set(axis, str(changed), f"“{label}” has moved too, so that the range still runs upwards." * moved)

    def _end(self, axis: str, span: Span, part: str, label: str) -> NumberSpec:
        scenario, field, hint = self._model.scenario, f"map.{axis}.{part}", "An end of the range"
        if span.field == DATE:
            first, last = f"{int(span.texts['start'][:4]) - 1:04}-01-01", f"{int(span.texts['stop'][:4]) + 1:04}-12-31"
            date = span.texts[part]
            days = day_number(date, first), 1, day_number(last, first), 1
            return spec(field, label, hint, *days, name=f"{axis} {label}", text=date, day_one=first)
        unit, (low, high, step) = (
            unit_of(span.field, scenario, self._model.canonical),
            slider_range(span.field, scenario),
        )
        value = getattr(span, part) / unit.size
        stride = step / unit.size if step else None if value > 0 else high / unit.size / 1000
        scale = low / unit.size, high / unit.size, stride
        return spec(field, label, hint, value, *scale, unit=unit.name, name=f"{axis} {label}")

    def refresh(self) -> None:
        scenario, fields = self._model.scenario, fields_of(self._model.scenario)
        (before, last_preset), self._seen = self._seen, (scenario, self._model.preset)
        self.settings = self.settings.following(before, scenario, self._model.preset not in ("", last_preset))
        result = self.settings.result
        needed = {"result": True, "method": result != AVERAGING_ERROR, "against": result == "cost_error"}
        for key, choice in self._choices.items():
            choice.show(value=getattr(self.settings, key), visible=needed[key])
        for axis in "xy":
            span = getattr(self.settings, axis)
            options = ({"Nothing: draw a curve": ""} if axis == "y" else {}) | {
                field_name(field): field for field in (*fields, "guidance.replan")
            }
            self._fields[axis].show(options=options, value=span.field if span else "")
            shown = span or self.settings.x
            for part, label in (("start", "from"), ("stop", "to")):
                self._numbers[axis, part].change(spec=self._end(axis, shown, part, label), visible=bool(span))
            steps = spec(
                f"map.{axis}.steps", "steps", "How many values", shown.steps, 2, MOST_STEPS, 1, name=f"{axis} steps"
            )
            self._numbers[axis, "steps"].change(spec=steps, visible=bool(span))
