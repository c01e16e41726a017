"""The transfers over time, as a message with which the browser moves the time cursor without the server."""

import numpy as np

from explorer.app.plots.engine_states import BURNING, COLOURS, DARK, states_round
from explorer.app.plots.meeting import companions
from explorer.app.plots.palette import SUN, THRUST_COLOURS
from explorer.app.plots.primer import is_brief
from explorer.app.plots.shown_transfers import FRAMES, LOCUS_LONGITUDES, LOCUS_POINTS, Showing
from explorer.app.plots.traces import escapes, full_thrust, steady_longitude
from explorer.app.rendering.messages import Companion, Stops, Timeline, Track
from explorer.app.rendering.plot_messages import style_message
from explorer.app.rendering.quantising import Smooth
from explorer.orbits.elements import State
from explorer.orbits.kepler import Array, mean_from_true_longitude

_ORBIT_BITS = 22  # 0.01° of longitude after 100 revolutions
_LOCUS_BITS = 15, 25  # the fewest are under a pixel at the greatest magnification
_CAPTION_BITS = 10
_LOCUS_LAGS = 3, 3, 3 * LOCUS_POINTS  # twice round the orbit, and once in time


def _stops(showing: Showing, index: int) -> Stops:
    transfer, samples = showing.frames[index]
    problem, stopping, units = transfer.problem, samples.stopping, showing.units
    assert stopping
    full = full_thrust(transfer, samples) * problem.scale.acceleration / units["acceleration"].size
    threshold = stopping.threshold * showing.shows_primer
    sun = np.zeros((3, len(full))) if stopping.sun is None else stopping.sun
    states, long = states_round(samples, LOCUS_LONGITUDES).T, np.linalg.norm(showing.loci.points[index], axis=2)
    wanted = (states == BURNING) | ((states == DARK) & (long > threshold[:, np.newaxis]))
    return Stops(
        table=np.column_stack([full / showing.loci.power, threshold, *sun]).astype(np.float32).ravel(),
        wanted=wanted.astype(np.float32).ravel(),
        radius=problem.radius * problem.scale.length / units["length"].size,
        colours=COLOURS | {"sun": SUN},
    )


def _orbit(state: State, longitude: Array, length: float, method: str = "") -> Smooth:
    semilatus = state.a * (1 - state.e**2) * length
    rows = np.array([semilatus, state.ex, state.ey, longitude, *state.axes[0], *state.axes[1]])
    return Smooth(rows, _ORBIT_BITS, method, in_track=True, lags=(1, 1), interleaved=True)


def _companions(showing: Showing) -> list[Companion]:
    length, moving = showing.focus.problem.scale.length / showing.units["length"].size, []
    for name, color, state in companions(showing.focus, np.linspace(0.0, showing.duration, FRAMES)):
        longitude = mean_from_true_longitude(state.longitude, state.ex, state.ey)
        moving.append(Companion(name=name, color=color, orbit=_orbit(state, longitude, length)))
    return moving


def locus_bits(loci: Array) -> int:
    """Return a precision that gives three digits of the thinnest locus's minor axis, which its caption quotes."""
    longitudes = LOCUS_LONGITUDES[:, 0]
    u, v = (wave(longitudes) @ loci * (2 / LOCUS_POINTS) for wave in (np.cos, np.sin))
    with np.errstate(all="ignore"):  # a point, a segment or an open arc gets the most
        minor = np.linalg.norm(np.cross(u, v), axis=1) / np.linalg.norm([u, v], axis=(0, 2))
        needed = np.ceil(np.log2(np.ptp(loci) / minor.min())) + _CAPTION_BITS
    return int(np.clip(np.nan_to_num(needed, nan=np.inf), *_LOCUS_BITS))


def _track(showing: Showing, index: int, thrust_unit: float) -> Track:
    transfer, samples = showing.frames[index]
    length = transfer.problem.scale.length / showing.units["length"].size
    locus = showing.loci.points[index][::2] * (showing.loci.unit / thrust_unit)
    track = Track(
        orbit=_orbit(samples.state, steady_longitude(transfer, samples.state), length, transfer.method),
        escapes=escapes(transfer),
        locus=Smooth(locus.reshape(1, -1), locus_bits(locus), transfer.method, in_track=True, lags=_LOCUS_LAGS),
        points=LOCUS_POINTS,
        style=style_message(showing.style(transfer), transfer.method) | {"result": True},
    )
    if samples.stopping:
        track["stops"] = _stops(showing, index)
    return track


def timeline_message(showing: Showing, moving: bool) -> Timeline:
    """Describe the time axis and, if a visible plot has a `moving` spacecraft or primer locus, each method's track."""
    unit = showing.units["time"]
    timeline = Timeline(
        duration=showing.duration / unit.size,
        unit=unit.name,
        calendar=showing.calendar._asdict() if showing.calendar else None,
        revolutions=showing.focus.revolutions,
        window=list(showing.window),
        tracks=[],
        focus=0,
    )
    if moving:
        thrust_unit, others = showing.loci.unit, [each.seen_like(showing) for each in showing.comparable]
        others = [other for other in others if other.shows_primer == showing.shows_primer]
        timeline["tracks"] = [_track(showing, index, thrust_unit) for index in range(len(showing.frames))]
        timeline["references"] = [_track(other, other.focus_frame, thrust_unit) for other in others]
        timeline["companions"], timeline["brief"] = _companions(showing), is_brief(showing.focus)
        timeline["focus"], timeline["axes"] = showing.focus_frame, THRUST_COLOURS
        timeline["thrust_unit"], timeline["thrust_power"] = thrust_unit, showing.loci.power
    return timeline
