"""The averaged power-limited optimum, found by direct minimisation over paths in the orbital elements.

On average the engine can move the elements in every direction: ż = d + Gλ, with J2's drift d. So J is the integral of
½(ż − d)ᵀG⁻¹(ż − d) along any path, and can be lowered from any first one. Unlike a continuation, that meets no folds.
"""

import math
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, islice, takewhile
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, solveh_banded

from explorer.optimal.model import layout
from explorer.optimal.model.coordinates import add_with_rotation
from explorer.optimal.numerics.cached import cached_property
from explorer.optimal.numerics.newton import Damping, Newton
from explorer.optimal.propagation.dynamics import Dynamics
from explorer.orbits.kepler import Array

_FEWEST_SEGMENTS, _SEGMENTS_PER_RADIAN = 64, 3  # the second adds segments for each radian that the orbit turns
# For each round of elimination: its Newton steps, and the greatest cost that may enter it, relative to the least.
_ROUNDS = ((6, 30.0), (10, 1.5), (60, 1.0))
_MEMORY, _DAMPING = 6, Damping(0.5, 3.0, least=1e-3)  # the first is how many costs the nonmonotone rule keeps
_SHARES = (1.0, 0.9, 0.6, 0.3, 0.0)  # of the Hessian's nonconvex part, tried in turn
_GAIN = 3e-5  # a descent ends when its predicted gain is below this share of the cost
_DIFFERENCE_STEP = 1e-6  # in the elements, for forward differences
_GREATEST_ECCENTRICITY = 0.98
_WORK = 1.0  # the cost of the rates at one state, in integration steps


Turns = tuple[float, float]  # how far the longitudes of the periapsis and of the node advance, in radians


class Path(NamedTuple):
    """A discretised path between two orbits, and its cost J."""

    cost: float
    states: Array  # with their costates, at the start of each segment; the segments last equally long


def _rotation(periapsis: float, node: float) -> Array:
    """Return the matrix that advances the longitudes of the periapsis and of the node by these angles."""
    matrix = np.eye(5)
    for row, angle in ((1, periapsis), (3, node)):
        cos, sin = math.cos(angle), math.sin(angle)
        matrix[row : row + 2, row : row + 2] = (cos, sin), (-sin, cos)
    return matrix


def _midpoint_rule(turns: Turns, step: float) -> tuple[Array, Array]:
    """Return the matrices that give a segment's midpoint and velocity from its two ends.

    They are exact for an orbit that only rotates, by `turns` in each segment.
    """
    ahead, back = _rotation(turns[0] / 2, turns[1] / 2), _rotation(-turns[0] / 2, -turns[1] / 2)
    spin = np.zeros((5, 5))
    spin[1, 2], spin[3, 4] = turns
    middle = np.hstack([ahead, back]) / 2
    return middle, (np.hstack([-ahead, back]) + (spin - spin.T) @ middle) / step


def _rates(dynamics: Dynamics, elements: Array, costates: Array) -> tuple[Array, Array]:
    """Return the rates of the elements and of their costates. The two arguments broadcast."""
    states = np.zeros((*np.broadcast_shapes(elements.shape, costates.shape)[:-1], layout.SIZE))
    states[..., layout.ELEMENTS], states[..., layout.ELEMENT_COSTATES] = elements, costates
    states[..., layout.ACCELERATION] = 1.0
    dynamics.budget.spend(_WORK * states[..., 0].size)
    rates = dynamics.rates_at(states.reshape(-1, layout.SIZE)).reshape(states.shape)
    return rates[..., layout.ELEMENTS], rates[..., layout.ELEMENT_COSTATES]


class _Segments(NamedTuple):
    """A path's cost, and the values at the midpoint of each of its segments."""

    cost: float
    middles: Array
    costates: Array
    inverses: Array  # of G


def _segments(dynamics: Dynamics, nodes: Array, rule: tuple[Array, Array], step: float) -> _Segments | None:
    """Evaluate the path through these nodes, or return None if it leaves the ellipses."""
    if not (nodes[:, 0].min() > 0 and np.hypot(nodes[:, 1], nodes[:, 2]).max() < _GREATEST_ECCENTRICITY):
        return None
    pairs = np.hstack([nodes[:-1], nodes[1:]])
    middles, velocities = pairs @ rule[0].T, pairs @ rule[1].T
    rates, _ = _rates(dynamics, middles[:, np.newaxis], np.eye(6, 5))
    inverses, steered = np.linalg.inv(rates[:, :5] - rates[:, 5:]).astype(float), velocities - rates[:, 5]
    costates = np.einsum("nij,nj->ni", inverses, steered)
    return _Segments(step * float(np.sum(costates * steered)) / 2, middles, costates, inverses)


