"""The work that the search for the exact optimum may do, in the units of `Budget`, for so many revolutions."""

from explorer.optimal.applicability import PROMPT_UP_TO, room_for
from explorer.orbits.kepler import TURN

_SEARCH, _ROUTE = 2.2e6, 1.2e6
FALLBACK = 5.5e5  # for one in reserve on a short transfer, which must leave room for the last resort
LONGER_COAST = 1.5e5
SWEEP = 2.4e6


def search(revolutions: float) -> float:
    """On a very long transfer one flight is so dear that the routes in reserve need room of their own."""
    return _SEARCH * room_for(revolutions)


def strategy(revolutions: float) -> float:
    """Over many revolutions the first is nearly the only one, and gets more."""
    return _ROUTE * max(1.0, revolutions / PROMPT_UP_TO) * (1 + (revolutions > 100))


def constrained(revolutions: float) -> float:
    """Return the budget of one strategy for a problem with coasts, eclipses or a minimum altitude."""
    return 3e6 + 4e4 * revolutions


def finishing(revolutions: float) -> float:
    """A dozen or two shots."""
    return 500 * TURN * revolutions
