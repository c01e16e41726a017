"""A sweep of `exact` on two worker processes against one."""

import numpy as np

from explorer import Scenario, sweep
from explorer.analysis.sweep import local_workers
from tests.benchmarks.timing import medians, report


def run():
    scenario, vary = (
        Scenario.preset("coaxial-maneuver-3"),
        {"target.a": np.linspace(1.5, 3, 20), "engine.duration": np.linspace(100, 600, 12)},
    )

    def on(count):
        def whole_sweep():
            with local_workers(count) as workers:
                sweep(scenario, "exact", vary, executor=workers)

        return whole_sweep

    one, two = medians(on(1), on(2), rounds=1)
    report(
        "240 cases: speed-up of two workers, start-up included",
        one / two,
        at_least=1.7,
        note=f"{one:.1f} s and {two:.1f} s",
    )
