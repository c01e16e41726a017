"""A transfer as a CCSDS orbit ephemeris message (KVN, version 2.0 or 1.0)."""

import re
from datetime import UTC, datetime
from itertools import pairwise

import numpy as np

from explorer.formats.provenance import provenance, short_lines
from explorer.formats.tables import MOST_ROWS
from explorer.orbits.bodies import identify
from explorer.orbits.kepler import Array
from explorer.orbits.reference_frames import EQUATOR, default_frame, is_rotating, rotation, standard_name
from explorer.orbits.timescales import epochs_after
from explorer.problem.errors import ScenarioError, shown
from explorer.problem.reading.epochs import read_epoch
from explorer.problem.redating import implied_epoch, is_dated
from explorer.problem.scenario import Scenario
from explorer.problem.transfer import Transfer

VERSIONS = ("2.0", "1.0")  # the first is the default; GMAT reads only 1.0
_COMMENT_WIDTH = 240  # CCSDS allows 254 characters a line
_DEGREE = 7
_SHORTEST_ARC = 1e-3  # seconds; its states must have dates that differ
# Radians of true longitude, or of mean motion, between states. Degree 7 then interpolates to about 1e-8 of a.
_STEP = 0.08
_GROWTH = 0.25  # of a step over the last. Lagrange's polynomial swings wildly between very uneven points.


def departure_epoch(scenario: Scenario, epoch: str | None) -> str:
    """Return the date of departure for an OEM, after checking that one can be written for this scenario."""
    if scenario.body.canonical:
        raise ScenarioError("an OEM is in km and s, and this scenario is canonical. Choose a physical body.", "body")
    own = implied_epoch(scenario)
    if not (written := epoch or own):
        raise ScenarioError("an OEM needs the departure's date. Give one such as 2030-01-31T12:00:00.", "epoch")
    frame = standard_name(scenario.frame)
    if is_rotating(frame) or (frame == "TEME" and identify(scenario.body.mu) != "earth"):
        raise ScenarioError(
            f"{scenario.frame} is not an inertial frame about this body, so the states would not be true in it. "
            "Name the frame of the orbits' angles, such as EME2000, or remove this key.",
            "frame",
        )
    start = read_epoch(written, "epoch")
    placed = {
        "planet": any(orbit and orbit.planet for orbit in (scenario.initial, scenario.target)),
        "Sun": scenario.shadow,
        "target": scenario.rendezvous and scenario.target and is_dated(scenario.target),
    }
    if (what := next(filter(placed.get, placed), "")) and own and start != own:
        raise ScenarioError(f"the {what} was placed for {own}. Leave this date out, or change the scenario's.", "epoch")
    return start


def _axes(scenario: Scenario, centre: str, start: str, version: str) -> tuple[str, str, Array]:
    """Return the scenario's frame, the file's, and the rotation from the one to the other."""
    own = scenario.frame or default_frame(centre)
    if version == "1.0":
        written = "EME2000"  # the only frame that GMAT's reader accepts about every body
    elif own in ("EME2000", "GCRF", "ICRF"):
        written = own
    else:
        written = "EME2000" if centre == "earth" else "ICRF"
    # Imported axes are of the element set's date, even if the departure is moved.
    turn = rotation(own, written, centre, (scenario.frame and scenario.epoch) or start)
    if turn is None:
        return own, "UNKNOWN" if own in ("", EQUATOR) else own, np.eye(3)
    return own, written, turn


def _graded(times: Array, counts: Array) -> Array:
    """Return the cumulative count of steps over the intervals, with more added wherever their length would jump."""
    spans, slope = np.diff(times), _GROWTH * (times[:-1] + times[1:]) / 2
    lengths = np.minimum(spans / counts, times[-1] / 32)
    lengths = np.minimum.accumulate(lengths - slope) + slope
    lengths = np.minimum.accumulate((lengths + slope)[::-1])[::-1] - slope
    return np.append(0.0, np.cumsum(spans / lengths))


