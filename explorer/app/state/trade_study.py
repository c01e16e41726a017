"""Fills in a curve of cost against the duration or the date, in the pool, while its plot is on screen."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from explorer.analysis import trades
from explorer.analysis.trades import Answers, Trade
from explorer.app.tabs.pool import Job
from explorer.app.tabs.session import FAULT, Session
from explorer.problem.redating import is_dated
from explorer.problem.scenario import Scenario

_REST = 0.4  # seconds, so that a moving slider starts no study
_NOUNS = {trades.DURATION: "durations", trades.DATE: "dates"}


def status_of(trade: Trade) -> str:
    """Return a line on the study's progress, and on the cases that are left out."""
    if trade.refusal:
        return trade.refusal
    noun, points = _NOUNS[trade.varied], trade.points
    count = len(set(trade.settings) - {trades.SUNLIT})
    said = [f"Solving at other {noun}: {len(points)} of {count}."] * bool(trade.missing)
    if failed := {setting: answer for setting, answer in points.items() if isinstance(answer, str)}:
        setting, reason = next(iter(failed.items()))
        first = f"{setting:g} times the minimum time"
        if trade.varied == trades.DATE:
            first = trades.date_of(trade.scenario, setting).isoformat()
        said.append(f"Left out, for want of an answer: {len(failed)} of {count} {noun}. The first is {first}: {reason}")
    costs = [answer.delta_v for answer in points.values() if not isinstance(answer, str)]
    if trade.varied == trades.DURATION and any(later > 1.0001 * earlier for earlier, later in pairwise(costs)):
        said.append("Where the curve rises, the solver may have missed a cheaper transfer.")
    return " ".join(said)


def node_note(trade: Trade) -> str:
    """Say how the orbits' planes follow the date, on which the eclipses depend."""
    initial, target = trade.scenario.initial, trade.scenario.target
    if trade.varied != trades.DATE or not target or initial.i % 180 == 0:
        return ""
    if not is_dated(initial):
        return "The initial RAAN is the same on every date."
    fixed = not (is_dated(target) or "raan" in target.free or target.i % 180 == 0)
    advice = " The target's RAAN stays fixed; tick free Ω if any will do." * fixed
    star = " The star starts from its osculating ones, so it may lie off the curve." * (not initial.mean)
    return f"The imported orbit precesses to each date, in mean elements.{star}{advice}"


class TradeStudy:
    """A trade curve that is being solved. It keeps its points while hidden, and while the scenario moves along it."""

    def __init__(self, session: Session, varied: str, on_change: Callable[[], None]) -> None:
        self._session, self._varied, self._on_change = session, varied, on_change
        self._scenario: Scenario | None = None  # None while it is off screen
        self._answered: Scenario | None = None  # the last scenario on the curve that the answers belong to
        self._answers: Answers = {}
        self._job: Job | None = None
        self._notice = ""

    @property
    def trade(self) -> Trade | None:
        return Trade(self._scenario, self._varied, self._answers) if self._scenario else None

    @property
    def busy(self) -> bool:
        return bool(self.trade and self.trade.missing) and self._notice != FAULT

    @property
    def status(self) -> str:
        """The line above the plot. It is never empty while the plot is shown, or the plot would jump."""
        if not (trade := self.trade):
            return ""
        return self._notice or status_of(trade) or node_note(trade) or "Each dot is a whole transfer."

    def follow(self, scenario: Scenario | None, running: bool) -> None:
        """Start, pause or reset the study. With no scenario, the plot is off screen."""
        if scenario != self._scenario or not running:
            self._stop()
        if scenario and scenario != self._scenario:
            usable = None if trades.why_not(scenario, self._varied) else scenario
            if not (usable and self._answered and trades.same_curve(self._answered, usable, self._varied)):
                self._answers = {}
            self._answered, self._notice = usable, ""
        self._scenario = scenario
        if running and self.busy and not self._job and (trade := self.trade):
            self._job = self._session.submit(partial(self._work, trade), partial(self._tell, FAULT))

    def _stop(self) -> None:
        if self._job:
            self._job.cancel()
        self._job = None

    def _work(self, trade: Trade, job: Job) -> None:
        def report(text: str) -> None:
            if text.startswith("Loading") and not self._notice:  # a compiler's notice; the rest would only flicker
                self._tell(text.removesuffix(", 0%"))

        job.sleep(_REST)
        while trade.missing:
            trade = trade.extended(self._session.progress(job, report, compiled=True))
            self._session.post(partial(self._take, trade.answers), job)

    def _take(self, answers: Answers) -> None:
        self._answers = answers
        self._tell("")

    def _tell(self, notice: str) -> None:
        self._notice = notice
        self._on_change()