def _banded(blocks: Array) -> Array:
    """Assemble the segments' matrices over the inner nodes, in the lower banded form of `solveh_banded`."""
    bands = np.zeros((10, len(blocks) + 1, 5))
    for row, column in zip(*np.tril_indices(10), strict=True):
        bands[row - column, column // 5 : len(blocks) + column // 5, column % 5] += blocks[:, row, column]
    return bands[:, 1:-1].reshape(10, -1)


def _derivatives(dynamics: Dynamics, segments: _Segments, rule: tuple[Array, Array]) -> tuple[Array, Array, Array]:
    """Return the gradient, the Hessian and its convex part, of each segment's cost rate in its two ends."""
    perturbed = segments.middles[:, np.newaxis] + _DIFFERENCE_STEP * np.eye(6, 5)
    rates, costate_rates = _rates(dynamics, perturbed, segments.costates[:, np.newaxis])
    by_elements, curvatures = (
        (each[:, :5] - each[:, 5:]).transpose(0, 2, 1) / _DIFFERENCE_STEP for each in (rates, costate_rates)
    )
    middle, velocity = rule
    steered = velocity - by_elements @ middle
    convex = steered.transpose(0, 2, 1) @ segments.inverses @ steered
    return costate_rates[:, 5] @ middle + segments.costates @ velocity, convex + middle.T @ curvatures @ middle, convex


def _newton_step(gradients: Array, hessians: Array, convex: Array) -> tuple[Array, float]:
    """Return the inner nodes' Newton step and its gain, with as much of the Hessian as stays positive definite."""
    gradient, whole, part = (gradients[1:, :5] + gradients[:-1, 5:]).ravel(), _banded(hessians), _banded(convex)
    for share in _SHARES:
        with suppress(LinAlgError):
            move = solveh_banded(part + share * (whole - part), -gradient, lower=True, check_finite=False)
            return move.reshape(-1, 5), float(-gradient @ move)
    return np.zeros((len(gradients) - 1, 5)), 0.0


@dataclass(frozen=True)
class _Iterate:
    """One path of a descent, as `Newton` takes it."""

    dynamics: Dynamics
    rule: tuple[Array, Array]
    step: float  # the duration of a segment
    nodes: Array
    segments: _Segments
    greatest_damping: float = 1.0

    @cached_property
    def derivatives(self) -> tuple[Array, Array, Array]:
        return _derivatives(self.dynamics, self.segments, self.rule)

    @cached_property
    def move_and_gain(self) -> tuple[Array, float]:
        return _newton_step(*self.derivatives)

    def moved(self, damping: float) -> "_Iterate | None":
        nodes = self.nodes.copy()
        nodes[1:-1] = add_with_rotation(nodes[1:-1], damping * self.move_and_gain[0])
        segments = _segments(self.dynamics, nodes, self.rule, self.step)
        return segments and replace(self, nodes=nodes, segments=segments)

    def converged(self) -> bool:
        return self.step * self.move_and_gain[1] <= _GAIN * self.segments.cost


def _descent(dynamics: Dynamics, first: Array, last: Array, turns: Turns, duration: float) -> Iterator[Path]:
    """Yield the iterates of a descent from the path on which the periapsis and the node advance uniformly."""
    count = _FEWEST_SEGMENTS + int(_SEGMENTS_PER_RADIAN * max(map(abs, turns)))
    step, way = duration / count, _rotation(-turns[0], -turns[1]) @ last - first
    rule, shares = _midpoint_rule((turns[0] / count, turns[1] / count), step), np.linspace(0, 1, count + 1)
    nodes = np.array([_rotation(share * turns[0], share * turns[1]) @ (first + share * way) for share in shares])
    if (segments := _segments(dynamics, nodes, rule, step)) is None:
        return
    start, recent = _Iterate(dynamics, rule, step, nodes, segments), deque[float](maxlen=_MEMORY)

    def accepted(_last: _Iterate, trial: _Iterate | None, _damping: float) -> _Iterate | None:
        """Accept a cost below the highest recent one, which lets a step cut a corner of a curved valley."""
        return trial if trial and trial.segments.cost < max(recent) else None

    for iterate in chain([start], Newton(start, _Iterate.converged, accepted, _DAMPING)):
        states = np.zeros((count, layout.SIZE))
        states[:, layout.ELEMENTS], states[:, layout.TIME] = iterate.nodes[:-1], shares[:-1] * duration
        states[:, layout.ELEMENT_COSTATES] = -step * iterate.derivatives[0][:, :5]
        yield Path(iterate.segments.cost, states)
        recent.append(iterate.segments.cost)


def cheapest(dynamics: Dynamics, first: Array, last: Array, ways: list[Turns], duration: float) -> Path | None:
    """Return the cheapest path found between two sets of elements, or None if no descent can start.

    One descent starts for each pair of rotations in `ways`. They advance in rounds, and the costlier ones are dropped.
    """
    # Near a singular orbit the cost is lost in rounding, and the descent ends there.
    sound = [
        takewhile(lambda each: 0 <= each.cost < math.inf, _descent(dynamics, first, last, turns, duration))
        for turns in ways
    ]
    descents = [(path, steps) for steps in sound if (path := next(steps, None))]
    for count, greatest_ratio in _ROUNDS if descents else ():
        least = min(path.cost for path, _ in descents)
        descents = [
            (min([path, *islice(steps, count)], key=lambda each: each.cost), steps)
            for path, steps in descents
            if path.cost <= greatest_ratio * least
        ]
    return descents[0][0] if descents else None
