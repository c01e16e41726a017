"""The compiled integrator: Dormand and Prince's 8(5,3) pair over the generated equations.

Importing this module compiles it, or loads it from numba's cache. The kernels release the GIL.
"""

import hashlib
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numba import njit
from scipy.integrate import DOP853

from explorer.optimal import generated, layout
from explorer.optimal.layout import AVERAGED, EXACT_IN_LONGITUDE, FEEDBACK, LANES, LONGITUDE, SIZE, TIME
from explorer.orbits.kepler import Array

# NaN must survive these optimisations: it is how a trial step reports that it left the ellipses.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "reassoc", "arcp", "nsz"}}
# Functions that allocate nothing go without reference counts, which would cost as much as their arithmetic.
_inner = njit(**_OPTIONS, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)

_exact_rates, _exact_variations = _inner(generated.exact_rates), _inner(generated.exact_variations)
_averaged_rates, _averaged_variations = _inner(generated.averaged_rates), _inner(generated.averaged_variations)

# Rows 1–11 are the stages, 12 is the step itself, and 13–15 are the extra stages of the dense output.
_TABLEAU = np.zeros((16, 16))
_TABLEAU[:12, :12], _TABLEAU[12, :12], _TABLEAU[13:] = DOP853.A, DOP853.B, DOP853.A_EXTRA
_ERROR_5, _ERROR_3, _DENSE = np.array(DOP853.E5), np.array(DOP853.E3), np.array(DOP853.D)
_LONGEST_ARC = 1.5  # radians in one step, beyond which the error estimate can be fooled


@_inner
def _eccentric_longitude(h: float, k: float, cos: float, sin: float) -> float:
    lead = np.arctan2(k * sin - h * cos, 1 + np.sqrt(1 - h * h - k * k) + k * cos + h * sin)
    return np.arctan2(sin, cos) - 2 * lead


@_inner
def _average(y: Array, at: int, parameters: Array, nodes: Array, out: Array) -> None:
    """Quadrature over two arcs. With minimum time they meet where R² + W² is least, since |primer| may kink there."""
    y, out, start, span = y[at:], out[at:], 0.0, np.pi
    if parameters[0] == 0:
        a, h, k, p, q, p_a, p_h, p_k = y[0], y[1], y[2], y[3], y[4], y[6], y[7], y[8]
        size, twist, tilt = 2 * a * p_a / (1 - h * h - k * k), k * p_h - h * p_k, (1 + p * p + q * q) / 2
        radial = complex(size * k + p_k, size * h + p_h)  # these point at the zeros of R and of W
        normal = complex(tilt * y[9] + q * twist, p * twist - tilt * y[10])
        doubled = radial * radial + normal * normal + 1e-12 * p_a * p_a
        least = np.arctan2(doubled.imag, doubled.real) / 2
        start = _eccentric_longitude(h, k, np.cos(least), np.sin(least))
        span = (_eccentric_longitude(h, k, -np.cos(least), -np.sin(least)) - start) % (2 * np.pi)
    for i in range(out.size):
        out[i] = 0.0
    for _ in range(2):
        for node in range(nodes.shape[1]):
            angle, share = start + span * nodes[0, node], span * nodes[1, node] / (2 * np.pi)
            if y.size == SIZE:
                _averaged_rates(y, parameters, np.cos(angle), np.sin(angle), share, out)
            else:
                _averaged_variations(y, parameters, np.cos(angle), np.sin(angle), share, out)
        start, span = start + span, 2 * np.pi - span


