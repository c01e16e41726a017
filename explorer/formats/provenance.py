"""What every export says about how it was made."""

import json
import re
from typing import Any

from explorer.problem.scenario import Scenario
from explorer.problem.version import __version__


def provenance(scenario: Scenario, method: str) -> dict[str, Any]:
    return {"version": __version__, "method": method, "scenario": scenario.to_dict()}


def one_line(value: Any) -> str:
    """ASCII JSON in which no text can end a CSV cell, start a formula or open a tag."""

    def escaped(text: re.Match[str]) -> str:
        return re.sub(r"[,;=<>&]", lambda mark: f"\\u{ord(mark[0]):04x}", text[0])

    return re.sub(r'"(?:[^"\\]|\\.)*"', escaped, json.dumps(value))


def comment_lines(record: dict[str, Any], prefix: str) -> str:
    return "".join(f"{prefix} {key}: {one_line(value)}\n" for key, value in record.items())
