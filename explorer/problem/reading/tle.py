"""Two-line element sets, with or without name lines."""

import re
from functools import partial

from sgp4.api import Satrec
from sgp4.io import compute_checksum

from explorer.problem.errors import ScenarioError, shown
from explorer.problem.reading.element_set import Entry, Imported, at_epoch

_ANGLE = r"[ \d]{2}\d\.\d{4}"
_LAYOUTS = (
    re.compile(
        r"1 [ \w]{5}. .{8} \d\d[ \d]{2}\d\.\d{8} [ +0-]\.\d{8} ([ +-][ \d]{5}[ +-][ \d] ){2}[ \d] [ \d]{4}\d?", re.A
    ),
    re.compile(rf"2 [ \w]{{5}} {_ANGLE} {_ANGLE} \d{{7}} {_ANGLE} {_ANGLE} [ \d]\d\.\d{{8}}[ \d]{{5}}\d?", re.A),
)
FIRST_LINE = re.compile(r"^[ \t]*1 +\w{1,6} .{30}", re.MULTILINE)


def entries(text: str, field: str) -> list[Entry]:
    lines = [line.strip() for line in text.splitlines() if line.strip() and not line.lstrip().startswith("#")]
    found = []
    for index, line in enumerate(lines):
        if FIRST_LINE.match(line):
            before = lines[index - 1] if index else ""
            name = "" if re.match(r"2 +\w{1,5} .{30}", before) else before.removeprefix("0 ")[:80]
            pair = (line, lines[index + 1] if index + 1 < len(lines) else "")
            found.append(Entry(name, line[2:7].strip(), partial(_orbit, pair, field)))
    return found


def _orbit(pair: tuple[str, str], field: str, mu: float) -> Imported:
    first, second = (line[:69].upper() for line in pair)
    for number, (line, layout) in enumerate(zip((first, second), _LAYOUTS, strict=True), 1):
        if not (line.isascii() and line.isprintable() and layout.fullmatch(line)):
            cause = (
                "has a decimal comma" if "," in line else "does not have the TLE's columns" if line else "is missing"
            )
            raise ScenarioError(f"line {number}, {shown(line)}, {cause}. Copy it again with its spaces intact.", field)
        if len(line) == 69 and int(line[68]) != compute_checksum(line):
            raise ScenarioError(f"line {number} fails its checksum, so a digit is wrong. Copy it again.", field)
    if first[2:7] != second[2:7]:
        raise ScenarioError("the two lines are of different satellites. Copy both again.", field)
    return at_epoch(Satrec.twoline2rv(first, second), mu, field)