def _times(transfer: Transfer) -> Array:
    """Return the times of the states: close where the trajectory bends fast, and on whole microseconds."""
    if not transfer.duration:
        return np.zeros(1)
    times = np.linspace(0.0, transfer.duration, int(min(16 * abs(transfer.revolutions), MOST_ROWS)) + 32)
    for _ in range(4):
        samples = transfer.sample(times)
        state, thrust = samples.state, samples.steering(samples.state.longitude)
        mean = np.diff(times) / transfer.problem.scale.time * np.abs(state.a[1:]) ** -1.5
        # A strong thrust that swings round bends the path as sharply as a periapsis does.
        swing = np.linalg.norm(np.diff(thrust), axis=0) * state.radius_at(state.longitude)[1:] ** 2
        steps = _graded(times, (np.abs(np.diff(state.longitude)) + mean + swing + 1e-12) / (1.5 * _STEP))
        if steps[-1] > MOST_ROWS:
            raise ScenarioError(f"an OEM of this transfer needs more than {MOST_ROWS} states. Export a shorter one.")
        times = np.interp(np.linspace(0.0, steps[-1], int(steps[-1]) + 32), steps, times)
    return np.unique(np.floor(times * 1e6)) / 1e6


def _arcs(transfer: Transfer, times: Array) -> list[Array]:
    """Return the times of each segment of the file. One ends at each switch, since no polynomial can fit a switch."""
    solution = transfer.solution
    if solution.secular or not solution.switches:
        return [times]
    switches = np.floor(solution.switches.times() * transfer.problem.scale.time * 1e6) / 1e6
    ends = np.concatenate([times[:1], switches, times[-1:]])
    ends = ends[np.diff(ends, prepend=-1.0) > _SHORTEST_ARC]
    ends[-1], steps, arcs = times[-1], np.arange(len(times)), []
    for first, last in pairwise(np.interp(ends, times, steps)):
        places = np.linspace(first, last, max(int(last - first) + 2, _DEGREE + 1))
        arcs.append(np.round(np.interp(places, steps, times), 6))
    return arcs


def ephemeris(transfer: Transfer, epoch: str | None = None, version: str = VERSIONS[0]) -> str:
    """Return the text of the message. `epoch` is the departure's date, by default the scenario's."""
    if version not in VERSIONS:
        raise ScenarioError(f"there is no OEM version {shown(version)}. Choose {' or '.join(map(repr, VERSIONS))}.")
    scenario = transfer.scenario
    start, times = departure_epoch(scenario, epoch), _times(transfer)
    if len(times) <= _DEGREE:
        raise ScenarioError("this transfer takes no time, so it has no ephemeris. Choose another target.", "target")
    arcs = _arcs(transfer, times)
    times = np.concatenate(arcs)
    try:
        dates = epochs_after(start, times)
    except OverflowError:
        raise ScenarioError("the transfer ends after the year 9999. Start earlier, or shorten it.", "epoch") from None
    table, centre = transfer.table(times), identify(scenario.body.mu)
    own, frame, turn = _axes(scenario, centre, start, version)
    states = np.vstack([turn @ [table[f"{prefix}{axis}"] for axis in "xyz"] for prefix in ("", "v")]).T
    record = provenance(scenario, transfer.method) | (
        {"turned_from": own} if own and frame not in (own, "UNKNOWN") else {}
    )
    lines = [
        f"CCSDS_OEM_VERS = {version}",
        *(f"COMMENT {piece}" for piece in short_lines(record, _COMMENT_WIDTH)),
        f"CREATION_DATE = {datetime.now(UTC):%Y-%m-%dT%H:%M:%S}",
        "ORIGINATOR = lowthrust-explorer",
    ]
    about = [
        "",
        "META_START",
        f"OBJECT_NAME = {re.sub(r'[^A-Za-z0-9.()/+-]+', ' ', scenario.name)[:80].strip() or 'TRANSFER'}",
        "OBJECT_ID = UNKNOWN",
        f"CENTER_NAME = {centre.upper() or 'UNKNOWN'}",
        f"REF_FRAME = {frame}",
        "TIME_SYSTEM = UTC",
    ]
    rows = [
        " ".join([date, *(f"{value:.15e}" for value in state)])
        for date, state in zip(dates, states.tolist(), strict=True)
    ]
    for first, end in pairwise(np.cumsum([0, *map(len, arcs)])):
        lines += [*about, f"START_TIME = {dates[first]}", f"STOP_TIME = {dates[end - 1]}", "INTERPOLATION = LAGRANGE"]
        lines += [f"INTERPOLATION_DEGREE = {_DEGREE}", "META_STOP", "", *rows[first:end]]
    return "\n".join(lines) + "\n"
