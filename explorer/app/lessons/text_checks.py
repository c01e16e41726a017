"""Warnings about Markdown that can be shown, but probably not as its author meant."""

import re
from collections.abc import Iterator
from urllib.parse import unquote

from markdown_it.token import Token

from explorer.app.lessons.prose import ANSWER, CHOICE, NUMBER, PREDICT, SLOT, Pictures, tokens_of
from explorer.problem.errors import ScenarioError, shown

Found = Iterator[tuple[int, str]]  # a line's index in the text, and the warning

_BRACES = re.compile(r"\{\{[^{}]*\}*|\{?[^{}\s]*\}\}|\{ *(?:[\w-]+/)?[a-z][\w-]+\.[a-z][^{}\s]* *\}")
_BOX = re.compile(r"\s*(?:(?:[-*+]|\d+[.)])\s*(?:\( *[xX*]? *\)|\[ *[^\w\]]? *[xXvV]? *\](?![(\[]))|[(\[][ xX][)\]]\s)")
_BRACKETED_LATEX = re.compile(r"(?<!\\)\\[(\[](?=[^`]*[=_^\\][^`]*\\[)\]])")
_SECOND_UNIT = re.compile(rf"{SLOT.pattern} ?(km/s|m/s|km|kg|days|°|%)(?![\w/-])")
_LESSON_FILE = re.compile(r"(?:\./)?([^:/?#]+)\.md")
_LATEX_WORDS = re.compile(r"\\(?:text|mathrm|mbox|operatorname)\w*\s*\{[^}]*\}|\\[a-zA-Z]+")
_PROSE = re.compile(r"[a-zA-Z]{3,}[,.]?\s+[a-zA-Z]{2,}[,.]?\s+[a-zA-Z]{2,}|[a-zA-Z]{2,}\s+[a-zA-Z]{2,}\s+[a-zA-Z]{3,}")


def _in_words(text: str) -> Iterator[str]:
    for braces in _BRACES.findall(text):
        yield (
            f"{shown(SLOT.sub('…', braces))} is shown as it is written. For a number, write {{{{source.quantity}}}} "
            "or {{source.quantity:.2f}}, with two braces at each end and no spaces within."
        )
    for _, unit in _SECOND_UNIT.findall(text):
        yield f"a {{{{number}}}} is shown with its own unit. Take out the {shown(unit)} after it."
    if "$$" in text:
        yield "an equation's $$ has no partner. Close it with $$, and put blank lines round one of several lines."


def _in_equation(latex: str) -> Iterator[str]:
    if SLOT.search(latex):
        yield "a {{number}} inside an equation is not kept up to date. Close the equation first: $a$ = {{number}}."
    if words := _PROSE.search(_LATEX_WORDS.sub("#", latex)):
        yield (
            f"the words {shown(words[0])} are set as an equation. Write \\$ for a dollar sign, close the equation "
            "before them, or put them in \\text{…}."
        )


def _in_picture(picture: Token, pictures: Pictures) -> Iterator[str]:
    address = str(picture.attrGet("src"))
    try:
        pictures(address)
    except ScenarioError as error:
        yield f"the picture {shown(unquote(address))} is not shown: {error}"
    if not picture.content.strip():
        yield "a picture has no words for those who cannot see it. Describe it between the brackets of ![…](…)."


def _in_token(token: Token, line: int, pictures: Pictures) -> Found:
    for part in token.children or [token]:
        if part.type == "text":
            yield from ((line, warning) for warning in _in_words(part.content))
        elif part.type.startswith("math"):
            yield from ((line, warning) for warning in _in_equation(part.content))
        elif part.type == "image":
            yield from ((line, warning) for warning in _in_picture(part, pictures))
        elif part.type == "link_open" and (file := _LESSON_FILE.fullmatch(str(part.attrGet("href")))):
            yield line, f"a link to a file does not open a lesson. Write its address as ./lessons?lesson={file[1]}."
        line += part.content.count("\n") + part.type.endswith("break")


def _in_choices(lines: list[str], in_step: bool) -> Found:
    asked = answered = False
    for index, line in enumerate(lines):
        asked, answered = asked or bool(PREDICT.match(line)), answered or bool(ANSWER.match(line))
        choice, has_feedback = CHOICE.match(line), "".join(lines[index + 1 : index + 2]).lstrip().startswith(">")
        bullet = asked and not answered and has_feedback and re.match(r"\s*(?:[-*+]|\d+[.)])\s", line)
        if NUMBER.match(line):
            if answered or not (in_step and asked):
                yield index, 'a number is asked for only in a step, under "### Predict" and above "### Answer".'
        elif choice and not in_step and asked:
            yield index, 'a choice is only text in a lesson with no steps. Begin a step above it, with "+++ step".'
        elif choice and answered and has_feedback:
            yield index, 'a choice is only text under "### Answer". Move it above that heading.'
        elif not choice and (in_step or asked) and (bullet or _BOX.match(line)):
            remedy = 'Start it with "- [ ] ", or with "- [x] " if it is the right one.'
            yield index, f"{shown(line.strip())} is not read as a choice. {remedy}"


def text_warnings(markdown: str, first_line: int, pictures: Pictures, in_step: bool) -> list[str]:
    """Return the warnings on a text, each with its line in the file, in which `markdown` begins at `first_line`."""
    found: list[tuple[int, str]] = []
    lines, line = markdown.split("\n"), 0
    for token in tokens_of(markdown):
        line, end = token.map or (line, line)
        found += _in_token(token, line, pictures)
        if token.type in ("fence", "code_block", "math_block"):
            lines[line:end] = [""] * (end - line)
    found += _in_choices(lines, in_step)
    for index in (index for index, each in enumerate(lines) if _BRACKETED_LATEX.search(each)):
        found.append((index, r"\( and \[ do not open an equation. Put it between $, or $$ for a line of its own."))
    return [f"line {first_line + index}: {warning}" for index, warning in sorted(found)]
