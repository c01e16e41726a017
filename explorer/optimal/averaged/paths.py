"""The averaged optimum of limited power as the cheapest path, found by descent.

On average the engine can move the elements in every direction: ż = d + Gλ, with J2's drift d. So J is the integral of
½(ż − d)ᵀG⁻¹(ż − d) along any path, and can be lowered from any first one. Unlike a continuation, that meets no folds.
"""

import math
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, solveh_banded

from explorer.optimal.model import layout
from explorer.optimal.model.coordinates import moved_round
from explorer.optimal.numerics.newton import Damping, Newton
from explorer.optimal.propagation.dynamics import Dynamics
from explorer.orbits.kepler import Array

_FEWEST_LEGS, _LEGS_A_RADIAN = 64, 3
_HEATS = ((6, 30.0), (10, 1.5), (60, 1.0))  # the steps of each, and how many times the least cost may enter it
_MEMORY, _DAMPING = 6, Damping(0.5, 3.0, least=1e-3)
_SHARES = (1.0, 0.9, 0.6, 0.3, 0.0)
_GAIN = 3e-5  # of the cost
_NUDGE = 1e-6
_SLENDEREST = 0.98  # in e
_WORK = 1.0  # of the rates at one state, in the units of `Budget`


Turns = tuple[float, float]  # how far the longitudes of the periapsis and of the node advance


class Path(NamedTuple):
    cost: float
    states: Array  # with their costates, at the start of each of so many equal legs


def _rotation(shape: float, plane: float) -> Array:
    """Of the elements, as the longitudes of the periapsis and of the node advance by these angles."""
    matrix = np.eye(5)
    for row, angle in ((1, shape), (3, plane)):
        cos, sin = math.cos(angle), math.sin(angle)
        matrix[row : row + 2, row : row + 2] = (cos, sin), (-sin, cos)
    return matrix


def _rule(turns: Turns, step: float) -> tuple[Array, Array]:
    """A leg's middle and its velocity from its two ends, exactly for orbits that only turn by `turns` a leg."""
    ahead, back = _rotation(turns[0] / 2, turns[1] / 2), _rotation(-turns[0] / 2, -turns[1] / 2)
    spin = np.zeros((5, 5))
    spin[1, 2], spin[3, 4] = turns
    middle = np.hstack([ahead, back]) / 2
    return middle, (np.hstack([-ahead, back]) + (spin - spin.T) @ middle) / step


def _rates(dynamics: Dynamics, elements: Array, costates: Array) -> tuple[Array, Array]:
    """Of the elements and of their costates. The two arrays broadcast."""
    states = np.zeros((*np.broadcast_shapes(elements.shape, costates.shape)[:-1], layout.SIZE))
    states[..., layout.ELEMENTS], states[..., layout.ELEMENT_COSTATES] = elements, costates
    states[..., layout.ACCELERATION] = 1.0
    dynamics.budget.spend(_WORK * states[..., 0].size)
    rates = dynamics.rates_at(states.reshape(-1, layout.SIZE)).reshape(states.shape)
    return rates[..., layout.ELEMENTS], rates[..., layout.ELEMENT_COSTATES]


class _Segments(NamedTuple):
    cost: float
    middles: Array
    costates: Array
    inverses: Array  # of G


def _segments(dynamics: Dynamics, nodes: Array, rule: tuple[Array, Array], step: float) -> _Segments | None:
    """None if the path leaves the ellipses."""
    if not (nodes[:, 0].min() > 0 and np.hypot(nodes[:, 1], nodes[:, 2]).max() < _SLENDEREST):
        return None
    pairs = np.hstack([nodes[:-1], nodes[1:]])
    middles, velocities = pairs @ rule[0].T, pairs @ rule[1].T
    rates, _ = _rates(dynamics, middles[:, np.newaxis], np.eye(6, 5))
    inverses, steered = np.linalg.inv(rates[:, :5] - rates[:, 5:]).astype(float), velocities - rates[:, 5]
    costates = np.einsum("nij,nj->ni", inverses, steered)
    return _Segments(step * float(np.sum(costates * steered)) / 2, middles, costates, inverses)


