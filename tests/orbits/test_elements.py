import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer.orbits.cartesian import propagate
from explorer.orbits.elements import Elements, State, distance
from explorer.orbits.kepler import eccentric_from_mean, mean_from_true, true_from_mean, wrap

angles = st.floats(0, 2 * np.pi)
eccentricities = st.sampled_from([0.0]) | st.floats(0, 0.95)
inclinations = st.sampled_from([0.0, np.pi / 2, np.pi]) | st.floats(0, np.pi)
orbits = st.builds(Elements, st.floats(0.1, 10), eccentricities, inclinations, angles, angles)


def test_keplers_equation_holds_for_either_sign_of_e_and_many_revolutions():
    mean, e = np.meshgrid(np.linspace(-20, 20, 4001), np.linspace(-0.999, 0.999, 201))
    eccentric = eccentric_from_mean(mean, e)
    assert np.abs(eccentric - e * np.sin(eccentric) - mean).max() < 1e-13
    assert np.abs(mean_from_true(true_from_mean(mean, e), e) - mean).max() < 1e-11


@given(orbits, angles)
def test_elements_survive_a_trip_through_cartesian_coordinates(orbit, anomaly):
    position, velocity = orbit.at(anomaly).cartesian()
    again, anomaly_again = State.from_cartesian(position, velocity).classical()
    assert distance(again, orbit) < 1e-8
    np.testing.assert_allclose(again.at(anomaly_again).cartesian()[0], position, atol=1e-7 * orbit.a)


@given(orbits.filter(lambda orbit: orbit.i < 3), angles)
def test_equinoctial_and_classical_elements_give_one_state(orbit, anomaly):
    state = State.from_equinoctial(*orbit.equinoctial(), orbit.raan + orbit.argp + anomaly)
    np.testing.assert_allclose(state.cartesian(), orbit.at(anomaly).cartesian(), atol=1e-10)


def test_a_coast_follows_keplers_equation():
    orbit = Elements(1.0, 0.6, 0.5, 1.0, 2.0)
    arrival = propagate(*orbit.at(0.0).cartesian(), lambda t: (0, 0, 0), 10.0)
    np.testing.assert_allclose(arrival.position, orbit.at(true_from_mean(10.0, 0.6)).cartesian()[0], atol=1e-8)


def test_j2_regresses_the_node_at_the_textbook_rate():
    orbit, oblateness, duration = Elements(1.0, 0.0, 0.9, 0.0, 0.0), 1e-4, 20 * np.pi
    arrival = propagate(*orbit.at(0.0).cartesian(), lambda t: (0, 0, 0), duration, oblateness)
    raan = State.from_cartesian(arrival.position, arrival.velocity).classical()[0].raan
    assert wrap(raan) == pytest.approx(-1.5 * oblateness * np.cos(0.9) * duration, rel=2e-3)
