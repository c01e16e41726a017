"""What the two linear theories share: their reference orbit, and their limits."""

from collections.abc import Callable

import numpy as np

from explorer.orbits.kepler import Array
from explorer.problem.canonical import Problem
from explorer.problem.errors import NotApplicable
from explorer.theories.shooting import Broyden, NoRoot

# In radians of the reference orbit. Over a shorter arc the elements cannot be controlled separately.
_SHORTEST_ARC = 0.5


def require_arc(problem: Problem) -> None:
    shortest = _SHORTEST_ARC * ((1 + problem.target.a) / 2) ** 1.5 if problem.target else 0.0
    if problem.duration < shortest:
        raise NotApplicable(
            "this is too short: over so small an arc the linear system is nearly singular. "
            f"Allow at least {problem.time_text(1.001 * shortest, 4)}, and better several revolutions.",
            "engine.duration",
        )


def mean_of_ends(start: Array, end_about: Callable[[Array], Array]) -> Array:
    """Return the initial-value problem's reference orbit: the mean of the start and of the end that it leads to.

    There is none once a would about double. The start serves then, and the theories warn that the change is large.
    """
    try:
        return Broyden(start, np.ones_like(start), 1e-13).solve(lambda mean: (start + end_about(mean)) / 2 - mean)
    except NoRoot:
        return start
