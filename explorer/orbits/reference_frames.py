"""The named axes that an orbit's angles can refer to, and the rotations between them.

Axes "of date" (TEME, TOD, MOD and a body's equator) are frozen at one epoch, so all of these are inertial.
"""

import re

import numpy as np

from explorer.orbits.kepler import Array
from explorer.orbits.timescales import julian_date, terrestrial_time

ECLIPTIC, EQUATOR = "ECLIPJ2000", "EQUATOR"
OF_DATE = ("TEME", "TOD", "MOD")
_ALIASES = {
    "J2000": "EME2000",
    "EMEJ2000": "EME2000",
    **dict.fromkeys(("GCRF", "GCRS", "ICRS", "ICRF1", "ICRF2", "ICRF3"), "ICRF"),
    **dict.fromkeys(("ECLIPTIC", "J2000ECLIPTIC", "ECLIPTICJ2000", "EMO2000"), ECLIPTIC),
    **{f"{name}{ending}": name for name in OF_DATE for ending in ("EARTH", "OFDATE", "OFEPOCH")},
}
_EARTH_FIXED = r"ITR[FS]\d*|ECE?F|EFG|PEF|TDR|GRC|GTOD|WGS84|IAUEARTH"
_J2000 = 2451545.0
_EARTH_SPIN = 7.292115146706979e-5  # rad/s

# Right ascension and declination of the north pole at J2000, and their rates a century, in degrees. From the IAU's
# report of 2009 (Archinal et al.), at second hand: as copied from NAIF's planetary constants kernels. Jupiter's
# periodic terms, of about 0.002°, are left out.
_POLES = {
    "sun": (286.13, 63.87, 0.0, 0.0),
    "venus": (272.76, 67.16, 0.0, 0.0),
    "mars": (317.68143, 52.88650, -0.1061, -0.0609),
    "jupiter": (268.056595, 64.495303, -0.006499, 0.002413),
    "moon": (269.9949, 66.5392, 0.0031, 0.0130),
}
# The Moon's pole also circles the ecliptic's: an angle, its rate, and the amplitudes of its sine in right ascension
# and of its cosine in declination.
_LUNAR_TERMS = np.array(
    [
        (125.045, -1935.5364525, -3.8787, 1.5419),
        (250.089, -3871.072905, -0.1204, 0.0239),
        (260.008, 475263.3328725, 0.0700, -0.0278),
        (176.625, 487269.629985, -0.0172, 0.0068),
        (311.589, 964468.49931, 0.0072, -0.0029),
        (134.963, 477198.869325, 0.0, 0.0009),
        (15.134, -5806.6093575, -0.0052, 0.0008),
        (25.053, 473327.79642, 0.0043, -0.0009),
    ]
)


def standard_name(frame: str) -> str:
    """Return the one spelling that this package uses for a frame's name."""
    plain = re.sub(r"[ _-]", "", frame.upper())
    return _ALIASES.get(plain, plain)


def default_frame(body: str) -> str:
    """Return the frame of a scenario that names none; "" about a body that is not known."""
    return {"earth": "EME2000", "sun": ECLIPTIC, "": ""}.get(body, EQUATOR)


def is_earth_fixed(frame: str) -> bool:
    return bool(re.fullmatch(_EARTH_FIXED, standard_name(frame)))


def is_rotating(frame: str) -> bool:
    others = r"IAU[A-Z]+|MOON(ME|PA).*|MCMF|.*FIXED.*|RTN|RSW|RIC|TNW|LVLH"
    return bool(re.fullmatch(f"{_EARTH_FIXED}|{others}", standard_name(frame)))


def misses_the_pole(frame: str, body: str) -> bool:
    """Whether the z axis, about which J2 acts, is known to be far from the pole of a planet or the Moon."""
    away = (ECLIPTIC,) if body == "earth" else (ECLIPTIC, "ICRF", "EME2000")
    return body not in ("sun", "") and standard_name(frame) in away


def rotation(source: str, destination: str, body: str, epoch: str) -> Array | None:
    """Return the matrix that takes a vector's components from one frame to another; None if either is not known."""
    if standard_name(source) == standard_name(destination):
        return np.eye(3)
    first, second = (_from_icrf(standard_name(frame), body, epoch) for frame in (source, destination))
    return None if first is None or second is None else second @ first.T


def teme_from_earth_fixed(position: Array, velocity: Array, epoch: str) -> tuple[Array, Array]:
    """Convert an Earth-fixed state to TEME. With UT1 = UTC and no polar motion, the RAAN is good to 0.004°."""
    import erfa

    turn = erfa.rz(-erfa.gmst82(*julian_date(epoch)), np.eye(3))
    return turn @ position, turn @ (velocity + np.cross([0.0, 0.0, _EARTH_SPIN], position))


def _from_icrf(frame: str, body: str, epoch: str) -> Array | None:
    import erfa

    if frame == "ICRF":
        return np.eye(3)
    if frame == "EME2000":
        return erfa.bp06(_J2000, 0.0)[0]
    if frame == ECLIPTIC:  # as JPL's ephemerides define it
        return erfa.rx(erfa.obl80(_J2000, 0.0), np.eye(3))
    if not epoch:
        return None
    date = terrestrial_time(epoch)
    if body == "earth" and frame in (*OF_DATE, EQUATOR):
        if frame == "MOD":
            return erfa.pmat06(*date)
        # TEME has the true equator, and counts from where the mean sidereal time of 1982 does.
        day = julian_date(epoch)
        return erfa.rz(erfa.gst06a(*day, *date) - erfa.gmst82(*day) if frame == "TEME" else 0.0, erfa.pnm06a(*date))
    if frame == EQUATOR and body in _POLES:
        ascension, declination = _pole(body, (sum(date) - _J2000) / 36525)
        # The x axis is where the body's equator rises through the ICRF's.
        return erfa.rx(np.pi / 2 - declination, erfa.rz(np.pi / 2 + ascension, np.eye(3)))
    return None


def _pole(body: str, centuries: float) -> Array:
    pole = np.array(_POLES[body][:2]) + centuries * np.array(_POLES[body][2:])
    if body == "moon":
        start, rate, in_ascension, in_declination = _LUNAR_TERMS.T
        angles = np.radians(start + rate * centuries)
        pole += (in_ascension @ np.sin(angles), in_declination @ np.cos(angles))
    return np.radians(pole)
