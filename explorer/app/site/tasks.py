"""The two tasks of a build's workers. Each returns the text of one data file."""

from collections.abc import Sequence
from typing import Any

from explorer.app.pages.recording import Recording
from explorer.app.site import grid
from explorer.app.site.data_files import data_script
from explorer.app.site.fingerprints import fingerprint
from explorer.app.site.grid import Point
from explorer.app.site.steps import SiteStep

_STATES_IN_A_FILE = 24


def _key(point: Sequence[int]) -> str:
    return ",".join(map(str, point))


def outline(step: SiteStep, density: int) -> str:
    """Describe a step without solving it: its layout, its words, its grid, and the files that hold its states."""
    recording = step.open()
    sliders, stops = recording.sliders, step.stops(recording, density)
    if values := step.trial(sliders):
        stops = {field: sorted({*each, values[field]}) for field, each in stops.items()}  # it may be out of range
    start = tuple(stops[field].index(grid.rounded(spec["value"])) for field, spec in sliders.items())
    trial = values and tuple(stops[field].index(value) for field, value in values.items())
    axes = [
        {"field": field, "stops": stops[field], "size": step.unit_size(field)}
        | {key: spec.get(key) for key in ("unit", "log", "day_one")}
        for field, spec in sliders.items()
    ]
    points = grid.points_of([len(each) for each in stops.values()], start, step.most_moved, [trial] if trial else [])
    points.remove(start)  # it has a small file of its own, so that the step opens quickly
    length = round(_STATES_IN_A_FILE * step.fineness)
    runs = [[start], *(points[first : first + length] for first in range(0, len(points), length))]
    files = {fingerprint(step.solved_from, axes, run): run for run in runs}
    described = {"layout": recording.layout, "words": recording.words, "axes": axes, "files": files}
    return data_script(described | {"start": start, "trial": trial or None} | step.pointing(list(sliders)))


def _settings_at(axes: Sequence[dict[str, Any]], point: Point) -> dict[str, tuple[float, str]]:
    """Return, by field, a slider's value and the text that sets it."""
    values = ((axis, axis["stops"][index]) for axis, index in zip(axes, point, strict=True))
    return {axis["field"]: (value, grid.typed(value, axis["day_one"])) for axis, value in values}


def _move(recording: Recording, settings: dict[str, tuple[float, str]]) -> None:
    for _ in range(2):  # a value may be refused until another has changed
        for field, (value, text) in settings.items():
            spec = recording.sliders[field]
            if not spec["disabled"] and (grid.rounded(spec["value"]) != value or spec["message"]):
                recording.type(field, text)


def states(step: SiteStep, axes: Sequence[dict[str, Any]], points: Sequence[Point]) -> str:
    """Solve a step at these points, and record its page at each, and with each other extremal picked."""
    recording, recorded = step.open(), {}
    stops = {axis["field"]: axis["stops"] for axis in axes}
    for point in points:
        _move(recording, _settings_at(axes, point))
        parts, picks = recording.state(), step.picks(recording)
        recorded[_key(point)] = {"parts": parts, "moves": step.moves(recording, stops), "picks": picks}
        unpicked = {key: value for key, value in recording.query.items() if key != "pick"}
        for pick in picks:
            recording.click(pick)
            pick |= {"parts": recording.state(), "pick": recording.query.get("pick")}
        if picks and point is not points[-1]:
            recording.go_back_to(unpicked)
    return data_script(recorded)
