"""Two-line element sets, with or without name lines, and among any other text."""

import re
from datetime import timedelta
from functools import partial

from sgp4.api import Satrec
from sgp4.io import compute_checksum

from explorer.problem.errors import ScenarioError, shown
from explorer.problem.reading.element_set import SGP4_DAY_ZERO, Entry, Imported, at_epoch, require_plain_sgp4

_JULIAN_DAY_ZERO = 2433281.5
_NUMBER = r"[A-Z]?\d{1,5}"  # above 99999 a letter stands for the first two digits
_ANGLE = r"[ \d]{2}\d\.\d{4}"
_SMALL = r"(?:[ +-][ \d]{5}[ +-][ \d]|\d{5}[+-]\d\d)"  # an exponent of two digits takes the column of the sign
_LAYOUTS = (
    re.compile(
        rf"1 [ \w]{{5}}. .{{8}} \d\d[ \d]{{2}}\d\.\d{{8}} [ +0-]\.\d{{8}} ({_SMALL} ){{2}}[ \d] [ \d]{{4}}\d?", re.A
    ),
    re.compile(rf"2 [ \w]{{5}} {_ANGLE} {_ANGLE} \d{{7}} {_ANGLE} {_ANGLE} [ \d]\d\.\d{{8}}[ \d]{{5}}\d?", re.A),
)
# Web pages and mail collapse runs of spaces. Each line's fields, and how to put them back in their columns:
_COLLAPSED = (
    (
        rf"1 ({_NUMBER})([A-Z]?) (?:(\d{{5}} ?[A-Z]{{0,3}}) )?"
        r"(\d{5}\.\d{8}) (\S+) (\S+) (\S+) (?:(\d) )?(\d{2,5})",
        "1 {:>5}{:1} {:8} {} {:>10} {:>8} {:>8} {:1} {:>5}",
    ),
    (
        rf"2 ({_NUMBER}) (\S+) (\S+) (\d{{7}}) (\S+) (\S+) (\d\d?\.\d{{8}}) ?(\d{{2,6}})",
        "2 {:>5} {:>8} {:>8} {} {:>8} {:>8} {:>11}{:>6}",
    ),
)
FIRST_LINE = re.compile(rf"^[ \t]*1[ \t]+({_NUMBER})[A-Z]?[ \t]+(\d{{5}} ?[A-Z]{{1,3}}\b)?.{{30}}", re.M | re.I | re.A)
SECOND_LINE = re.compile(r"^[ \t]*2[ \t]+\w{1,5}[ \t].{30}", re.M)


def entries(text: str, field: str) -> list[Entry]:
    lines = [line.strip() for line in text.splitlines() if line.strip() and not line.lstrip().startswith("#")]
    found = []
    for index, line in enumerate(lines):
        if first := FIRST_LINE.match(line):
            before = lines[index - 1] if index else ""
            name = "" if SECOND_LINE.match(before) else before.removeprefix("0 ")[:80]
            pair = (line, lines[index + 1] if index + 1 < len(lines) else "")
            orbit, epoch = partial(_orbit, pair, field), partial(_epoch, pair, field)
            found.append(Entry(name, first[1], first[2] or "", "earth", orbit, epoch))
    return found


def _in_columns(pair: tuple[str, str]) -> list[str]:
    """Restore the columns of lines whose spaces have collapsed. Any other damage is left for the checks to find."""
    matches = [
        re.fullmatch(fields, " ".join(line.upper().split())) for line, (fields, _) in zip(pair, _COLLAPSED, strict=True)
    ]
    if any("  " in line for line in pair) or not (matches[0] and matches[1]):
        return [line[:69].upper() for line in pair]
    return [columns.format(*match.groups("")) for match, (_, columns) in zip(matches, _COLLAPSED, strict=True) if match]


def _checked(pair: tuple[str, str], field: str) -> list[str]:
    first, second = lines = _in_columns(pair)
    for number, (line, layout) in enumerate(zip(lines, _LAYOUTS, strict=True), 1):
        if not (line.isascii() and line.isprintable() and layout.fullmatch(line)):
            cause = (
                "has a decimal comma" if "," in line else "does not have the TLE's columns" if line else "is missing"
            )
            raise ScenarioError(f"line {number}, {shown(line)}, {cause}. Copy it again with its spaces intact.", field)
        if len(line) == 69 and int(line[68]) != compute_checksum(line):
            raise ScenarioError(f"line {number} fails its checksum, so a digit is wrong. Copy it again.", field)
    if first[2:7] != second[2:7]:
        raise ScenarioError("the two lines are of different satellites. Copy both again.", field)
    return lines


def _satellite(first: str, second: str) -> Satrec:
    # SGP4's own reader cannot take every way of writing the terms of drag. Of those, the theory uses only B*.
    term = re.fullmatch(r"([ +-])([ \d]{5})([ +-]\d)", first[53:61])
    drag = f"{term[1]}{term[2].replace(' ', '0')}{term[3].replace(' ', '+')}" if term else " 00000-0"
    return Satrec.twoline2rv(f"{first[:44]} 00000-0 {drag}{first[61:68]}", second)


def _epoch(pair: tuple[str, str], field: str) -> str:
    satellite = _satellite(*_checked(pair, field))
    days = timedelta(satellite.jdsatepoch - _JULIAN_DAY_ZERO) + timedelta(satellite.jdsatepochF)
    return (SGP4_DAY_ZERO + days).isoformat()


def _orbit(pair: tuple[str, str], field: str, mu: float) -> Imported:
    first, second = _checked(pair, field)
    require_plain_sgp4(first[62], field)
    return at_epoch(_satellite(first, second), _epoch(pair, field), mu, field)
