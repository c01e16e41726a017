"""An independent check of a transfer: its thrust, flown in Cartesian coordinates by SciPy."""

import math
from bisect import bisect_right
from collections.abc import Callable

import numpy as np

from explorer.orbits.elements import State, distance
from explorer.orbits.flight import fly
from explorer.orbits.kepler import Array
from explorer.problem.errors import NotApplicable, NotConverged
from explorer.problem.solution import Progress, Solution, silent
from explorer.problem.transfer import Transfer

MOST_REVOLUTIONS = 6500

_ORDERS = np.arange(20)
_ANGLES = np.pi * (_ORDERS + 0.5) / len(_ORDERS)
_TO_SERIES = np.cos(np.outer(_ANGLES, _ORDERS)) * np.where(_ORDERS, 2, 1) / len(_ORDERS)


def _thrust_table(solution: Solution, revolutions: float) -> Callable[[float], Array]:
    """The thrust against time as Chebyshev series on short spans, halved wherever it swings or jumps."""
    edges = np.linspace(0.0, solution.duration, int(4 * revolutions) + 5)
    starts, width, pieces, size = edges[:-1], edges[1], [], 0.0
    for depth in range(31):
        samples = solution.sample((starts[:, np.newaxis] + width * (1 + np.cos(_ANGLES)) / 2).ravel())
        series = samples.steering(samples.state.longitude).reshape(3, len(starts), -1) @ _TO_SERIES
        size = max(size, np.abs(series).max())
        # What counts is the impulse missed, so a shorter span may be rougher.
        rough = (np.abs(series[:, :, -3:]).max(axis=(0, 2)) > 1e-10 * size * 2**depth) & (depth < 30)
        pieces += [(start, width, series[:, k]) for k, start in enumerate(starts.tolist()) if not rough[k]]
        width /= 2
        starts = np.concatenate([starts[rough], starts[rough] + width])
        if not starts.size:
            break
    pieces.sort(key=lambda piece: piece[0])
    beginnings = [piece[0] for piece in pieces]

    def thrust(time: float) -> Array:
        start, span, series = pieces[max(bisect_right(beginnings, time) - 1, 0)]
        return series @ np.cos(_ORDERS * math.acos(max(-1.0, min(1.0, 2 * (time - start) / span - 1))))

    return thrust


def flight_check(transfer: Transfer, *, progress: Progress | None = None) -> dict[str, float]:
    """Fly the reported thrust from the reported departure, with J2 if the scenario has it.

    "miss" is measured as in the summary, from the target (or, in the direct problem, from the reported arrival).
    "consumption" and "delta_v" are the flight's own, and "cost_error" is the relative error of the reported J.
    """
    problem, solution, report = transfer.problem, transfer.solution, progress or silent
    if transfer.revolutions > MOST_REVOLUTIONS:
        raise NotApplicable(f"the flight check is limited to {MOST_REVOLUTIONS} revolutions. Check a shorter transfer.")
    ends = solution.sample(np.array([0.0, solution.duration]))
    position, velocity = (vector[:, 0] for vector in ends.state.cartesian())
    consumption = delta_v = 0.0
    if solution.duration:
        table, calls = _thrust_table(solution, abs(transfer.revolutions)), 0

        def thrust(time: float) -> list[float]:
            nonlocal calls
            calls += 1
            if calls % 500 == 0:
                report(time / solution.duration, "Flying the thrust in Cartesian coordinates")
            if calls > 20000 * (5 + abs(transfer.revolutions)):
                raise ArithmeticError("it takes too many steps")
            return table(time).tolist()

        try:
            # An error in the energy grows into one of phase, which turns the thrust against its orbit.
            tolerance = max(1e-11 / (1 + abs(transfer.revolutions)), 3e-14)
            position, velocity, consumption, delta_v = fly(
                position, velocity, thrust, solution.duration, problem.oblateness, tolerance
            )
        except ArithmeticError as error:
            raise NotConverged(f"the flight broke down ({error}): this thrust does not fly. Use exact.") from None
    reported = type(problem.initial)(*(history[-1] for history in ends.state.classical()[0]))
    return {
        "miss": distance(State.from_cartesian(position, velocity).classical()[0], problem.target or reported),
        "consumption": consumption * problem.scale.consumption,
        "delta_v": delta_v * problem.scale.speed,
        "cost_error": float(ends.consumption[1] / consumption - 1) if consumption > 1e-40 else 0.0,
    }
