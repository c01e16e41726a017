"""Minimum-fuel transfers with much time to spare, very short burns or very many switches."""

from explorer import Scenario

# Between circles, in five times the minimum time.
SPARE_TIME = Scenario.from_dict(
    {
        "initial": {"a": 9100, "i": 20},
        "target": {"a": 11700, "i": 20},
        "engine": {"kind": "constant-thrust", "thrust": 14, "isp": 1700, "mass": 900, "duration": 197882},
    }
)
# The equinoctial problem P7 of pykep's TOPS collection: from a transfer orbit to a place on a Molniya orbit.
STRONG_ENGINE = Scenario.from_dict(
    {
        "body": {"mu": 398601.877, "radius": 6378.137, "j2": 0},
        "initial": {"a": 24421.05, "e": 0.726543289},
        "target": {"a": 26600, "e": 0.74, "i": 63.4, "raan": 52, "argp": 270, "anomaly": 179.99981538090015}
        | {"rendezvous": True, "at": "arrival"},
        "engine": {"kind": "constant-thrust", "thrust": 100, "mass": 2000, "isp": 1019.7162129779283}
        | {"duration": 506400},
    }
)
# After the first months of SMART-1; the angles are assumed.
SPIRAL_WITH_ECLIPSES = Scenario.from_dict(
    {
        "oblate": True,
        "epoch": "2003-09-28",
        "shadow": True,
        "initial": {"periapsis_altitude": 656, "apoapsis_altitude": 35880, "i": 6.9, "raan": 160, "argp": 180},
        "target": {"a": 56443.8, "e": 0.597, "i": 6.94, "raan": "free", "argp": "free"},
        "engine": {"kind": "constant-thrust", "thrust": 0.068, "mass": 367, "isp": 1640, "duration": "211 d"},
    }
)
# A raise of 40 km in 4500 revolutions, with the engine on for 1% of the time.
LONG_RAISE = Scenario.from_dict(
    {
        "initial": {"a": 6898.137, "i": 53},
        "target": {"a": 6938.137, "i": 53},
        "engine": {"kind": "constant-thrust", "thrust": 0.02, "isp": 1500, "mass": 260, "duration": "300 d"},
    }
)
LONG_RENDEZVOUS = LONG_RAISE.replace(
    {"oblate": True, "engine.duration": "60 d", "target.anomaly": 120, "target.rendezvous": True}
    | {"target.at": "departure", "target.raan": 0, "target.argp": 0}
)
