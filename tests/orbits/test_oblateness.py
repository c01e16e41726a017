"""J2's short-period terms, against Kozai's formulas and against a Cartesian coast."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer.orbits import oblateness
from explorer.orbits.cartesian import propagate
from explorer.orbits.elements import Elements, State, distance
from explorer.orbits.kepler import mean_from_true, wrap

J2 = 1e-3  # times R²
INCLINATIONS = [0, 28.5, 63.4, 90, 98, 180]


def orbit(e, i, raan=30.0, argp=70.0):
    return Elements(1.0, float(e), *map(float, np.radians([i, raan, argp])))


def kozai(mean, f, j2):
    """The short-period terms in a, i and Ω, as textbooks give them after Kozai (1959), less their means over time."""
    a, e, i, _, argp = mean
    minor, u = np.sqrt(1 - e * e), 2 * (f + argp)
    cube, factor = ((1 + e * np.cos(f)) / minor**2) ** 3, j2 / (a * minor**2) ** 2
    cosines, sines = (wave(u) + e * wave(u - f) + e / 3 * wave(u + f) for wave in (np.cos, np.sin))
    mean_cos_2f = (e / (1 + minor)) ** 2 * (1 + 2 * minor)
    cosines, sines = cosines + mean_cos_2f * np.cos(2 * argp) / 3, sines + mean_cos_2f * np.sin(2 * argp) / 3
    return (
        j2 / a * ((1 - 1.5 * np.sin(i) ** 2) * (cube - minor**-3) + 1.5 * np.sin(i) ** 2 * cube * np.cos(u)),
        3 / 8 * factor * np.sin(2 * i) * cosines,
        -1.5 * factor * np.cos(i) * (f - mean_from_true(f, e) + e * np.sin(f) - sines / 2),
    )


@pytest.mark.parametrize("i", INCLINATIONS)
@pytest.mark.parametrize("e", [0, 0.01, 0.3, 0.7])
def test_kozais_terms_in_a_i_and_the_raan(e, i):
    mean, j2 = orbit(e, i), 1e-7  # so small that the second order does not show
    for anomaly in (0.0, 1.0, 2.5, 4.0):
        found, _ = oblateness.osculating(mean, anomaly, j2)
        ours, count = (found.a - mean.a, found.i - mean.i, wrap(found.raan - mean.raan)), 2 if i in (0, 180) else 3
        assert ours[:count] == pytest.approx(kozai(mean, anomaly, j2)[:count], rel=1e-4, abs=1e-4 * j2)


@pytest.mark.parametrize("i", [0, 180])
def test_a_mean_circle_in_the_equator_is_an_ellipse_that_is_always_at_periapsis(i):
    """To keep its radius against the extra pull, it moves faster than a Keplerian circle by 3J₂R²/4."""
    found, anomaly = oblateness.osculating(orbit(0, i), 1.0, J2)
    assert (found.e, wrap(anomaly)) == pytest.approx((1.5 * J2, 0), abs=1e-12)


@pytest.mark.parametrize("i", INCLINATIONS)
@pytest.mark.parametrize("e", [0, 0.3])
def test_the_mean_elements_of_a_cartesian_coast_only_drift(e, i):
    start, step, j2 = orbit(e, i), 0.9, 1e-4
    elements, anomaly = oblateness.osculating(start, 0.5, j2)
    position, velocity = elements.at(anomaly).cartesian()
    node_rate, argp_rate = oblateness.drift_rates(start.a, start.e, np.cos(start.i), j2)
    ripples, errors = [], []
    for time in step * np.arange(1, 9):
        position, velocity, *_ = propagate(position, velocity, lambda _: (0, 0, 0), step, j2)
        elements, anomaly = State.from_cartesian(position, velocity).classical()
        elements = Elements(*map(float, elements))
        drifted = start._replace(raan=start.raan + node_rate * time, argp=start.argp + argp_rate * time)
        ripples.append(distance(elements, drifted))
        errors.append(distance(oblateness.mean(elements, float(anomaly), j2), drifted))
    assert max(ripples) > j2 and max(errors) < 50 * j2**2


@given(
    st.sampled_from([0, 1e-9, 1e-3, 0.5]),
    st.sampled_from([*INCLINATIONS, 1e-7, 179.9999]),
    st.floats(0, 360),
    st.floats(0, 6.3),
    st.sampled_from([None, False, True]),
)
def test_mean_undoes_osculating(e, i, angle, anomaly, turned):
    mean = orbit(e, i, angle, 2 * angle)
    assert distance(oblateness.mean(*oblateness.osculating(mean, anomaly, J2, turned), J2, turned), mean) < 3e-9
