"""Steer it yourself: the student shapes the thrust round the orbit, and is scored against the optimum."""

from collections.abc import Callable
from typing import NamedTuple

from explorer.analysis.challenges import CHALLENGES, GOOD_WASTE, MOST_STARS
from explorer.app.controls.bounded_fields import BoundedFields
from explorer.app.controls.components import Browser, button, column, link, message
from explorer.app.controls.score_card import score_card, stars
from explorer.app.controls.steps import curve_word
from explorer.app.controls.story_text import story_text
from explorer.app.pages.frame import serve_page
from explorer.app.plots import steered_trajectory, steering
from explorer.app.plots.drawing import Drag
from explorer.app.plots.palette import BLUE, GREEN
from explorer.app.rendering.plot_grid import PlotGrid
from explorer.app.state.links import explore_link
from explorer.app.state.steering import LOCUS_NUMBERS, Game
from explorer.app.tabs.session import Session
from explorer.formats.provenance import provenance


class _Words(NamedTuple):
    task: str  # with the challenge's numbers in braces
    answer: str  # once they have matched the optimum
    reason: str


_WORDS = {
    "raise": _Words(
        "Climb from a circle of {initial[0]:,} km radius to one of {target[0]:,} km, in {days} days.",
        "The best locus is a single point.",
        "It is the same push forward, all the way round. Any other push adds to the cost, and nothing to the climb.",
    ),
    "circularise": _Words(
        "Circularise an ellipse of e = {initial[1]}, at the same semi-major axis, in {days} days.",
        "The best locus is an ellipse, twice as long in S as in R.",
        "A push along the path changes e twice as much as a radial one, and the optimum pushes in proportion to the "
        "good that it does.",
    ),
    "turn": _Words(
        "Bring a circular orbit from an inclination of {initial[2]}° down to the equator, in {days} days. "
        "It crosses the equator at 0° and 180°.",
        "The best locus is an ellipse squeezed to a line along W.",
        "It is strongest at the nodes, and nothing halfway between them. The optimum also climbs a little and comes "
        "back, since a slower orbit is cheaper to turn.",
    ),
    "gto": _Words(
        "A launcher has left you on a transfer orbit (GTO), with e\xa0=\xa0{initial[1]} and i\xa0=\xa0{initial[2]}°. "
        "Reach the geostationary circle (GEO) in {days} days. It takes all that the other three taught.",
        "The best locus is an inclined ellipse: the other three answers, added up.",
        "The optimum also reshapes its locus as the orbit changes, which you cannot do here. That saves the last tenth "
        "of the cost.",
    ),
}
_HOW = f"""<p>At each place round the orbit you choose a thrust: transverse (S, forward), radial (R, outward)
and normal (W).
Together they draw {curve_word("the blue curve", "yours", BLUE)}, your <b>locus</b>, which is repeated on every
revolution.</p><p>The grey disc moves it, and steps aside on a stalk when a ring would cover it.
The rings set the thrust at 0°, where you start, and at 90°, a quarter of a
revolution on. The cost J adds up half the square of the thrust.</p>"""
_PRIMER = f"""<p>{curve_word("The optimum's thrust", "optimum", GREEN)} is called the <b>primer vector</b>. It points
where a push does the most good. On a circular orbit its locus is always an ellipse.</p>"""
_NUMBERS = """<h3 class="numbers">The locus in numbers</h3><p class="note">Each direction is its mean, plus a part times
cos L, plus a part times sin L. L is the angle round the orbit. The motion is averaged over each revolution.</p>"""


