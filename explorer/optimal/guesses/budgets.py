"""Budgets of the search for the numerical optimum, in integration steps, by the number of revolutions."""

from explorer.optimal.applicability import PROMPT_UP_TO, budget_factor
from explorer.orbits.kepler import TURN

_SEARCH, _STRATEGY = 2.2e6, 1.2e6  # for a whole search, and for one strategy
FALLBACK = 5.5e5  # for a fallback strategy on a short transfer, which must leave room for the last resort
LONGER_COAST = 1.5e5  # for each start from a coast of more than one revolution
SWEEP = 2.4e6  # for the sweeps of the arrival and departure longitudes


def search(revolutions: float) -> float:
    """Return the budget of a whole search. On a very long transfer it grows, to leave room for the fallbacks."""
    return _SEARCH * budget_factor(revolutions)


def strategy(revolutions: float) -> float:
    """Return the budget of one strategy. Over many revolutions the first is nearly the only one, and gets more."""
    return _STRATEGY * max(1.0, revolutions / PROMPT_UP_TO) * (1 + (revolutions > 100))


def constrained(revolutions: float) -> float:
    """Return the budget of one strategy for a problem with coasts, eclipses or a minimum altitude."""
    return 3e6 + 4e4 * revolutions


def finishing(revolutions: float) -> float:
    """Return the extra budget for the descent from a first solution: a dozen or two propagations."""
    return 500 * TURN * revolutions
