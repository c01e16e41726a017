"""An independent check of a transfer: its thrust, flown in Cartesian coordinates by SciPy."""

import itertools
import math
from functools import partial

import numpy as np
from scipy.interpolate import CubicSpline

from explorer.analysis.thrust_table import ThrustTable
from explorer.optimal.compiling import solving_clock
from explorer.orbits import oblateness
from explorer.orbits.cartesian import Arrival, coast, propagate
from explorer.orbits.elements import State, distance
from explorer.orbits.kepler import Array
from explorer.orbits.sun import in_shadow
from explorer.problem.arrival import achieved, gaps, miss, target_state
from explorer.problem.errors import NotApplicable, NotConverged
from explorer.problem.solution import Progress, silent
from explorer.problem.transfer import Transfer
from explorer.problem.units import DAY

MOST_REVOLUTIONS = 6500
_LEG = 10  # revolutions
_AGREEMENT = 1e-6
_PLACES = np.linspace(1e-6, 1 - 1e-6, 24)
_SHADOW_SLACK = 1e-4  # of the body's radius, for the Sun's direction between the dates at which it is worked out
_LONG = 40  # revolutions, from which compiled rates repay their loading


def flight_check(transfer: Transfer, *, progress: Progress | None = None) -> dict[str, float]:
    """Fly the reported thrust from the reported departure, with J2 if the scenario has it.

    "miss" is measured as in the summary, from the target (or, in the direct problem, from the reported arrival).
    A mean target is compared with the mean elements of the arrival. If the initial elements are mean ones and the
    method reports them as they are, the flight leaves from the osculating orbit that they stand for.
    "consumption" and "delta_v" are the flight's own, and "cost_error" is the relative error of the reported J.
    A rendezvous has "position_miss" and "velocity_miss", as shares of the target's, which is flown in the same way.
    With a shadow, "thrust_in_shadow" is the time for which the reported path has thrust inside it.

    Thrust that follows the clock can be unstable: on some long transfers a rounding error grows to the size of the
    orbit. Such a transfer is flown in "legs", each from the reported state, and their gaps are added to the miss.
    """
    problem, solution, revolutions = transfer.problem, transfer.solution, abs(transfer.revolutions)
    if revolutions > MOST_REVOLUTIONS:
        raise NotApplicable(f"the flight check is limited to {MOST_REVOLUTIONS} revolutions. Check a shorter transfer.")
    table = ThrustTable.of(solution, revolutions) if solution.duration else None
    try:
        target = _target_at_arrival(transfer) if problem.rendezvous else None
        whole, strays = _in_legs(transfer, table, 1, progress or silent, target)
        if strays and revolutions > _LEG and not solution.secular:
            pieces, strays = _in_legs(transfer, table, math.ceil(revolutions / _LEG), progress or silent, target)
            whole = whole if strays else pieces
    except ArithmeticError as error:
        raise NotConverged(f"the flight broke down ({error}): this thrust does not fly. Use exact.") from None
    consumption = whole["consumption"] * problem.scale.consumption
    if table and problem.sun:
        whole["thrust_in_shadow"] = _thrust_in_shadow(transfer, table)
    return whole | {
        "consumption": consumption,
        "delta_v": whole["delta_v"] * problem.scale.speed,
        "cost_error": transfer.consumption / consumption - 1 if whole["consumption"] > 1e-40 else 0.0,
    }


def _target_at_arrival(transfer: Transfer) -> tuple[Array, Array]:
    problem, duration = transfer.problem, transfer.solution.duration
    given = target_state(problem).cartesian()
    moves = problem.rendezvous and problem.rendezvous.moving and duration
    return coast(*given, duration, problem.oblateness) if moves else given


