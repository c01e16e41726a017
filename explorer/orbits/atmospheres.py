"""Rough mean densities of the upper atmospheres. They decide only whether to warn of drag, and enter no solution.

All are at second hand:

- Earth: the exponential model of Vallado (2013), from SatelliteToolboxAtmosphericModels.jl.
- Venus, and Mars up to 125 km: the mean Venus-GRAM and Mars-GRAM profiles in the AMAT package.
- Mars above that: the polynomial fit in Benjamin Grace's `mars_expatm`.
- Jupiter: the Galileo probe's profile (Seiff et al., 1998), from AMAT.
"""

from functools import cache

import numpy as np

from explorer.orbits.kepler import Array

# By altitude in km, the density in kg/m³.
_PROFILES = {
    "earth": {
        100: 5.3e-7,
        120: 2.4e-8,
        150: 2.1e-9,
        200: 2.8e-10,
        300: 2.4e-11,
        400: 3.7e-12,
        600: 1.5e-13,
        800: 1.2e-14,
    },
    "venus": {100: 8.0e-5, 140: 6.1e-10, 160: 1.1e-11, 180: 1.3e-12, 200: 3.2e-13, 250: 8.7e-14},
    "mars": {100: 7.7e-8, 125: 1.6e-9, 200: 3.8e-12, 250: 2.8e-13, 300: 5.0e-14},
    "jupiter": {100: 1.2e-3, 400: 1.1e-8, 600: 7.1e-10, 800: 1.2e-10, 1000: 3.5e-11},
}
_NEGLIGIBLE = 1e-15  # kg/m³


@cache
def _layers(body: str) -> tuple[Array, Array, Array]:
    """Return each layer's base altitude, its density there, and its scale height."""
    bases, densities = np.array(list(_PROFILES[body].items())).T
    return bases[:-1], densities[:-1], -np.diff(bases) / np.diff(np.log(densities))


@cache
def top_of_atmosphere(body: str) -> float:
    """Return the altitude in km above which the density is negligible; 0 if there is no atmosphere."""
    if body not in _PROFILES:
        return 0.0
    base, density, height = (each[-1] for each in _layers(body))
    return float(base + height * np.log(density / _NEGLIGIBLE))


def atmosphere(body: str, altitude: Array) -> tuple[Array, Array]:
    """Return the density in kg/m³ and its scale height in km. The outer layers' exponentials are continued."""
    bases, densities, heights = _layers(body)
    layer = np.maximum(np.searchsorted(bases, altitude, side="right") - 1, 0)
    return densities[layer] * np.exp((bases[layer] - altitude) / heights[layer]), heights[layer]
