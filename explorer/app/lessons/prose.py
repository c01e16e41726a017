"""A step's Markdown as HTML, with its prediction taken apart.

Raw HTML stays text, and pictures are written into the page, so a lesson can make the page load nothing.
"""

import re
from collections.abc import Callable, Mapping
from html import escape
from itertools import count
from typing import Any
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline, image
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

from explorer.app.controls.steps import curve_tag
from explorer.app.lessons.curves import curves_of
from explorer.app.lessons.equations import equations_plugin
from explorer.app.lessons.lesson import AskedNumber, Choice, Figure, Text
from explorer.app.lessons.mistakes import Mistakes
from explorer.app.lessons.values import PLACEHOLDER
from explorer.problem.errors import ScenarioError, shown, suggestion

Pictures = Callable[[str], str]  # the data: URL for an address; it raises ScenarioError if there is none
Env = Mapping[str, Any]  # the parser's "curves" (colours by label), "pictures" and "mistakes"

ANSWER = re.compile(r"(?im)^#+[ \t]*answer[ \t]*$")
PREDICT = re.compile(r"(?im)^#+[ \t]*predict\b.*$")
CHOICE = re.compile(r"(?m)^ {0,3}[-*+][ \t]+\[([ xX]?)\][ \t]+")
NUMBER = re.compile(r"(?m)^ {0,3}[-*+][ \t]+\[=\][ \t]*")
_WITHIN = re.compile(rf"{PLACEHOLDER.pattern}\s*(?:±|\+/?-)\s*(.+)")
SLOT = re.compile("\ue000(\\d{1,6})\ue001")  # stands for a placeholder while the Markdown is parsed
_FEEDBACK = re.compile(r"(?m)^[ \t]*>[ \t]?")
_CURVE = "curve:"
_FILE = re.compile(r"(?!//)[^:?#]+\.\w+")


def _link_open(renderer: Any, tokens: Any, index: int, options: Any, env: Any) -> str:
    address = unquote(tokens[index].attrGet("href"))
    env["in_curve"] = address.startswith(_CURVE)
    if not env["in_curve"]:
        return str(renderer.renderToken(tokens, index, options, env))
    name, labels = address.removeprefix(_CURVE), {label.replace(" ", "-"): label for label in env["curves"]}
    if name not in labels:
        remedy = suggestion(name, labels) if labels else "Give it plots."
        raise ScenarioError(f"this step draws no such curve. {remedy}", address[:60])
    return curve_tag(labels[name], env["curves"][labels[name]])


def _link_close(_renderer: Any, _tokens: Any, _index: int, _options: Any, env: Any) -> str:
    return "</span>" if env["in_curve"] else "</a>"


def _picture(state: StateInline, silent: bool) -> bool:
    """Parse a picture. One that cannot be shown becomes its words, or "!" and a link if its address is a URL."""
    start = state.pos
    if not (found := image(state, silent)) or silent or "pictures" not in state.env:
        return found
    address = str(state.tokens[-1].attrGet("src"))
    try:
        state.tokens[-1].attrSet("src", state.env["pictures"](address))
    except ScenarioError:
        words = state.tokens.pop().content
        if not address or _FILE.fullmatch(address):
            state.pending += words
        else:  # as in released lessons
            state.pos = start
    return state.pos > start


def _parser() -> MarkdownIt:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
    markdown.add_render_rule("link_open", _link_open)
    markdown.add_render_rule("link_close", _link_close)
    return markdown


_MARKDOWN = _parser().use(equations_plugin).enable("image")
_MARKDOWN.inline.ruler.at("image", _picture)
# Browsers keep a prediction under a hash of its choices as this parser renders them, so it must not change.
_RELEASED = _parser().use(dollarmath_plugin, allow_labels=False)


def _with_slots(text: str) -> str:
    numbers = count()
    return PLACEHOLDER.sub(lambda _: f"\ue000{next(numbers)}\ue001", text.replace("\ue000", ""))


def tokens_of(text: str) -> list[Token]:
    return _MARKDOWN.parse(_with_slots(text))


