"""A step of the story of conjugate points: the whole field of extremals, between any two coaxial orbits."""

import math
from collections.abc import Callable, Mapping

from explorer.analysis.bending import MOST_E, Bending
from explorer.analysis.bifurcations import Bifurcation, minimum_time_bifurcation
from explorer.analysis.extremal_field import Track, coaxial_field, coaxial_loci
from explorer.app.controls.bounded_fields import BoundedFields
from explorer.app.controls.components import Browser, Markup, button, column, heading, link, message
from explorer.app.controls.results import cells, table, verdict_cell
from explorer.app.controls.steps import back_and_next, step_index, stepper
from explorer.app.controls.story_text import story_text
from explorer.app.pages.frame import serve_page
from explorer.app.plots import bifurcation, field
from explorer.app.plots.drawing import Chart, Drag, Drawing
from explorer.app.plots.field import Candidate
from explorer.app.plots.neighbours import in_words
from explorer.app.plots.palette import sample_of
from explorer.app.rendering.plot_grid import PlotGrid
from explorer.app.state.bounded import Numbers
from explorer.app.state.links import explore_link, query_of
from explorer.app.state.story import FIELD_NUMBERS, TITLES, WHOLE_FIELD, step_of
from explorer.app.tabs.pool import Job
from explorer.app.tabs.session import FAULT, Session
from explorer.formats.provenance import provenance
from explorer.formats.tables import columns_csv
from explorer.methods import solve
from explorer.problem.errors import ExplorerError
from explorer.problem.scenario import Scenario
from explorer.problem.transfer import Transfer
from explorer.problem.version import __version__

_DURATION = 200.0
_WITH_DOTS = ("lines", "dots")
_CHARTS = (
    Chart("field", height=430, layers=_WITH_DOTS, pointer="click", ghost=False),
    Chart("sphere", "scene", 430, ghost=False),
    Chart("determinant", height=220, layers=_WITH_DOTS, ghost=False),
    Chart("refocusing", height=220, layers=_WITH_DOTS, ghost=False),
)
_BIFURCATION_CHARTS = tuple(
    Chart(name, height=240, layers=_WITH_DOTS, ghost=False)
    for name in ("power-cost", "time-cost", "power-e", "time-e", "coplanar")
)
_KEY = (
    (field.VERDICT_STYLES["cheapest"], "An extremal, while it is the cheapest way to where it is"),
    (field.VERDICT_STYLES["local"], "Past its cut point: only a local minimum"),
    (field.VERDICT_STYLES["beyond"], "Past its conjugate point: no minimum at all"),
    (field.STYLES["cut_locus"]._replace(color="currentColor"), "Cut locus: two extremals tie in cost"),
    (field.STYLES["conjugate_locus"], "Conjugate locus: all their conjugate points"),
    (field.STYLES["equal_cost"], "Curves of equal cost"),
    (field.NEIGHBOURS, "The picked extremal's neighbours. They meet at the dot"),
    (field.BENT, "The picked extremal, bent"),
)
_INTRODUCTION = """<p>For exploring: the map of step 5, now from any ellipse. The bold curves reach the target. The
sphere redraws the same curves so that each is a great circle, as on the globe of step 1. To straighten them it must
show one orbit at several places, so each has its own dot for the target.</p>"""
_VERDICTS = {
    "cheapest": '<td class="good">the optimum</td>',
    "local": '<td class="warn">only a local minimum</td>',
    "beyond": verdict_cell("past a conjugate point"),
}
_LOCI_NOTE = "Angles are in degrees. A negative e means that the apsides have swapped ends."
_WORDS = """<p>At a <b>cut point</b>, a quite different extremal arrives at the same cost. From there on that one is
cheaper, though yours still beats every path near it.</p><p>At a <b>conjugate point</b>, the extremal's own neighbours
meet it again. From there on some path right beside it is cheaper, so it is no minimum at all. The cut point never
comes later.</p><p>Try setting both eccentricities to 0 and raising θ: the two points fall together at the
bifurcation.</p>"""

_time_bifurcation: list[Bifurcation] = []  # the same for everyone, so it is worked out once


