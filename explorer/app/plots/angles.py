"""Histories of angles, which are unwrapped, and are left out where they are undefined."""

import numpy as np

from explorer.orbits.kepler import Array

_NOISY = 60.0  # degrees in one revolution
_SMALL = 0.05  # of e or sin i; above it, a quick turn of the periapsis or the node is a real one
_MOSTLY = 0.6
_VANISHING = 0.05


def unwrapped(degrees: Array) -> Array:
    """Remove jumps of 360°, across gaps too. Rows of single revolutions follow their first column."""
    if degrees.ndim == 2:
        lead = unwrapped(degrees[:, 0])[:, np.newaxis]
        return lead + (degrees - lead + 180) % 360 - 180
    found, finite = degrees.copy(), np.isfinite(degrees)
    found[finite] = np.unwrap(degrees[finite], period=360)
    return found


def ill_defined(degrees: Array, size: Array, revolution: Array, osculating: bool) -> np.ndarray:
    """Mark where a vector of this `size` is so short that its short-period terms make its angle only noise.

    `revolution` numbers the samples' revolutions in order, and each is judged whole.
    """
    if not size.min() < _SMALL:
        return np.zeros(degrees.shape, dtype=bool)
    angles, starts = unwrapped(degrees.ravel()), np.flatnonzero(np.diff(revolution.ravel(), prepend=-np.inf))
    swing = np.fmax.reduceat(angles, starts) - np.fmin.reduceat(angles, starts)
    counts = np.diff(starts, append=angles.size)
    small = np.add.reduceat(size.ravel(), starts) < _SMALL * counts
    noisy = small & (swing > _NOISY)
    if noisy.sum() > _MOSTLY * small.sum():  # the few calm revolutions between are chance
        noisy = small & (np.minimum.reduceat(size.ravel(), starts) <= size.ravel()[np.repeat(noisy, counts)].max())
    if osculating:  # as a vector shrinks to nothing, its short-period terms alone set its direction
        noisy |= small & (
            np.minimum.reduceat(size.ravel(), starts) < _VANISHING * np.maximum.reduceat(size.ravel(), starts)
        )
    return np.repeat(noisy, counts).reshape(degrees.shape)


def vanishing(size: Array, greatest: float) -> np.ndarray:
    """Mark where a vector is nearly zero, on a transfer too short to have separate short-period terms."""
    return size < _VANISHING * min(greatest, _SMALL)


def on_one_branch(curves: list[Array]) -> list[Array]:
    """Shift unwrapped histories of one angle by multiples of 360° to lie together. The first begins in [−5°, 355°)."""
    moved, level = [], None
    for curve in curves:
        if (finite := curve[np.isfinite(curve)]).size:
            if level is None:
                curve = curve - 360 * np.floor((finite[0] + 5) / 360)
                level = np.nanmedian(curve)
            else:
                curve = curve - 360 * np.round((np.median(finite) - level) / 360)
        moved.append(curve)
    return moved


def about_their_middle(curves: list[Array]) -> list[Array]:
    """Put angles in −180° to 180°, or in 0° to 360° if they mostly point backwards."""
    backwards = sum(np.nansum(np.cos(np.radians(curve))) + 0.1 * curve.size for curve in curves) < 0
    return [curve % 360 for curve in curves] if backwards else curves