def _html(text: str, env: Env, render: Callable[[str, Any], str] = _MARKDOWN.render) -> str:
    slots, marked = PLACEHOLDER.findall(text), _with_slots(text)
    try:
        html = render(marked, dict(env))
    except ScenarioError:  # a released file may have a wrong link between two prices, where it was never read
        html = ""
        with env["mistakes"].noting():
            html = _RELEASED.render(marked, dict(env))

    def slot(mark: re.Match[str]) -> str:
        return "".join(f'<span data-value="{escape(name)}"></span>' for name in slots[int(mark[1]) :][:1])

    # Only between tags: a placeholder inside a link's title must not become markup there.
    pieces = re.split(r"(<[^>]*>)", html)
    pieces[::2] = [SLOT.sub(slot, piece) for piece in pieces[::2]]
    return "".join(pieces)


def _label_and_feedback(text: str) -> tuple[str, str]:
    if stray := re.search(r"\n[ \t]*\n\s*([^>\s].*)", text):
        raise ScenarioError(f'{shown(stray[1])} stands among the choices. Move it above them, or under "### Answer".')
    label, *feedback = _FEEDBACK.split(text.strip())
    return label.strip(), "".join(feedback)


def _choice(tick: str, text: str, env: Env, released: Env) -> Choice:
    label, feedback = _label_and_feedback(text)
    if not feedback.strip():
        with env["mistakes"].noting():
            raise ScenarioError(f"the choice {shown(label)} has no feedback. Add a line under it that starts with >.")
    html, identity = _html(label, env, _MARKDOWN.renderInline), _html(label, released, _RELEASED.renderInline)
    return Choice(html, _html(feedback, env), tick.lower() == "x", identity)


def _asked_number(text: str, env: Env) -> AskedNumber:
    label, hint = _label_and_feedback(text)
    if not (found := _WITHIN.fullmatch(label)):
        remedy = 'Write a computed number in braces and then a tolerance, as in "- [=] {{edelbaum.delta_v}} ± 2%".'
        raise ScenarioError(f"{shown(label)} cannot be the right answer. {remedy}")
    return AskedNumber(found[1], found[2], _html(hint, env))


def _with_number(body: str, question: str, answer: str, env: Env) -> Text:
    question, *listed = NUMBER.split(question)
    if not question.strip():
        raise ScenarioError('the number has no question. Put "### Predict" and a question above it.')
    if len(listed) > 1 or CHOICE.search(question + listed[0]):
        raise ScenarioError("a step asks for one number, or for one choice. Give each question a step of its own.")
    return Text(_html(body, env), _html(question, env), answer=answer, number=_asked_number(listed[0], env))


def read_text_of_step(
    markdown: str, figure: Figure, pictures: Pictures, mistakes: Mistakes, with_choices: bool
) -> Text:
    """Parse a step's Markdown. Without `with_choices`, a list with tick boxes is only a list.

    A mistake after which the rest can still be read is noted in `mistakes`, and any other is raised.
    """
    env = {"curves": curves_of(figure), "pictures": pictures, "mistakes": mistakes}
    released = {"curves": curves_of(figure, as_released=True), "mistakes": mistakes}
    body, *rest = ANSWER.split(markdown, maxsplit=1)
    answer = _html("".join(rest), env)
    opening, *asked = PREDICT.split(body, maxsplit=1)
    if with_choices and NUMBER.search("".join(asked)):
        return _with_number(opening, asked[0], answer, env)
    before, *listed = CHOICE.split(body)
    if not (with_choices and listed):
        return Text(_html(body, env), answer=answer)
    body, *question = PREDICT.split(before, maxsplit=1)
    if not "".join(question).strip():
        raise ScenarioError('the choices have no question. Put "### Predict" and a question above them.')
    choices = tuple(_choice(tick, text, env, released) for tick, text in zip(listed[::2], listed[1::2], strict=True))
    if len(choices) < 2 or sum(choice.right for choice in choices) != 1:
        raise ScenarioError(
            "a prediction needs two or more choices, and one right one. Mark that [x] and the rest [ ]."
        )
    return Text(_html(body, env), _html(question[0], env), choices, answer)
