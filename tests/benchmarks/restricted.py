"""Minimum fuel, eclipses and a minimum altitude: their speed, and how many are solved."""

import tracemalloc

from explorer import Scenario, solve
from tests.benchmarks import unit
from tests.benchmarks.shares import report_share
from tests.benchmarks.timing import medians, report
from tests.constrained_transfers import constrained_transfer
from tests.hard_transfers import LONG_RAISE, LONG_RENDEZVOUS

SEEDS = range(8000, 8200)  # the solver was tuned on seeds below 8000
CASE_B = Scenario.from_dict(
    {
        "initial": {"a": 24505.9, "e": 0.725, "i": 7.05},
        "target": {"a": 42165, "e": 0.001, "i": 0.05, "raan": "free", "argp": "free"},
        "engine": {"kind": "constant-thrust", "thrust": 0.35, "mass": 2000, "isp": 2000},
    }
)


def minimum_fuel(newtons, hours):
    return Scenario.from_dict(
        {
            "initial": {"a": 26571.429, "e": 0.75, "i": 7.00427, "anomaly": 180},
            "target": {"a": 42165},
            "engine": {
                "kind": "constant-thrust",
                "thrust": newtons,
                "mass": 1500,
                "isp": 1994.75,
                "duration": f"{hours} h",
            },
        }
    )


def speed():
    shaded = CASE_B.replace({"shadow": True, "oblate": True, "epoch": "2000-01-01"})
    for label, scenario, method, target in (
        ("case B in 170 days", CASE_B.replace({"engine.duration": "170 d"}), "averaged", 10),
        (
            "  at ten times the revolutions",
            CASE_B.replace({"engine.duration": "1700 d", "engine.thrust": 0.035}),
            "averaged",
            None,
        ),
        ("case B with eclipses and J2", shaded, "averaged", 30),
        ("10 N in 126.9 h", minimum_fuel(10, 126.9), "exact", 100),
        ("1 N in 1272 h", minimum_fuel(1, 1272), "exact", 300),
        ("  at ten times the revolutions", minimum_fuel(0.1, 12720), "exact", None),
        ("a raise of 40 km in 300 days", LONG_RAISE, "exact", 600),
        ("a rendezvous 40 km higher in 60 days, with J2", LONG_RENDEZVOUS, "exact", 600),
    ):
        flight, solving = medians(unit.flight, lambda s=scenario, m=method: solve(s, m), rounds=3)
        tracemalloc.start()
        revolutions, peak = solve(scenario, method).revolutions, tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        report(
            f"{method}, {label}, in units",
            solving / flight,
            target,
            note=f"{revolutions:.0f} revolutions, {peak / 2**20:.1f} MB",
        )


def run():
    speed()
    report_share(constrained_transfer, SEEDS, 0.95)
