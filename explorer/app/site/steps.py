"""The steps that a site holds, of lessons and of the story: how each is opened, and which values its grid needs."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from html import unescape
from typing import Any

from explorer import methods
from explorer.app.controls.number_fields import field_unit
from explorer.app.lessons.demonstrations import KNOBS
from explorer.app.lessons.lesson import Case, Lesson
from explorer.app.lessons.marks import marks_of
from explorer.app.lessons.values import parts_of
from explorer.app.pages.conjugate import page_of
from explorer.app.pages.lessons import Lessons
from explorer.app.pages.recording import Recording
from explorer.app.plots import orbit_plane
from explorer.app.rendering.messages import NumberSpec
from explorer.app.site import grid
from explorer.app.state.story import FIELD_NUMBERS, WHOLE_FIELD, WITHOUT_AVERAGING

Click = dict[str, Any]  # as `Recording.click` takes it
_VALUE = re.compile(r'<span[^>]* data-value="([^"]*)"[^>]*>')
_TAG = re.compile(r"<[^>]*>")
_PICK = re.compile(r'data-action="(\d+)"')
# The story's last two steps are too costly for a regular grid. These are their stops besides the first values, of
# which a grid takes a quarter of its density.
_FEW_STOPS: dict[int, dict[str, Sequence[float]]] = {
    WHOLE_FIELD: {
        "e0": (0, 0.5),
        "e": (0, -0.4, 0.5, 0.8),
        "theta": (36, 20, 90, 45, 120, 150),
        "a": (2,),
        "bend": (0.2, -0.2),
    },
    WITHOUT_AVERAGING: {"exact.theta": (20, 12, 35), "duration": (120, 480, 60, 240, 960, 15)},
}


def _text_of(recording: Recording) -> str:
    """Return the page's words, with the numbers that are known before any slow solve."""
    texts = []
    for part in recording.markup:
        html = _VALUE.sub(lambda span, part=part: part.values.get(unescape(span[1]), ""), part.html)  # type: ignore[misc]
        texts.append(unescape(_TAG.sub("", html.replace("</p>", " "))))
    return " ".join(texts)


