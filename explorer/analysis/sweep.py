"""Solve a scenario over a grid of values of its fields."""

import itertools
import math
import os
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TextIO, cast

from explorer import methods
from explorer.analysis.variants import Variants
from explorer.analysis.workers import WorkersFailed, failure, local_workers, require_connection, submit
from explorer.formats.column_units import SUMMARY_NUMBERS
from explorer.formats.provenance import provenance
from explorer.formats.sweep_file import Row, SweepFile, rows_csv
from explorer.problem.errors import ExplorerError, ScenarioError, shown, suggestion
from explorer.problem.fields import DATE_FIELDS, NUMERIC_FIELDS, OTHER_FIELDS
from explorer.problem.reading.epochs import read_epoch
from explorer.problem.scenario import Scenario
from explorer.problem.solution import Progress, silent
from explorer.problem.summary import flattened
from explorer.problem.units import quantity

MOST_CASES = 250_000
DATE = "epoch"
Value = float | str
_NOT_COLUMNS = ("scenario", "version")  # the file's head has them once
_OF_RENDEZVOUS = ("target.anomaly", "target.mean_anomaly", "target.periapsis_time", "target.equinoctial.L")
_MOST_QUEUED = 512  # batches: enough to keep a large cluster busy


def require_cases(count: int) -> None:
    if not 1 <= count <= MOST_CASES:
        raise ScenarioError(f"{count} cases are out of range. Ask for 1 to {MOST_CASES}.", "vary")


def value_of(scenario: Scenario, field: str, value: object) -> Value:
    """Read a value for a field that can be varied: a number with or without its unit, or a date."""
    dimensions, absent = NUMERIC_FIELDS | OTHER_FIELDS, "target." if scenario.target is None else "costate."
    known = [key for key in (*dimensions, *DATE_FIELDS) if not key.startswith(absent)]
    known = [key for key in known if key not in _OF_RENDEZVOUS or scenario.rendezvous]
    if field not in known:
        raise ScenarioError(
            f"{shown(field)} is not a field that can be varied here. {suggestion(str(field), known)}", "vary"
        )
    if field in DATE_FIELDS:
        return read_epoch(value, field)
    return quantity(value, dimensions[field], field, scenario.body.canonical)


def _result(results: Row, column: str) -> Any:
    if column not in results:
        raise ScenarioError(f"this case has no {shown(column)}. {suggestion(column, results)}", "columns")
    return results[column]


def _columns(columns: Sequence[str], against: str | None) -> tuple[str, ...]:
    """Return the results to keep. A name that no case can have is refused now, before anything is solved."""
    if not (isinstance(columns, list | tuple) and all(isinstance(column, str) for column in columns)):
        raise ScenarioError('expected a list of names, as in ["delta_v", "duration"].', "columns")
    error = ["cost_error"] * bool(against)
    known = [*SUMMARY_NUMBERS, "method", "verdict", "warnings", *error]
    for column in columns:
        if column not in known and not column.startswith("costate."):
            raise ScenarioError(f"there is no result {shown(column)}. {suggestion(column, known)}", "columns")
    return (*columns, *error) if columns else ()


@dataclass(frozen=True)
class Grid:
    """The cases of a sweep, in which the last field varies fastest."""

    scenario: Scenario
    method: str
    axes: dict[str, list[Value]]
    against: str | None = None
    only: str | None = None  # the one result that is wanted, if the whole summary is not
    columns: tuple[str, ...] = ()  # the keys of the summary that are kept; all of them if there are none

    @classmethod
    def of(
        cls, scenario: Scenario, method: str, vary: Mapping[str, Iterable[Any]], against: str | None = None
    ) -> "Grid":
        if (
            not isinstance(vary, Mapping)
            or not vary
            or any(isinstance(v, str) or not isinstance(v, Iterable) for v in vary.values())
        ):
            raise ScenarioError('expected fields with their values, as in {"target.i": [0, 10, 20]}.', "vary")
        listed = {field: list(itertools.islice(values, MOST_CASES + 1)) for field, values in vary.items()}
        require_cases(math.prod(map(len, listed.values())))
        axes = {field: [value_of(scenario, field, value) for value in values] for field, values in listed.items()}
        return cls(scenario, methods.lookup(method).name, axes, against and methods.lookup(against).name)

    def __len__(self) -> int:
        return math.prod(map(len, self.axes.values()))

    @property
    def slow(self) -> bool:
        entries = [methods.lookup(name) for name in (self.method, self.against) if name]
        return any(entry.slow or entry.compiled for entry in entries)

    @property
    def record(self) -> dict[str, Any]:
        chosen = {"columns": list(self.columns)} if self.columns else {}
        return provenance(self.scenario, self.method) | {"vary": self.axes, "against": self.against} | chosen

    @cached_property
    def _variants(self) -> Variants:
        return Variants(self.scenario)

    def changes(self, case: int) -> dict[str, Value]:
        chosen = {}
        for field, values in reversed(self.axes.items()):
            case, index = divmod(case, len(values))
            chosen[field] = values[index]
        return dict(reversed(chosen.items()))

    def row(self, case: int, progress: Progress = silent) -> Row:
        """Solve one case. If it fails, its row has the reason under "error"."""
        row: Row = self.changes(case)
        try:
            scenario = self._variants.replace(row)
            transfer = methods.solve(scenario, self.method, progress=progress)
            if self.only:
                results = {} if self.only == "cost_error" else {self.only: transfer.result(self.only)}
            else:
                summary = {key: value for key, value in transfer.summary().items() if key not in _NOT_COLUMNS}
                # A varied costate keeps its column; the summary's has the same name.
                results = {key: value for key, value in flattened(summary) if key not in row}
            if self.against:
                results["cost_error"] = transfer.excess_over(methods.solve(scenario, self.against, progress=progress))
            if self.columns:
                results = {column: _result(row | results, column) for column in self.columns}
        except ExplorerError as error:
            return row | (dict.fromkeys(self.columns) or {"method": self.method}) | {"error": str(error)}
        return row | results | {"error": ""}

    def rows(self, cases: Sequence[int]) -> dict[int, Row]:
        return {case: self.row(case) for case in cases}


