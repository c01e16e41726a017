"""A transfer as a CCSDS orbit ephemeris message (KVN, version 2.0)."""

import re
import textwrap
from datetime import UTC, datetime, timedelta

import numpy as np

from explorer.formats.provenance import one_line, provenance
from explorer.formats.tables import MOST_ROWS
from explorer.orbits.bodies import BODIES
from explorer.orbits.kepler import Array
from explorer.problem.errors import ScenarioError
from explorer.problem.reading.epochs import read_epoch
from explorer.problem.scenario import Scenario
from explorer.problem.transfer import Transfer

_DEGREE = 7
# Radians of true longitude, or of mean motion, between states. Degree 7 then interpolates to about 1e-8 of a.
_STEP = 0.08


def departure_epoch(scenario: Scenario, epoch: str | None) -> datetime:
    """Also checks, before any solve, that an OEM can be written."""
    if scenario.body.canonical:
        raise ScenarioError("an OEM is in km and s, and this scenario is canonical. Choose a physical body.", "body")
    if not (written := epoch or scenario.epoch):
        raise ScenarioError("an OEM needs the departure's date. Give one such as 2030-01-31T12:00:00.", "epoch")
    return read_epoch(written, "epoch")


def _times(transfer: Transfer) -> Array:
    """Close where the spacecraft moves fast, and on whole microseconds, as the file prints them."""
    times = np.linspace(0.0, transfer.duration, int(min(16 * transfer.revolutions, MOST_ROWS)) + 32)
    for _ in range(3):
        state = transfer.sample(times).state
        mean = np.diff(times) / transfer.problem.scale.time * state.a[1:] ** -1.5
        steps = np.append(0.0, np.cumsum(np.abs(np.diff(state.longitude)) + mean + 1e-12)) / (1.5 * _STEP)
        if steps[-1] > MOST_ROWS:
            raise ScenarioError(f"an OEM of this transfer needs more than {MOST_ROWS} states. Export a shorter one.")
        times = np.interp(np.linspace(0.0, steps[-1], int(steps[-1]) + 32), steps, times)
    return np.unique(np.floor(times * 1e6)) / 1e6


def ephemeris(transfer: Transfer, epoch: str | None = None) -> str:
    scenario = transfer.scenario
    start, times = departure_epoch(scenario, epoch), _times(transfer)
    if len(times) <= _DEGREE:
        raise ScenarioError("this transfer takes no time, so it has no ephemeris. Choose another target.", "target")
    try:
        dates = [(start + timedelta(seconds=time)).isoformat(timespec="microseconds") for time in times.tolist()]
    except OverflowError:
        raise ScenarioError("the transfer ends after the year 9999. Start earlier, or fly faster.", "epoch") from None
    table = transfer.table(times)
    states = np.column_stack([table[key] for key in ("x", "y", "z", "vx", "vy", "vz")])
    centre = next((body.name for body in BODIES.values() if abs(body.mu / scenario.body.mu - 1) < 1e-4), "unknown")
    record = one_line(provenance(scenario, transfer.method))
    lines = [
        "CCSDS_OEM_VERS = 2.0",
        *(f"COMMENT {piece}" for piece in textwrap.wrap(record, 240, break_on_hyphens=False)),
        f"CREATION_DATE = {datetime.now(UTC):%Y-%m-%dT%H:%M:%S}",
        "ORIGINATOR = lowthrust-explorer",
        "",
        "META_START",
        f"OBJECT_NAME = {re.sub(r'[^A-Za-z0-9.()/+-]+', ' ', scenario.name)[:80].strip() or 'TRANSFER'}",
        "OBJECT_ID = UNKNOWN",
        f"CENTER_NAME = {centre.upper()}",
        f"REF_FRAME = {scenario.frame or ('EME2000' if centre == 'earth' else 'ICRF')}",
        "TIME_SYSTEM = UTC",
        f"START_TIME = {dates[0]}",
        f"STOP_TIME = {dates[-1]}",
        "INTERPOLATION = LAGRANGE",
        f"INTERPOLATION_DEGREE = {_DEGREE}",
        "META_STOP",
        "",
    ]
    lines += [
        " ".join([date, *(f"{value:.15e}" for value in state)])
        for date, state in zip(dates, states.tolist(), strict=True)
    ]
    return "\n".join(lines) + "\n"
