"""One scenario solved at each value of one field, for a slider or a film."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from explorer import methods
from explorer.analysis.sweep import DATE, Grid, Value
from explorer.app.controls.field_words import field_name
from explorer.app.figures.views import plots_in, studied
from explorer.app.plots.dates import in_words, seconds_of
from explorer.app.plots.display_units import display_units, unit_of
from explorer.app.plots.shown_transfers import Showing
from explorer.problem.errors import ExplorerError, ScenarioError
from explorer.problem.fields import OTHER_FIELDS
from explorer.problem.scenario import Scenario
from explorer.problem.solution import Progress
from explorer.problem.transfer import Transfer

MOST_VALUES = 200


class Step(NamedTuple):
    setting: str  # the field's value, with its unit
    showing: Showing


class Series(NamedTuple):
    label: str  # the field's name on the page; "" if no field is varied
    steps: list[Step]
    first: int = 0  # the step that is nearest to the scenario's own value
    warning: str = ""  # about the values at which a method has no answer


def in_figures(value: float, digits: int = 4) -> str:
    """Format a number to significant digits, with no exponent unless it is tiny."""
    return f"{float(f'{value:.{digits}g}'):z.12g}".replace("-", "−")


def totals(transfer: Transfer, showing: Showing) -> str:
    """State a transfer's duration, its cost J or its ΔV, and its propellant if it has a mass."""

    def amount(value: float, dimension: str) -> str:
        return f"{in_figures(value / showing.units[dimension].size)} {showing.units[dimension].name}"

    said = [amount(transfer.duration, "time")]
    if transfer.problem.limited_power:
        said.append(f"J {amount(transfer.consumption, 'consumption')}")
    else:
        said.append(f"ΔV {amount(transfer.delta_v, 'speed')}")
    if transfer.scenario.engine.mass:
        said.append(f"propellant {amount(transfer.result('propellant'), 'mass')}")
    return ", ".join(said)


def settings(scenario: Scenario, field: str, values: Sequence[Value], canonical: bool) -> list[str]:
    """Return the values as the page shows them, with enough digits to tell them apart."""
    if isinstance(values[0], str):
        days = [in_words(seconds_of(str(value))) for value in values]
        return days if len(set(days)) == len(set(values)) else [str(value).replace("T", " ") for value in values]
    if field == "engine.duration":
        unit = display_units(scenario, canonical, max(map(float, values)))["time"]
    elif field in OTHER_FIELDS:
        unit = display_units(scenario, canonical, 0.0)[OTHER_FIELDS[field]]
    else:
        unit = unit_of(field, scenario, canonical)
    for digits in range(5, 13):
        numbers = [in_figures(float(value) / unit.size, digits) for value in values]
        if len(set(numbers)) == len(set(values)):
            break
    return [f"{number}{' ' * (unit.name != '°')}{unit.name}".strip() for number in numbers]


def _distance(scenario: Scenario, field: str, value: Value) -> float:
    """Return how far a value is from the scenario's own, or 0 if the scenario has no such value."""
    own: Any = scenario
    for key in field.split("."):
        own = getattr(own, key, None)
    if isinstance(value, str):
        return abs(seconds_of(value) - seconds_of(own)) if own else 0.0
    return abs(value - own) if isinstance(own, float | int) else 0.0


def _axis(scenario: Scenario, method: str, vary: Mapping[str, Iterable[Any]]) -> tuple[str, list[Value]]:
    (field, values), *others = Grid.of(scenario, method, vary).axes.items()
    if others:
        raise ScenarioError("a slider or a film varies one field. Give only one.", "vary")
    if not 2 <= len(set(values)) <= len(values) <= MOST_VALUES:
        raise ScenarioError(f"give from 2 to {MOST_VALUES} values, which are not all the same.", "vary")
    return field, values


def series_of(
    scenario: Scenario,
    names: Sequence[str],
    view: str,
    vary: Mapping[str, Iterable[Any]],
    progress: Progress,
    canonical: bool = False,
) -> Series:
    """Solve by each method at each value. Cases with no answer are left out, but two values must remain.

    If `vary` is empty, the scenario itself is the only step.
    """
    plots_in(view)  # a wrong name is refused before anything is solved
    names = list(dict.fromkeys(methods.lookup(name).name for name in names))
    if not vary:
        transfers = [methods.solve(scenario, name, progress=progress) for name in names]
        return Series("", [Step("", studied(transfers, view, progress))])
    field, values = _axis(scenario, names[0], vary)
    steps, distances, failures = [], [], dict[int, tuple[str, ExplorerError]]()
    for index, (value, setting) in enumerate(zip(values, settings(scenario, field, values, canonical), strict=True)):

        def report(_fraction: float = 0.0, doing: str = "", index: int = index) -> None:
            progress(index / len(values), doing if doing == methods.COMPILING else f"{index} of {len(values)} values")

        transfers = []
        for name in names:
            report()
            try:
                transfers.append(methods.solve(scenario.replace({field: value}), name, progress=report))
            except ExplorerError as error:
                failures.setdefault(index, (f"At {setting}, by {name}: {error}", error))
        if transfers:
            steps.append(Step(setting, replace(studied(transfers, view, report), canonical=canonical)))
            distances.append(_distance(scenario, field, value))
    if len(steps) < 2:
        reason, first = failures[min(failures)]
        raise type(first)(f"{'only one' if steps else 'no'} value of {field} has an answer. {reason}", "vary")
    warning = ""
    if failures:
        warning = f"At {len(failures)} of the {len(values)} values a method has no answer, and is left out. "
        warning += failures[min(failures)][0]
    label = "date of departure" if field == DATE else field_name(field)
    return Series(label[0].upper() + label[1:], steps, distances.index(min(distances)), warning)
