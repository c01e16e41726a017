"""The closed forms against one SciPy flight of the same 20-revolution transfer; and a field of extremals."""

import random

import numpy as np
from scipy.integrate import solve_ivp

from explorer import Scenario, solve
from explorer.analysis.extremal_field import coaxial_field
from explorer.theories.coaxial_numerical import _rates
from tests.benchmarks.timing import medians, report


def unseen(scenario):
    """Slightly different scenarios, so that no solve is answered from a cache."""
    return iter([scenario.replace({"target.e": scenario.target.e + 1e-6 * random.random()}) for _ in range(60)])


def run():
    coaxial = Scenario.preset("coaxial-maneuver-3").replace({"engine.duration": 198})
    numerical = solve(coaxial, "coaxial-numerical").summary()
    start = [1, 0.1, 0, 0, *numerical["costate"].values(), 0]

    def flight():
        solve_ivp(lambda _time, state: _rates(state), (0, 198), start, "DOP853", rtol=1e-10, atol=1e-10)

    def solved(scenario, method):
        fresh = unseen(scenario)
        return lambda: solve(next(fresh), method).table(np.linspace(0, scenario.engine.duration, 2000))

    coplanar, circular = (
        Scenario.preset(name).replace({"engine.duration": 126}) for name in ("coplanar-rotation", "circular-general")
    )
    cases = {"coaxial-secular": coaxial, "coaxial-complete": coaxial, "coplanar-secular": coplanar}
    cases |= dict.fromkeys(("circular-secular", "circular-precessing", "circular-complete"), circular)
    unit, *times = medians(flight, *(solved(scenario, name) for name, scenario in cases.items()), rounds=25)
    print(f"  one flight of {numerical['revolutions']:.1f} revolutions: {1e3 * unit:.1f} ms")
    for name, time in zip(cases, times, strict=True):
        report(
            f"{name}, solved and sampled, in flights",
            time / unit,
            1 / 4 if name == "coaxial-complete" else 1 / 20,
            note=f"{1e3 * time:.2f} ms",
        )
    fresh = unseen(coaxial)
    one, field = medians(
        lambda: solve(next(fresh), "coaxial-secular").summary(), lambda: coaxial_field(0.1, 200), rounds=50
    )
    report("200 extremals with their loci, in coaxial-secular solves", field / one, 10, note=f"{1e3 * field:.2f} ms")
