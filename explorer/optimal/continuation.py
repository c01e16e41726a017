"""Newton's method and continuation, for shooting problems that return their own Jacobian."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from explorer.optimal.dynamics import Flight
from explorer.orbits.kepler import Array, Real


class Shot(NamedTuple):
    unknowns: Array
    residual: Array
    jacobian: Array
    start: Array  # the array that was flown
    end: Flight


System: TypeAlias = Callable[[Array], Shot | None]


def newton(system: System, unknowns: Array, tolerance: float, offset: Real = 0.0, most: int = 7) -> Shot | None:
    """Make the residual equal to `offset`. It gives up early, since a shorter continuation step is cheaper."""
    shot = system(unknowns)
    for remaining in range(most, -1, -1):
        if shot is None:
            break
        error = np.linalg.norm(shot.residual - offset)
        if error < tolerance:
            return shot
        if not remaining or not np.linalg.det(shot.jacobian):
            break
        step, origin = np.linalg.solve(shot.jacobian, offset - shot.residual), shot.unknowns
        for damping in (1.0, 0.4):
            shot = system(origin + damping * step)
            if shot is not None and np.linalg.norm(shot.residual - offset) < (1 - 0.25 * damping) * error:
                break
            shot = None
    return None


def track(
    solve_at: Callable[[float, Array], Shot | None], unknowns: Array, step: float = 1.0, least: float = 2e-3
) -> Shot | None:
    """Follow a family of problems from 0, which `unknowns` solves, to 1."""
    done, slope = 0.0, np.zeros_like(unknowns)
    for _ in range(120):
        ahead = min(1.0, done + step)
        shot = solve_at(ahead, unknowns + slope * (ahead - done))
        if shot is None:
            step = (ahead - done) / 3
            if step < least:
                break
        elif ahead == 1:
            return shot
        else:
            slope, unknowns, done, step = (shot.unknowns - unknowns) / (ahead - done), shot.unknowns, ahead, step * 1.6
    return None


def reach(system: System, unknowns: Array, tolerance: float, step: float = 1.0, least: float = 2e-3) -> Shot | None:
    """Solve from a guess that merely flies, by moving its end bit by bit to where it should be."""
    first = system(unknowns)
    if first is None:
        return None

    def known(trial: Array) -> Shot | None:
        return first if np.array_equal(trial, unknowns) else system(trial)

    loose = max(tolerance, 1e-3 * float(np.linalg.norm(first.residual)))

    def solve_at(share: float, guess: Array) -> Shot | None:
        return newton(known, guess, tolerance if share == 1 else loose, (1 - share) * first.residual)

    return track(solve_at, unknowns, step, least)


def branches(
    system: System, shot: Shot, null: Array, tolerance: float, sound: Callable[[Shot], bool]
) -> Iterator[Shot]:
    """The extremals that fork off one past its conjugate point, one to each side along the Jacobi field's start.

    A start far enough out is itself sound, and its end can be led to the target without crossing the fork.
    """
    length = np.linalg.norm(shot.unknowns[:5]) / np.linalg.norm(null[:5])
    for side in (1, -1):
        for share in (0.1, 0.25, 0.5, 1.0, 2.0, 4.0):
            outer = system(shot.unknowns + side * share * length * null)
            if outer is None or not sound(outer):
                continue
            found = newton(system, outer.unknowns, tolerance, most=30)
            if not (found and sound(found)):
                found = reach(system, outer.unknowns, tolerance, step=0.2, least=1e-5)
            if found and sound(found):
                yield found
                break