def sweep(
    scenario: Scenario,
    method: str,
    vary: Mapping[str, Iterable[Any]],
    *,
    against: str | None = None,
    columns: Sequence[str] = (),
    csv: str | os.PathLike[str] | TextIO | None = None,
    plain: bool = False,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Row]:
    """Solve a scenario for every combination of values of some of its fields.

    Parameters
    ----------
    scenario : Scenario
        It gives the fields that are not varied.
    method : str
        One of `methods.names()`.
    vary : mapping of str to iterable
        The values of each dotted key, in the units of `Scenario.from_dict`. The last key varies fastest.
    against : str, optional
        A second method. It adds "cost_error", the relative excess over that method's cost.
    columns : list of str, optional
        Keep only these results, such as "delta_v". The default is the whole summary.
    csv : str, path-like or text stream, optional
        Finished rows are kept in a file of this name, and the same call resumes an interrupted sweep. An open stream
        gets the finished rows when the sweep ends, however it ends.
    plain : bool, optional
        Leave out the CSV's `#` lines.
    executor : concurrent.futures.Executor, optional
        It replaces the local worker processes.
    progress : callable, optional
        Called as `progress(fraction, text)`. An exception that it raises stops the sweep.

    Returns
    -------
    list of dict
        A row for each case, with the varied fields, the dotted keys of `Transfer.summary` in its units, and "error". A
        case that fails has its reason there, and does not stop the rest.

    Examples
    --------
    >>> from explorer import Scenario
    >>> rows = sweep(Scenario.preset("edelbaum-leo-geo"), "edelbaum", {"initial.i": [0, 28.5]})
    >>> [round(row["delta_v"], 2) for row in rows]
    [4.47, 5.78]
    """
    grid = replace(Grid.of(scenario, method, vary, against), columns=_columns(columns, against))
    file = SweepFile(Path(csv), grid.record, plain) if csv and isinstance(csv, str | os.PathLike) else None
    earlier = {tuple(row.get(field) for field in grid.axes): row for row in (file.finished_rows() if file else ())}
    rows = {case: earlier[key] for case, key in enumerate(itertools.product(*grid.axes.values())) if key in earlier}
    if file:
        file.save(rows)  # finds an unwritable path before any work is done
    # Starting processes would take longer than a few thousand closed forms.
    default = local_workers if grid.slow or len(grid) > 3000 else lambda: ThreadPoolExecutor(1)
    try:
        if len(rows) < len(grid):
            with nullcontext(executor) if executor else default() as workers:
                _fill(grid, rows, workers, file, progress or silent)
    finally:
        if file:
            file.close(rows)
        elif csv and rows:
            cast(TextIO, csv).write(rows_csv(grid.record, rows, plain))
    return [rows[case] for case in range(len(grid))]


def _fill(grid: Grid, rows: dict[int, Row], executor: Executor, file: SweepFile | None, progress: Progress) -> None:
    left, size = [case for case in range(len(grid)) if case not in rows], 1 if grid.slow else 100
    batches = deque(left[start : start + size] for start in range(0, len(left), size))
    running: set[Future] = set()
    try:
        while batches or running:
            try:
                while batches and len(running) < _MOST_QUEUED:
                    running.add(submit(executor, grid.rows, batches.popleft()))
                for future in wait(running, timeout=1.0, return_when=FIRST_COMPLETED).done:
                    rows.update(future.result())
                    running.remove(future)
                require_connection(executor)
            except Exception as error:
                if not (reason := failure(error, executor)):
                    raise
                kept = f" The finished rows are kept, and the same sweep takes up {file.path}." if file else ""
                raise WorkersFailed(reason + kept) from None
            if file:
                file.save(rows)
            progress(len(rows) / len(grid), f"{len(rows)} of {len(grid)} cases")
    finally:
        for future in running:
            if not future.cancel() and future.done() and not future.exception():
                rows.update(future.result())
