"""The transfers on which the steering laws are tested and timed."""

from explorer import Scenario


def electric(initial, target, thrust, mass, isp, **more):
    engine = {"kind": "constant-thrust", "thrust": thrust, "mass": mass, "isp": isp}
    return Scenario.from_dict({"initial": initial, "target": target, "engine": engine} | more)


ANGLES_FREE = {"raan": "free", "argp": "free"}
LEO_GEO = electric({"a": 6678.137}, {"a": 42164}, 2.5, 1000, 10000)
# Petropoulos (2004), second-hand: see docs/bibliography.md.
CASE_A = electric({"a": 7000, "e": 0.01, "i": 0.05}, {"a": 42000, "e": 0.01, "i": "free", **ANGLES_FREE}, 1, 300, 3100)
CASE_B = electric(
    {"a": 24505.9, "e": 0.725, "i": 7.05}, {"a": 42165, "e": 0.001, "i": 0.05, **ANGLES_FREE}, 0.35, 2000, 2000
)


def gto_to_geo(inclination, thrust=0.35):
    return electric({"a": 24505.9, "e": 0.725, "i": inclination}, {"a": 42165}, thrust, 2000, 2000)
