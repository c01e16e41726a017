"""The warnings on drag and on the sphere of influence, and a coasting planet's distance from its ephemeris."""

import erfa
import numpy as np
import pytest
from astropy.time import Time
from scipy.integrate import solve_ivp

from explorer import Scenario, solve
from explorer.app.controls.results import results
from explorer.app.state.solving import Outcome
from explorer.cli import main
from explorer.orbits.bodies import BODIES, sphere_of_influence
from explorer.orbits.elements import State
from explorer.orbits.planets import planet_state
from explorer.problem.model_limits import model_warnings

MARS = Scenario.preset("mission-mars-rendezvous")


def transfer_between(initial, target, acceleration="0.2 mm/s2", body="earth"):
    engine = {"kind": "constant-acceleration", "acceleration": acceleration}
    return Scenario.from_dict({"body": body, "initial": initial, "target": target, "engine": engine})


def warnings_on(word, scenario, method="edelbaum"):
    return [each for each in solve(scenario, method).summary()["warnings"] if word in each]


@pytest.mark.parametrize(
    ("body", "first", "last", "acceleration", "words"),
    [
        ("earth", 250, 800, "0.2 mm/s2", "The initial orbit goes low enough (250 km)"),
        ("earth", 800, 250, "0.2 mm/s2", "The target orbit goes low enough (250 km)"),
        ("earth", 280, 250, "0.2 mm/s2", "Both orbits go low enough (250 km)"),
        ("earth", 400, 800, "0.2 mm/s2", ""),
        ("earth", 400, 800, "0.01 mm/s2", "(400 km)"),
        ("earth", 250, 8000, "10 mm/s2", ""),
        ("earth", 160, 8000, "10 mm/s2", "(160 km)"),  # it decays within a day, whatever the engine
        ("earth", 1500, 1600, "1e-6 mm/s2", ""),
        ("mars", 130, 800, "0.2 mm/s2", "(130 km)"),
        ("mars", 300, 800, "0.2 mm/s2", ""),
        ("venus", 150, 800, "0.2 mm/s2", "(150 km)"),
        ("jupiter", 900, 8000, "0.2 mm/s2", "(900 km)"),
        ("moon", 20, 800, "0.2 mm/s2", ""),
    ],
)
def test_drag_is_warned_of_where_it_rivals_the_thrust(body, first, last, acceleration, words):
    found = warnings_on("drag", transfer_between({"altitude": first}, {"altitude": last}, acceleration, body))
    assert [words in each for each in found] == [True] * bool(words)


@pytest.mark.parametrize("apoapsis", [301, 2000, 35786])
def test_the_warning_starts_where_the_drag_round_an_orbit_is_a_twentieth_of_the_thrust(apoapsis):
    """Against a quadrature in time, with Vallado's layer from 300 km and 0.02 m²/kg."""
    scenario = transfer_between({"periapsis_altitude": 301, "apoapsis_altitude": apoapsis}, {"a": 42164})
    a, e, earth = scenario.initial.a, scenario.initial.e, BODIES["earth"]
    radius = a * (1 - e * np.cos(np.linspace(0, 2 * np.pi, 20000, endpoint=False)))
    density = 2.418e-11 * np.exp((earth.radius + 300 - radius) / 53.628)
    drag = np.mean(0.5 * 0.02 * density * 1e6 * earth.mu * (2 / radius - 1 / a) * radius / a) / 1e3
    high = State(np.array([42164.0]), np.zeros(1), np.zeros(1), np.zeros(1), np.eye(3))
    assert model_warnings(scenario, high, True, 19 * drag) and not model_warnings(scenario, high, True, 21 * drag)


