"""Scenario files, TOML or JSON, as plain documents. A saved summary stands for the scenario that it holds."""

import json
import os
import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from explorer.problem.errors import ScenarioError, shown
from explorer.problem.reading.text import read_text, require_shallow

LARGEST_SCENARIO = 2**20

# What people type where TOML wants quotes or lower case: 7000 km, 28.5°, 0,5, .5, True, earth.
_BARE_VALUE = re.compile(r"""^([ \t]*\w+[ \t]*=[ \t]*)([^\s"'\[{#\\][^"#\n\\]*)""", re.MULTILINE)
# The key `file` and its value, in double quotes or in none.
_FILE_ENTRY = re.compile(
    r"""((?:^|[{,])[ \t]*(?:\w+\.)?"?file"?[ \t]*[=:][ \t]*+)(?:["“]([^"”\n]*+)["”]|([^"'#\n]++))""",
    re.MULTILINE | re.IGNORECASE,
)


def read_document(path: Path, on_import: Callable[[Path], None] = lambda _file: None) -> dict[str, Any]:
    """Read a scenario file. Only here is an orbit's `file` key followed, so a browser cannot name a file."""
    document = parse_document(read_text(path))
    for section, table in document.items():
        if section.strip().lower() in ("initial", "target") and isinstance(table, dict):
            for key in [key for key in table if key.strip().lower() == "file" and isinstance(table[key], str)]:
                file = path.parent / (name := table.pop(key))
                on_import(file := file if os.path.exists(file) else path.parent / name.replace("\\", "/"))
                table["catalogue"] = read_text(file, f"{section}.file")
    return document


def parse_document(text: str) -> dict[str, Any]:
    if len(text) > LARGEST_SCENARIO:
        raise ScenarioError("this is larger than a scenario's limit of 1 MB. Put a catalogue in a file of its own.")
    if not text.strip():
        raise ScenarioError("the file is empty. A scenario needs [initial], [target] and [engine].")
    text = _FILE_ENTRY.sub(_with_slashes, text)
    if text.lstrip().startswith("{"):
        document = dict(parse_json(text))
        is_summary = "method" in document and isinstance(document.get("scenario"), dict)
        return document["scenario"] if is_summary else document
    require_shallow(text)
    try:
        return tomllib.loads(text)
    except ValueError as error:
        try:
            straight = re.sub("[“”]", '"', text)
            return tomllib.loads(_BARE_VALUE.sub(_quoted, straight))
        except ValueError:
            raise ScenarioError(
                f"this is not a TOML or JSON scenario: {str(error)[:200]}. Mend that line. "
                "A TLE or OMM goes inside a scenario, as an orbit's file; in the app, use “Import an orbit…”."
            ) from None


def _with_slashes(entry: re.Match[str]) -> str:
    """Rewrite a pasted Windows path, in which a backslash before t or U is a separator and no escape."""
    path = entry[2] or (entry[3] or "").strip()
    escaped = entry[2] and re.fullmatch(r"[^\\]([^\\]|\\([\\/]|u[\da-fA-F]{4}|U[\da-fA-F]{8}))*+", path)
    if escaped or "\\" not in path:
        return entry[0]
    return entry[1] + json.dumps(re.sub(r"(?<=.)\\+", "/", path).replace("\\", "/"), ensure_ascii=False)


def _quoted(line: re.Match[str]) -> str:
    try:
        tomllib.loads(line[0])
    except ValueError:
        return f'{line[1]}"{line[2].strip()}"'
    return line[0]


def parse_json(text: str, field: str = "") -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        table: dict[str, Any] = {}
        for key, value in pairs:
            if key in table:
                raise ScenarioError(f"the key {shown(key)} is given twice. Keep one.", field)
            table[key] = value
        return table

    require_shallow(text, field)
    try:
        return json.loads(text, object_pairs_hook=unique)
    except ValueError as error:
        comma = re.search(r":\s*-?\d+,\d", text)
        remedy = "A number has a decimal comma: use a point." if comma else "Mend it there."
        raise ScenarioError(f"this is not valid JSON: {str(error)[:200]}. {remedy}", field) from None
