"""Any result over one or two fields of the scenario; above all, one method's error against another."""

import time
from functools import partial

import numpy as np

from explorer import methods
from explorer.analysis.conjugate_points import REACH
from explorer.analysis.sweep import DATE, Grid
from explorer.app.controls.components import Browser, Markup, button, column, heading, link, message
from explorer.app.controls.field_words import field_name
from explorer.app.controls.map_controls import MapControls
from explorer.app.controls.page_wording import for_page
from explorer.app.controls.sidebar import Sidebar
from explorer.app.pages.frame import serve_page
from explorer.app.plots import sweep_map
from explorer.app.plots.dates import seconds_of
from explorer.app.plots.display_units import Unit, display_units, unit_of
from explorer.app.plots.drawing import Chart, extremes
from explorer.app.plots.palette import style_of
from explorer.app.plots.porkchop import porkchop
from explorer.app.plots.refinement import coarse_first
from explorer.app.rendering.plot_grid import PlotGrid
from explorer.app.state.conjugate_grid import CONJUGATE_SHARE
from explorer.app.state.links import explore_link, flat, query_of
from explorer.app.state.map_settings import RESULTS
from explorer.app.state.model import Model
from explorer.app.state.solved_maps import SOLVED_MAPS
from explorer.app.state.span import Span
from explorer.app.state.worst_case_grid import AVERAGING_ERROR
from explorer.app.tabs.pool import Job
from explorer.app.tabs.session import FAULT, Session
from explorer.formats.sweep_file import Row, rows_csv
from explorer.problem.errors import ExplorerError

_CHARTS = (
    Chart("map", height=640, layers=("image", "areas", "lines", "dots"), pointer="click"),
    Chart("curve", height=520, layers=("lines", "dots"), pointer="click"),
)
_NO_RESULT = "These cases have no such result.{} Choose another."
_NEEDS = {
    **dict.fromkeys(("propellant", "final_mass"), " It needs an engine with a mass."),
    **dict.fromkeys(("thrust_time", "switches"), " It needs an engine that coasts or is eclipsed."),
    "payload": " It needs an engine with a mass, a power and a specific mass.",
}
_ABOUT_CONJUGATE = (
    "Above 1, the transfer arrives before its conjugate point. Near 1 it is at a bifurcation, beyond which the "
    "cheapest transfer is on another branch. Click a case to open it in Explore."
)
_ABOUT = "Each cell is a whole transfer: your scenario, solved again with the values on the axes."
# Preset, method, result, what it is held against, and the two axes.
EXAMPLES = {
    "Porkchop plot: Earth to Mars": ("mission-mars-rendezvous",),  # its first map
    "Where averaging can be trusted": (
        "coaxial-maneuver-3",
        "averaged",
        AVERAGING_ERROR,
        "exact",
        "engine.duration:10:300:30",
        "target.a:1.1:3:14",
    ),
    "Linear theory's error": (
        "coaxial-maneuver-3",
        "coaxial-linear",
        "cost_error",
        "averaged",
        "target.a:1:2.5:20",
        "target.i:10:50:16",
    ),
    "Edelbaum's error": (
        "edelbaum-leo-geo",
        "edelbaum",
        "cost_error",
        "averaged",
        "target.a:8000:45000:10",
        "initial.i:0:80:11",
    ),
    "ΔV over radius and plane change": (
        "edelbaum-leo-geo",
        "edelbaum",
        "delta_v",
        "averaged",
        "target.a:7000:60000:50",
        "initial.i:0:90:50",
    ),
    "Propellant against duration": (
        "mission-earth-mars",
        "coaxial-secular",
        "propellant",
        "exact",
        "engine.duration:25920000:129600000:41",
        "none",
    ),
}


