"""`save_figure`: a figure or a film of transfers that the user has solved."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from typing import Any

from explorer import methods
from explorer.analysis.sweep import DATE
from explorer.app.controls.field_words import field_name
from explorer.app.figures.order import Order
from explorer.app.figures.saving import save
from explorer.app.figures.series import Series, Step, series_of, settings
from explorer.app.figures.views import FIRST_VIEW, studied
from explorer.app.plots.palette import title_of
from explorer.problem.errors import ScenarioError
from explorer.problem.fields import NUMERIC_FIELDS
from explorer.problem.scenario import Scenario
from explorer.problem.solution import silent
from explorer.problem.transfer import Transfer, flattened

_COMMA = "\u201a"  # it looks like a comma, which would end a curve's name


def _told_apart(scenarios: Sequence[Scenario]) -> list[str]:
    """Return the scenarios' names or, if those are alike, their values of a field in which all differ."""
    numbers = [f"scenario {number}" for number in range(1, len(scenarios) + 1)]
    if len({each.name for each in scenarios}) == len(scenarios):
        return [each.name or number for each, number in zip(scenarios, numbers, strict=True)]
    documents = [dict(flattened(each.to_dict())) for each in scenarios]
    for field in (DATE, *NUMERIC_FIELDS):
        values = [document.get(field, "") for document in documents]
        if len(set(values) - {"", "free", "max"}) == len(scenarios):
            return [f"{field_name(field)} = {text}" for text in settings(scenarios[0], field, values, False)]
    return numbers


def _own_labels(transfers: Sequence[Transfer]) -> Iterator[str]:
    """Yield "" for a transfer that its method tells from the others, and otherwise the method with its scenario."""
    for index, transfer in enumerate(transfers):
        alike = [place for place, each in enumerate(transfers) if each.method == transfer.method]
        own = _told_apart([transfers[place].scenario for place in alike])[alike.index(index)]
        yield f"{title_of(transfer.method)}: {own}" * (len(alike) > 1)


def _labelled(transfers: Sequence[Transfer], labels: Sequence[str] | None) -> list[Transfer]:
    """Return copies under their labels, which the plots then draw and name as they do a user's own laws."""
    if labels is None:
        labels = list(_own_labels(transfers))
    elif not (
        isinstance(labels, list | tuple)
        and all(isinstance(label, str) and label.strip() for label in labels)
        and len(set(labels)) == len(labels) == len(transfers)
    ):
        raise ScenarioError('give a list with a different text for each transfer, as in ["slow", "fast"].', "labels")
    renamed = [copy(transfer) if label else transfer for transfer, label in zip(transfers, labels, strict=True)]
    for transfer, label in zip(renamed, labels, strict=True):
        transfer.method = label.replace(",", _COMMA) or transfer.method
    return renamed


def save_transfers(
    order: Order,
    transfers: Sequence[Transfer],
    view: str | None,
    vary: Mapping[str, Iterable[Any]] | None,
    labels: Sequence[str] | None,
) -> str:
    """Write the figure or the film. Return a warning, or "" if there is none."""
    view = FIRST_VIEW if view is None else view
    if not transfers or not all(isinstance(transfer, Transfer) for transfer in transfers):
        raise ScenarioError("expected results of solve, as in save_figure(path, first, second).", "transfers")
    scenario, names = transfers[0].scenario, [transfer.method for transfer in transfers]
    if any(each.scenario.body.canonical != scenario.body.canonical for each in transfers):
        raise ScenarioError("some are in canonical units and some in km. Give each kind its own figure.", "transfers")
    if vary and labels is not None:
        raise ScenarioError("a film of a field names its curves by their methods. Leave this out.", "labels")
    if vary and any(each.scenario != scenario or each.method not in methods.REGISTRY for each in transfers):
        raise ScenarioError("each value is solved afresh, so give results of solve for one scenario.", "vary")
    if vary:
        series = series_of(scenario, names, view, vary, silent)
    else:
        series = Series("", [Step("", studied(_labelled(transfers, labels), view, silent))])
    save(order, view, series, silent)
    return series.warning
