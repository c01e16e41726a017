"""What every export says about how it was made."""

import json
import re
import textwrap
from typing import Any

from explorer.problem.scenario import Scenario
from explorer.problem.version import __version__

_LONGEST_ESCAPE = 12  # of one letter: a surrogate pair
_CLOSING_MARKS = 8  # room for the brackets and the comma that follow a text


def provenance(scenario: Scenario, method: str) -> dict[str, Any]:
    return {"version": __version__, "method": method, "scenario": scenario.to_dict()}


def one_line(value: Any) -> str:
    """Return ASCII JSON in which no text can end a CSV cell, start a formula or open a tag."""

    def escaped(text: re.Match[str]) -> str:
        return re.sub(r"[,;=<>&]", lambda mark: f"\\u{ord(mark[0]):04x}", text[0])

    return re.sub(r'"(?:[^"\\]|\\.)*"', escaped, json.dumps(value))


def comment_lines(record: dict[str, Any], prefix: str) -> str:
    return "".join(f"{prefix} {key}: {one_line(value)}\n" for key, value in record.items())


def short_lines(record: dict[str, Any], width: int) -> list[str]:
    """Return lines that give the record's JSON back when they are joined with spaces.

    A line can end only where the JSON has a single space, so a text with a word that is too long becomes a list of
    its pieces, which a scenario takes for that text.
    """

    def encoded(value: Any) -> str:
        return re.sub(r"(?<= ) ", r"\\u0020", one_line(value))

    def breakable(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: breakable(entry) for key, entry in value.items()}
        if isinstance(value, list):
            return [breakable(entry) for entry in value]
        if isinstance(value, str) and max(map(len, encoded(value).split())) > width - _CLOSING_MARKS:
            step = (width - 2 * _CLOSING_MARKS) // _LONGEST_ESCAPE
            return [value[start : start + step] for start in range(0, len(value), step)]
        return value

    return textwrap.wrap(encoded(breakable(record)), width, break_long_words=False, break_on_hyphens=False)