class Maps:
    def __init__(self, session: Session | None = None) -> None:
        self._session = session = session or Session()
        self._model = model = Model(session, session.query, solves=False)
        self._browser, self._status = Browser(on_restore=self._restore), Markup(on_action=self._act)
        self._plots = PlotGrid("single", dict.fromkeys(("map", "curve"), self._clicked))
        self._grid: Grid | None = None
        self._rows: dict[int, Row] = {}
        self._job: Job | None = None
        self._controls = MapControls(model, self._update)
        sidebar = Sidebar(model, lambda: None, with_methods=False)
        model.param.watch(lambda *_: self._scenario_changed(), ["scenario", "canonical"])
        self._update()
        keys = ("map.method", "map.result", "map.against", "map.x", "map.y")
        links = "".join(
            link(f"./maps?{query_of(None, preset=preset, **dict(zip(keys, rest, strict=False)))}", title)
            for title, (preset, *rest) in EXAMPLES.items()
        )
        offer = f'<div class="row"><span class="note">Examples, with their own scenarios:</span>{links}</div>'
        examples = Markup(f'<p class="caption">{_ABOUT}</p>{offer}')
        serve_page(
            "maps",
            plots=self._plots.feed,
            results=column(sidebar.notices, examples, self._status),
            sidebar=column(self._controls.view, heading("The scenario"), *sidebar.parts),
            browser=self._browser,
        )

    def _restore(self, query: dict[str, str]) -> None:
        with self._session.repaint():
            self._model.restore(query)
            self._controls.read(query)
            self._update()

    def _scenario_changed(self) -> None:
        self._controls.refresh()
        self._update()

    def _update(self) -> None:
        """Start again if the cases have changed; otherwise only draw."""
        model, settings = self._model, self._controls.settings
        self._browser.change(address=[model.query(**settings.keys()), model.query()])
        grid = settings.grid(model.scenario)
        if grid != self._grid:
            self._keep()
            self._grid, self._rows = grid, SOLVED_MAPS.rows_of(grid)
            self._start(grid)
        self._draw()

    def _keep(self) -> None:
        if self._grid:
            SOLVED_MAPS.keep(self._grid, self._rows.copy())

    def _start(self, grid: Grid) -> None:
        if self._job:
            self._job.cancel()
        work, unfinished = partial(self._fill, grid, self._rows), len(self._rows) < len(grid)
        self._job = self._session.submit(work, partial(self._stopped, FAULT)) if unfinished else None

    def _fill(self, grid: Grid, rows: dict[int, Row], job: Job) -> None:
        session, due = self._session, time.monotonic() + 0.4
        if any(methods.lookup(name).compiled for name in (grid.method, grid.against) if name):
            session.progress(job, self._say, compiled=True)
        columns = len(list(grid.axes.values())[-1])
        order = coarse_first(len(grid) // columns, columns) if grid.scenario.rendezvous else range(len(grid))
        for case in (case for case in order if case not in rows):
            job.restart_clock()
            job.checkpoint(len(rows) / len(grid), f"{len(rows)} of {len(grid)} cases")
            rows[case] = grid.row(case, lambda *_: job.checkpoint())
            if time.monotonic() > due:
                due = time.monotonic() + 0.6
                session.post(self._draw, job)
        session.post(partial(self._stopped, ""), job)

    def _stopped(self, reason: str) -> None:
        if self._job:
            self._job.cancel()
        self._job = None
        self._draw(reason)

    def _act(self, action: str) -> None:
        with self._session.repaint():
            if action == "cancel":
                self._stopped("")
            elif action == "resume" and self._grid:
                self._start(self._grid)
                self._draw()
            elif action == "csv" and self._grid:
                rows = self._rows.copy()
                name = "map-partial.csv" if len(rows) < len(self._grid) else "map.csv"
                self._browser.download(name, rows_csv(self._grid.record, rows))

    def _say(self, text: str, blank: bool = False) -> None:
        """Show the map's state and a note, which is an error if the map is finished and `blank`."""
        rows, total = self._rows.copy(), len(self._grid or ())
        failures = [row["error"] for row in rows.values() if row["error"]]
        stopped_early = not self._job and len(rows) < total
        state = button("cancel", "Cancel") if self._job else button("resume", "Resume") * stopped_early
        bar = f'<progress aria-label="Cases done" value="{len(rows)}" max="{total}"></progress>' * bool(self._job)
        text = text or (
            f"{len(failures)} failed and are marked ×. The first: {failures[0]}"
            if failures
            else "Click a cell to open it in Explore."
        )
        look, prefix = ("warn", "Partial map: stopped at ") if stopped_early else ("", "")
        counted = f'<b class="{look}" role="status">{prefix}{len(rows)} of {total} cases</b>'
        controls = bar + counted + state + button("csv", "Save CSV")
        said = message(text) if blank and len(rows) == total else message(for_page(text), "note")
        self._status.change(html=f'<div class="row" style="gap: 10px">{controls}</div>{said}')

    def _axis(self, span: Span) -> sweep_map.Axis:
        scenario, places = self._model.scenario, np.array(span.places)
        if span.field == DATE:
            return sweep_map.Axis.of_dates("date of departure", places, seconds_of(scenario.epoch))
        unit, name = unit_of(span.field, scenario, self._model.canonical), field_name(span.field)
        own = value / unit.size if isinstance(value := flat(scenario).get(span.field), float) else np.nan
        return sweep_map.Axis(f"{name} ({unit.name})" if unit.name else name, places / unit.size, own, unit=unit.name)

    def _draw(self, notice: str = "") -> None:
        model, settings, rows = self._model, self._controls.settings, self._rows.copy()
        values = np.full(len(self._grid or ()), np.nan)
        for case, row in rows.items():
            values[case] = np.nan if row.get(settings.result) is None else row[settings.result]
        failures = {case: for_page(row["error"])[:200] for case, row in rows.items() if row["error"]}
        conjugate = settings.result == CONJUGATE_SHARE
        lacking = not conjugate and len(rows) > len(failures) and bool(np.isnan(values).all())
        if conjugate and not failures:
            notice = notice or _ABOUT_CONJUGATE
        elif lacking:
            notice = notice or _NO_RESULT.format(_NEEDS.get(settings.result, ""))
        title, dimension = settings.title, RESULTS[settings.result][1]
        is_error = dimension == "percent"
        units = display_units(model.scenario, model.canonical, extremes([values])[1]) | {"percent": Unit("%", 0.01)}
        unit, x = units[dimension], self._axis(settings.x)
        if settings.y:
            grid = values.reshape(settings.y.steps, -1) / unit.size
            y, done = self._axis(settings.y), np.isin(np.arange(grid.size), list(rows)).reshape(grid.shape)
            costs = model.scenario.rendezvous and settings.shows_cost
            drawing = porkchop(x, y, grid, done, failures, title, unit.name) if costs else None
            drawings = {"map": drawing or sweep_map.heat(x, y, grid, failures, title, unit.name, is_error)}
        else:
            style = style_of(settings.compared[0])
            drawings = {"curve": sweep_map.curve(x, values / unit.size, failures, title, unit.name, style, is_error)}
        if conjugate:
            cases = sorted(case for case in rows if np.isnan(values[case]) and case not in failures)
            y_axis, text = settings.y and self._axis(settings.y), f"no conjugate point within {REACH} durations"
            sweep_map.mark_none(next(iter(drawings.values())), x, y_axis, cases, REACH, text)
        if len(rows) < len(values):  # in the title, so that a saved picture says so too
            for each in drawings.values():
                each.title = f"Partial, {len(rows)} of {len(values)} cases: {each.title}"
        self._keep()
        self._plots.show(
            _CHARTS, {} if lacking and len(rows) == len(values) else drawings, self._grid.record if self._grid else {}
        )
        self._say(notice, lacking or len(failures) == len(rows))

    def _clicked(self, x: float, y: float, _first: bool) -> None:
        settings = self._controls.settings
        spans = [(span, at) for span, at in ((settings.x, x), (settings.y, y)) if span]
        if not all(self._axis(span).edges[0] <= at <= self._axis(span).edges[1] for span, at in spans):
            return
        changes = {span.field: span.values[int(np.argmin(np.abs(self._axis(span).values - at)))] for span, at in spans}
        try:
            scenario = self._model.scenario.replace({**changes, "name": None, "description": None})
        except ExplorerError as error:
            self._say(str(error))
        else:
            self._keep()
            view = {"tab": "optimum", "until": "conjugate"} if settings.result == CONJUGATE_SHARE else {}
            self._browser.go(explore_link(scenario, **view, methods=settings.compared))
