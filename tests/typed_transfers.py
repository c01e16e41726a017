"""Seeded transfers of the kinds that people type: round numbers, zeros, equal values, named orbits and real thrusters.

Each family gives two orbits. J2, free and mean elements, a free departure and the engine are then drawn for all alike.
"""

import math

import numpy as np

from explorer import Scenario, ScenarioError
from explorer.optimal.applicability import radial_gap, rough_delta_v, rough_revolutions
from explorer.orbits.freedom import nearest
from explorer.problem.canonical import Problem

FEWEST_REVOLUTIONS, MOST_REVOLUTIONS = 0.05, 3000
STRONGEST = 10  # times gravity on the initial orbit

RADII = (6678, 6778, 7000, 7500, 8000, 10000, 12000, 15000, 20000, 26560, 30000, 42164)
INCLINATIONS = (0, 0, 5, 10, 28.5, 30, 45, 51.6, 53, 60, 90, 98)
ANGLES = (0, 0, 0, 30, 45, 90, 180, 270)
NAMED = {
    "iss": {"altitude": 420, "i": 51.6},
    "sun-synchronous": {"altitude": 700, "i": 98.2},
    "parking": {"altitude": 300, "i": 28.5},
    "gto": {"periapsis_altitude": 250, "apoapsis_altitude": 35786, "i": 27, "argp": 180},
    "equatorial gto": {"periapsis_altitude": 250, "apoapsis_altitude": 35786, "i": 6, "argp": 178},
    "gps": {"a": 26560, "i": 55},
    "molniya": {"a": 26600, "e": 0.74, "i": 63.4, "argp": 270},
    "geo": {"a": 42164},
}
PLANETS = {
    "mercury": {"a": "0.387 au", "e": 0.2056, "i": 7.0, "raan": 48.3, "argp": 29.1},
    "venus": {"a": "0.723 au", "e": 0.0068, "i": 3.39, "raan": 76.7, "argp": 54.9},
    "earth": {"a": "1 au", "e": 0.0167, "argp": 102.9},
    "mars": {"a": "1.524 au", "e": 0.0934, "i": 1.85, "raan": 49.6, "argp": 286.5},
    "ceres": {"a": "2.77 au", "e": 0.0785, "i": 10.6, "raan": 80.3, "argp": 73.6},
    "jupiter": {"a": "5.2 au", "e": 0.0489, "i": 1.3, "raan": 100.5, "argp": 273.9},
}
# Newtons and seconds, in round figures: from a cubesat's to the largest Hall thrusters and gridded ion engines.
THRUSTERS = (
    (0.001, 2000),
    (0.013, 1200),
    (0.04, 1300),
    (0.083, 1600),
    (0.092, 3100),
    (0.236, 4190),
    (0.29, 1770),
    (0.6, 2900),
)
MASSES = (4, 12, 50, 150, 260, 500, 1000, 2000, 5000)


def _pick(rng, options):
    return options[rng.integers(len(options))]


def _two(rng, options):
    return [options[index] for index in rng.choice(len(options), 2, replace=False)]


def _above_ground(rng, a):
    return _pick(rng, [e for e in (0, 0, 0.01, 0.1, 0.2, 0.3, 0.5, 0.7) if a * (1 - e) > 6600])


def _circles_in_one_plane(rng):
    plane = {"i": _pick(rng, INCLINATIONS), "raan": _pick(rng, ANGLES)}
    return "earth", *({"a": a} | plane for a in _two(rng, RADII))


def _round_numbers(rng):
    i, raan, argp = _pick(rng, INCLINATIONS), _pick(rng, ANGLES), _pick(rng, ANGLES)
    initial, target = (
        {"a": a, "e": _above_ground(rng, a), "i": i, "raan": raan, "argp": argp} for a in _two(rng, RADII)
    )
    target["i"] = abs(i + _pick(rng, (0, 0, 5, -10, 20, -30, -i if i < 61 else 0)))
    target[_pick(rng, ("raan", "argp"))] += _pick(rng, (0, 0, 10, 30))
    return "earth", initial, target


def _equal_radii(rng):
    a = _pick(rng, RADII)
    initial = {"a": a, "e": _above_ground(rng, a), "i": _pick(rng, INCLINATIONS), "raan": _pick(rng, ANGLES)}
    changes = [{"i": initial["i"] + _pick(rng, (1, 5, 10, 30, 45))}]
    changes += [{"e": e} for e in {_above_ground(rng, a)} - {initial["e"]}]
    changes += [{"raan": initial["raan"] + _pick(rng, (1, 10, 30, -10))}] * bool(initial["i"])
    changes += [{"argp": _pick(rng, (10, 30, 90, 180))}] * bool(initial["e"])
    return "earth", initial, initial | _pick(rng, changes)


def _a_few_kilometres(rng):
    initial = {"a": _pick(rng, (6778, 6928, 7078, 7178, 26560, 42164)), "e": _pick(rng, (0, 0, 0.001))}
    initial |= {"i": _pick(rng, INCLINATIONS), "raan": _pick(rng, ANGLES)}
    change = {"a": initial["a"] + _pick(rng, (1, 2, 5, 10, 20, 50, -2, -5, -20))}
    return "earth", initial, initial | change | _pick(rng, ({}, {}, {"e": 0}, {"i": initial["i"] + 0.1}))


