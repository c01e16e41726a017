"""Tests for transfers that leave some plots with nothing to show."""

import numpy as np

from explorer.app.plots.shown_transfers import Showing
from explorer.problem.transfer import Transfer

_NO_NORMAL_THRUST = 1e-4  # as a share of the largest thrust
_EQUATORIAL = 1e-6  # of sin i
_POINT = 0.06  # a locus's width as a share of its distance from the origin; less is about the size of its marker
_MOSTLY = 75  # per cent of the frames


def _with_references(showing: Showing) -> list[Showing]:
    return [showing, *(each.showing for each in showing.comparable)]


def _has_normal_thrust(transfer: Transfer) -> bool:
    samples = transfer.outline
    longitudes = samples.state.longitude + np.linspace(0.0, 2 * np.pi, 8, endpoint=False)[:, np.newaxis]
    with np.errstate(invalid="ignore", divide="ignore"):  # a hyperbola has no point in some directions
        thrust = np.abs(np.nan_to_num(samples.steering(longitudes), posinf=0.0, neginf=0.0))
    return bool(thrust[2].max() > _NO_NORMAL_THRUST * thrust.max())


def is_planar(showing: Showing) -> bool:
    """Return whether no transfer shown, or pinned, has thrust out of its orbit's plane."""
    return not any(_has_normal_thrust(transfer) for each in _with_references(showing) for transfer in each.transfers)


def is_equatorial(showing: Showing) -> bool:
    """Return whether every transfer shown, or pinned, stays in the equatorial plane."""
    orbits = (
        transfer.outline.state.classical()[0] for each in _with_references(showing) for transfer in each.transfers
    )
    return all(np.abs(np.sin(each.i)).max() < _EQUATORIAL for each in orbits)


def _is_point(loci: np.ndarray) -> bool:
    widths = np.linalg.norm(np.fmax.reduce(loci, axis=1) - np.fmin.reduce(loci, axis=1), axis=1)
    return bool(np.nanpercentile(widths, _MOSTLY) <= _POINT * np.nanmax(np.linalg.norm(loci, axis=2)))


def locus_is_point(showing: Showing) -> bool:
    """Return whether the primer locus, and any pinned one, is a single point for most of the transfer."""
    return all(_is_point(each.loci.points[each.focus_frame]) for each in _with_references(showing))
