"""The solver against its own past: the 1500 problems of the four success benchmarks, with what a release made of them.

`frozen.jsonl` has one problem a line: its scenario, and the cost, revolutions, verdict and work that `exact` gave at
commit 31eadc3, or the refusal. It is never rewritten, so it does not depend on the code that drew the problems.
"""

import json
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

from explorer import ExplorerError, Scenario, flight_check, solve
from explorer.analysis.workers import local_workers
from tests.benchmarks.timing import report

PROBLEMS = [json.loads(line) for line in Path(__file__).with_suffix(".jsonl").read_text("utf-8").splitlines()]
SAME_COST = 1e-4  # relative; on a long transfer, neighbouring minima differ by less


class Outcome(NamedTuple):
    cost: float | None  # None if it was refused, or does not pass the flight check
    verdict: str  # or the reason
    work: float

    @classmethod
    def recorded(cls, problem):
        return cls(problem.get("cost"), problem.get("verdict") or problem["error"], problem["work"])

    def excess_over(self, other):
        """The relative change in cost; infinite if only one of the two is solved."""
        if None in (self.cost, other.cost):
            return 0.0 if self.cost == other.cost else np.inf if self.cost is None else -np.inf
        return (self.cost - other.cost) / (other.cost or 1.0)


def outcome(problem, factor=1.0):
    """With the initial semi-major axis, or a planet's engine, times the factor. A changed answer is flight-checked."""
    document = json.loads(json.dumps(problem["scenario"]))
    table = document["initial" if "a" in document["initial"] else "engine"]
    table[next(key for key in ("a", "duration", "thrust", "acceleration") if key in table)] *= factor
    scenario = Scenario.from_dict(document)
    try:
        transfer = solve(scenario, "exact")
    except ExplorerError as error:
        return Outcome(None, str(error), _work(getattr(error, "attempts", ())))
    cost = "consumption" if scenario.engine.kind == "limited-power" else "delta_v" if scenario.coasts else "duration"
    found = Outcome(transfer.result(cost), transfer.result("verdict"), _work(transfer.attempts))
    if (
        abs(found.excess_over(Outcome.recorded(problem))) > SAME_COST
        and (miss := flight_check(transfer)["miss"]) > 1e-6
    ):
        return found._replace(cost=None, verdict=f"the flight check misses by {miss:.1e}")
    return found


def _work(attempts):
    return sum(each.work for each in attempts if not each.depth)


def outcomes(problems, factor=1.0):
    with local_workers() as workers:
        for count, found in enumerate(workers.map(outcome, problems, [factor] * len(problems)), 1):
            print(f"\r  {count} of {len(problems)}", end="\r", file=sys.stderr)
            yield found


def compared(problems, before, after):
    """Print each problem whose cost or verdict changed, and return every relative change in cost."""
    changes = []
    for problem, old, new in zip(problems, before, after, strict=True):
        changes.append(change := new.excess_over(old))
        if abs(change) > SAME_COST or (new.cost is not None and new.verdict != old.verdict):
            print(f"  {problem['name']}: {change:+.2%}, {new.verdict} (was: {old.verdict})", flush=True)
    return np.array(changes)


def run(problems=PROBLEMS):
    before, after = [Outcome.recorded(each) for each in problems], list(outcomes(problems))
    changes = compared(problems, before, after)
    solved = [sum(each.cost is not None for each in side) for side in (before, after)]
    report("solved", solved[1], at_least=solved[0], note=f"of {len(problems)}")
    report("share that costs more, or is lost", np.mean(changes > SAME_COST), 0.005)
    report("share that costs less, or is newly solved", np.mean(changes < -SAME_COST))
    works = [np.median([each.work for each in side]) for side in (before, after)]
    report("median work, against the record's", works[1] / works[0], 1.0)
    return after
