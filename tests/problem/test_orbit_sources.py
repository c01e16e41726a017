import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sgp4.api import Satrec

from explorer import Scenario, ScenarioError, solve
from explorer.problem.reading.documents import parse_document
from explorer.problem.reading.text import decode
from tests.element_sets import FORMS, as_csv, kvn, opm, tle, xml
from tests.helpers import vectors

BASE = Scenario.preset("mission-leo-geo")


def imported(text, **more):
    return BASE.replace({"initial": {"omm": text, **more}})


def numbers(scenario):
    return [value for value in vars(scenario.initial).values() if isinstance(value, float)]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_sgp4s_own_state_and_says_what_it_is(form):
    scenario = imported(FORMS[form])
    _, position, velocity = Satrec.twoline2rv(*tle("").splitlines()).sgp4_tsince(0)
    table = solve(scenario.replace({"target": None, "costate": {"a": 1}, "engine.duration": 10}), "averaged").table([0])
    np.testing.assert_allclose(vectors(table, "x", "y", "z", "vx", "vy", "vz")[:, 0], [*position, *velocity], atol=1e-7)
    assert (scenario.frame, scenario.epoch) == ("TEME", "2030-02-01T12:00:00")
    assert "osculating elements from SGP4, in TEME" in scenario.initial.origin
    assert Scenario.from_dict(scenario.to_dict()) == scenario


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_people_save_it_beside_its_scenario(tmp_path, form, encoding):
    (tmp_path / "orbit.txt").write_bytes(("\n" + FORMS[form].lower()).replace("\n", " \r\n\r\n").encode(encoding))
    (tmp_path / "scenario.toml").write_text(
        '[initial]\nfile = "orbit.txt"\n[target]\na = 42164\n[engine]\nkind = "limited-power"\nduration = 1e6'
    )
    assert numbers(Scenario.load(tmp_path / "scenario.toml")) == pytest.approx(numbers(imported(tle())))


@pytest.mark.parametrize(
    "changes",
    [
        {"EPOCH": "2030-032T12:00:00"},
        {"EPOCH": "2030-02-01 12:00:00Z"},
        {"EPOCH": "2030/02/01 12:00"},
        {"INCLINATION": "51.6 [deg]", "MEAN_MOTION": "14.25 [rev/day]"},
        {"INCLINATION": "51.6°", "ECCENTRICITY": ".0123"},
        {"OBJECT_NAME": "", "REF_FRAME": "", "MEAN_ELEMENT_THEORY": "", "BSTAR": None},
    ],
)
def test_other_ways_to_write_a_message(changes):
    assert numbers(imported(kvn(**changes))) == pytest.approx(numbers(imported(tle())))
    assert imported(kvn(**changes)).epoch == "2030-02-01T12:00:00"


def test_mean_elements_of_another_theory_are_taken_as_they_are():
    scenario = imported(
        kvn(MEAN_ELEMENT_THEORY="DSST", MEAN_MOTION=None, SEMI_MAJOR_AXIS="7200 [km]", REF_FRAME="EME2000")
    )
    assert (scenario.initial.a, scenario.initial.i, scenario.frame) == (7200, 51.6, "EME2000")
    assert "mean elements of DSST" in scenario.initial.origin


def test_a_catalogue_is_searched_by_name_or_number():
    text = tle("0 ALPHA", 1, 20) + tle("BETA  TWO", 2, 30) + tle("", 3, 40)
    for name, inclination in (("alpha", 20), ("Beta two", 30), (3, 40), ("BETA TWO (00002)", 30)):
        assert imported(text, name=name).initial.i == pytest.approx(inclination, abs=0.05)
    with pytest.raises(ScenarioError, match="3 entries fit"):
        imported(text)
    with pytest.raises(ScenarioError, match=r"initial\.name.*Did you mean 'ALPHA"):
        imported(text, name="alpah")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (tle().replace("51.6", "51.7"), "checksum"),
        (tle().replace("  51.6", " 51.6"), "columns"),
        (tle().rsplit("\n", 2)[0], "line 2.*missing"),
        (kvn(INCLINATION="51,6"), "INCLINATION.*decimal comma"),
        (as_csv().replace("51.6", "51,6"), "decimal commas"),
        (kvn(EPOCH="01/02/2030 12:00"), "day first or month first"),
        (kvn(EPOCH="2030-366T00:00:00"), "not a date"),
        (kvn(MEAN_ANOMALY=None), "no MEAN_ANOMALY"),
        (kvn(MEAN_MOTION="14 [rad/s]"), "MEAN_MOTION"),
        (kvn(MEAN_MOTION="30"), "SGP4 refuses"),
        (kvn() + "INCLINATION = 3", "twice"),
        ('<!DOCTYPE x [<!ENTITY a "b">]>' + xml().partition("\n")[2], "XML"),
        ("[" * 9999, "nested"),
        ("hello", "no TLE or OMM"),
    ],
    ids=lambda value: value[-12:],
)
def test_a_bad_element_set_is_refused_with_the_cause(text, words):
    with pytest.raises(ScenarioError, match=words):
        imported(text)


def test_states_and_altitudes():
    orbit = BASE.replace({"initial": {"periapsis_altitude": "250 km", "apoapsis_altitude": 35786, "i": 7}}).initial
    assert (orbit.a * (1 - orbit.e), orbit.a * (1 + orbit.e), orbit.i) == pytest.approx((6628.137, 42164.137, 7))
    speed = (398600.4418 * 1.2 / 7000) ** 0.5
    orbit = BASE.replace({"target": {"position": [0, "7e6 m", 0], "velocity": [0, 0, speed]}}).target
    assert (orbit.a, orbit.e, orbit.i, orbit.raan, orbit.argp) == pytest.approx((8750, 0.2, 90, 90, 0))
    for velocity in ([0, 20, 0], [1, 0, 0], [0, 7]):
        with pytest.raises(ScenarioError, match=r"initial\.velocity"):
            BASE.replace({"initial": {"position": [7000, 0, 0], "velocity": velocity}})


def test_a_dict_cannot_name_a_file():
    with pytest.raises(ScenarioError, match="only in a scenario file"):
        BASE.replace({"initial": {"file": __file__}})


def test_damaged_files_are_read_or_refused_properly():
    read = []

    @settings(max_examples=1500)
    @given(
        st.sampled_from([*FORMS.values(), opm(), tle() + tle(day="30033."), BASE.text(), BASE.text(as_json=True)]),
        st.data(),
    )
    def check(text, data):
        content = bytearray(text.encode())
        pieces = st.binary(max_size=3) | st.sampled_from(
            [b"9", b"-", b"e999", b"\n", b",", b'"', b"[", b" ", b"nan", "²".encode(), b"\\ud800"]
        )
        for _ in range(data.draw(st.integers(1, 3))):
            at = data.draw(st.integers(0, len(content)))
            content[at : at + data.draw(st.integers(0, 4))] = data.draw(pieces)
        try:
            damaged = decode(bytes(content))
            scenario = Scenario.from_dict(parse_document(damaged)) if "engine" in text else imported(damaged)
        except ScenarioError as error:
            assert len(str(error)) < 700
        else:
            assert np.isfinite(numbers(scenario)).all() and scenario.text().encode()
            read.append(scenario)

    check()
    assert len(read) > 100  # much of the damage falls on spaces and labels
