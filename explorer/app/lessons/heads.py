"""The TOML heads of a lesson and of its steps: their cases, and each step's figure."""

from collections.abc import Mapping, Sequence
from typing import Any

from explorer import methods
from explorer.analysis.sweep import DATE
from explorer.app.lessons.demonstrations import DEMONSTRATIONS, KNOBS
from explorer.app.lessons.lesson import Case, Figure
from explorer.app.plots.catalogue import PLOTS
from explorer.app.plots.drawing import Hold
from explorer.app.state.span import fields_of
from explorer.problem.errors import ScenarioError, shown, suggestion
from explorer.problem.fields import NUMERIC_FIELDS
from explorer.problem.reading.documents import parse_document
from explorer.problem.scenario import Scenario

Head = dict[str, Any]

_OF_FIGURE = ("methods", "controls", "plots", "ranges", "axes", "start", "reference")
LESSON_KEYS = ("title", "preset", "scenario", "changes", "variants", *_OF_FIGURE)
STEP_KEYS = ("title", *_OF_FIGURE, "try")
_CONTROLS = (*NUMERIC_FIELDS, DATE, *KNOBS)
_USUAL_PLOTS = ("trajectory", "a", "e")


def read_head(text: str, keys: Sequence[str]) -> Head:
    head = {name.lower(): value for name, value in parse_document(text).items()} if text.strip() else {}
    for name in head:
        if name not in keys:
            raise ScenarioError(f"unknown key. {suggestion(name, keys)}", name)
    if not isinstance(head.get("title"), str):
        raise ScenarioError("this is missing. Add a title in quotes.", "title")
    return head


def _require_known(name: Any, known: Sequence[str], key: str, if_none: str) -> None:
    if name not in known:
        remedy = suggestion(str(name), known) if known else if_none
        raise ScenarioError(f"{shown(name)} is not known here. {remedy}", key)


def _names(head: Head, key: str, known: Sequence[str]) -> tuple[str, ...]:
    names = head.get(key, [])
    if not isinstance(names, list):
        raise ScenarioError("expected a list of names in quotes.", key)
    for name in names:
        _require_known(name, known, key, "Add a preset or [scenario] to the lesson, or plot a demonstration.")
    return tuple(dict.fromkeys(names))


def _dotted(table: Any, key: str, example: str = "target.i = 5") -> dict[str, Any]:
    """Flatten a table of changes to dotted keys, since TOML reads target.i = 5 as a table within a table."""
    if not isinstance(table, dict):
        raise ScenarioError(f"expected a table of changes, such as {example}.", key)
    return {
        f"{name}.{inner}" if inner else name: entry
        for name, value in table.items()
        for inner, entry in (value.items() if isinstance(value, dict) else [("", value)])
    }


def _changed(case: Case, changes: Mapping[str, Any]) -> Case:
    knobs, rest = dict(case.knobs), {}
    for field, value in changes.items():
        if any(name.startswith(field.partition(".")[0] + ".") for name in KNOBS):
            _require_known(field, list(KNOBS), field, "")
            knobs[field] = KNOBS[field].read(value, field)
        else:
            rest[field] = value
    return Case(case.scenario and case.scenario.replace(rest), knobs)


def read_cases(head: Head) -> tuple[Case, dict[str, Case]]:
    """Return the lesson's own case, and its variants by name."""
    scenario = None
    if "preset" in head or "scenario" in head:
        scenario = Scenario.from_dict(head["scenario"]) if "scenario" in head else Scenario.preset(head["preset"])
    knobs = {field: knob.start for field, knob in KNOBS.items()}
    changes = _dotted(head.get("changes", {}), "changes")
    base = _changed(Case(scenario, knobs), {**changes, "name": None, "description": None, "view": None})
    if not isinstance(tables := head.get("variants", {}), dict):
        raise ScenarioError("expected tables such as [variants.longer].", "variants")
    if scenario and not head.get("methods"):
        head["methods"] = methods.shown_first(scenario)  # by the view, which the cases do not keep
    return base, {name: _changed(base, _dotted(table, f"variants.{name}")) for name, table in tables.items()}


def _range(field: str, ends: Any, start: Case) -> tuple[Any, Any]:
    """Read a slider's two ends as changes to the case, so that each may have a unit and must be a valid value."""
    key = f"ranges.{field}"
    if not (isinstance(ends, list) and len(ends) == 2):
        raise ScenarioError("expected the slider's two ends, such as [10, 60].", key)
    try:
        low, high = (_changed(start, {field: end}).value(field) for end in ends)
    except ScenarioError as error:
        raise ScenarioError(error.reason, key) from None
    if field == DATE and not low[:10] < high[:10]:
        raise ScenarioError("expected two dates, the earlier one first.", key)
    if field != DATE and (isinstance(low, str) or isinstance(high, str) or not low < high):
        raise ScenarioError("expected two numbers, the lower one first.", key)
    return low, high


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300


