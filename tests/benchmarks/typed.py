"""How many of the transfers that people type `exact` solves, family by family, each confirmed by the flight check."""

import sys
from typing import NamedTuple

import numpy as np

from explorer import ExplorerError, Scenario, flight_check, solve
from explorer.analysis.workers import local_workers
from explorer.optimal.applicability import rough_revolutions
from explorer.problem.canonical import Problem
from tests.benchmarks.timing import report
from tests.benchmarks.unit import in_units
from tests.helpers import canonical
from tests.typed_transfers import FAMILIES, MOST_REVOLUTIONS, typed_transfer

# The solver was tuned on seeds below these, and on 340026 of the round numbers.
FIRST_SEED, EACH = 340000, 100

# The families hold few refusals or none, so these are timed too: planes that nearly reverse.
HOPELESS = (
    canonical((1, 0, 0), (1, 0, 180), acceleration=4e-4),
    canonical((1, 0, 0), (1, 0, 179), acceleration=1e-3),
    canonical((1, 0, 10), (3, 0, 170), acceleration=3e-4, oblate=True),
    canonical((1, 0, 60), (0.9, "free", 0, 0, "free"), acceleration=2e-4),
    canonical((1, 0, 85), (0.9, "free", 0, 0, "free"), acceleration=2e-4),
)


class Attempt(NamedTuple):
    family: str
    seed: int
    averaged_units: float
    revolutions: float  # by `averaged` or, if that fails, a rough estimate
    units: float = np.nan
    miss: float = np.nan
    stalled: bool = False
    reason: str = ""


def _outcome(scenario, method):
    try:
        return solve(scenario, method)
    except ExplorerError as error:
        return error


def attempt(family, seed):
    """A fixed node can make a transfer wait for J2 far beyond the range of revolutions. Another is then drawn."""
    solve(Scenario.preset("coaxial-maneuver-3"), "complete")  # loading the solver is no part of a solve
    while True:
        scenario = typed_transfer(family, seed)
        averaged, averaged_units = in_units(lambda s=scenario: _outcome(s, "averaged"))
        revolutions = getattr(averaged, "revolutions", np.nan)
        if not revolutions > MOST_REVOLUTIONS:
            break
        seed += 1000
    transfer, units = in_units(lambda: _outcome(scenario, "exact"))
    if np.isnan(revolutions):
        revolutions = rough_revolutions(Problem.of(scenario))
    result = Attempt(family, seed, averaged_units, revolutions, units)
    try:
        if isinstance(transfer, ExplorerError):
            raise transfer
        stalled = transfer.summary()["verdict"] != "local minimum"
        return result._replace(miss=flight_check(transfer)["miss"], stalled=stalled)
    except ExplorerError as error:
        return result._replace(reason=str(error))


def run(first=FIRST_SEED, each=EACH):
    cases, attempts = [(family, seed) for seed in range(first, first + each) for family in FAMILIES], []
    with local_workers() as workers:
        for result in workers.map(attempt, *zip(*cases, strict=True)):
            attempts.append(result)
            if not result.miss < 1e-6:
                print(
                    f"  {result.family}, seed {result.seed}: {result.reason or f'miss {result.miss:.1e}'}", flush=True
                )
            print(f"\r  {len(attempts)} of {len(cases)}", end="\r", file=sys.stderr)
    for family in (*FAMILIES, "all"):
        flown = [result.miss < 1e-6 for result in attempts if family in (result.family, "all")]
        report(
            f"{family}: share solved and flown to 1e-6",
            np.mean(flown),
            at_least=0.99,
            note=f"{sum(flown)} of {len(flown)}",
        )
    report("drawn again, being out of range", sum(result.seed >= first + each for result in attempts))
    report("flown, but not shown to be a local minimum", sum(result.stalled for result in attempts))
    report("exact, median units", np.median([result.units for result in attempts]))
    report(
        "averaged, units at the 95th percentile", np.percentile([result.averaged_units for result in attempts], 95), 10
    )
    refusals = [result.units for result in attempts if result.reason and result.revolutions <= 1000]
    solve(Scenario.preset("coaxial-maneuver-3"), "exact")
    timed = [in_units(lambda s=scenario: _outcome(s, "exact")) for scenario in HOPELESS]
    refusals += [units for outcome, units in timed if isinstance(outcome, ExplorerError)]
    report(
        "longest refusal up to 1000 revolutions, in units", max(refusals, default=0), 300, note=f"of {len(refusals)}"
    )
