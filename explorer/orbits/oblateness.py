"""The first-order effects of J2 on a coasting orbit: the secular drift and the short-period terms.

`oblateness` is J₂R². Elements are equinoctial, (a, h, k, p, q), with any further axes last.

The short-period terms integrate J2's rates along the Keplerian orbit. Those are trigonometric polynomials in the true
longitude, so the terms are exact at any e, and regular for circular and equatorial orbits. An osculating element is the
mean one plus its term, evaluated at the mean elements and the true longitude.
"""

import numpy as np

from explorer.orbits.elements import Elements, State
from explorer.orbits.kepler import TURN, Array, Real, mean_from_true_longitude

# Per unit of true longitude, J2's rates are trigonometric polynomials of degree 5, which 12 points give exactly.
_LONGITUDES = np.arange(12) * TURN / 12
_ORDERS = np.arange(1, 6)
_COS, _SIN = np.cos(_LONGITUDES), np.sin(_LONGITUDES)
_TO_INTEGRAL = np.exp(-1j * np.outer(_LONGITUDES, _ORDERS)) / (6j * _ORDERS)
_NEARLY_EQUATORIAL = 0.01  # below this sin i, one of the two sets of axes is too near its singularity


def drift_rates(a: Real, e: Real, cos_i: Real, oblateness: float) -> tuple[Real, Real]:
    """Return J2's secular rates of the RAAN and of the argument of periapsis."""
    rate = 1.5 * oblateness * a**-3.5 / (1 - e * e) ** 2
    return -rate * cos_i, rate * (5 * cos_i**2 - 1) / 2


def anomaly_rate(a: Real, e: Real, cos_i: Real, oblateness: float) -> Real:
    """Return the secular rate of the mean anomaly under J2."""
    return a**-1.5 * (1 + 0.75 * oblateness * (3 * cos_i**2 - 1) / (a * a * (1 - e * e) ** 1.5))


def short_period_terms(elements: Array, longitude: Real, oblateness: float) -> Array:
    """Return the osculating less the mean elements at a true longitude. Their mean over time is 0."""
    a, h, k, p, q = np.asarray(elements)[..., np.newaxis]
    eta_squared, s_squared = 1 - h * h - k * k, 1 + p * p + q * q
    w, height, climb = 1 + h * _SIN + k * _COS, q * _SIN - p * _COS, k * _SIN - h * _COS
    rise, scale = height / s_squared, -oblateness * w / (a * eta_squared) ** 2
    radial, along = scale * 1.5 * (1 - 12 * rise**2), scale * 12 * rise * (q * _COS + p * _SIN) / s_squared
    normal = scale * 6 * rise * (2 / s_squared - 1)
    rates = np.array(
        [
            2 * a * w / eta_squared * (climb * radial + w * along),
            (h + (1 + w) * _SIN) * along - w * _COS * radial + k * height * normal,
            (k + (1 + w) * _COS) * along + w * _SIN * radial - h * height * normal,
            s_squared * _SIN * normal / 2,
            s_squared * _COS * normal / 2,
        ]
    )
    minor, longitude = np.sqrt(eta_squared), np.asarray(longitude)
    mean_harmonics = (-(k + 1j * h) / (1 + minor)) ** _ORDERS * (1 + _ORDERS * minor)  # of exp(ijL), over time
    harmonics = np.exp(1j * _ORDERS * longitude[..., np.newaxis]) - mean_harmonics
    centre = longitude - mean_from_true_longitude(longitude, k[..., 0], h[..., 0])
    return np.sum((rates @ _TO_INTEGRAL) * harmonics, axis=-1).real + rates.mean(axis=-1) * centre


def osculating(
    orbit: Elements, anomaly: float, oblateness: float, turned: bool | None = None
) -> tuple[Elements, float]:
    """Return the osculating orbit and true anomaly at the point where a mean orbit has this anomaly.

    `turned` adds the short-period terms in axes rotated 180° about x, where J2 is the same and retrograde orbits are
    regular. That changes the result by terms in J2². By default it is done for a retrograde orbit.
    """
    return _converted(orbit, anomaly, oblateness, turned, to_mean=False)


def mean(orbit: Elements, anomaly: float, oblateness: float, turned: bool | None = None) -> Elements:
    """Return the mean orbit of an osculating one at a true anomaly. This is the inverse of `osculating`."""
    return _converted(orbit, anomaly, oblateness, turned, to_mean=True)[0]


def mean_with_anomaly(orbit: Elements, anomaly: float, oblateness: float) -> tuple[Elements, float]:
    """Return the mean orbit, and the true anomaly on it at the same true longitude."""
    return _converted(orbit, anomaly, oblateness, None, to_mean=True)


def _converted(
    orbit: Elements, anomaly: float, oblateness: float, turned: bool | None, to_mean: bool
) -> tuple[Elements, float]:
    if turned is None or np.sin(orbit.i) < _NEARLY_EQUATORIAL:
        turned = orbit.i > np.pi / 2
    if turned:
        seen, anomaly = _converted(orbit.half_turned(), anomaly, oblateness, False, to_mean)
        elements, place = seen.half_turned().at(anomaly).classical()
        return Elements(*map(float, elements)), float(place)
    given, longitude = orbit.equinoctial(), orbit.raan + orbit.argp + anomaly
    found = given if to_mean else given + short_period_terms(given, longitude, oblateness)
    for _ in range(6 if to_mean else 0):  # each pass gains a factor of J2
        found = given - short_period_terms(found, longitude, oblateness)
    elements, place = State.from_equinoctial(*np.append(found, longitude)).classical()
    return Elements(*map(float, elements)), float(place)
