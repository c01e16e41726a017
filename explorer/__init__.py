"""Optimal low-thrust orbit transfers. The names in `__all__` are the public interface; the rest may change."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from explorer import methods
from explorer.analysis.conjugate_points import jacobi
from explorer.analysis.extremal_field import coaxial_loci
from explorer.analysis.flight_check import flight_check
from explorer.analysis.flying import fly
from explorer.analysis.impulsive import impulsive
from explorer.analysis.law_comparison import compare_with_optimum
from explorer.analysis.sweep import sweep
from explorer.methods import solve
from explorer.problem.errors import ExplorerError, NotApplicable, NotConverged, ScenarioError
from explorer.problem.scenario import Scenario
from explorer.problem.transfer import Transfer
from explorer.problem.version import __version__

__all__ = [
    "ExplorerError",
    "NotApplicable",
    "NotConverged",
    "Scenario",
    "ScenarioError",
    "Transfer",
    "__version__",
    "coaxial_loci",
    "compare_with_optimum",
    "explore",
    "flight_check",
    "fly",
    "impulsive",
    "jacobi",
    "methods",
    "plot",
    "save_figure",
    "solve",
    "sweep",
]


def plot(*transfers: Transfer, view: str = "elements") -> Any:
    """Draw one or more transfers as the app does, in a static HoloViews layout.

    Parameters
    ----------
    *transfers : Transfer
        Results of `solve`, which are laid over one another.
    view : str
        The name of one of the app's tabs, such as "thrust", or of one plot, such as "trajectory".

    Returns
    -------
    holoviews.Layout
        The plots. Each title states its unit.

    Examples
    --------
    >>> layout = plot(solve(Scenario.preset("edelbaum-leo-geo"), "edelbaum"), view="thrust")
    """
    from explorer.app.rendering.notebook import layout  # HoloViews takes seconds to import

    return layout(transfers, view)


def save_figure(
    path: str | os.PathLike[str],
    *transfers: Transfer,
    view: str | None = None,
    size: str | tuple[float, float] | None = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    seconds: float | None = None,
    labels: Sequence[str] | None = None,
    link: str | None = None,
) -> None:
    """Write the app's plots of transfers, or of a link, as a figure or a film, with no browser. It needs matplotlib.

    Parameters
    ----------
    path : str or path-like
        Its suffix gives the format: .pdf, .svg or .png for a figure, and .gif or .mp4 for a film. MP4 needs ffmpeg.
    *transfers : Transfer
        Results of `solve` or `fly`, which are laid over one another.
    view : str, optional
        One of the app's tabs, such as "thrust", or one or more plots, such as "locus" or "a,e,i". The default is
        "trajectory", or all the plots that `link` shows.
    size : str or pair of float, optional
        "column" (3.5 in wide), "page" (7.2 in) or "slide" (16:9); a width such as "86mm"; both sides, such as
        "12x8cm" or "1280x720px"; or the width and height in inches. By default one plot is a column wide, several are
        a page wide, and a film has 800 by 500 pixels.
    vary : mapping of str to iterable, optional
        One dotted key with its values, as in `sweep`. The film then has a frame for each value, at which the
        transfers' scenario is solved again by their methods. Without it, the film is of the flight.
    seconds : float, optional
        The length of a film. The default is 6 s.
    labels : list of str, optional
        Each transfer's name in the legend. By default it is the method and, where that is shared, the scenario.
    link : str, optional
        In place of the transfers, the address of any page of the app that has plots, such as a map or a lesson's step.
        It is solved here, and no server is asked.

    Warns
    -----
    UserWarning
        If a method has no answer at one of the values, which is then left out.

    Examples
    --------
    >>> transfer = solve(Scenario.preset("edelbaum-leo-geo"), "edelbaum")
    >>> save_figure("elements.pdf", transfer, view="a,i", size="column")  # doctest: +SKIP
    >>> save_figure("sweep.gif", transfer, view="i", vary={"initial.i": range(0, 91, 5)})  # doctest: +SKIP
    >>> save_figure("porkchop.pdf", link="maps?preset=mission-mars-rendezvous")  # doctest: +SKIP
    """
    from explorer.app.figures.order import Order
    from explorer.problem.solution import silent

    order = Order.of(path, size, seconds, bool(vary))  # it checks for matplotlib, which the imports below need
    if link is None:
        from explorer.app.figures.of_transfers import save_transfers

        warning = save_transfers(order, transfers, view, vary, labels)
    elif transfers or vary or labels is not None:
        raise ScenarioError("it sets its own scenario and methods. Leave out the transfers, vary and labels.", "link")
    else:
        from explorer.app.pages.linked_figure import save_link

        warning = save_link(order, link, view, (), silent)
    if warning:
        warnings.warn(warning, stacklevel=2)


def explore(scenario: Scenario | None = None, methods: Sequence[str | Transfer] | None = None) -> Any:
    """Return an interactive explorer: Panel widgets for the orbits, engine and methods, with linked HoloViews plots.

    It displays itself in Jupyter, has `servable()` for `panel serve`, and can be an item of any Panel layout.
    Both need the package to be installed: run `pip install .` in the clone.

    Parameters
    ----------
    scenario : Scenario, optional
        The scenario to start from. The default is the preset "mission-first".
    methods : sequence of str or Transfer, optional
        Names from `methods.names(laws=True)`. The default is the methods that the app first shows for the scenario. A
        transfer, such as one from `fly`, is drawn beside them. It is not solved again, and fades after an edit.

    Returns
    -------
    panel.viewable.Viewer
        It has three parameters, for use with `panel.bind`, `param.watch` or `rx`. `scenario` and `methods` follow the
        widgets, and can be assigned. `transfers` is the read-only list of the chosen methods' results, from the
        roughest to the most exact, in the units of `solve`. A slow method joins it when it has converged. It is empty
        if no method has a solution and, on a server, until the first one has.

    Raises
    ------
    ScenarioError
        If `scenario` is not a `Scenario`, or a method is unknown.

    Examples
    --------
    >>> import panel as pn
    >>> ui = explore(Scenario.preset("edelbaum-leo-geo"), ["edelbaum"])
    >>> costs = pn.bind(lambda transfers: {each.method: each.delta_v for each in transfers}, ui.param.transfers)
    >>> page = pn.Column(ui, costs).servable()
    """
    from explorer.app.embedded.viewer import Explorer  # Panel takes seconds to import

    return Explorer(scenario, methods)