def _banded(blocks: Array) -> Array:
    """The legs' matrices summed over the inner nodes, as `solveh_banded` takes the lower half."""
    bands = np.zeros((10, len(blocks) + 1, 5))
    for row, column in zip(*np.tril_indices(10), strict=True):
        bands[row - column, column // 5 : len(blocks) + column // 5, column % 5] += blocks[:, row, column]
    return bands[:, 1:-1].reshape(10, -1)


def _slopes(dynamics: Dynamics, segments: _Segments, rule: tuple[Array, Array]) -> tuple[Array, Array, Array]:
    """Of each leg's rate of cost in its two ends: the gradient, the Hessian, and that Hessian's convex part."""
    nudged = segments.middles[:, np.newaxis] + _NUDGE * np.eye(6, 5)
    rates, pulls = _rates(dynamics, nudged, segments.costates[:, np.newaxis])
    by_elements, curvatures = ((each[:, :5] - each[:, 5:]).transpose(0, 2, 1) / _NUDGE for each in (rates, pulls))
    middle, velocity = rule
    steered = velocity - by_elements @ middle
    convex = steered.transpose(0, 2, 1) @ segments.inverses @ steered
    return pulls[:, 5] @ middle + segments.costates @ velocity, convex + middle.T @ curvatures @ middle, convex


def _newton(gradients: Array, hessians: Array, convex: Array) -> tuple[Array, float]:
    """The move of the inner nodes and what it gains, with as much of the true Hessian as leaves the cost convex."""
    gradient, whole, part = (gradients[1:, :5] + gradients[:-1, 5:]).ravel(), _banded(hessians), _banded(convex)
    for share in _SHARES:
        with suppress(LinAlgError):
            move = solveh_banded(part + share * (whole - part), -gradient, lower=True, check_finite=False)
            return move.reshape(-1, 5), float(-gradient @ move)
    return np.zeros((len(gradients) - 1, 5)), 0.0


@dataclass(frozen=True)
class _Iterate:
    dynamics: Dynamics
    rule: tuple[Array, Array]
    step: float  # the duration of a segment
    nodes: Array
    segments: _Segments
    greatest_damping: float = 1.0

    @cached_property
    def slopes(self) -> tuple[Array, Array, Array]:
        return _slopes(self.dynamics, self.segments, self.rule)

    @cached_property
    def move_and_gain(self) -> tuple[Array, float]:
        return _newton(*self.slopes)

    def moved(self, damping: float) -> "_Iterate | None":
        nodes = self.nodes.copy()
        nodes[1:-1] = moved_round(nodes[1:-1], damping * self.move_and_gain[0])
        segments = _segments(self.dynamics, nodes, self.rule, self.step)
        return segments and replace(self, nodes=nodes, segments=segments)

    def converged(self) -> bool:
        return self.step * self.move_and_gain[1] <= _GAIN * self.segments.cost


def _descent(dynamics: Dynamics, first: Array, last: Array, turns: Turns, duration: float) -> Iterator[Path]:
    """From the path on which the periapsis and the node advance evenly."""
    count = _FEWEST_LEGS + int(_LEGS_A_RADIAN * max(map(abs, turns)))
    step, way = duration / count, _rotation(-turns[0], -turns[1]) @ last - first
    rule, shares = _rule((turns[0] / count, turns[1] / count), step), np.linspace(0, 1, count + 1)
    nodes = np.array([_rotation(share * turns[0], share * turns[1]) @ (first + share * way) for share in shares])
    if (segments := _segments(dynamics, nodes, rule, step)) is None:
        return
    start, recent = _Iterate(dynamics, rule, step, nodes, segments), deque[float](maxlen=_MEMORY)

    def accepted(_last: _Iterate, trial: _Iterate | None, _damping: float) -> _Iterate | None:
        """A nonmonotone rule, which lets a step cut a corner of a curved valley."""
        return trial if trial and trial.segments.cost < max(recent) else None

    for iterate in chain([start], Newton(start, _Iterate.converged, accepted, _DAMPING)):
        states = np.zeros((count, layout.SIZE))
        states[:, layout.ELEMENTS], states[:, layout.TIME] = iterate.nodes[:-1], shares[:-1] * duration
        states[:, layout.ELEMENT_COSTATES] = -step * iterate.slopes[0][:, :5]
        yield Path(iterate.segments.cost, states)
        recent.append(iterate.segments.cost)


def cheapest(dynamics: Dynamics, first: Array, last: Array, ways: list[Turns], duration: float) -> Path | None:
    """Between two sets of elements. The ways round race each other, and the dearer ones drop out."""
    racing = [
        (path, steps)
        for turns in ways
        if (path := next(steps := _descent(dynamics, first, last, turns, duration), None))
    ]
    for count, handicap in _HEATS if racing else ():
        least = min(path.cost for path, _ in racing)
        racing = [
            (min([path, *islice(steps, count)], key=lambda each: each.cost), steps)
            for path, steps in racing
            if path.cost <= handicap * least
        ]
    return racing[0][0] if racing else None