def _thrust_in_shadow(transfer: Transfer, table: ThrustTable) -> float:
    """By ERFA's Sun and plain geometry, at places along each span of the table and just inside its ends."""
    problem, total = transfer.problem, 0.0
    assert problem.sun is not None
    days = np.linspace(0.0, transfer.duration, 4 + int(2 * transfer.duration / DAY))
    sun = CubicSpline(days / problem.scale.time, problem.sun.direction(days), axis=1)
    for spans in np.array_split(np.arange(len(table.starts)), 1 + len(table.starts) // 2000):
        times = (table.starts[spans, np.newaxis] + np.outer(table.widths[spans], _PLACES)).ravel()
        samples = transfer.solution.sample(times)
        dark = in_shadow(samples.state.cartesian()[0], sun(times), problem.radius * (1 - _SHADOW_SLACK))
        wrong = (dark & samples.steering(samples.state.longitude).any(axis=0)).reshape(len(spans), -1)
        total += float(table.widths[spans] @ wrong.mean(axis=1))
    return total * problem.scale.time


def _in_legs(
    transfer: Transfer, table: ThrustTable | None, legs: int, progress: Progress, target: tuple[Array, Array] | None
) -> tuple[dict[str, float], bool]:
    """The totals in canonical units, and whether the flight strayed from the reported one (which ends it)."""
    problem, duration, outline = transfer.problem, transfer.solution.duration, transfer.outline.state
    even = np.linspace(outline.longitude[0], outline.longitude[-1], legs + 1)
    times = np.interp(even, outline.longitude, np.linspace(0.0, duration, len(outline.a)))
    times[[0, -1]] = 0.0, duration
    positions, velocities = (vectors.T for vectors in transfer.solution.sample(times).state.cartesian())
    # An error in the energy grows into one of phase, which turns the thrust against its orbit.
    tolerance, calls = max(1e-11 / (1 + abs(transfer.revolutions)), 3e-14), itertools.count(1)

    def report(time: float) -> None:
        progress(time / duration, "Flying the thrust in Cartesian coordinates")

    def thrust(start: float, end: float, time: float) -> list[float]:
        if (count := next(calls)) % 500 == 0:
            report(start + time)
        if table is None or count > 20000 * (5 + abs(transfer.revolutions)):
            raise ArithmeticError("it takes too many steps")
        return table.at(min(start + time, math.nextafter(end, start)))

    totals, strayed = {"miss": 0.0, "consumption": 0.0, "delta_v": 0.0, "legs": legs}, 0.0
    for leg, (start, end) in enumerate(itertools.pairwise(times.tolist())):
        arrival = Arrival(positions[leg], velocities[leg], 0.0, 0.0)
        if leg == 0 and problem.oblateness and problem.initial_mean and not transfer.converts(mean=True):
            orbit, anomaly = oblateness.osculating(problem.initial, problem.departure_anomaly, problem.oblateness)
            arrival = Arrival(*orbit.at(anomaly).cartesian(), 0.0, 0.0)
        for first, last in table.pieces(start, end) if table and end > start else ():
            if table and abs(transfer.revolutions) > _LONG:
                with solving_clock.stopped():
                    from explorer.analysis.long_propagation import propagate_long  # it loads the compiler

                arrival = propagate_long(arrival, table, (first, last), problem.oblateness, tolerance, report)
            else:
                arrival = propagate(
                    *arrival[:2], partial(thrust, first, last), last - first, problem.oblateness, tolerance
                )
            totals["consumption"] += arrival.consumption
            totals["delta_v"] += arrival.delta_v
        state = State.from_cartesian(arrival.position, arrival.velocity)
        flown = state.classical()[0]
        reported = State.from_cartesian(positions[leg + 1], velocities[leg + 1]).classical()[0]
        gap = distance(flown, reported)
        if target:
            totals["position_miss"], totals["velocity_miss"] = (strayed + each for each in gaps(arrival[:2], target))
            totals["miss"] = max(totals["position_miss"], totals["velocity_miss"])
        else:
            own = miss(problem, achieved(problem, state, problem.target_mean)) if problem.target else gap
            totals["miss"] = strayed + own
        strayed += gap
        if legs > 1 or target:  # the next leg starts from the reported place, so the phase must agree too
            strayed += math.dist(arrival.position, positions[leg + 1]) / math.hypot(*arrival.position)
        if not strayed < _AGREEMENT:
            return totals, True
    return totals, False