class Steer:
    def __init__(self, session: Session | None = None) -> None:
        self._session = session = session or Session()
        self._game = Game(session.query)
        self._text, self._lesson, self._score = story_text("", self._act), story_text("", self._act), story_text()
        self._fields, self._browser = (
            BoundedFields(session, LOCUS_NUMBERS, self._refresh),
            Browser(on_restore=self._restore),
        )
        self._plots = PlotGrid("steering", on_drag=self._dragged)
        self._refresh()
        serve_page(
            "steer",
            text=self._text,
            results=self._score,
            plots=self._plots.feed,
            after=column(self._lesson, self._fields.panel(story_text(_NUMBERS), "5.2em")),
            browser=self._browser,
        )

    def _restore(self, query: dict[str, str]) -> None:
        self._game = Game(query)
        with self._session.repaint():
            self._refresh()

    def _act(self, action: str) -> None:
        game = self._game
        game.complaint = ""
        if action in CHALLENGES:
            game.challenge, game.shows_optimum = action, False
        elif action == "optimum":
            game.shows_optimum = not game.shows_optimum
        elif action == "again":
            game.start_again()
        elif action == "forget":
            self._game = Game({"challenge": game.challenge})
        with self._session.repaint():
            self._refresh()

    def _dragged(self, drag: Drag, done: Callable[[], None]) -> None:
        self._game.drag(drag)
        with self._session.repaint():
            self._refresh()
            done()

    def _refresh(self) -> None:
        game = self._game
        challenge, attempt, locus = CHALLENGES[game.challenge], game.attempt(game.challenge), game.locus
        optimum = challenge if game.shows_optimum else None
        drawings = {
            steering.IN_PLANE: steering.in_plane(locus, optimum),
            steered_trajectory.TRAJECTORY: steered_trajectory.trajectory(attempt.trajectory, challenge),
            steering.OUT_OF_PLANE: steering.out_of_plane(locus, optimum),
            steering.ARROWS: steering.arrows(locus, challenge),
            steering.IN_SPACE: steering.in_space(locus, optimum),
            **steered_trajectory.histories(attempt.trajectory, challenge, game.shows_optimum),
        }
        by_name = {chart.name: drawing for chart, drawing in drawings.items()}
        self._plots.show(list(drawings), by_name, provenance(challenge.scenario, "steered by hand"))
        self._text.change(html=_brief(game))
        self._score.change(html=score_card(attempt, challenge, _WORDS[game.challenge].answer))
        self._lesson.change(html=_lesson(game))
        self._fields.show(game.numbers)
        self._browser.change(address=[game.query(), ""])


def _brief(game: Game) -> str:
    """Return the challenges and the task as HTML.

    The browser raises each challenge's stars to the most ever earned; see assets/js/lessons/stars.js.
    """
    earned = {key: game.attempt(key).stars if game.touched(key) else 0 for key in CHALLENGES}
    choices = "".join(
        f'<button data-action="{key}" data-stars="{earned[key]}" aria-pressed="{str(key == game.challenge).lower()}">'
        f"{challenge.title} {stars(earned[key])}</button>"
        for key, challenge in CHALLENGES.items()
    )
    challenge = CHALLENGES[game.challenge]
    task = _WORDS[game.challenge].task.format_map(vars(challenge))
    rules = (
        f"<p>One star for arriving, two for a cost within {GOOD_WASTE:.0%} of the optimum's, "
        f"and three for {challenge.best_waste:.0%}.</p>"
    )
    actions = button("optimum", "Show the optimum", pressed=game.shows_optimum) + button("again", "Start again")
    actions += button("forget", "Forget my stars")
    return (
        f'<article class="card prose steering"><h2>Steer it yourself</h2>{message(game.complaint)}'
        f'<div class="challenges" role="group" aria-label="Challenges">{choices}</div>'
        f'<p class="try">{task}</p>{_HOW}{rules}<div class="row">{actions}</div></article>'
    )


def _lesson(game: Game) -> str:
    """Return the explanation, once the student has matched the optimum or has asked to see it."""
    if not (game.shows_optimum or game.attempt(game.challenge).stars == MOST_STARS):
        return ""
    words, keys = _WORDS[game.challenge], list(CHALLENGES)
    later = keys[keys.index(game.challenge) + 1 :]
    actions = button(later[0], f"Next: {CHALLENGES[later[0]].title}", "action main") if later else ""
    address = explore_link(CHALLENGES[game.challenge].scenario, methods="averaged,exact", tab="primer", cursor=0.5)
    actions += link(address, "Open in Explore")
    text = f'<p><b>{words.answer}</b> {words.reason}</p>{_PRIMER}<div class="row">{actions}</div>'
    return f'<div class="card prose steering">{text}</div>'