def _named_orbits(rng):
    return "earth", *(dict(NAMED[name]) for name in _two(rng, list(NAMED)))


def _low_lunar(rng):
    i = _pick(rng, (0, 27, 50, 86, 90))
    orbits = [
        {"altitude": 100, "i": i},
        {"altitude": _pick(rng, (50, 200, 500, 2000, 5000)), "i": _pick(rng, (i, i, i + 4))},
    ]
    return "moon", *_two(rng, orbits)


def _planets(rng):
    other = PLANETS[_pick(rng, [name for name in PLANETS if name != "earth"])]
    orbits = _two(rng, [PLANETS["earth"], other])
    return "sun", *({"a": orbit["a"]} if rng.random() < 0.3 else dict(orbit) for orbit in orbits)


def _satellite_raising(rng):
    i, heights = _pick(rng, (0, 43, 51.6, 53, 70, 87.9, 97.6)), _two(rng, (270, 350, 400, 500, 550, 600, 800, 1200))
    initial = {"altitude": heights[0], "i": i, "raan": _pick(rng, ANGLES), "anomaly": _pick(rng, ANGLES)}
    return "earth", initial, {"altitude": heights[1], "i": i, "raan": "free"}


FAMILIES = {
    "circles in one plane": _circles_in_one_plane,
    "round numbers": _round_numbers,
    "equal radii": _equal_radii,
    "a few kilometres": _a_few_kilometres,
    "named orbits": _named_orbits,
    "low lunar": _low_lunar,
    "planets": _planets,
    "satellite raising": _satellite_raising,
}


def _two_digits(value):
    return float(f"{value:.2g}")


def _engine(rng, document):
    """A real thruster, or an engine of round size that takes about a drawn number of revolutions."""
    kind = _pick(rng, ("limited-power", "constant-acceleration", "constant-thrust", "thruster"))
    if kind == "thruster":
        thrust, isp = _pick(rng, THRUSTERS)
        return {"kind": "constant-thrust", "thrust": thrust, "isp": isp, "mass": _pick(rng, MASSES)}
    engine = {
        "limited-power": {"duration": 1e5},
        "constant-acceleration": {"acceleration": 1e-5},
        "constant-thrust": {"thrust": 10.0, "mass": 1000, "isp": _pick(rng, (1500, 2000, 3000))},
    }[kind] | {"kind": kind}
    most = 30 if document["body"] == "sun" else MOST_REVOLUTIONS  # more would outlast any mission
    wanted = FEWEST_REVOLUTIONS * (most / FEWEST_REVOLUTIONS) ** rng.random()
    longer = wanted / (
        rough_revolutions(Problem.of(Scenario.from_dict(document | {"engine": engine, "oblate": False}))) or wanted
    )
    key = next(iter(engine))
    return engine | {key: _two_digits(engine[key] * (longer if key == "duration" else 1 / longer))}


def _in_range(scenario):
    problem = Problem.of(scenario.replace({"oblate": False}))
    revolutions = rough_revolutions(problem)
    gap = abs(problem.target.a - 1) * 2
    # A power-limited engine needs about this much to cross the gap radially, or to spiral, in its time.
    thrust = problem.acceleration or max(gap / problem.duration**2, math.sqrt(gap) / problem.duration)
    most = 30 if scenario.body.name == "sun" else MOST_REVOLUTIONS
    change = rough_delta_v(problem.initial, nearest(problem.target, problem.free, problem.initial))
    # Leave a seventh of the spacecraft, whether it spirals or takes under a revolution.
    dash = 2 * math.sqrt(problem.acceleration * radial_gap(problem.initial, problem.target))
    return (
        change > 1e-9
        and max(change, dash) < 2 * problem.exhaust_speed
        and FEWEST_REVOLUTIONS * 0.9 <= revolutions <= most
        and thrust <= STRONGEST
    )


def typed_transfer(family, seed):
    rng = np.random.default_rng([list(FAMILIES).index(family), seed])
    while True:
        body, initial, target = FAMILIES[family](rng)
        oblate = body != "sun" and rng.random() < 0.5
        if rng.random() < 0.35:
            target |= dict.fromkeys(_pick(rng, (["raan"], ["raan", "argp"], ["argp"], ["raan", "argp", "i"])), "free")
            if "a" in target and "argp" in target and rng.random() < 0.15:
                target["e"] = "free"
        if oblate and rng.random() < 0.4:
            for orbit in _pick(rng, ([initial, target], [initial, target], [initial], [target])):
                orbit["mean"] = True
        if rng.random() < 0.1:
            initial["anomaly"] = "free"
        document = {"body": body, "oblate": bool(oblate), "initial": initial, "target": target}
        try:
            scenario = Scenario.from_dict(document | {"engine": _engine(rng, document)})
        except ScenarioError:  # the free elements left nothing to do, so no engine is weak enough
            continue
        if _in_range(scenario):
            return scenario
