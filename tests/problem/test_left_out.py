"""The warning about an angle that the scenario left out."""

import pytest

from explorer import Scenario, methods, solve
from explorer.problem.canonical import Problem
from explorer.problem.left_out import left_out_advice

RAISE = Scenario.from_dict(
    {
        "initial": {"altitude": 270, "i": 53},
        "target": {"altitude": 550, "i": 53},
        "engine": {"kind": "constant-thrust", "thrust": "100 mN", "mass": 260, "isp": 1600},
    }
)
POWER = {"engine": {"kind": "limited-power", "duration": "5 d"}}
ELLIPSES = {"initial": {"a": 20000, "e": 0.5, "i": 53, "argp": 70}, "target": {"a": 21000, "e": 0.5, "i": 53}}


def advice(scenario):
    return dict(left_out_advice(Problem.of(scenario)))


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        ({}, ""),
        ({"initial.raan": 30}, "raan"),
        ({"initial.raan": 30} | POWER, "raan"),
        ({"initial.raan": 360}, ""),
        ({"initial.raan": 0.1}, ""),
        ({"initial.raan": 30, "target.raan": 0}, ""),
        ({"initial.raan": 30, "target.raan": "free"}, ""),
        ({"initial.raan": 30, "target.i": 0}, ""),
        ({"initial.raan": 30, "target.i": 180}, ""),
        ({"initial.raan": 30, "initial.i": 0}, ""),
        ({"initial.argp": 30}, ""),
        ({"target.i": None}, "i"),
        ({"target": {"a": 42164}}, ""),  # the equator is meant
        ({"target": {"altitude": 270}}, ""),
        ({"oblate": True}, "raan"),
        ({"oblate": True} | POWER, "raan"),
        ({"oblate": True, "initial.raan": 23}, ""),  # J2 brings the RAAN to 0 by itself
        ({"oblate": True, "initial.i": 90, "target.i": 90}, ""),
        (ELLIPSES, "argp"),
        (ELLIPSES | {"initial.raan": 40}, "raan argp"),
        (ELLIPSES | {"target.e": 0}, ""),
        (ELLIPSES | {"initial.e": 0}, ""),
        (ELLIPSES | {"initial.i": 0, "target.i": 0, "initial.raan": -70}, ""),
        (ELLIPSES | {"initial.i": 0, "target.i": 0, "initial.raan": 70, "initial.argp": 0}, "argp"),
    ],
)
def test_it_names_the_angles_that_cost(changes, keys):
    assert list(advice(RAISE.replace(changes))) == [f"target.{key}" for key in keys.split()]


def test_no_preset_earns_it():
    assert [name for name in Scenario.presets() if advice(Scenario.preset(name))] == []


@pytest.mark.parametrize(
    ("node", "words", "low", "high"), [(0.8, "adds roughly 30%", 1.25, 1.35), (30, "roughly 30 times", 25, 35)]
)
def test_the_figure_in_it_is_edelbaums(node, words, low, high):
    scenario = RAISE.replace({"initial.raan": node})
    held, meant = (solve(each, "edelbaum").summary() for each in (scenario, scenario.replace({"target.raan": node})))
    assert low < held["delta_v"] / meant["delta_v"] < high
    warning, drag = held["warnings"]
    assert words in warning and "target.raan" in warning and '"free"' in warning
    assert meant["warnings"] == [drag] and "for drag to matter" in drag


def test_every_closed_form_gives_it():
    scenario = RAISE.replace(POWER | {"initial.raan": 30, "initial.i": 3, "target.i": 3})
    names = [name for name in methods.applicable(scenario) if not methods.lookup(name).compiled]
    assert len(names) >= 6
    assert all(advice(scenario)["target.raan"] in solve(scenario, name).summary()["warnings"] for name in names)


@pytest.mark.parametrize(
    ("changes", "warned"),
    [
        ({"oblate": True, "frame": "ECLIPJ2000"}, True),
        ({"oblate": True, "frame": "EME2000", "body": "mars"}, True),
        ({"oblate": True, "frame": "EME2000"}, False),
        ({"frame": "ECLIPJ2000"}, False),
    ],
)
def test_j2_about_an_axis_that_is_not_the_pole(changes, warned):
    warnings = solve(RAISE.replace(changes), "edelbaum").summary()["warnings"]
    assert any("not this body's pole" in warning for warning in warnings) == warned
