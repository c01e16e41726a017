"""Two ways on for a family of exact restricted problems, where plain steps have stalled.

Both go from 0, which the shot solves, to 1, and hold a free departure on the way: the costates jump as an end of the
flight crosses the shadow's edge, and no step gets over that.
"""

import numpy as np

from explorer.optimal.equations import layout
from explorer.optimal.shooting import folds, legs
from explorer.optimal.shooting import variables as v
from explorer.optimal.shooting.continuation import NEAR
from explorer.optimal.shooting.descent import preloaded
from explorer.optimal.shooting.folds import Family
from explorer.optimal.shooting.system import Shooting, Shot
from explorer.orbits.kepler import TURN

_LEGS_A_TURN, _FEWEST_LEGS, _MOST_LEGS = 3, 4, 48
_FIRST_STEP = 0.05
_BY_LEGS, _ROUND_FOLDS = (8e5, 5000.0), (3e5, 1000.0)  # see `Shooting.allowing`

Ended = tuple[Shooting, Shot]  # the last problem, with what had to be held, and its solution


def by_legs(family: Family, shot: Shot) -> Ended | None:
    """For a flight that has grown too unstable to aim in one piece."""
    first, last, passage = family(0.0), family(1.0).holding(v.DEPARTURE), shot.passage
    dynamics = first.dynamics
    if dynamics.system != layout.EXACT_IN_LONGITUDE or first.ends.meeting:
        return None
    count = int(np.clip(_LEGS_A_TURN * shot.span / TURN, _FEWEST_LEGS, _MOST_LEGS))
    stops = np.linspace(passage.start[layout.LONGITUDE], passage.end[layout.LONGITUDE], count + 1)[1:-1]
    with first.allowing(_BY_LEGS, shot):
        flight = dynamics.fly(passage.start, stops)
        guess = flight and legs.Guess(shot.variables, flight.states)
        guess = guess and legs.followed("the throttle law", family, guess, np.zeros(v.COUNT), _FIRST_STEP)
        guess = guess and legs.solved(last, guess)
        found = guess and last.shoot(guess.variables)
        return found and (last, found)
    return None


def round_folds(family: Family, shot: Shot) -> Ended | None:
    """For a family that turns back. If its arrival comes to the shadow's edge, that is held too."""
    first = family(0.0)
    if first.dynamics.system == layout.AVERAGED:
        return None
    anchors, near = preloaded(first, shot).anchors, max(first.tolerance, NEAR * first.setting.size)
    shaded = bool(first.setting.problem.sun) and v.ARRIVAL in first.unknown
    for held in ((v.DEPARTURE,), (v.DEPARTURE, v.ARRIVAL))[: 1 + shaded]:

        def holding(share: float, held: tuple[int, ...] = held) -> Shooting:
            return family(share).holding(*held).but(anchors=anchors)

        with first.allowing(_ROUND_FOLDS, shot):
            if found := folds.followed(holding, shot, near):
                return holding(1.0), found
    return None