@dataclass(frozen=True)
class LessonStep:
    shelf: tuple[Lesson, ...]
    lesson: Lesson
    index: int
    most_moved = 2

    @property
    def name(self) -> str:
        return f"{self.lesson.key}, step {self.index + 1}"

    @property
    def fineness(self) -> float:
        """The factor on the grid's density. A demonstration is quick and small, and a slow method is neither."""
        figure = self.lesson.steps[self.index].figure
        return 2.0 if figure.demonstrates else 0.5 if any(methods.lookup(name).slow for name in figure.methods) else 1.0

    @property
    def worded_from(self) -> Any:
        """All that the step's text and grid depend on."""
        return self.lesson, self.index, [(each.key, each.title, marks_of(each)) for each in self.shelf]

    @property
    def solved_from(self) -> Any:
        """All that the step's states depend on, besides the values of its controls."""
        lesson, step = self.lesson, self.lesson.steps[self.index]
        quoted = {name: lesson.variants[name] for text in step.placeholders if (name := parts_of(text).variant)}
        asked = step.text.number and step.text.number.tolerance, step.text.number and step.text.number.placeholder
        return lesson.key, lesson.title, self.index, bool(step.title), step.figure, step.placeholders, quoted, asked

    def alone(self) -> "LessonStep":
        """Return the step without the other lessons, which its states do not need."""
        return replace(self, shelf=(self.lesson,))

    def open(self) -> Recording:
        query = {"lesson": self.lesson.key, "step": str(self.index + 1)}
        recording = Recording(partial(Lessons, self.shelf), query)
        recording.roots["text"]._handle_msg({"action": "progress:1:"})  # that of a student who has predicted nothing
        return recording

    def unit_size(self, field: str) -> float:
        """Return the size of a slider's unit in that of a link."""
        figure = self.lesson.steps[self.index].figure
        if field in KNOBS or field == "epoch" or figure.start.scenario is None:
            return 1.0
        ends = figure.ranges.get(field)
        return field_unit(field, figure.start.scenario, False, ends and (*ends, None)).size

    def _on_slider(self, case: Case, spec: NumberSpec) -> float:
        value = case.value(spec["field"])
        if "day_one" in spec:
            return grid.day_of(value, spec)
        return grid.rounded(value / self.unit_size(spec["field"]) if isinstance(value, float | int) else spec["value"])

    def stops(self, recording: Recording, density: int) -> dict[str, list[float]]:
        step = self.lesson.steps[self.index]
        if step.figure.demonstrates or "trade-isp" in step.figure.plots:
            recording.state()  # their numbers, and the points of that curve, are known only once they are drawn
        sliders, text = recording.sliders, _text_of(recording)
        figure, variants = step.figure, self.lesson.variants
        quoted = [variants[name] for each in step.placeholders if (name := parts_of(each).variant)]
        reachable = [case for case in variants.values() if set(figure.start.differences(case)) <= set(sliders)]
        cases = [case for case in (figure.trial, figure.reference, *quoted, *reachable) if case]
        count = grid.intervals(density * self.fineness, len(sliders))
        stops = {
            field: grid.stops_of(
                spec, [*(self._on_slider(case, spec) for case in cases), *grid.quoted_values(text, spec)], count
            )
            for field, spec in sliders.items()
        }
        for values in (move["values"] for move in self.moves(recording, stops) if move["plot"] == "trade-isp"):
            for field in values.keys() & stops.keys():  # so that a click can stay on the start's curve
                if stops[field][0] < (value := grid.rounded(values[field] / self.unit_size(field))) < stops[field][-1]:
                    stops[field] = sorted({*stops[field], value})
        return stops

    def trial(self, sliders: Mapping[str, NumberSpec]) -> dict[str, float] | None:
        """Return the sliders' values after "Try it"."""
        case = self.lesson.steps[self.index].figure.trial
        return case and {field: self._on_slider(case, spec) for field, spec in sliders.items()}

    def pointing(self, fields: Sequence[str]) -> dict[str, Any]:
        """Return nothing, since a lesson's handles are named for their fields."""
        return {}

    def picks(self, recording: Recording) -> list[Click]:
        """Return the clicks that show another extremal of the present problem."""
        return [{"plot": "minima", "x": x, "y": y} for x, y in recording.page.plots.minima()]

    def moves(self, recording: Recording, stops: Mapping[str, Sequence[float]]) -> list[dict[str, Any]]:
        """Return the clicks that move the sliders, each with the `values` that it gives them in a link's units."""
        clicks = recording.page.plots.trade_clicks(stops.get("engine.isp", ()))
        return [{"plot": plot, "x": x, "values": values} for plot, x, values in clicks]


@dataclass(frozen=True)
class StoryStep:
    index: int
    most_moved = len(FIELD_NUMBERS)  # all of them

    @property
    def fineness(self) -> float:
        return 0.5 if self.index in _FEW_STOPS else 1.5

    @property
    def name(self) -> str:
        return f"conjugate, step {self.index + 1}"

    @property
    def worded_from(self) -> Any:
        return self.name

    solved_from = worded_from

    def alone(self) -> "StoryStep":
        return self

    def open(self) -> Recording:
        return Recording(page_of, {"step": str(self.index + 1)})

    def unit_size(self, field: str) -> float:
        return 1.0

    def stops(self, recording: Recording, density: int) -> dict[str, list[float]]:
        sliders, text = recording.sliders, _text_of(recording)
        if few := _FEW_STOPS.get(self.index):
            return {field: grid.stops_of(spec, few[field][: density // 4], 0) for field, spec in sliders.items()}
        count = grid.intervals(density * self.fineness, len(sliders))
        return {field: grid.stops_of(spec, grid.quoted_values(text, spec), count) for field, spec in sliders.items()}

    def trial(self, sliders: Mapping[str, NumberSpec]) -> None:
        return None

    def pointing(self, fields: Sequence[str]) -> dict[str, Any]:
        """Return the fields that each handle or clicked plot sets, and the plot that follows a hovering pointer."""
        if self.index == WHOLE_FIELD:
            return {"sets": {"start": ["e0"], "target": ["theta", "e"], "field": ["theta", "e"]}}
        sets = {"end": fields[:1], "target": fields, orbit_plane.PLANE.name: fields}
        return {"sets": sets, "follows": orbit_plane.ORBIT.name}

    def picks(self, recording: Recording) -> list[Click]:
        return [{"action": rank} for part in recording.markup for rank in _PICK.findall(part.html)]

    def moves(self, recording: Recording, stops: Mapping[str, Sequence[float]]) -> list[dict[str, Any]]:
        return []


SiteStep = LessonStep | StoryStep
