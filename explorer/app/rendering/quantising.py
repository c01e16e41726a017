"""Samples of smooth functions in a form that the socket's compression shrinks about fourfold.

Floating-point numbers hardly compress. So each row is rounded to integer steps, far finer than a pixel, and differenced
a few times, which leaves small integers. Those are sent as four planes of bytes, of which the upper are nearly all 0.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from explorer.orbits.kepler import Array

_FINEST = 2.0**-40  # of a row's first value; a smaller change is rounding noise, which would not compress


@dataclass(frozen=True)
class Smooth:
    """Rows of samples, which the browser gets as one flat array. Whatever is not finite arrives as NaN."""

    rows: Array
    bits: int  # a value's error is at most 2**-bits of its row's farthest distance from the first value; at most 30
    method: str = ""  # the method whose result it is, if any
    in_track: bool = False  # it belongs to a `Track`, which stays the same when a curve is restyled
    lags: tuple[int, ...] = (1, 1, 1, 1)  # one difference is taken at each of these distances
    interleaved: bool = False  # the browser gets it column after column, and not row after row


def encoded(smooth: Smooth) -> tuple[dict[str, Any], bytes]:
    """Return the header and the bytes from which `decoded` in `assets/js/plots/packing.js` restores the values."""
    rows = np.asarray(smooth.rows, float)
    finite = np.isfinite(rows)
    if gaps := not finite.all():  # each takes a neighbouring value, which keeps the differences small
        known = np.where(finite, np.arange(rows.shape[1]), finite.argmax(axis=1, keepdims=True))
        rows = np.take_along_axis(np.where(finite, rows, 0.0), np.maximum.accumulate(known, axis=1), axis=1)
    first = rows[:, :1]
    reach = np.abs(rows - first).max(axis=1, keepdims=True)
    exponents = np.maximum(np.frexp(np.maximum(reach * 2.0**-smooth.bits, np.abs(first) * _FINEST))[1], -1000)
    counts = np.rint(rows * np.ldexp(1.0, -exponents))  # in whole steps from 0, so that a 0 stays exact
    origins, steps = np.ldexp(counts[:, :1], exponents), (counts - counts[:, :1]).astype("<i4", order="C").ravel()
    for lag in smooth.lags:  # an overflow wraps round, and the browser's sums wrap back
        steps[lag:] = steps[lag:] - steps[:-lag]
    zigzag = (steps << 1) ^ (steps >> 31)  # 0, −1, 1, −2, … become 0, 1, 2, 3, …
    header = {"origins": origins[:, 0].tolist(), "exponents": exponents[:, 0].tolist(), "length": rows.shape[1]}
    header |= {"lags": smooth.lags, "gaps": gaps, "interleaved": smooth.interleaved}
    return header, zigzag.view(np.uint8).reshape(-1, 4).T.tobytes() + (finite.tobytes() if gaps else b"")