def _hold(plot: str, table: Any) -> Hold:
    if plot not in PLOTS:
        raise ScenarioError("a demonstration holds its own axes. Leave this out.", f"axes.{plot}")
    scene = PLOTS[plot][0].kind == "scene"
    keys, example = (("extent", "thrust"), "{ extent = 45000 }") if scene else (("x", "y"), "{ y = [0, 30] }")
    if not isinstance(table, dict):
        raise ScenarioError(f"expected a table such as {example}.", f"axes.{plot}")
    for name, value in table.items():
        _require_known(name, keys, key := f"axes.{plot}.{name}", "")
        if scene and not (_is_number(value) and value > 0):
            raise ScenarioError("expected a positive number, in the unit that the plot shows.", key)
        pair = isinstance(value, list) and len(value) == 2 and all(map(_is_number, value))
        if not scene and not (pair and value[0] < value[1]):
            raise ScenarioError("expected two numbers in the unit that the plot shows, the lower one first.", key)
    given: dict[str, Any] = {name: value if scene else tuple(value) for name, value in table.items()}
    return Hold(**given)


def _table(lesson: Head, step: Head, key: str, names: Sequence[str], if_none: str) -> dict[str, Any]:
    """Return a step's own entries over the lesson's, leaving out those of the lesson that are meant for other steps."""
    tables = [head.get(key, {}) for head in (lesson, step)]
    if key == "ranges":
        tables = [_dotted(table, key, "target.i = [10, 60]") for table in tables]
    elif not all(isinstance(table, dict) for table in tables):
        raise ScenarioError("expected a table by plot, such as a = { y = [0, 30] }.", key)
    for name in tables[0]:
        _require_known(name, _CONTROLS if key == "ranges" else list(PLOTS), key, "")
    for name in tables[1]:
        _require_known(name, names, key, if_none)
    return {name: value for name, value in (tables[0] | tables[1]).items() if name in names}


def _check_trial(start: Case, trial: Case, controls: Sequence[str]) -> None:
    """Refuse a trial that does more than move the step's controls, which the student could do by hand."""
    moved = start.differences(trial)
    if not moved:
        raise ScenarioError("this variant is the same as the step's start. Name one that changes a control.", "try")
    for field in moved:
        if field not in controls:
            raise ScenarioError(f"this variant changes {field}. Add that to the step's controls.", "try")
        if field != DATE and not (_is_number(start.value(field)) and _is_number(trial.value(field))):
            raise ScenarioError(f"a slider cannot move {field} there. Give it a number in both cases.", "try")


def _fields(scenario: Scenario) -> list[str]:
    return [*fields_of(scenario), "guidance.replan"]


def read_figure(lesson: Head, step: Head, base: Case, variants: Mapping[str, Case]) -> Figure:
    """Read a step's figure. What the step leaves out is taken from the lesson's head."""
    head = lesson | step

    def case(key: str) -> Case | None:
        if key in head:
            _require_known(head[key], list(variants), key, "Add a table such as [variants.longer] to the lesson.")
        return variants[head[key]] if key in head else None

    start, reference, trial = case("start") or base, case("reference"), case("try")
    plots = _names(head, "plots", [*PLOTS, *DEMONSTRATIONS])
    demonstrated = [name for name in plots if name in DEMONSTRATIONS]
    chosen: tuple[str, ...] = ()
    fields: list[str] = []
    if demonstrated:
        if len(demonstrated) < len(plots):
            raise ScenarioError(f"{demonstrated[0]} is no plot of a transfer. Give it a step of its own.", "plots")
        fields = list(dict.fromkeys(field for name in plots for field in DEMONSTRATIONS[name].fields))
    elif start.scenario is None:
        if step.get("plots"):
            raise ScenarioError("these need a transfer. Add a preset or [scenario] to the lesson.", "plots")
        plots = ()
    elif plots or step.get("plots") != []:
        plots = plots or _USUAL_PLOTS
        fields = _fields(start.scenario)
    if start.scenario and not demonstrated:
        chosen = _names(head, "methods", methods.names(laws=True)) or _names(
            lesson, "methods", methods.names(laws=True)
        )
    if step and "controls" not in step:  # of the lesson's controls, those that mean something here
        controls = tuple(name for name in _names(head, "controls", _CONTROLS) if name in fields)
    else:
        controls = _names(head, "controls", fields)
    if trial:
        _check_trial(start, trial, controls)
    ranges = _table(lesson, step, "ranges", controls, "Add it to the step's controls.")
    axes = _table(lesson, step, "axes", plots, "Add it to the step's plots.")
    return Figure(
        start,
        chosen,
        controls,
        plots,
        {field: _range(field, ends, start) for field, ends in ranges.items()},
        {plot: _hold(plot, table) for plot, table in axes.items()},
        reference,
        trial,
    )


def unused_keys(lesson: Head, step: Head, figure: Figure) -> list[str]:
    """Warn of the keys that a step passes over because the lesson has no scenario."""
    if figure.start.scenario or figure.demonstrates or step.get("plots") == []:
        return []
    unused = [key for key in ("methods", "plots") if (lesson | step).get(key)]
    return [f"{key}: these need a transfer. Add a preset or [scenario] to the lesson." for key in unused]


def unused_controls(lesson: Head, figures: Sequence[Figure]) -> list[str]:
    """Warn of the lesson's controls that no step's scenario has, since each step passes over those that it lacks."""
    scenarios = [each.start.scenario for each in figures if each.start.scenario and each.plots]
    fields = list(dict.fromkeys(field for scenario in scenarios for field in _fields(scenario)))
    names = lesson["controls"] if fields and isinstance(lesson.get("controls"), list) else []
    return [
        f"controls: no step can have a slider for {shown(name)}. {suggestion(str(name), fields)}"
        for name in names
        if name not in (*fields, *KNOBS)
    ]