class WholeField:
    def __init__(self, session: Session) -> None:
        self._session, self._step = session, WHOLE_FIELD
        self._fields = BoundedFields(session, FIELD_NUMBERS, self._refresh)
        self._browser, self._bifurcation_note, self._bend_note = Browser(on_restore=self._restore), Markup(), Markup()
        self._plots = PlotGrid("pairs", {"field": self._clicked}, on_drag=self._dragged)
        self._bifurcations, self._table = PlotGrid("pairs"), Markup(on_action=self._pick)
        self._open(session.query)
        self._show_bifurcations()
        if not _time_bifurcation:
            session.submit(self._solve_time_bifurcation, lambda: self._bifurcation_note.change(html=message(FAULT)))
        key = Markup("".join(f'<p class="note">{sample_of(style)}{text}</p>' for style, text in _KEY))
        about = Markup(
            '<p class="note">From a = 1 in 200 time units (TU), averaged and power-limited. '
            "The plane turns about both orbits' line of apsides.</p>"
        )
        top = (
            f"<h2>Conjugate points</h2>{stepper(TITLES, self._step)}{back_and_next(TITLES, self._step)}{_INTRODUCTION}"
        )
        top += message(step_of(session.query)[1])
        hint = "The conjugate and cut loci from this initial e, with θ in degrees"
        saving = Markup(
            button("loci", "Save the loci as CSV", "action needs-solver", title=hint), on_action=self._save_loci
        )
        controls = (about, *self._fields.widgets.values(), self._bend_note, saving)
        serve_page(
            "conjugate",
            plots=self._plots.feed,
            sidebar=column(*controls, heading("Key"), key, heading("Cut and conjugate"), Markup(_WORDS)),
            results=column(story_text(f'<div class="last-step">{top}</div>', self._go), self._table),
            after=column(heading("The bifurcation: turning a circular orbit"), self._bifurcation_note),
            more_plots=self._bifurcations.feed,
            browser=self._browser,
        )

    def _open(self, query: Mapping[str, str]) -> None:
        self._numbers, wanted = Numbers(FIELD_NUMBERS, query), query.get("pick", "")
        self._picked = int(wanted[:2]) - 1 if wanted.isdecimal() and int(wanted[:2]) else 99
        self._refresh()

    def _restore(self, query: dict[str, str]) -> None:
        with self._session.repaint():
            self._open(query)

    def _go(self, action: str) -> None:
        if (index := step_index(action.removeprefix("step:"), len(TITLES))) is not None:
            self._browser.go(f"./conjugate?step={index + 1}")

    def _save_loci(self, _action: str) -> None:
        e = self._numbers["e0"]
        self._browser.download(
            "loci.csv", columns_csv(coaxial_loci(e), {"version": __version__, "initial.e": e, "note": _LOCI_NOTE})
        )

    def _move(self, **values: float) -> None:
        for name, value in values.items():
            self._numbers.move(name, value)
        with self._session.repaint():
            self._refresh()

    def _clicked(self, x: float, y: float, _first: bool) -> None:
        self._move(theta=x, e=y)

    def _dragged(self, drag: Drag, done: Callable[[], None]) -> None:
        self._move(**({"e0": drag.value} if drag.handle == "start" else {"theta": drag.point[0], "e": drag.point[1]}))
        done()

    def _pick(self, rank: str) -> None:
        with self._session.repaint():
            self._picked = int(rank[:2]) if rank.isdecimal() else 0
            self._refresh()

    def _scenario(self) -> Scenario:
        values = self._numbers
        target = {"a": values["a"], "e": abs(values["e"]), "i": values["theta"], "argp": 180 * (values["e"] < 0)}
        engine = {"kind": "limited-power", "duration": _DURATION}
        return Scenario.from_dict(
            {"body": "canonical", "initial": {"a": 1, "e": values["e0"]}, "target": target, "engine": engine}
        )

    def _refresh(self) -> None:
        values, scenario = self._numbers.values, self._scenario()
        try:
            best = solve(scenario, "coaxial-secular")
            transfers, failure = [best, *best.alternatives], ""
        except ExplorerError as error:
            transfers, failure = [], message(str(error))
        candidates = field.candidates([transfer.solution.detail for transfer in transfers], _DURATION)
        picked = candidates[min(self._picked, len(candidates) - 1)] if candidates else None
        fan, (bent, verdict) = coaxial_field(values["e0"], count=32), _bend(picked, values["bend"], values["a"])
        drawings: dict[str, Drawing | None] = {
            "field": field.plane(fan, candidates, picked, values["e0"], (values["theta"], values["e"]), bent),
            "sphere": field.sphere(fan, candidates, picked),
        }
        if picked:
            drawings |= {"determinant": field.determinant(picked), "refocusing": field.refocusing(picked)}
        self._plots.show(_CHARTS, drawings, provenance(scenario, "coaxial-secular"))
        self._table.change(html=_ranking(transfers, candidates, picked) + failure)
        self._bend_note.change(html=message(verdict, "note"))
        keys = values | {"bend": values["bend"] or None, "pick": picked.number if picked else 0}
        self._browser.change(address=[query_of(None, step=self._step + 1, **keys), ""])
        self._fields.show(self._numbers)

    def _solve_time_bifurcation(self, job: Job) -> None:
        progress = self._session.progress(
            job, lambda text: self._bifurcation_note.change(html=message(text, "note")), compiled=True
        )
        try:
            _time_bifurcation[:] = [minimum_time_bifurcation(progress)]
        except ExplorerError as error:
            reason = str(error)
            self._session.post(lambda: self._bifurcation_note.change(html=message(reason)))
        else:
            self._session.post(self._show_bifurcations)

    def _show_bifurcations(self) -> None:
        power = bifurcation.power_bifurcation(1.0)
        drawings = {
            "power-cost": bifurcation.branches(power, "Power-limited, equal circles: the cost 2TJ"),
            "power-e": bifurcation.branches(power, "Power-limited: the greatest eccentricity", eccentricity=True),
            "coplanar": field.coplanar(0.5),
        }
        for timed in _time_bifurcation:
            drawings["time-cost"] = bifurcation.branches(timed, "Minimum time, LEO to GEO: ΔV (km/s)")
            drawings["time-e"] = bifurcation.branches(
                timed, "Minimum time: the greatest eccentricity", eccentricity=True
            )
        self._bifurcations.show(_BIFURCATION_CHARTS, drawings, {"version": __version__})
        text = "Beyond the bifurcation, the circular extremal is past a conjugate point, "
        text += "and a transfer through ellipses is cheaper."
        self._bifurcation_note.change(html=message(text, "note"))


