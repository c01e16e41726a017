"""The one place where bytes become text."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from explorer.problem.errors import ScenarioError

LARGEST_FILE = 32 * 2**20  # the whole public satellite catalogue fits, as TLEs or CSV
DEEPEST_NESTING = 32

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def require_size(size: int, field: str = "") -> None:
    if size > LARGEST_FILE:
        raise ScenarioError(
            f"this is larger than the limit of {LARGEST_FILE >> 20} MB. Cut it to what you need.", field
        )


def read_text(path: Path, field: str = "") -> str:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        raise ScenarioError(
            f"cannot read {path}: {getattr(error, 'strerror', error)}. Check the name.", field
        ) from None
    return decode(data, field)


def decode(data: bytes, field: str = "") -> str:
    require_size(len(data), field)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:200].count(0) > len(data[:200]) / 4:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if declared := re.match(rb"""<\?xml[^>]{0,40}encoding=["']([\w-]{1,20})""", data):
            with suppress(LookupError, ValueError):
                return tidy(data.decode(declared[1].decode()))
        if encoding == "utf-8" and re.search(rb"[\x81-\xfe]\\", data):  # in East Asian code pages that is one letter
            raise ScenarioError("this text is in a code page that cannot be told. Save it as UTF-8.", field) from None
        # The Windows code pages agree on digits, keys, ° and µ, so a wrong guess can spoil only a name.
        text = data.decode("cp1252" if encoding == "utf-8" else encoding, "replace")
    if "\0" in text.rstrip("\0"):
        raise ScenarioError("this is not a text file. Save it as plain text (UTF-8).", field)
    return tidy(text)


def tidy(text: str) -> str:
    """Remove byte-order marks, no-break spaces, end-of-file marks, foreign line ends and a README's code fence."""
    text = re.sub(r"\r\n?", "\n", text).replace("\ufeff", "").replace("\xa0", " ").rstrip("\0\x1a")
    fenced = re.fullmatch(r"```\w*[ \t]*(\n.*)```", text.strip(), re.DOTALL)
    return fenced[1] if fenced else text


def require_shallow(text: str, field: str = "") -> None:
    """Refuse deep nesting, since parsers recurse on brackets and take quadratic time on dotted keys."""
    depth = 0
    for token in re.finditer(r'"(?:[^"\\\n]|\\.)*+"?|[\[\]{}]|\.(?:[\w -]*+\.){32}', text):
        depth = max(0, depth + (token[0] in "[{") - (token[0] in "]}"))
        if depth > DEEPEST_NESTING or (token[0][0] == "." and token[0].strip(". ")):
            raise ScenarioError(f"this is nested more than {DEEPEST_NESTING} levels deep. A scenario needs 3.", field)
