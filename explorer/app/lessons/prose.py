"""A step's Markdown as HTML, with its prediction taken apart.

Raw HTML stays text, and there are no images, so a lesson can make the page load nothing.
"""

import re
from collections.abc import Callable, Mapping
from html import escape
from itertools import count
from typing import Any
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

from explorer.app.controls.steps import curve_tag
from explorer.app.lessons.curves import curves_of
from explorer.app.lessons.equations import equations_plugin
from explorer.app.lessons.lesson import Choice, Figure, Text
from explorer.app.lessons.values import PLACEHOLDER
from explorer.problem.errors import ScenarioError, shown, suggestion

Curves = Mapping[str, str]  # colours, by the label of a curve

ANSWER = re.compile(r"(?im)^#+[ \t]*answer[ \t]*$")
PREDICT = re.compile(r"(?im)^#+[ \t]*predict\b.*$")
CHOICE = re.compile(r"(?m)^ {0,3}[-*+][ \t]+\[([ xX]?)\][ \t]+")
SLOT = re.compile("\ue000(\\d{1,6})\ue001")  # stands for a placeholder while the Markdown is parsed
_FEEDBACK = re.compile(r"(?m)^[ \t]*>[ \t]?")
_CURVE = "curve:"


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


def _parser() -> MarkdownIt:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
    markdown.add_render_rule("link_open", _link_open)
    markdown.add_render_rule("link_close", _link_close)
    return markdown


_MARKDOWN = _parser().use(equations_plugin)
# Browsers keep a prediction under a hash of its choices as this parser renders them, so it must not change.
_RELEASED = _parser().use(dollarmath_plugin, allow_labels=False)


def _with_slots(text: str) -> str:
    numbers = count()
    return PLACEHOLDER.sub(lambda _: f"\ue000{next(numbers)}\ue001", text.replace("\ue000", ""))


def tokens_of(text: str) -> list[Token]:
    return _MARKDOWN.parse(_with_slots(text))


def _html(text: str, curves: Curves, render: Callable[[str, Any], str] = _MARKDOWN.render) -> str:
    slots, marked = PLACEHOLDER.findall(text), _with_slots(text)
    try:
        html = render(marked, {"curves": curves})
    except ScenarioError:  # a released file may have a wrong link between two prices, where it was never read
        html = _RELEASED.render(marked, {"curves": curves})

    def slot(mark: re.Match[str]) -> str:
        return "".join(f'<span data-value="{escape(name)}"></span>' for name in slots[int(mark[1]) :][:1])

    # Only between tags: a placeholder inside a link's title must not become markup there.
    pieces = re.split(r"(<[^>]*>)", html)
    pieces[::2] = [SLOT.sub(slot, piece) for piece in pieces[::2]]
    return "".join(pieces)


def _choice(tick: str, text: str, curves: Curves, released: Curves) -> Choice:
    label, *feedback = _FEEDBACK.split(text.strip())
    if not "".join(feedback).strip():
        raise ScenarioError(
            f"the choice {shown(label.strip())} has no feedback. Add a line under it that starts with >."
        )
    if stray := re.search(r"\n[ \t]*\n\s*([^>\s].*)", text):
        raise ScenarioError(f'{shown(stray[1])} stands among the choices. Move it above them, or under "### Answer".')
    html = _html(label.strip(), curves, _MARKDOWN.renderInline)
    identity = _html(label.strip(), released, _RELEASED.renderInline)
    return Choice(html, _html("".join(feedback), curves), tick.lower() == "x", identity)


def read_text_of_step(markdown: str, figure: Figure, with_choices: bool) -> Text:
    """Parse a step's Markdown. Without `with_choices`, a list with tick boxes is only a list."""
    curves, released = curves_of(figure), curves_of(figure, as_released=True)
    body, *rest = ANSWER.split(markdown, maxsplit=1)
    answer = _html("".join(rest), curves)
    before, *listed = CHOICE.split(body)
    if not (with_choices and listed):
        return Text(_html(body, curves), answer=answer)
    body, *question = PREDICT.split(before, maxsplit=1)
    if not "".join(question).strip():
        raise ScenarioError('the choices have no question. Put "### Predict" and a question above them.')
    choices = tuple(_choice(tick, text, curves, released) for tick, text in zip(listed[::2], listed[1::2], strict=True))
    if len(choices) < 2 or sum(choice.right for choice in choices) != 1:
        raise ScenarioError(
            "a prediction needs two or more choices, and one right one. Mark that [x] and the rest [ ]."
        )
    return Text(_html(body, curves), _html(question[0], curves), choices, answer)
