"""Views of a model that more than one page shows."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from html import escape

from explorer import methods
from explorer.analysis.trades import METHOD, Trade
from explorer.app.controls.components import Markup, button, message
from explorer.app.controls.free_elements import freeing_hint
from explorer.app.controls.page_wording import for_page
from explorer.app.controls.results import results
from explorer.app.controls.sentence import sentence
from explorer.app.plots import jacobi_fields, local_minima, payload, target_handles, trade_curves
from explorer.app.plots.drawing import Chart, Drag, Drawing
from explorer.app.plots.shown_transfers import Reference, Showing
from explorer.app.rendering import empty_figures
from explorer.app.rendering.plot_grid import OnDrag, PlotGrid
from explorer.app.state.jacobi_study import JacobiStudy
from explorer.app.state.levels import beyond_averaging
from explorer.app.state.model import Model
from explorer.app.state.pin import beside
from explorer.app.state.revolution_study import RevolutionStudy
from explorer.app.state.studies import Convergence, CostCurves
from explorer.app.state.trade_study import TradeStudy
from explorer.app.tabs.pool import Job
from explorer.optimal import compiling

_SERVING_SCRIPTS = 0.3  # seconds for a new page to go out, before a slow import competes with it


class Results:
    """The sentence and the table, with their buttons."""

    def __init__(self, model: Model) -> None:
        self._model, self.view = model, Markup(on_action=self._act)
        model.solving.param.watch(lambda *_: self._refresh(), ["outcomes", "progress"])
        model.pin.solving.param.watch(lambda *_: self._refresh(), "outcomes")
        model.param.watch(lambda *_: self._refresh(), ["canonical", "full_table", "impulses"])
        self._refresh()

    def _buttons(self) -> str:
        model = self._model
        pin = button("pin", "Pin to compare", title="Keep this result on the plots, to compare with the next")
        unpin = button("unpin", "Unpin", title="Forget the pinned result")
        columns = "Fewer columns" if model.full_table else "All columns"
        return (unpin if model.pin.query else pin) + button("columns", columns)

    def _refresh(self) -> None:
        model, solving = self._model, self._model.solving
        idle = "Solving" if compiling.ready.is_set() or not model.fallbacks else methods.COMPILING
        doing = {name: solving.progress.get(name, idle) for name, each in solving.outcomes.items() if each.pending}
        flying = "".join(
            f'<p class="note">{name}: {text}</p>'
            for name, text in solving.progress.items()
            if name not in doing and model.full_table
        )
        said = f'<p class="sentence">{sentence(solving.outcomes, model.canonical)}</p>'
        hint, pinned = freeing_hint(model.scenario, model.preset), model.pin.outcome
        listed = results(
            solving.outcomes, model.canonical, True, model.full_table, model.fallbacks, pinned, hint, model.impulses
        )
        named = f'<p class="named">{escape(model.scenario.name)}</p>' * bool(model.scenario.name)
        summary = f'{named}<div class="summary">{said}<div>{self._buttons()}</div></div>'
        self.view.change(html=summary + listed + flying, values=doing)

    def _act(self, action: str) -> None:
        model = self._model
        with model.session.repaint():
            match action.split(":"):
                case ["cancel"]:
                    model.solving.cancel()
                case ["again"]:
                    model.solve()
                case ["fly", name]:
                    model.solving.check_propagation(name)
                case ["generalise", name] if name in model.selected:
                    model.generalise(name)
                case ["cheapest", name] if name in model.solving.outcomes:
                    model.choose(name, 0)
                case ["columns"]:
                    model.full_table = not model.full_table
                case ["pin"]:
                    model.pin_result()
                case ["unpin"]:
                    model.pin.release()


class Plots:
    """The plots of the model's transfers. Only those on screen are drawn. `status` says what is on its way."""

    def __init__(
        self,
        model: Model,
        charts: Callable[[], Sequence[Chart]],
        look: str = "",
        on_drag: OnDrag | None = None,
        handles: bool = False,
    ) -> None:
        """Make the grid. With `handles` the target orbit can be dragged; `on_drag` receives every drag instead."""
        self._model, self._charts, self._handles, self._loading = model, charts, handles, False
        self._trades = {
            name: TradeStudy(model.session, varied, self.refresh) for name, varied in trade_curves.VARIED.items()
        }
        pointers = {name: partial(self._clicked_trade, name) for name in self._trades} | {
            "trade-isp": self._clicked_isp
        }
        self.grid = PlotGrid(look, {"minima": self._clicked, **pointers}, self._zoomed, on_drag or self._dragged)
        self.status = Markup()
        self.convergence, self._curves = (
            Convergence(model.session, self.refresh),
            CostCurves(model.session, self.refresh),
        )
        self.by_revolutions = RevolutionStudy(model.session, self.refresh)
        self.jacobi = JacobiStudy(model.session, self._followed)
        self.on_followed: Callable[[], None] = lambda: None  # called when that study has a result
        self._drawings: dict[str, Drawing | None] = {}
        self._showing: Showing | None = None
        self._shown_charts: tuple[Chart, ...] = ()
        self._pinned: Reference | None = None
        for solving in (model.solving, model.pin.solving):
            solving.param.watch(lambda *_: self.refresh(), "outcomes")
        model.param.watch(
            lambda *_: self.refresh(),
            [
                "tab",
                "window",
                "pair",
                "canonical",
                "element",
                "coordinates",
                "past_arrival",
                "fan",
                "both_paths",
                "impulses",
            ],
        )

    def _followed(self) -> None:
        self.refresh()
        self.on_followed()

    def _zoomed(self, window: tuple[float, float]) -> None:
        with self._model.session.repaint():
            self._model.window = window

    def _dragged(self, drag: Drag, done: Callable[[], None]) -> None:
        field, changes = target_handles.edit(self._model.scenario, drag)
        with self._model.session.repaint():
            self._model.edit(changes, field, final=drag.final, then=done)

    def _clicked(self, x: float, y: float, _first: bool) -> None:
        if self._showing and (drawing := self._drawings.get("minima")):
            counts = [(each.method, rank) for rank, each in enumerate(self._showing.by_revolutions or ())]
            choices = counts or local_minima.choices(self._showing)
            (left, right), (bottom, top) = drawing.limits(0), drawing.limits(1)
            gaps = [
                math.hypot(4 * (dot.x - x) / (right - left), (dot.y - y) / (top - bottom))
                for dot in drawing.dots[: len(choices)]
            ]
            with self._model.session.repaint():
                self._model.choose(*choices[gaps.index(min(gaps))])

    @property
    def trades(self) -> tuple[Trade, ...]:
        """The trade studies that are on screen."""
        return tuple(study.trade for study in self._trades.values() if study.trade)

    @property
    def failures(self) -> list[str]:
        """Why each chosen method that has no answer has none."""
        return [f"{name}: {each.error}" for name, each in self._model.solving.outcomes.items() if each.error]

    def titles(self) -> dict[str, str]:
        """Return the title of each plot that is on screen, by its name."""
        return {name: drawing.title for name, drawing in self._drawings.items() if drawing}

    def _clicked_trade(self, name: str, x: float, y: float, _first: bool) -> None:
        if (trade := self._trades[name].trade) and (drawing := self._drawings.get(name)):
            with self._model.session.repaint():
                for field, value in trade_curves.clicked(trade, drawing, x, y).items():
                    self._move_along(field, value)

    def _clicked_isp(self, x: float, _y: float, _first: bool) -> None:
        if transfers := self._model.transfers:
            with self._model.session.repaint():
                for field, value in payload.clicked(transfers[-1], x).items():
                    self._move_along(field, value)

    def _move_along(self, field: str, value: float | str | None) -> None:
        """Move to a point of a trade curve. If no chosen method applies there, add the one that drew the curve."""
        model = self._model
        if model.edit({field: value}, field) and all(methods.why_not(model.scenario, name) for name in model.selected):
            model.toggle(METHOD)

    def _faded(self) -> Showing | None:
        """Return the last plots, faded, while an answer is sought or if an edit has left their methods with none."""
        model, last = self._model, self._showing
        if last is None:
            return None
        names = frozenset(each.method for each in last.transfers)
        sought = any(outcome.pending for outcome in model.solving.outcomes.values())
        if sought or (last.scenario != model.scenario and names & set(model.selected)):
            return replace(last, window=model.window, canonical=model.canonical, stale=names)
        return None

    def _with_studies(self, showing: Showing | None, charts: Sequence[Chart]) -> Showing | None:
        """Start what these charts need and stop the rest, and add what is known so far."""
        model, names = self._model, {chart.name for chart in charts}
        resting = not any(outcome.pending for outcome in model.solving.outcomes.values())
        tested = showing.transfers if showing and names.intersection(jacobi_fields.NAMES) else ()
        self.jacobi.follow(tested, model.past_arrival)
        if model.scenario.rendezvous:  # the other studies rest on averaging
            names &= {"minima"}
        if beyond_averaging(model.scenario):
            names -= {"convergence"}
        self.convergence.follow(model.scenario, resting and bool(showing) and "convergence" in names)
        for name, study in self._trades.items():
            study.follow(model.scenario if showing and name in names else None, resting)
        if showing is None:
            return None
        if "minima" in names and (best := model.best_rendezvous):
            self.by_revolutions.seek(best)
        showing = replace(showing, trades=self.trades, by_revolutions=self.by_revolutions.of(model.best_rendezvous))
        showing = replace(showing, jacobi=self.jacobi.followed, neighbour=self.jacobi.neighbour, fan=model.fan)
        showing = replace(showing, both_paths=model.both_paths)
        swept = local_minima.with_minima(showing) if "minima" in names else []
        if resting:
            self._curves.sweep(swept)
        errors = self.convergence.errors if "convergence" in names else ()
        return replace(
            showing, handles=self._handles, element=model.element, errors=errors, unswept=self._curves.unswept(swept)
        )

    def _with_pin(self, showing: Showing) -> Showing:
        pinned = beside(self._model.pin.outcome, showing.scenario)
        if pinned is None:
            return replace(showing, references=())
        if not (self._pinned and self._pinned.showing.focus is pinned):
            self._pinned = Reference("pinned", Showing([pinned]))
        return replace(showing, references=(self._pinned,))

    def _say(self, showing: Showing | None, charts: Sequence[Chart]) -> None:
        busy, text = self._curves.busy, "Working out the cost curves." * self._curves.busy
        if self.by_revolutions.busy:
            busy, text = True, "Trying other numbers of revolutions."
        if (
            showing
            and not beyond_averaging(self._model.scenario)
            and any(chart.name == "convergence" for chart in charts)
        ):
            busy, text = busy or self.convergence.busy, self.convergence.status or text
        busy = busy or any(study.busy for study in self._trades.values())
        text = " ".join(dict.fromkeys(filter(None, (text, *(study.status for study in self._trades.values())))))
        bar = '<progress aria-label="Working"></progress>' * busy
        html = f'<div class="row">{bar}{message(for_page(text), "note")}</div>' * bool(text)
        self.status.change(html=html + '<div aria-busy="true"></div>' * self._loading)

    def _drawable(self) -> tuple[Chart, ...]:
        """Return the charts that can be drawn now. Until HoloViews has loaded, those are only the 3-D views."""
        charts, session = tuple(self._charts()), self._model.session
        scenes, flat = (tuple(each for each in charts if (each.kind == "scene") == kind) for kind in (True, False))

        def loaded() -> None:
            self._loading = False
            self.refresh()

        def load(job: Job) -> None:
            job.sleep(_SERVING_SCRIPTS)
            empty_figures.empty_figure(flat[0])
            session.post(loaded)

        if scenes and flat and not (self._loading or empty_figures.is_loaded() or self._showing):
            self._loading = True
            session.submit(load, loaded)
        return scenes if self._loading else charts

    def refresh(self) -> None:
        charts = self._drawable()
        showing = self._with_studies(self._model.showing() or self._faded(), charts)
        showing = showing and self._with_pin(showing)
        self._say(showing, charts)
        if (showing, charts) == (self._showing, self._shown_charts):
            return
        self._showing, self._shown_charts = showing and replace(showing), charts  # a copy, to hold no samples
        if showing:
            self._drawings = self.grid.show_transfers(charts, showing)
        else:
            self.grid.clear()
