"""The main page: a scenario, its results, and its plots."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from explorer import methods
from explorer.analysis import trades
from explorer.app.controls import averaging_notes, conjugate_notes
from explorer.app.controls.components import Browser, Markup, button, column, link, message
from explorer.app.controls.exports import Exports
from explorer.app.controls.extremals import extremals, extremals_by_revolutions
from explorer.app.controls.form import Form, Rows
from explorer.app.controls.pair_menus import PairMenus
from explorer.app.controls.sidebar import Sidebar
from explorer.app.controls.slider_figure import SliderFigure
from explorer.app.figures.embed import embed_html
from explorer.app.pages.costates_tab import EQUINOCTIAL_ELEMENTS, CostatesTab
from explorer.app.pages.frame import serve_page
from explorer.app.pages.model_views import Plots, Results
from explorer.app.pages.report import report_html
from explorer.app.plots.averaging import ELEMENTS
from explorer.app.plots.catalogue import tab_charts
from explorer.app.plots.costate_histories import COSTATE_VIEWS
from explorer.app.plots.histories import HISTORIES
from explorer.app.plots.impulses import practical_impulses
from explorer.app.state.levels import beyond_averaging
from explorer.app.state.links import FIRST_PRESET, is_bare, query_of
from explorer.app.state.mission_edits import between_orbits
from explorer.app.state.model import FAN_ELEMENTS, Model
from explorer.app.state.pin import beside
from explorer.app.state.studies import why_no_convergence
from explorer.app.tabs.session import Session
from explorer.problem.canonical import Problem
from explorer.problem.parts import TABS
from explorer.problem.scenario import Scenario
from explorer.problem.survey import FEW_REVOLUTIONS

_TITLES = {tab: tab.capitalize() for tab in TABS} | {"planes": "Phase planes"}
# Each is its tab's tooltip and, but for the first, the line above its plots.
_CAPTIONS = {
    "overview": "The transfer, its thrust, and the elements that change.",
    "elements": "How each element of the orbit changes, and by how much two solutions differ. "
    "Cost J = ½∫Γ²dt, where Γ is the thrust acceleration.",
    "thrust": "The thrust and its components: radial (R, outward), transverse (S, forward) and normal (W).",
    "primer": "The best thrust points along the primer vector. Over one revolution its tip draws a curve, the locus.",
    "planes": "The transfer as a path from the initial orbit to the target, with two elements as the axes.",
    "costates": "The costates, and the equations of Pontryagin's principle for this problem.",
    "optimum": "The cost depends on where the spacecraft arrives, so it has many local minima.",
    "averaging": "An element is its secular drift, plus short-period terms, plus a remainder. "
    "With more revolutions, the remainder is smaller.",
    "trades": "More time saves propellant, since the engine can coast. With eclipses, the date matters too.",
}
_OF_RENDEZVOUS = {
    "optimum": "The spacecraft can meet the target after more revolutions or fewer. Each number has its own optimum.",
    "trades": "The cost of a rendezvous depends on where the target is as it leaves, and on the time allowed.",
}
_OF_COASTING = {
    "primer": "The primer's length is how much a push there helps, and the sphere is what its propellant costs. "
    "A part in front of the sphere only seems to be inside it.",
}
_OF_LAWS = (
    "Each law is compared with the optimum to the orbit that it reached, which need not be the target: "
    "a law that does not arrive can still have a small angle."
)
_OF_THE_LIMIT = " With no limit on time, the engine runs only at the best points, and needs only the ΔV of impulses."
_SYMBOLS = "h and k give the eccentricity vector, p and q the plane; the cost J = ½∫Γ²dt."
_TRADED = "mission-electric-geo"
_TOO_FEW = (
    f"With under {FEW_REVOLUTIONS} revolutions the secular drift cannot be told from the short-period terms. "
    "Give the transfer more time or less thrust."
)


def _opening(query: Mapping[str, str]) -> Mapping[str, str]:
    return {"preset": FIRST_PRESET} if is_bare(query) else query


class Explore:
    def __init__(self, session: Session | None = None) -> None:
        session = session or Session()
        self.model = model = Model(session, _opening(session.query))
        self._browser = Browser(on_restore=self._restore)
        self._tabs, self._extremals = Markup(on_action=self._act, sizing_mode=None), Markup(on_action=self._act)
        self._options = Form(self._act)
        self._linked: list[str] = []  # the plots that the link's fragment names
        self._costates = CostatesTab(model)
        self.plots = Plots(model, lambda: tab_charts(model.tab, self._linked, self._costates.plotted), handles=True)
        self.plots.grid.feed.on_change("linked", self._show_linked)
        sidebar, table = Sidebar(model, self._browser.unzoom), Results(model)
        model.param.watch(
            lambda *_: self._refresh(),
            [
                "scenario",
                "selected",
                "tab",
                "canonical",
                "pick",
                "pair",
                "preset",
                "element",
                "coordinates",
                "full_table",
                "past_arrival",
                "fan",
                "both_paths",
                "impulses",
            ],
        )
        for solving in (model.solving, model.pin.solving):
            solving.param.watch(lambda *_: self._refresh(), "outcomes")
        self.plots.status.param.watch(lambda *_: self._list_extremals(), "html")  # a study has ended
        self.plots.on_followed = self._show_options
        model.solve()
        self._refresh()
        exports = Exports(model, self._browser, self._report, self._costates.csv)
        figure = SliderFigure(model, self._browser, self.plots.titles, embed_html)
        serve_page(
            "",
            clock=True,
            plots=self.plots.grid.feed,
            results=column(sidebar.notices, table.view, self._options, PairMenus(model).view, self.plots.status),
            tabs=self._tabs,
            sidebar=column(*sidebar.parts, exports.view, figure.view),
            after=column(self._extremals, self._costates.card.view),
            browser=self._browser,
        )

    def _restore(self, query: dict[str, str]) -> None:
        with self.model.session.repaint():
            self.model.restore(_opening(query))

    def _show_linked(self, _attribute: str, _old: str, names: str) -> None:
        self._linked = self._costates.linked = names.split(",")
        with self.model.session.repaint():
            self._refresh()
            self.plots.refresh()

    def _report(self, *view: Any) -> str:
        model, plots = self.model, self.plots
        return partial(
            report_html,
            errors=plots.convergence.errors,
            trades=plots.trades,
            by_revolutions=plots.by_revolutions.of(model.best_rendezvous) or None,
            jacobi={"jacobi": plots.jacobi.followed, "neighbour": plots.jacobi.neighbour, "fan": model.fan}
            | {"both_paths": model.both_paths},
            solved=model.solving.outcomes,
            pinned=model.pin.outcome,
            coordinates=self._costates.plotted,
            impulses=model.impulses,
        )(*view)

    def _instead(self) -> str:
        """Offer an alternative on a tab that has little to show of this scenario."""
        if self.model.tab == "averaging":
            words = "Reach the orbit" if self.model.scenario.rendezvous else "Go from one orbit to another"
            offer = button("orbit-only", f"{words} instead, and compare", "action main")
        else:
            offer = link(f"./maps?{query_of(self.model.scenario)}", "Map the cost", "action main")
        return f'<div class="row">{offer}</div>'

    def _element_chips(self) -> str:
        model = self.model
        chips = "".join(
            button(f"element:{key}", HISTORIES[key].symbol, "chip wide", key == model.element, HISTORIES[key].title)
            for key in ELEMENTS
        )
        chips, offer = chips + f'<span class="note">{_SYMBOLS}</span>', ""
        if missing := [methods.lookup(name).title for name in model.comparable if name not in model.selected]:
            few = "complete" not in model.selected and any(
                each.revolutions < FEW_REVOLUTIONS for each in model.transfers[-1:]
            )
            if few:  # Complete is likely to refuse, so the remedy comes first
                offer = message(_TOO_FEW, "note")
            else:
                offer = button("compare", f"Add {', '.join(missing)} to compare", "action main")
        row = f'<div class="row" role="group" aria-label="Element"><span class="note">Decompose:</span>{chips}</div>'
        outcomes = model.solving.outcomes
        studied = not why_no_convergence(model.scenario)
        unticked = averaging_notes.GENERAL_METHODS * bool(missing and studied)
        notes = (averaging_notes.missing_parts(outcomes), averaging_notes.arrival_caution(outcomes), unticked)
        below = offer + "".join(message(note, "note") for note in notes)
        return row + f'<div class="row offer">{below}</div>' * bool(below)

    def _example(self) -> str:
        offer = button("example", "Open an example: all-electric to GEO", "action main")
        return f'<div class="row">{offer}</div>' * bool(trades.why_not(self.model.scenario, trades.DURATION))

    def _refresh(self) -> None:
        model, query = self.model, self.model.query()
        self._browser.change(address=[query, query])
        tabs = "".join(button(f"tab:{tab}", _TITLES[tab], "", tab == model.tab, _CAPTIONS[tab]) for tab in TABS)
        self._tabs.change(html=f'<div class="tabs" role="group" aria-label="Views">{tabs}</div>')
        self._show_options()
        self._list_extremals()

    def _show_options(self) -> None:
        model = self.model
        offered = {"averaging": self._element_chips, "trades": self._example}.get(model.tab)
        captions = _CAPTIONS | (_OF_RENDEZVOUS if model.scenario.rendezvous else {})
        captions |= _OF_COASTING if model.scenario.coasts else {}
        if model.scenario.rendezvous and model.tab == "trades":
            offered = self._instead
        if model.tab == "averaging" and (beyond := beyond_averaging(model.scenario)):
            captions |= {"averaging": f"{beyond[1]}, so it does not apply to {beyond[0]}."}
            offered = self._instead
        about = captions[model.tab] + EQUINOCTIAL_ELEMENTS * (model.tab == "optimum")
        if model.tab == "thrust" and any(methods.lookup(name).is_law for name in model.selected):
            about = f"{_OF_LAWS} {about}"
        if model.tab == "trades" and not trades.why_not(model.scenario, trades.DURATION):
            about += _OF_THE_LIMIT * bool(practical_impulses(Problem.of(model.scenario)))
        if model.tab == "costates":
            about, offered = self._costates.caption(), self._costates.chips
        self._costates.refresh()
        caption = f'<p class="caption">{about}</p>' * (model.tab != "overview")
        rows: Rows = {"caption": caption, model.tab: offered() if offered else ""}
        if model.tab == "optimum":
            rows["conjugate"] = conjugate_notes.controls(self.plots.jacobi, model.past_arrival, model.fan)
            # Stale ones too, so that the plots below do not jump during a drag.
            drawn = [each.transfer for each in model.solving.outcomes.values() if each.transfer]
            pinned = beside(model.pin.outcome, model.scenario)
            rows["findings"] = conjugate_notes.findings(
                self.plots.jacobi, drawn, pinned, model.canonical, model.both_paths
            )
        self._options.show(rows)

    def _list_extremals(self) -> None:
        model, below = self.model, ""
        if model.tab == "optimum" and model.scenario.rendezvous:
            below = extremals_by_revolutions(
                self.plots.by_revolutions.of(model.best_rendezvous), model.pick[1], model.canonical
            )
        elif model.tab == "optimum":
            below = extremals(model.solving.outcomes, model.canonical)
        self._extremals.change(html=f'<div style="height: 8px"></div>{below}' if below else "")

    def _act(self, action: str, _value: str = "") -> None:
        model = self.model
        with model.session.repaint():
            match action.split(":"):
                case ["tab", name] if name in TABS:
                    model.tab = name
                case ["element", name] if name in ELEMENTS:
                    model.element = name
                case ["coordinates", name] if name in COSTATE_VIEWS:
                    model.coordinates = name
                case ["equations"]:
                    self._costates.card.view.reveal()
                case ["past-arrival"]:
                    model.past_arrival = not model.past_arrival
                case ["fan", name] if name in FAN_ELEMENTS:
                    model.fan = name
                case ["neighbour"] if (neighbour := self.plots.jacobi.neighbour) and neighbour.scenarios:
                    costlier, cheaper = neighbour.scenarios
                    self._browser.unzoom()
                    model.compare_with(cheaper, costlier, self.plots.jacobi.followed[-1].transfer.method)
                case ["neighbour"]:
                    model.both_paths = not model.both_paths
                case ["example"]:
                    self._browser.unzoom()
                    model.open(Scenario.preset(_TRADED).replace({"view.tab": model.tab}), _TRADED)
                case ["orbit-only"] if beyond_averaging(model.scenario):
                    model.edit(between_orbits(model.scenario, model.kept), "rendezvous")
                    model.compare()
                case ["compare"]:
                    model.compare()
                case ["pick", name, rank] if name in model.solving.outcomes and rank.isdecimal():
                    model.choose(name, int(rank[:3]))
