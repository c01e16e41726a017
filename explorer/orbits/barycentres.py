"""Barycentres that lie far enough from their main body to change an orbit's elements, by ERFA."""

from explorer.orbits.bodies import BODIES
from explorer.orbits.kepler import Array
from explorer.orbits.timescales import terrestrial_time


def barycentre_state(body: str, epoch: str) -> tuple[Array, Array]:
    """Return the state of a system's barycentre relative to its main body, in km and km/s in the ICRF.

    The system is the solar system for "sun", and the Earth and the Moon for "earth".
    """
    from erfa import DAU, DAYSEC, ufunc

    date = terrestrial_time(epoch)
    if body == "sun":
        from_sun, from_barycentre, _ = ufunc.epv00(*date)  # both are the Earth's states
        position, velocity = (from_sun[key] - from_barycentre[key] for key in "pv")
    else:
        moon, share = ufunc.moon98(*date), BODIES["moon"].mu / (BODIES["moon"].mu + BODIES["earth"].mu)
        position, velocity = (share * moon[key] for key in "pv")
    return position * DAU / 1000, velocity * DAU / 1000 / DAYSEC
