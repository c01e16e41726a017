"""Explanations of the errors of averaging."""

from collections.abc import Mapping

from explorer import methods
from explorer.app.state.solving import Outcome, answers

_SECULAR, _COMPLETE = "coaxial-secular", "coaxial-complete"
_FIXED_ARRIVAL = (
    "The short-period terms make the cost depend on the point of arrival, and the paper's theory arrives wherever its "
    "mean motion takes it. Complete has the same terms, and also chooses the cheapest arrival."
)
GENERAL_METHODS = (
    "The plot of the error in cost always solves Secular, Complete and Exact, the general methods, ticked or not."
)


def arrival_note(outcomes: Mapping[str, Outcome]) -> str:
    """Say why the paper's complete cost is further from the optimum than its secular one, where that is shown."""
    best = {name: outcomes[name].best or transfer for name, transfer in answers(outcomes).items()}
    optimum, secular = best.get("exact") or best.get("complete"), best.get(_SECULAR) or best.get("averaged")
    if not (optimum and secular and _COMPLETE in best and optimum.problem.target) or optimum.problem.oblateness:
        return ""
    if optimum.problem.minimum_periapsis or best[_COMPLETE].excess_over(optimum) <= max(
        abs(secular.excess_over(optimum)), 1e-5
    ):
        return ""
    return f"Coaxial complete is further off in cost than {methods.lookup(secular.method).title}. {_FIXED_ARRIVAL}"


def arrival_caution(outcomes: Mapping[str, Outcome]) -> str:
    """Warn that the paper's complete theory may be the less accurate, while no optimum is shown."""
    found = answers(outcomes)
    if _COMPLETE not in found or not found[_COMPLETE].problem.target or found.keys() & {"complete", "exact"}:
        return ""
    return f"Coaxial complete can be further off in cost than the paper's secular theory. {_FIXED_ARRIVAL}"


def missing_parts(outcomes: Mapping[str, Outcome]) -> str:
    """Say why the Averaging tab lacks a plot, when the method that the plot needs has no answer."""
    needs = {"complete": "Plot 2, the short-period terms,", "exact": "Plot 3, the remainder,"}
    return " ".join(
        f"{part} is missing: it needs {methods.lookup(name).title}, which has no answer here. The table says why."
        for name, part in needs.items()
        if (outcome := outcomes.get(name)) and outcome.error and not (outcome.pending or outcome.transfer)
    )