@pytest.mark.parametrize(("periapsis", "warned"), [(120, True), (150, True), (180, False), (200, False)])
def test_a_transfer_orbit_that_decays_by_15_km_a_day_is_warned_of_whatever_the_thrust(periapsis, warned):
    """Against a quadrature of the loss of energy, with Vallado's layers and 0.02 m²/kg."""
    scenario = transfer_between({"periapsis_altitude": periapsis, "apoapsis_altitude": 35622}, {"a": 42164})
    a, e, earth = scenario.initial.a, scenario.initial.e, BODIES["earth"]
    radius = a * (1 - e * np.cos(np.linspace(0, 2 * np.pi, 20000, endpoint=False)))
    layers = {120: 2.438e-8, 130: 8.484e-9, 150: 2.07e-9, 180: 5.464e-10, 200: 2.789e-10, 300: 2.418e-11}
    density = np.exp(np.interp(radius - earth.radius, list(layers), np.log(list(layers.values())), right=-np.inf))
    speed = np.sqrt(earth.mu * (2 / radius - 1 / a))
    daily_decay = 86400 * 2 * a**2 / earth.mu * np.mean(0.5 * 0.02 * density * 1e3 * speed**3 * radius / a)
    high = State(np.array([42164.0]), np.zeros(1), np.zeros(1), np.zeros(1), np.eye(3))
    assert bool(model_warnings(scenario, high, True, 2.3e-6)) == (daily_decay > 15) == warned


@pytest.mark.parametrize("passes_apsides", [True, False])
def test_a_path_that_leaves_the_range_between_two_sound_orbits_is_warned_of(passes_apsides):
    scenario, zeros = transfer_between({"a": 8000}, {"a": 9000}), np.zeros(3)
    path = State(np.array([6500.0, 8000.0, 1e6]), zeros, zeros, zeros, np.eye(3))
    drag, influence = model_warnings(scenario, path, passes_apsides, 2e-7)
    assert drag.startswith("The transfer goes low") and influence.startswith("The transfer goes outside")


@pytest.mark.parametrize(("body", "inside", "outside"), [("earth", 9e5, 9.5e5), ("moon", 6.5e4, 6.7e4)])
def test_an_orbit_outside_the_sphere_of_influence_is_warned_of(body, inside, outside):
    assert not warnings_on("sphere", transfer_between({"a": 3e4}, {"a": inside}, body=body))
    (warning,) = warnings_on("sphere", transfer_between({"a": 3e4}, {"a": outside}, body=body))
    assert warning.startswith("The target orbit") and {"earth": "Sun's", "moon": "Earth's"}[body] in warning


@pytest.mark.parametrize("planet", ["venus", "earth", "mars", "jupiter"])
def test_the_sphere_of_influence_follows_from_erfas_orbit(planet):
    position, velocity = planet_state(planet, "2030-01-01T00:00:00")
    a = 1 / (2 / np.linalg.norm(position) - velocity @ velocity / BODIES["sun"].mu)
    assert sphere_of_influence(planet)[0] == pytest.approx(a * (BODIES[planet].mu / BODIES["sun"].mu) ** 0.4, rel=2e-3)


def test_the_first_screen_has_no_warning():
    assert solve(Scenario.preset("mission-first"), "averaged").summary()["warnings"] == []


@pytest.mark.parametrize("changes", [{}, {"epoch": "2030-01-01", "frame": "EME2000"}])
def test_a_coasting_planets_distance_from_its_ephemeris_is_that_of_an_integration(changes):
    scenario = MARS.replace(changes)
    day = Time(scenario.epoch, scale="tt").jd
    start, end = (erfa.plan94(day, days, 4) for days in (0, 360))
    mu = BODIES["sun"].mu * 86400**2 / (erfa.DAU / 1000) ** 3

    def rates(_, state):
        return [*state[3:], *(-mu * state[:3] / np.linalg.norm(state[:3]) ** 3)]

    coasted = solve_ivp(rates, (0, 360), [*start["p"], *start["v"]], rtol=1e-11, atol=1e-13).y[:3, -1]
    expected = np.linalg.norm(coasted - end["p"]) * erfa.DAU / 1000
    assert solve(scenario, "exact").summary()["ephemeris_offset"] == pytest.approx(expected, rel=1e-4)


def test_the_page_and_the_command_state_that_distance_unless_the_planet_is_placed_at_arrival(capsys):
    def page(scenario):
        return results({"exact": Outcome(scenario, transfer=solve(scenario, "exact"))}, full=False)

    assert "Mars coasts on a Kepler orbit, and ends 64,800 km from its ephemeris." in page(MARS)
    assert "ephemeris" not in page(MARS.replace({"target.at": "arrival"}))
    assert main(["solve", "mission-mars-rendezvous"]) == 0 and "64820 km" in capsys.readouterr().out