@_inner
def _rates(system: int, y: Array, parameters: Array, nodes: Array, out: Array) -> None:
    if system >= AVERAGED:
        oblateness = parameters[3]
        if system == FEEDBACK:  # the plan knows nothing of J2
            parameters[3] = 0.0
        _average(y, SIZE if system == FEEDBACK else 0, parameters, nodes, out)
        parameters[3] = oblateness
        if system == FEEDBACK:
            _exact_rates(y, parameters, out)
            for i in range(6, 12):
                out[i] = out[SIZE + i]
        return
    if y.size == SIZE:
        _exact_rates(y, parameters, out)
    else:
        _exact_variations(y, parameters, out)
    if system == EXACT_IN_LONGITUDE:
        per_rate = 1 / out[LONGITUDE] if out[LONGITUDE] > 0 else np.nan
        for i in range(SIZE):
            out[i] *= per_rate
        if y.size > SIZE:
            at = SIZE + LANES * LONGITUDE  # held in scalars, so that the compiler sees no overlap and vectorises
            turned = (
                out[at],
                out[at + 1],
                out[at + 2],
                out[at + 3],
                out[at + 4],
                out[at + 5],
                out[at + 6],
                out[at + 7],
            )
            for row in range(SIZE):
                rate, field = out[row], out[SIZE + LANES * row :]
                for lane in range(LANES):
                    field[lane] = (field[lane] - rate * turned[lane]) * per_rate


@_inner
def _stages(
    system: int, y: Array, step: float, last: int, parameters: Array, nodes: Array, slopes: Array, points: Array
) -> None:
    """Fill `slopes` up to row `last`, given row 0. Row 1 of `points` ends as the state after the step."""
    for stage in range(1, last + 1):
        point = points[1 if stage == 12 else 0]
        for i in range(y.size):
            point[i] = y[i]
        for earlier in range(stage):
            weight = step * _TABLEAU[stage, earlier]
            if weight != 0:
                slope = slopes[earlier]
                for i in range(y.size):
                    point[i] += weight * slope[i]
        _rates(system, point, parameters, nodes, slopes[stage])


@_inner
def _error(slopes: Array, step: float, allowed: Array, caution: float) -> float:
    """The pair's own estimate, or `caution` times a cruder one.

    Where minimum-time thrust swings round within a step, the fifth-order difference can vanish by chance, and the
    pair then accepts a gross error. The third-order difference, against the rates themselves, still sees the swing.
    """
    fifth = third = crude = 0.0
    for i in range(allowed.size):
        high = low = 0.0
        largest = allowed[i]
        for stage in range(12):
            high += _ERROR_5[stage] * slopes[stage, i]
            low += _ERROR_3[stage] * slopes[stage, i]
            largest = max(largest, abs(slopes[stage, i]))
        fifth += (high / allowed[i]) ** 2
        third += (low / allowed[i]) ** 2
        crude += (low * low / (largest * allowed[i])) ** 2
    own = fifth / np.sqrt(fifth + 0.01 * third + 1e-300)
    return abs(step) * (own + caution * np.sqrt(crude)) / np.sqrt(allowed.size)


@_inner
def _copy(source: Array, target: Array) -> None:
    """A slice assignment would do, but takes seconds to compile."""
    for i in range(source.size):
        target[i] = source[i]


@_inner
def _dense(y: Array, end: Array, slopes: Array, step: float, terms: Array) -> None:
    for i in range(y.size):
        change = end[i] - y[i]
        terms[0, i], terms[1, i] = change, step * slopes[0, i] - change
        terms[2, i] = 2 * change - step * (slopes[12, i] + slopes[0, i])
        for row in range(4):
            terms[3 + row, i] = 0.0
            for stage in range(16):
                terms[3 + row, i] += step * _DENSE[row, stage] * slopes[stage, i]


@_inner
def _dense_change(terms: Array, i: int, fraction: float) -> float:
    value = 0.0
    for row in range(6, -1, -1):
        value = (value + terms[row, i]) * (1 - fraction if row % 2 else fraction)
    return value


def _cached(signature: str) -> Callable:
    def compile_now(function: Callable) -> Callable:
        try:  # numba turns to the user's cache folder if the package's own is read-only
            return njit(signature, cache=True, **_OPTIONS)(function)
        except RuntimeError:  # nowhere to write: compile for this process alone
            return njit(signature, **_OPTIONS)(function)

    return compile_now


