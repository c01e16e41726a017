"""An element's secular drift, short-period terms and remainder, and the convergence of the error in cost."""

from dataclasses import replace

import numpy as np

from explorer.app.plots.drawing import GUIDE, Dot, Drawing, Key, Line
from explorer.app.plots.histories import HISTORIES, difference_of, history_of
from explorer.app.plots.palette import style_of, title_of
from explorer.app.plots.shown_transfers import Showing
from explorer.app.plots.traces import Trace, trace
from explorer.problem.transfer import Transfer

ELEMENTS = ("a", "e", "i", "raan", "argp", "h", "k", "p", "q", "consumption")
ORDERS = {"averaged": 1, "complete": 2}  # the error in cost falls as this power of the revolutions
_FITTED = 4  # points; at fewer revolutions the next order of the error still shows
_LEAST_ERROR = 1e-12  # a logarithmic axis has no zero


def _traced(showing: Showing, method: str) -> tuple[Transfer, Trace] | None:
    return next((pair for pair in showing.traces if pair[0].method == method), None)


def _mean_transfer(showing: Showing) -> Transfer | None:
    """Return the transfer of `complete` without its short-period terms."""
    complete = next((each for each in showing.transfers if each.method == "complete"), None)
    if complete is None or complete.solution.mean_path is None:
        return None
    return complete.sibling(replace(complete.solution, sample=complete.solution.mean_path, secular=True))


def parts(showing: Showing) -> list[str]:
    """Name the plots of the decomposition that the methods shown are enough for."""
    shown = {each.method: each.solution for each in showing.transfers}
    has_mean = "complete" in shown and shown["complete"].mean_path is not None
    possible = {
        "drift": has_mean or any(solution.secular for solution in shown.values()),
        "ripple": has_mean,
        "remainder": "exact" in shown and not shown.keys().isdisjoint(("complete", "averaged")),
    }
    return [name for name, drawn in possible.items() if drawn]


def _title(showing: Showing, part: str) -> str:
    return f"{part} {HISTORIES[showing.element].symbol}"


def drift(showing: Showing) -> Drawing | None:
    paths = [(each, traced, each.method) for each, traced in showing.traces if each.solution.secular]
    if mean := _mean_transfer(showing):
        paths.insert(0, (mean, trace(mean, *showing.span), "mean path of complete"))
    drawing = history_of(showing.element, showing, paths, _title(showing, "1. Secular drift of"))
    if drawing and mean and len(paths) > 1:
        drawing.key = [Key(title_of(each.method), style_of(each.method)) for each, _, _ in reversed(paths[1:])]
        drawing.key.append(Key("Complete's mean elements", style_of(mean.method)))
    return drawing


def short_period(showing: Showing) -> Drawing | None:
    complete, mean = _traced(showing, "complete"), _mean_transfer(showing)
    if not (complete and mean):
        return None
    title = _title(showing, "2. Short-period terms in") + ": Complete − mean"
    return difference_of(showing.element, showing, complete, mean, title, "complete − its mean path")


def remainder(showing: Showing) -> Drawing | None:
    exact, theory = _traced(showing, "exact"), _traced(showing, "complete") or _traced(showing, "averaged")
    if not (exact and theory):
        return None
    title = _title(showing, "3. Remainder in") + f": Exact − {title_of(theory[0].method)}"
    return difference_of(showing.element, showing, exact, theory[0], title, f"exact − {theory[0].method}")


def _own_errors(showing: Showing) -> list[Dot]:
    current = {each.method: each for each in showing.transfers if each.method not in showing.stale}
    exact = current.get("exact")
    errors = {name: abs(current[name].excess_over(exact)) for name in ORDERS if exact and name in current}
    return [
        Dot(
            showing.focus.revolutions,
            error,
            style_of(name).color,
            f"{title_of(name)}: {error:.2e} on this transfer",
            12,
            "x",
        )
        for name, error in errors.items()
        if error > _LEAST_ERROR
    ]


def _about_this_transfer(revolutions: float, inside: bool, crossed: bool) -> str:
    if not inside:
        return f"This transfer (N = {revolutions:.4g}) is off the chart. Whole revolutions can flatter Secular."
    return "Each dot has whole revolutions." + " × is this transfer, which may end part-way round." * crossed


def convergence(showing: Showing) -> Drawing | None:
    """Draw the error in cost against the number of revolutions.

    Each guide has the theoretical slope, and passes through the median of a method's points. The title has the fitted
    slopes.
    """
    if not showing.errors:
        return None
    counts = [each.revolutions for each in showing.errors]
    span = np.array([min(4.0, 0.8 * min(counts)), max(200.0, 1.25 * max(counts))])
    varied = "duration" if showing.focus.problem.limited_power else "thrust"
    drawing = Drawing(
        "The error in cost against Exact", f"revolutions N, as the {varied} is scaled", "size of the relative error"
    )
    slopes = []
    for method, order in ORDERS.items():
        found = [
            (each.revolutions, max(abs(each.error), _LEAST_ERROR)) for each in showing.errors if each.method == method
        ]
        if not found:
            continue
        points, style = np.array(sorted(found)).T, style_of(method)
        guide = np.median(points[1] * points[0] ** order) / span**order
        drawing.lines.append(Line(np.array([span, guide]), GUIDE._replace(dash="dashed"), f"slope −{order}"))
        drawing.lines.append(Line(points, style, method))
        drawing.key.append(Key(title_of(method), style))
        drawing.dots += [
            Dot(x, y, style.color, f"{title_of(method)}: {y:.2e} at {x:.1f} revolutions") for x, y in points.T
        ]
        drawing.notes.append((f"reference slope −{order}", span[1], guide[1] / 2.5))
        if len(found) >= _FITTED:
            slope = np.polyfit(np.log(points[0, -_FITTED:]), np.log(points[1, -_FITTED:]), 1)[0]
            slopes.append(f"{title_of(method)} {slope:z.1f}".replace("-", "−"))
    if slopes:
        drawing.title += f". Slope of the last {_FITTED} dots: {', '.join(slopes)}"
    here = showing.focus.revolutions
    inside = bool(span[0] < here < span[1])
    drawing.dots += (crosses := _own_errors(showing) if inside else [])
    heights = np.concatenate([[dot.y for dot in drawing.dots], *(line.points[1] for line in drawing.lines)])
    captions = [_about_this_transfer(here, inside, bool(crosses))]
    if showing.focus.problem.oblateness:
        captions.append("J2 is not scaled, so the slopes may differ from the reference ones.")
    low, high = heights.min() / 8, heights.max()
    row = (high / low) ** 0.07  # the height of a line of text, as a factor
    drawing.notes += [(text, span[0], high * row ** (k + 0.4)) for k, text in enumerate(reversed(captions))]
    drawing.x_range, drawing.y_range = (span[0], span[1]), (low, high * row ** (len(captions) + 0.6))
    if inside:
        drawing.lines.append(Line(np.array([[here, here], drawing.y_range]), GUIDE, "this transfer"))
        drawing.notes.append(("this transfer", here, drawing.y_range[0]))
    return drawing
