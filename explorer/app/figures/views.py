"""The plots that a view names, and the studies that they need beyond the transfers."""

from collections.abc import Collection, Sequence
from contextlib import suppress

from explorer import methods
from explorer.analysis.cheaper_neighbour import cheaper_neighbour
from explorer.analysis.law_comparison import compare_with_optimum
from explorer.analysis.trades import Trade
from explorer.app.plots import neighbour_paths, trade_curves
from explorer.app.plots.catalogue import PLOTS, TAB_PLOTS, tab_charts, worth_showing
from explorer.app.plots.drawing import Chart
from explorer.app.plots.shown_transfers import CostError, Showing
from explorer.problem.errors import ExplorerError, NotApplicable, ScenarioError, shown, suggestion
from explorer.problem.scenario import Scenario
from explorer.problem.solution import Progress
from explorer.problem.transfer import Transfer

FIRST_VIEW = "trajectory"
_WITH_NEIGHBOUR = {"jacobi-fan", *neighbour_paths.PLOTS}


def names_in(view: str) -> list[str]:
    if not isinstance(view, str):
        raise ScenarioError('expected the name of a tab or of plots, such as "thrust" or "a,e,i".', "view")
    return list(dict.fromkeys(name.strip() for name in view.strip(", ").split(",")))


def plots_in(view: str) -> list[str]:
    """Return the names of the plots in a view, which is a tab, or one or more plots with commas between them."""
    names = names_in(view)
    if view in TAB_PLOTS:
        return list(TAB_PLOTS[view])
    for name in names:
        if name not in PLOTS:
            remedy = suggestion(name, dict.fromkeys([*TAB_PLOTS, *PLOTS]) if len(names) == 1 else PLOTS)
            raise ScenarioError(f"there is no {'view' if len(names) == 1 else 'plot'} {shown(name)}. {remedy}", "view")
    return names


def charts_of(view: str, showing: Showing) -> list[Chart]:
    if view in TAB_PLOTS:
        return worth_showing(tab_charts(view), showing)
    return [PLOTS[name][0] for name in plots_in(view)]


def require_shown(view: str, drawn: Collection[str], showing: Showing, field: str) -> None:
    """Refuse a tab that has no plot of these transfers, or a plot that was named and has nothing to show."""
    empty = [view] * (not drawn) if view in TAB_PLOTS else [name for name in plots_in(view) if name not in drawn]
    if empty:
        names = " and ".join(each.method for each in showing.transfers)
        reasons = [trade.refusal for trade in showing.trades if trade.refusal]
        remedy = reasons[0] if reasons else "Choose another, or other methods; the app shows those that a scenario has."
        raise NotApplicable(f"{shown(empty[0])} has nothing to show of this scenario by {names}. {remedy}", field)


def compared_if_law(transfer: Transfer, progress: Progress) -> Transfer:
    """Return a built-in steering law's transfer with its comparison with the optimum, and any other as it is."""
    if transfer.method in methods.REGISTRY and methods.lookup(transfer.method).is_law:
        with suppress(ExplorerError):
            return compare_with_optimum(transfer, progress=progress)
    return transfer


def _trade(scenario: Scenario, varied: str, progress: Progress) -> Trade:
    trade = Trade(scenario, varied)
    while trade.missing and not scenario.rendezvous:
        trade = trade.extended(progress)
    return trade


def _cost_errors(scenario: Scenario, progress: Progress) -> tuple[CostError, ...]:
    from explorer.app.state import studies  # it imports Panel, which takes seconds

    errors: list[CostError] = []
    with suppress(ExplorerError):
        if not studies.why_no_convergence(scenario):
            revolutions = methods.solve(scenario, "averaged", progress=progress).revolutions
            for count in studies.REVOLUTIONS if revolutions > 0 else ():
                with suppress(ExplorerError):
                    errors += studies.cost_errors(studies.lengthened(scenario, count / revolutions), progress)
    return tuple(errors)


def studied(transfers: Sequence[Transfer], view: str, progress: Progress) -> Showing:
    """Return the transfers with every study that the view draws, which the page would work out in the background."""
    names = plots_in(view)
    if "from-optimum" in names:
        transfers = [compared_if_law(each, progress) for each in transfers]
    showing = Showing.of(transfers)
    scenario = showing.scenario
    showing.impulses = view not in TAB_PLOTS and "impulse-primer" in names  # a tab shows these only on request
    showing.both_paths = view not in TAB_PLOTS
    showing.trades = tuple(
        _trade(scenario, varied, progress) for name, varied in trade_curves.VARIED.items() if name in names
    )
    if "convergence" in names:
        showing.errors = _cost_errors(scenario, progress)
    if _WITH_NEIGHBOUR.intersection(names) and showing.followed and showing.followed[-1].conjugate_times.size:
        with suppress(ExplorerError):
            showing.neighbour = cheaper_neighbour(showing.followed[-1], progress=progress)
    return showing