def _entry_points(sources: int) -> tuple[Callable, Callable]:
    """numba's cache watches only this file, but keys on closure values: `sources` ties it to the other two."""

    @_cached("UniTuple(i8, 3)(i8, f8[::1], f8[::1], f8[::1], f8[:, ::1], f8[::1], i8, f8[:, :, ::1], f8[:, ::1])")
    def fly(
        system: int,
        y: Array,
        stops: Array,
        parameters: Array,
        nodes: Array,
        allowed: Array,
        most_steps: int,
        found: Array,
        record: Array,
    ) -> tuple[int, int, int]:
        """Advance y through the stops, putting the state and its rates at each in `found`.

        `record`, unless empty, takes each step's start and length. Returns stops reached, steps taken, steps tried.
        """
        assert sources
        slopes, points = np.empty((16, y.size)), np.empty((2, y.size))
        clock = LONGITUDE if system == EXACT_IN_LONGITUDE else TIME
        _rates(system, y, parameters, nodes, slopes[0])
        length = 0.1 * abs(stops[-1] - y[clock]) if system == AVERAGED else 0.3 / slopes[0, LONGITUDE]
        taken = tried = 0
        for index in range(stops.size):
            while y[clock] != stops[index]:
                left = stops[index] - y[clock]
                if system != AVERAGED:
                    length = min(abs(length), _LONGEST_ARC / abs(slopes[0, LONGITUDE]))
                if tried == most_steps or not length > 1e-13 * (abs(y[clock]) + abs(left)):
                    return index, taken, tried
                arrives = 1.01 * length >= abs(left)
                step = left if arrives else np.copysign(length, left)
                _stages(system, y, step, 12, parameters, nodes, slopes, points)
                tried += 1
                error, end = _error(slopes, step, allowed, parameters[5]), points[1]
                if not (error <= 1 and 1e-6 < end[0] < 1e7 and end[1] ** 2 + end[2] ** 2 < 1 - 1e-7):
                    length = abs(step) * (max(0.2, 0.85 * error**-0.125) if error > 1 else 0.2)
                    continue
                if record.shape[0]:
                    if taken == record.shape[0]:
                        return index, taken, tried
                    _copy(y, record[taken])
                    record[taken, y.size] = step
                taken += 1
                _copy(end, y)
                _copy(slopes[12], slopes[0])
                if arrives:
                    y[clock] = stops[index]
                else:
                    length *= min(4.0, 0.85 * (error + 1e-30) ** -0.125)
            _copy(y, found[index, 0])
            _copy(slopes[0], found[index, 1])
        return stops.size, taken, tried

    @_cached("void(i8, f8[:, ::1], i8[::1], f8[::1], f8[::1], f8[:, ::1], f8[:, :, ::1])")
    def interpolate(
        system: int, record: Array, rows: Array, times: Array, parameters: Array, nodes: Array, found: Array
    ) -> None:
        """The state and its rates at times within the recorded steps `rows`, which are flown again as needed."""
        assert sources
        size, current = record.shape[1] - 1, -1
        slopes, points, terms = np.empty((16, size)), np.empty((2, size)), np.empty((7, size))
        for index in range(times.size):
            y, step = record[rows[index]][:size], record[rows[index], size]
            if rows[index] != current:
                current = int(rows[index])
                _rates(system, y, parameters, nodes, slopes[0])
                _stages(system, y, step, 15, parameters, nodes, slopes, points)
                _dense(y, points[1], slopes, step, terms)
            wanted = times[index] - y[TIME]
            fraction = wanted / terms[0, TIME] if terms[0, TIME] > 0 else 0.0
            for _ in range(12 if system == EXACT_IN_LONGITUDE and terms[0, TIME] > 0 else 0):
                elapsed = _dense_change(terms, TIME, fraction)
                rate = (_dense_change(terms, TIME, fraction + 1e-6) - elapsed) / 1e-6
                fraction += (wanted - elapsed) / rate
                if abs(wanted - elapsed) < 1e-10 * rate:
                    break
            for i in range(size):
                found[index, 0, i] = y[i] + _dense_change(terms, i, fraction)
            _rates(system, found[index, 0], parameters, nodes, found[index, 1])

    return fly, interpolate


_SOURCES = b"".join(Path(str(module.__file__)).read_bytes() for module in (generated, layout))
fly, interpolate = _entry_points(int(hashlib.sha256(_SOURCES).hexdigest()[:12], 16))
