"""The planets' heliocentric states, by ERFA's `plan94` (Simon et al., 1994). "earth" is the Earth–Moon barycentre."""

from explorer.orbits.kepler import Array
from explorer.orbits.timescales import terrestrial_time

PLANETS = ("mercury", "venus", "earth", "mars", "jupiter", "saturn", "uranus", "neptune")
YEARS = range(1000, 3000)


def planet_state(name: str, epoch: str) -> tuple[Array, Array]:
    """Return a planet's position and velocity in km and km/s, in the axes of EME2000."""
    from erfa import DAU, DAYSEC, ufunc

    state, _ = ufunc.plan94(*terrestrial_time(epoch), PLANETS.index(name) + 1)
    return state["p"] * DAU / 1000, state["v"] * DAU / 1000 / DAYSEC
