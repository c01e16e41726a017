"""A sweep's CSV file, which is always whole and can be resumed."""

import csv
import hashlib
import io
import json
import logging
import math
import re
import time
from collections.abc import Mapping
from contextlib import suppress
from itertools import filterfalse, takewhile
from pathlib import Path
from typing import Any

from explorer.formats.column_units import column_units
from explorer.formats.provenance import comment_lines
from explorer.problem.errors import ScenarioError
from explorer.problem.scenario import Scenario
from explorer.problem.summary import flattened
from explorer.problem.writing import is_write_protected, require_writable, write_whole

Row = dict[str, Any]
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
_LABEL = re.compile(r"version|name|description|frame|view\..*|.*\.origin")
_SPARES = 5  # a spare may be opened in the spreadsheet too
_log = logging.getLogger("lowthrust")


def rows_csv(record: dict[str, Any], rows: Mapping[int, Row], plain: bool = False) -> str:
    """Return the rows as CSV, in order. Unless `plain`, `#` lines give the record, the units and any shortfall."""
    text = io.StringIO()
    ordered = [rows[case] for case in sorted(rows)]
    # A solved row first, so that the columns keep the summary's order.
    columns = dict.fromkeys(key for row in sorted(ordered, key=len, reverse=True) for key in row)
    header = list(columns or (*record["vary"], "method", "error"))
    if not plain:
        notes: dict[str, Any] = {"units": column_units(Scenario.from_dict(record["scenario"]), header)}
        if len(rows) < (total := math.prod(map(len, record["vary"].values()))):
            notes["partial"] = f"{len(rows)} of {total} cases"
        text.write(comment_lines(record | notes, "#"))
    writer = csv.DictWriter(text, header, lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: _as_text(value) for key, value in row.items()} for row in ordered)
    return text.getvalue()


def _as_text(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value


def _from_text(key: str, cell: str) -> Any:
    if key in ("warnings", "error"):
        return cell.removeprefix("'")
    try:
        return float(cell) if cell else None
    except ValueError:
        return cell.removeprefix("'")


def _cases(record: dict[str, Any]) -> tuple[Any, ...]:
    """Return what determines a sweep's rows. Labels are left out, since a later release may word them otherwise."""
    scenario = Scenario.from_dict(record["scenario"]).to_dict()
    fields = {key: value for key, value in flattened(scenario) if not _LABEL.fullmatch(key)}
    return fields, record["method"], record["vary"], record["against"], record.get("columns")


def _text_of(path: Path) -> str:
    try:
        return path.read_text("utf-8-sig") if path.is_file() else ""
    except OSError as error:
        raise ScenarioError(
            f"cannot read {path}: {error.strerror}. Close it in other programs, or choose another name.", "csv"
        ) from None


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


class SweepFile:
    """A sweep's output, such as `out.csv`, with two kinds of file beside it.

    While it cannot be replaced, as on Windows when a spreadsheet has it open, the rows go to `out.unsaved-1.csv`.
    A plain file has no `#` lines to say whose it is. They are in the hidden `.out.csv.sweep`, with digests of the
    texts that they vouch for.
    """

    def __init__(self, path: Path, record: dict[str, Any], plain: bool = False) -> None:
        require_writable(path)  # or a protected file would pass for a locked one, and get a spare
        self.path, self._record, self._plain = path, record, plain
        self._spares = [path.parent / f"{path.stem}.unsaved-{k + 1}{path.suffix}" for k in range(_SPARES)]
        self._head = path.parent / f".{path.name}.sweep"
        self._digests: dict[Path, str] = {}
        self._latest, self._next_save = path, 0.0
        self._is_pipe = path.is_fifo() or path.is_char_device()

    def finished_rows(self) -> list[Row]:
        """Return the rows that earlier runs of the same sweep left. Any other file is refused, not overwritten."""
        return [row for path in (self.path, *self._spares) for row in self._rows_in(path)]

    def _rows_in(self, path: Path) -> list[Row]:
        with suppress(ValueError, KeyError, csv.Error):
            if not (text := _text_of(path)):
                return []
            lines, self._digests[path] = text.splitlines(keepends=True), _digest(text)
            head = list(takewhile(lambda line: line.startswith("# "), lines))
            entries = (line[2:].partition(": ") for line in head or _text_of(self._head).splitlines())
            record = {key: json.loads(value) for key, _, value in entries}
            if self._is_ours(record) and (head or self._digests[path] in record["digests"]):
                if (first := record.get("begun_by", record["version"])) != self._record["version"]:
                    self._record = self._record | {"begun_by": first}  # the release that started the file
                table = csv.DictReader(line for line in lines[len(head) :] if line.endswith("\n"))
                whole = (row for row in table if None not in row and None not in row.values())
                return [{key: _from_text(key, cell) for key, cell in row.items()} for row in whole]
        raise ScenarioError(f"{path} exists and is not this sweep's. Remove it, or choose another name.", "csv")

    def _is_ours(self, record: dict[str, Any]) -> bool:
        try:
            return _cases(record) == _cases(self._record)
        except ScenarioError:
            return False

    def save(self, rows: Mapping[int, Row]) -> None:
        """Write the rows, but only so often that saving takes a twentieth of the time."""
        if (started := time.monotonic()) >= self._next_save and not self._is_pipe:
            self._write(rows)
            self._next_save = started + 20 * (time.monotonic() - started)

    def close(self, rows: Mapping[int, Row]) -> None:
        self._write(rows)
        if self._latest != self.path:
            _log.warning("The rows are in %s. Close %s and run the sweep again to move them.", self._latest, self.path)

    def _write(self, rows: Mapping[int, Row]) -> None:
        text = rows_csv(self._record, rows, self._plain)
        if self._plain and not self._is_pipe:  # first, so that a crash between the two leaves the old text known
            digests = [*self._digests.values(), _digest(text)]
            write_whole(self._head, comment_lines(self._record | {"digests": digests}, "#"))
        written = self._write_where_possible(text)
        self._digests[written] = _digest(text)
        if written not in (self.path, self._latest):
            _log.warning("%s is locked, perhaps by a spreadsheet. Saving to %s meanwhile.", self.path, written)
        self._latest = written
        for spare in filterfalse(is_write_protected, (self._digests.keys() & self._spares) - {written}):
            with suppress(OSError):
                spare.unlink()
                del self._digests[spare]

    def _write_where_possible(self, text: str) -> Path:
        refusals = []
        for path in (self.path, *self._spares):
            try:
                write_whole(path, text)
                return path
            except ScenarioError as refusal:
                refusals.append(refusal)
                if not path.is_file():  # so no lock is the cause
                    break
        raise refusals[0]
