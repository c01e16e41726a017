"""The averaged and exact solvers. One unit is a SciPy flight of Kechichian's (2000) solution with J2."""

import subprocess
import sys

import numpy as np

from explorer import Scenario, methods, solve
from explorer.optimal.formulation import exact
from explorer.optimal.formulation.jacobi import conjugate_point
from explorer.optimal.formulation.setting import Setting
from explorer.optimal.model.coordinates import to_semi_major_axis
from explorer.optimal.model.layout import EXACT_IN_TIME
from explorer.optimal.numerics.budget import Budget
from explorer.optimal.search.plain import start_of
from tests.benchmarks import peers
from tests.benchmarks import unit as baseline
from tests.benchmarks.timing import medians, report
from tests.missions import MISSIONS

_ALONE = """
import sys, psutil, threading, time
from explorer import Scenario, solve
solve(Scenario.preset("coaxial-maneuver-3"), "exact")
me, peak = psutil.Process(), [0]
before = me.memory_info().rss
def watch():
    while True:
        peak[0] = max(peak[0], me.memory_info().rss)
        time.sleep(0.002)
threading.Thread(target=watch, daemon=True).start()
start = time.perf_counter()
solve(Scenario.preset("mission-leo-geo-j2").replace({"engine.acceleration": float(sys.argv[1])}), "exact").summary()
print(time.perf_counter() - start, peak[0] / 2**20, (peak[0] - before) / 2**20)
"""


def run():
    setting, scipy = Setting.of(baseline.PROBLEM, Budget()), baseline.flight
    dynamics, duration = setting.dynamics(EXACT_IN_TIME), setting.problem.duration
    start = start_of(setting, setting.given_costates())

    def ours(tolerance):
        chosen = dynamics.but(tolerance=tolerance, size=1.0)
        return lambda: chosen.propagate(start, duration).states[0]

    truth = to_semi_major_axis(ours(1e-14)())

    def error(flight):
        end = flight()
        return np.abs((to_semi_major_axis(end) if len(end) == len(truth) else end)[:6] - truth[:6]).max()

    def as_accurate(make, wanted):
        return next(flight for flight in map(make, 10 ** np.arange(-6, -15, -0.5)) if error(flight) <= wanted)

    flight = as_accurate(ours, error(scipy))
    kechichian, leo_geo = Scenario.preset("kechichian-j2"), Scenario.preset("edelbaum-leo-geo")
    solved, moved = solve(kechichian, "exact"), kechichian.replace({"target.a": 42420})
    rivals = [
        scipy,
        lambda: [flight() for _ in range(20)],
        lambda: solve(kechichian, "exact"),
        lambda: methods.follow(moved, solved),
    ]
    unit, twenty, whole, again, averaged = medians(*rivals, lambda: solve(leo_geo, "averaged"))
    print(f"  one unit: {1e3 * unit:.1f} ms, with an error of {error(scipy):.1e}")
    report("one flight, at least as accurate, in units", twenty / 20 / unit, 0.01, note=f"{50 * twenty:.3f} ms")
    given = {"start": list(map(float, baseline.START)), "parameters": baseline.PARAMETERS, "duration": duration}
    if theirs := peers.timed("heyoka", **given, truth=truth[:6].tolist(), error=error(scipy)):
        (mine,) = medians(flight, rounds=300)
        report("one flight, in heyoka's at equal accuracy", mine / theirs, 1, note=f"heyoka {1e3 * theirs:.3f} ms")
    report("no guess, both ends free, in units", whole / unit, 12, note=f"{whole:.2f} s")
    report("again after a 1% change, in units", again / unit, 2, note=f"{1e3 * again:.1f} ms")
    report("averaged, LEO to GEO, in units", averaged / unit, 1, note=f"{1e3 * averaged:.1f} ms")

    for label, scenario, target in (
        ("Bryson and Ho", Scenario.preset("mission-bryson-ho"), 5),
        ("LEO to GEO in one plane at 1 mm/s²", MISSIONS["coplanar LEO to GEO"], 60),
    ):
        flown, solving = medians(scipy, lambda s=scenario: solve(s, "exact"))
        report(f"{label}, in units", solving / flown, target)

    sizes = {}
    for revolutions in (100, 1044, 5000):
        output = subprocess.run(
            [sys.executable, "-c", _ALONE, str(3.5e-7 * 1044 / revolutions)], capture_output=True, check=True
        ).stdout
        sizes[revolutions] = seconds, peak, added = [float(word) for word in output.split()]
        note = f"{seconds:.2f} s, peak {peak:.0f} MB, {added:.1f} MB of it the solve's"
        report(
            f"exact with J2, {revolutions} revolutions, in units",
            seconds / unit,
            {1044: 40, 5000: 200}.get(revolutions),
            note=note,
        )
    report("peak memory at 1044 revolutions, MB", sizes[1044][1], 500)
    report("time at 1044 revolutions, in that at 100", sizes[1044][0] / sizes[100][0], 10.44)

    for name in ("coaxial-maneuver-3", "mission-leo-geo-j2"):
        scenario = Scenario.preset(name)
        transfer = solve(scenario, "exact")
        landscape = transfer.solution.detail
        system = exact.rough(
            Setting.of(transfer.problem, Budget()), landscape.system, np.ptp(landscape.seed.longitudes)
        )
        shot = system.shoot(landscape.seed.variables)  # a long shot is flown with the test's stops
        whole, check = medians(
            lambda s=scenario: solve(s, "exact"), lambda s=system, t=shot: conjugate_point(s, t), rounds=3
        )
        report(f"what the Jacobi check adds, {transfer.revolutions:.0f} revolutions", check / (whole - check), 0.2)
