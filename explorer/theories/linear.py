"""What the two linear theories share: their reference orbit, and their limits."""

from collections.abc import Callable

import numpy as np

from explorer.orbits.kepler import Array
from explorer.problem.canonical import Problem
from explorer.problem.errors import NotApplicable, NotConverged

# In radians of the reference orbit. Over a shorter arc the elements cannot be steered apart.
_SHORTEST_ARC = 0.5


def require_arc(problem: Problem) -> None:
    shortest = _SHORTEST_ARC * ((1 + problem.target.a) / 2) ** 1.5 if problem.target else 0.0
    if problem.duration < shortest:
        raise NotApplicable(
            "this is too short: over so small an arc the linear system is nearly singular. "
            f"Allow at least {shortest * problem.scale.time * 1.001:.4g}, and better several revolutions.",
            "engine.duration",
        )


def mean_of_ends(start: Array, end_about: Callable[[Array], Array]) -> Array:
    """The direct problem's reference orbit: the mean of the start and of the end that it leads to."""
    reference = start
    for _ in range(500):
        mean = (start + end_about(reference)) / 2
        if np.abs(mean - reference).max() < 1e-13:
            return mean
        reference = (reference + mean) / 2
    raise NotConverged(
        "the orbit changes too much for a linear theory to have a reference orbit. "
        "Fly for less time, or use smaller costates.",
        "engine.duration",
    )
