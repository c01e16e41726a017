"""A figure of whatever a link to the app shows. The page is opened here, with no server, and nothing is fetched."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from urllib.parse import parse_qsl, urlencode, urlsplit

from explorer.app.figures.order import Order
from explorer.app.figures.saving import save_shown
from explorer.app.figures.views import names_in
from explorer.app.lessons.files import shelf_with
from explorer.app.lessons.lesson import Lesson
from explorer.app.pages.conjugate import page_of
from explorer.app.pages.explore import Explore
from explorer.app.pages.lessons import Lessons
from explorer.app.pages.maps import Maps
from explorer.app.pages.recording import Recording
from explorer.app.pages.steer import Steer
from explorer.app.plots.drawing import Drawing
from explorer.app.rendering.plot_grid import Shown, collected_plots
from explorer.app.tabs.session import Session
from explorer.problem.errors import NotApplicable, ScenarioError, shown, suggestion
from explorer.problem.solution import Progress

_PAGES: dict[str, Callable[[Session], object]] = {"": Explore, "maps": Maps, "steer": Steer, "conjugate": page_of}
_REMEDY = 'Copy the address of a page that has plots, such as "maps?preset=mission-mars-rendezvous".'


def _parsed(link: object) -> tuple[str, dict[str, str]]:
    """Return the route and the query of an address, which may be that of a static site's page."""
    try:
        parts = urlsplit(link.strip())  # type: ignore[attr-defined]
        route = parts.path.rpartition("/")[2].removesuffix(".html").partition("-")[0]
    except (AttributeError, TypeError, ValueError):
        raise ScenarioError(f"cannot read {shown(link)}. {_REMEDY}", "link") from None
    return "lessons" if route == "index" else route, dict(parse_qsl(parts.query))


def _page(route: str, query: Mapping[str, str], teachers: Sequence[Lesson]) -> Callable[[Session], object]:
    if route == "lessons":
        keys = [lesson.key for lesson in shelf_with(teachers)]
        if (key := query.get("lesson", keys[0])) not in keys:
            remedy = (
                f"{suggestion(key, keys)} For a lesson of your own, give its folder to `lowthrust figure --lessons`."
            )
            raise ScenarioError(f"there is no lesson {shown(key)}. {remedy}", "link")
        return partial(Lessons, shelf_with(teachers))
    if route not in _PAGES:
        raise ScenarioError(f"the app has no page {shown(route)} with plots. {_REMEDY}", "link")
    return _PAGES[route]


def _only(plots: Shown, view: str) -> Shown:
    charts = {chart.name: chart for chart in plots.drawings}
    for name in (names := names_in(view)):
        if name not in charts:
            raise ScenarioError(f"that page has no plot {shown(name)}. Choose from {', '.join(charts)}.", "view")
    return plots._replace(drawings={charts[name]: plots.drawings[charts[name]] for name in names})


def _turned(drawing: Drawing, viewpoint: str) -> Drawing:
    """Return a scene as seen from a link's azimuth and elevation. Like the page, ignore a damaged viewpoint."""
    with suppress(ValueError):
        azimuth, elevation, *_ = map(float, viewpoint.split(","))
        if math.isfinite(azimuth + elevation):
            return replace(drawing, angles=(azimuth, min(max(elevation, -math.pi / 2), math.pi / 2)))
    return drawing


def _require_no_error(page: Recording) -> None:
    """Refuse a link that the page complains of, since it would show something other than was asked for."""
    if errors := page.errors:
        raise ScenarioError(errors[0], "link")


def save_link(order: Order, link: object, view: str | None, teachers: Sequence[Lesson], progress: Progress) -> str:
    """Write the plots of a link's page, or those of them that `view` names. Return any warning."""
    route, query = _parsed(link)
    with collected_plots() as grids:
        page = Recording(_page(route, query, teachers), query, progress)
        _require_no_error(page)
        page.state()
        _require_no_error(page)
    failures = " ".join(page.page.plots.failures) if isinstance(page.page, Explore | Lessons) else ""
    drawings = {
        chart: _turned(drawing, query.get(f"view.{chart.name}", ""))
        for grid in grids.values()
        for chart, drawing in grid.drawings.items()
    }
    if not drawings:
        raise NotApplicable(f"that page has no plot. {failures or _REMEDY}", "link")
    plots = next(iter(grids.values()))
    plots = plots._replace(drawings=drawings, made_by={**plots.made_by, "link": f"{route}?{urlencode(query)}"})
    view = query.get("view.full") if view is None else view  # the plot that fills the window
    save_shown(order, plots if view is None else _only(plots, view), progress)
    return failures and f"A method has no answer, and is left out. {failures}"
