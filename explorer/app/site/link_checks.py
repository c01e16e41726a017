"""Warnings about the links in a site's lessons that lead to nothing there."""

import os
import re
from collections.abc import Iterator, Sequence
from html import unescape
from pathlib import Path
from urllib.parse import parse_qs, unquote

from explorer.app.lessons.lesson import Lesson, Text

_RELATIVE_LINK = re.compile(r'<a [^>]*?href="(?![a-zA-Z][\w+.-]*:|[/#])([^"?#]*)(?:\?([^"#]*))?')
_IN_APP = re.compile(r"(\./)?[a-z]*")  # as in assets/js/site/links.js


def _html(text: Text) -> str:
    choices = (each.html + each.feedback for each in text.choices)
    return "".join((text.body, text.question, text.answer, *choices, text.number.hint if text.number else ""))


def link_warnings(shelf: Sequence[Lesson], folder: Path, has_server: bool) -> Iterator[str]:
    keys = {lesson.key for lesson in shelf}
    for lesson in shelf:
        for number, step in enumerate(lesson.steps, 1):
            where = f"in {lesson.key}, step {number},"
            for path, query in _RELATIVE_LINK.findall(_html(step.text)):
                name, linked = unquote(unescape(path)), parse_qs(unescape(query)).get("lesson", [lesson.key])[0]
                warned = name.endswith(".md")  # when the lesson was read
                if not (warned or _IN_APP.fullmatch(name) or os.path.exists(folder / name)):
                    yield f"{where} a link leads to {name}, which is not in {folder}. Copy it there."
                elif linked not in keys and not has_server:
                    yield f"{where} a link leads to the lesson {linked}, which is left out. Add it, or give --server."