def _bend(picked: Candidate | None, bend: float, a: float) -> tuple[Track | None, str]:
    """Return the bent path, or None if there is none, and a sentence about it."""
    if not (picked and bend):
        return None, "Bend the picked extremal, to see whether a path beside it is cheaper."
    if picked.arc.chi < 1e-6:
        return None, "The two orbits differ only in semi-major axis, so there is no curve to bend."
    if not (bending := Bending.of(picked.arc)).stays_elliptic(bend):
        return None, f"That path goes beyond e = {MOST_E}. Bend it less, or pick another extremal."
    return bending.bent(
        bend
    ), f"The bent path is {in_words(bending.extra_cost(bend, a))} than extremal {picked.number}."


def _conjugate_time(candidate: Candidate) -> str:
    if math.isinf(time := candidate.conjugate_time):
        return "none"
    return f"{time:.2f}{', after arrival' * bool(time > candidate.duration * (1 + 1e-9))}"


def _ranking(transfers: list[Transfer], candidates: list[Candidate], picked: Candidate | None) -> str:
    rows = []
    for rank, (transfer, candidate) in enumerate(zip(transfers, candidates, strict=True)):
        excess = transfer.excess_over(transfers[0])
        address = explore_link(
            transfer.scenario, methods="coaxial-secular", pick=f"coaxial-secular:{rank}" if rank else ""
        )
        numbers = _VERDICTS[candidate.standing] + cells(
            "cheapest" if excess < 1e-9 else f"{excess:+.1%}",
            _conjugate_time(candidate),
            f"{2 * _DURATION * transfer.cost:.7f}",
            f"{transfer.outline.state.e.max():.3f}",
            link(address, "Open in Explore"),
        )
        pick = cells(button(str(rank), "Pick", pressed=candidate is picked))
        number = candidate.number
        name = f'<th scope="row" data-curve="extremal {number}">{sample_of(candidate.style)}{number}</th>'
        chosen = ' class="chosen"' * (candidate is picked)
        rows.append(f"<tr{chosen}>{name}{pick}{numbers}</tr>")
    cost = '<th scope="col" title="The cost J, times twice the duration T">Cost 2TJ</th>'
    head = ["Extremal", "Details", "Verdict", "Against the cheapest", "Conjugate time", cost, "Greatest e", "More"]
    # A fixed height, so that the plot does not move under the pointer as extremals come and go.
    return f'<div class="steady">{table(head, rows, label="Extremals to the target")}</div>'
