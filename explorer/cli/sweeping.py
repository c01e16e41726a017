"""The `sweep` command."""

import argparse
import re
import signal
import sys
from contextlib import nullcontext, suppress

import numpy as np

from explorer.analysis import sweep as sweeps
from explorer.analysis.workers import dask_workers, local_workers
from explorer.cli.support import STANDARD_OUTPUT, load, showing_progress
from explorer.formats.column_units import column_units
from explorer.problem.errors import ScenarioError, shown
from explorer.problem.fields import DATE_FIELDS
from explorer.problem.reading.epochs import dates_between
from explorer.problem.scenario import Scenario
from explorer.problem.summary import flattened

_FAR = 200  # a ratio to the scenario's value that suggests seconds for days, or N for mN
# Unlike those in a time of day, this colon has a year or a Julian date after it.
_BETWEEN_DATES = r":(?=[^:]*(?<![\d.,+])\d{4,7}\b)"


def _warn_of_missing_unit(scenario: Scenario, field: str, ends: list[str]) -> None:
    """Warn if only one end has a unit, or if bare ends are so far from the scenario's value that they lack theirs."""
    own, unit = dict(flattened(scenario.to_dict())).get(field), column_units(scenario, [field]).get(field, "1")
    bare, reason = [], ""
    for end in ends:
        with suppress(ValueError):
            bare.append(abs(float(end.replace("−", "-"))))
    scale = abs(own) if isinstance(own, float) and unit not in ("1", "deg") and not scenario.body.canonical else 0
    if len(bare) == 1 and bare[0]:
        reason = f"and only one end of {field} has a unit"
    elif len(bare) == 2 and scale and not 1 / _FAR < max(bare) / scale < _FAR:
        reason = f"and the scenario's {field} is {own:.6g} {unit}"
    if reason:
        remedy = 'For another unit, write it after each end, as in "5 d:20 d:4".'
        print(f"Warning: a bare number is in {unit}, {reason}. {remedy}", file=sys.stderr)


def axes(scenario: Scenario, texts: list[str]) -> dict[str, list[sweeps.Value]]:
    axes: dict[str, list[sweeps.Value]] = {}
    for text in texts:
        field, _, span = (part.strip() for part in text.partition("="))
        both, _, count = span.rpartition(":")
        ends = re.split(_BETWEEN_DATES if field in DATE_FIELDS else ":", both)
        if len(ends) != 2 or not count.strip().isdecimal() or len(count) > 20 or field in axes:
            example = f"{field}=2028-01-01:2029-01-01:40" if field in DATE_FIELDS else "target.i=0:20:5"
            raise ScenarioError(f"cannot use {shown(text)}. Write each field once, as in {example}.", "vary")
        sweeps.require_cases(int(count))
        start, stop = (sweeps.value_of(scenario, field, end) for end in ends)
        if isinstance(start, str) and isinstance(stop, str):
            axes[field] = [*dates_between(start, stop, int(count))]
        else:
            _warn_of_missing_unit(scenario, field, ends)
            axes[field] = [float(f"{value:.15g}") for value in np.linspace(float(start), float(stop), int(count))]
    return axes


def sweep(arguments: argparse.Namespace) -> int:
    scenario = load(arguments.file, arguments.csv)
    grid = sweeps.Grid.of(scenario, arguments.method, axes(scenario, arguments.vary), arguments.against)
    if arguments.workers is not None and not 1 <= arguments.workers <= 256:
        raise ScenarioError(f"{arguments.workers} is out of range. Ask for 1 to 256.", "workers")
    local = local_workers(arguments.workers) if arguments.workers else nullcontext()
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it, too, saves and stops the workers
    try:
        with (
            dask_workers(arguments.scheduler) if arguments.scheduler else local as executor,
            showing_progress() as progress,
        ):
            rows = sweeps.sweep(
                scenario,
                grid.method,
                grid.axes,
                against=grid.against,
                columns=arguments.columns.replace(",", " ").split(),
                csv=sys.stdout if arguments.csv in (None, "", STANDARD_OUTPUT) else arguments.csv,
                plain=arguments.plain,
                executor=executor,
                progress=progress,
            )
    finally:
        signal.signal(signal.SIGTERM, previous)
    if failures := [row["error"] for row in rows if row["error"]]:
        print(f"{len(failures)} of {len(rows)} cases failed. The first: {failures[0]}", file=sys.stderr)
    return 0
