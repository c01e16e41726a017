"""Scenario files."""

import json
import tomllib
from pathlib import Path
from typing import Any

from explorer.problem.errors import ScenarioError


def read_document(path: Path) -> dict[str, Any]:
    try:
        text = path.read_text(encoding="utf-8-sig")
        return json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
    except (OSError, ValueError) as error:
        raise ScenarioError(f"cannot read {path}: {error}. Give a TOML or JSON scenario file.") from None
