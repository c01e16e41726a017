"""How often `exact` breaks an inequality that every global optimum keeps. A breach shows a costlier local minimum."""

import numpy as np

from explorer import ExplorerError, solve
from explorer.analysis.workers import local_workers
from tests.benchmarks.timing import report
from tests.random_transfers import random_transfer

SEEDS = range(12000, 12030)
TOLERANCE = 1e-4  # of the cost


def _cost(scenario):
    key = "consumption" if scenario.engine.kind == "limited-power" else "delta_v" if scenario.coasts else "duration"
    return solve(scenario, "exact").result(key)


def _minimum_time(seed):
    """Every third seed of `random_transfer` has a power-limited engine."""
    return random_transfer(3 * seed + 1 + seed % 2, revolutions=2 + seed % 10)


def freeing(key):
    def pair(seed):
        fixed = random_transfer(seed, revolutions=2 + seed % 30)
        return fixed, fixed.replace({key: "free"})

    return pair


def more_thrust(seed):
    weaker = _minimum_time(seed)
    key = "acceleration" if weaker.engine.acceleration else "thrust"
    return weaker, weaker.replace({f"engine.{key}": 1.2 * getattr(weaker.engine, key)})


def more_time(seed):
    """Without J2, a coast on the target orbit is free."""
    scenario = _minimum_time(seed).replace({"oblate": False})
    least = _cost(scenario)
    return tuple(scenario.replace({"engine.duration": factor * least}) for factor in (1.3, 2.0))


def no_eclipses(seed):
    scenario = _minimum_time(seed)
    return scenario.replace({"shadow": True, "epoch": f"2030-{1 + seed % 12:02}-01"}), scenario


# Each gives two problems, of which the second can cost no more than the first.
RELAXATIONS = {
    **{f"freeing {key}": freeing(key) for key in ("target.e", "target.i", "target.raan", "target.argp")},
    "freeing the departure": freeing("initial.anomaly"),
    "more thrust": more_thrust,
    "more time": more_time,
    "no eclipses": no_eclipses,
}


def excess(name, seed):
    """The relative change in cost from the first problem to the second, or NaN if either is refused."""
    try:
        first, second = map(_cost, RELAXATIONS[name](seed))
    except ExplorerError:
        return np.nan
    return second / first - 1


def run(seeds=SEEDS):
    with local_workers() as workers:
        for name in RELAXATIONS:
            changes = np.array(list(workers.map(excess, [name] * len(seeds), seeds)))
            breaches = [f"{seed}: {each:+.2%}" for seed, each in zip(seeds, changes, strict=True) if each > TOLERANCE]
            note = "; ".join([f"{np.isfinite(changes).sum()} of {len(seeds)} pairs solved", *breaches])
            report(f"{name}: pairs in which it costs more", len(breaches), 0, note=note)
