"""What J2 does to a coasting orbit, to first order: its secular drift, and the ripple between mean and osculating.

`oblateness` is J₂R². Elements are equinoctial, (a, h, k, p, q), with any further axes last.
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
    """Of the node and of the argument of periapsis."""
    rate = 1.5 * oblateness * a**-3.5 / (1 - e * e) ** 2
    return -rate * cos_i, rate * (5 * cos_i**2 - 1) / 2


def anomaly_rate(a: Real, e: Real, cos_i: Real, oblateness: float) -> Real:
    """Of the mean anomaly."""
    return a**-1.5 * (1 + 0.75 * oblateness * (3 * cos_i**2 - 1) / (a * a * (1 - e * e) ** 1.5))


def short_period_terms(elements: Array, longitude: Real, oblateness: float) -> Array:
    """Osculating less mean elements at a true longitude. Over the time of a revolution it averages to 0."""
    a, h, k, p, q = np.asarray(elements)[..., np.newaxis]
    squash, tilt = 1 - h * h - k * k, 1 + p * p + q * q
    w, height, climb = 1 + h * _SIN + k * _COS, q * _SIN - p * _COS, k * _SIN - h * _COS
    rise, scale = height / tilt, -oblateness * w / (a * squash) ** 2
    radial, along = scale * 1.5 * (1 - 12 * rise**2), scale * 12 * rise * (q * _COS + p * _SIN) / tilt
    normal = scale * 6 * rise * (2 / tilt - 1)
    rates = np.array(
        [
            2 * a * w / squash * (climb * radial + w * along),
            (h + (1 + w) * _SIN) * along - w * _COS * radial + k * height * normal,
            (k + (1 + w) * _COS) * along + w * _SIN * radial - h * height * normal,
            tilt * _SIN * normal / 2,
            tilt * _COS * normal / 2,
        ]
    )
    minor, longitude = np.sqrt(squash), np.asarray(longitude)
    mean_harmonics = (-(k + 1j * h) / (1 + minor)) ** _ORDERS * (1 + _ORDERS * minor)  # of exp(ijL), over time
    harmonics = np.exp(1j * _ORDERS * longitude[..., np.newaxis]) - mean_harmonics
    centre = longitude - mean_from_true_longitude(longitude, k[..., 0], h[..., 0])
    return np.sum((rates @ _TO_INTEGRAL) * harmonics, axis=-1).real + rates.mean(axis=-1) * centre


def osculating(
    orbit: Elements, anomaly: float, oblateness: float, turned: bool | None = None
) -> tuple[Elements, float]:
    """The osculating orbit and true anomaly at the place where a mean orbit has this anomaly.

    `turned` adds the ripple in axes turned 180° about x, where J2 is the same and retrograde orbits are regular.
    That changes the result by terms in J2². By default it is done for a retrograde orbit.
    """
    return _converted(orbit, anomaly, oblateness, turned, to_mean=False)


def mean(orbit: Elements, anomaly: float, oblateness: float, turned: bool | None = None) -> Elements:
    """The inverse of `osculating`."""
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
