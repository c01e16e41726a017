"""Free elements, mean elements and altitudes, as keys of a scenario."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import Scenario, ScenarioError
from explorer.problem.canonical import Problem
from tests.element_sets import kvn, tle

DOCUMENT = {
    "initial": {"a": 7000, "e": 0.01, "i": 53, "raan": 30, "argp": 40},
    "target": {"a": 8000, "i": 50},
    "engine": {"kind": "constant-acceleration", "acceleration": 1e-7},
}
BASE = Scenario.from_dict(DOCUMENT)
RADIUS = 6378.137


def apsides(orbit):
    return orbit.a * (1 - orbit.e) - RADIUS, orbit.a * (1 + orbit.e) - RADIUS


def test_a_free_element_holds_the_initial_value_and_follows_it():
    scenario = BASE.replace({"target.argp": "free", "target.raan": " Free", "target.e": "ＦＲＥＥ."})
    target = scenario.target
    assert (target.free, target.e, target.i, target.raan, target.argp) == (("e", "raan", "argp"), 0.01, 50, 30, 40)
    assert scenario.replace({"initial.raan": 77}).target.raan == 77
    assert scenario.replace({"target.raan": 5}).target.free == ("e", "argp")
    assert Problem.of(scenario).free == {"e", "raan", "argp"}


@pytest.mark.parametrize("suffix", ["toml", "json"])
@pytest.mark.parametrize("changes", [{"target.i": "free"}, {"initial.mean": True}, {"target.mean": "true"}])
def test_a_new_key_saves_as_version_2_and_reads_under_any_number(tmp_path, changes, suffix):
    scenario = BASE.replace(changes)
    scenario.save(tmp_path / f"saved.{suffix}")
    assert Scenario.load(tmp_path / f"saved.{suffix}") == scenario != BASE
    assert scenario.to_dict()["version"] == 2
    assert all(scenario.replace({"version": version}) == scenario for version in (1, 2, None))
    assert scenario.replace(dict.fromkeys(changes)).to_dict()["version"] == 1


def test_mean_reaches_the_problem_and_false_is_not_saved():
    problem = Problem.of(BASE.replace({"target.mean": True}))
    assert (problem.initial_mean, problem.target_mean) == (False, True)
    assert Problem.of(BASE.replace({"initial.mean": True})).initial_mean
    assert BASE.replace({"version": 2, "initial.mean": False}).to_dict() == BASE.to_dict()


def test_an_imported_target_can_free_an_element_and_an_omm_of_mean_elements_can_say_so():
    target = BASE.replace({"target": {"tle": tle(), "raan": "free"}}).target
    assert (target.free, target.unstated, target.raan, round(target.i, 1)) == (("raan",), (), 30, 51.6)
    assert BASE.replace({"initial": {"omm": kvn(MEAN_ELEMENT_THEORY="DSST"), "mean": True}}).initial.mean


def test_angles_that_were_left_out_stay_marked_until_they_are_set():
    assert BASE.target.unstated == BASE.replace({"target.i": 3, "name": "x"}).target.unstated == ("raan", "argp")
    assert Problem.of(BASE.replace({"target.raan": 0})).unstated == {"argp"}
    assert BASE.replace({"target.argp": "free"}).target.unstated == ("raan",)
    assert BASE.replace({"target": {"altitude": 500, "argp": 0}}).target.unstated == ("i", "raan")
    assert BASE.to_dict()["target"] == {"a": 8000, "e": 0, "i": 50, "raan": 0, "argp": 0}
    saved = Scenario.from_dict(BASE.to_dict())
    assert (saved, hash(saved), saved.target.unstated) == (BASE, hash(BASE), ())


@pytest.mark.parametrize("section", ["initial", "target"])
def test_an_altitude_is_a_circle_at_that_height(section):
    written = Scenario.from_dict(DOCUMENT | {section: {"altitude": "500 km", "i": 7}})
    assert written == Scenario.from_dict(DOCUMENT | {section: {"a": RADIUS + 500, "i": 7}})
    changed, before = getattr(BASE.replace({f"{section}.altitude": 600}), section), getattr(BASE, section)
    assert (changed.a, changed.e, changed.i, changed.raan) == (RADIUS + 600, 0, before.i, before.raan)


@given(st.floats(0, 4e4), st.floats(0, 4e4))
def test_one_apsis_moves_and_the_other_stays(low, rise):
    circle = BASE.replace({"target.altitude": low})
    ellipse = circle.replace({"target.apoapsis_altitude": low + rise})
    assert apsides(ellipse.target) == pytest.approx((low, low + rise), abs=1e-9)
    assert ellipse.replace({"target.periapsis_altitude": low + rise}).target.e == 0
    assert circle.replace({"target.periapsis_altitude": low, "target.apoapsis_altitude": low + rise}).target.a == (
        pytest.approx(ellipse.target.a)
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"initial.raan": "free"}, r"initial\.raan: of the initial orbit only the anomaly"),
        ({"target.raan": "any"}, r'target\.raan: .*or "free"'),
        ({"target.a": "free"}, r"target\.a: the semi-major axis cannot"),
        ({"target.altitude": "free"}, r"target\.altitude: the semi-major axis cannot"),
        ({"target": {"altitude": 500, "e": "free"}}, r"target\.e: altitude fixes e"),
        ({"target.altitude": 500, "target.a": 7000}, r"target\.a: .*with altitude"),
        ({"target.altitude": 500, "target.apoapsis_altitude": 700}, "with altitude"),
        ({"target.altitude": -1}, r"target\.altitude: .*inside the body"),
        ({"target.periapsis_altitude": 9000}, r"periapsis_altitude: 9000 is above the apoapsis altitude, 1621"),
        ({"target": {"periapsis_altitude": 300}}, r"target\.apoapsis_altitude: this is missing"),
        ({"initial": {"tle": tle(), "mean": True}}, r"initial\.mean: .*osculating"),
        ({"target": {"position": [7000, 0, 0], "velocity": [0, 7.5, 0], "mean": True}}, r"target\.mean: .*osculating"),
        ({"target.mean": "perhaps"}, r"target\.mean: .*true, false"),
        ({"version": 1.5}, "no format version 1.5"),
    ],
)
def test_a_key_that_has_no_meaning_there_is_refused(changes, words):
    with pytest.raises(ScenarioError, match=words):
        BASE.replace(changes)
