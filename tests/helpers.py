"""Short ways to write scenarios and to hold a transfer against its own equations."""

import csv

import numpy as np
from scipy.integrate import simpson

from explorer import Scenario

KEYS = ("a", "e", "i", "raan", "argp", "anomaly")
OBLATE = {"mu": 1, "radius": 6378.137 / 7000, "j2": 1.08263e-3}


def canonical(initial, target, duration=None, acceleration=None, oblate=False):
    """Orbits are tuples in the order of KEYS; a dict in the target's place holds costates."""
    engine = (
        {"kind": "constant-acceleration", "acceleration": acceleration} if acceleration else {"kind": "limited-power"}
    )
    end = {"costate": target} if isinstance(target, dict) else {"target": dict(zip(KEYS, target, strict=False))}
    document = {
        "body": OBLATE if oblate else "canonical",
        "oblate": oblate,
        "initial": dict(zip(KEYS, initial, strict=False)),
    }
    return Scenario.from_dict(document | end | {"engine": engine | ({"duration": duration} if duration else {})})


def vectors(table, *keys):
    return np.array([table[key] for key in keys])


def integrated_consumption(transfer, points=20001):
    table = transfer.table(np.linspace(0, transfer.duration, points))
    return simpson(np.sum(vectors(table, "thrust_r", "thrust_s", "thrust_w") ** 2, axis=0) / 2, x=table["t"])


def as_initial_value_problem(transfer):
    summary = transfer.summary()
    costate = {key: value for key, value in summary["costate"].items() if key != "M"}
    return transfer.scenario.replace({"target": None, "costate": costate, "engine.duration": summary["duration"]})


def order(errors, factor):
    """The power at which errors fall, when each case is `factor` times finer than the last."""
    return -np.polyfit(np.arange(len(errors)) * np.log(factor), np.log(np.abs(errors)), 1)[0]


def csv_rows(path):
    return list(csv.DictReader(line for line in path.read_text("utf-8").splitlines() if not line.startswith("#")))
