"""Central bodies.

The values were checked at second hand, chiefly against the table `astronomy/sol_gravity_model.proto.txt` of the
Principia project, which names the source of each:

- μ agrees with JPL's DE431 to 1e-7.
- J2 is GGM05C's for the Earth (1.082636e-3; the usual 1.08263e-3 is kept), that table's C20 for the Moon, MRO110C's
  for Mars, MGNP180U's for Venus, and Juno's for Jupiter (Iess et al., 2018). The Sun's lies between DE431's 2.11e-7
  and the 2.25e-7 of Park et al. (2017).
- The equatorial radii are those of WGS 84 for the Earth, IAU 2015 Resolution B3 for the Sun and Jupiter, the IAU's
  2009 report for Venus, and NASA's fact sheets for Mars and the Moon.
"""

import math
from dataclasses import dataclass

# Models of one body differ by less than this share of μ, even if one counts Jupiter's moons in.
SAME_MU = 1e-3


@dataclass(frozen=True)
class Body:
    """A central body, with μ in km³/s² and the equatorial radius in km. With μ = 1, lengths and times are canonical."""

    name: str
    mu: float
    radius: float
    j2: float

    @property
    def canonical(self) -> bool:
        return self.mu == 1.0


# Only J₂R² acts, so a field's J2 is scaled from its own reference radius to the radius here.
BODIES = {
    body.name: body
    for body in (
        Body("earth", 398600.4418, 6378.137, 1.08263e-3),
        Body("moon", 4902.800, 1738.1, 2.03191e-4),  # 2.03214e-4 at 1738 km
        Body("mars", 42828.37, 3396.2, 1.956379e-3),  # 1.956609e-3 at 3396 km
        Body("venus", 324858.592, 6051.8, 4.4033e-6),  # 4.4044e-6 at 6051 km
        Body("jupiter", 126686534.0, 71492.0, 14696.572e-6),
        Body("sun", 1.32712440018e11, 695700.0, 2.2e-7),
        Body("canonical", 1.0, 0.0, 0.0),
    )
}


# What each body orbits, and the semi-major axis of that orbit in km.
_ORBITS = {
    "earth": ("sun", 1.496e8),
    "moon": ("earth", 3.844e5),
    "mars": ("sun", 2.279e8),
    "venus": ("sun", 1.082e8),
    "jupiter": ("sun", 7.783e8),
}


def sphere_of_influence(name: str) -> tuple[float, str]:
    """Return Laplace's radius in km, and the body whose gravity takes over beyond it. The Sun's has no limit."""
    if name not in _ORBITS:
        return math.inf, ""
    primary, distance = _ORBITS[name]
    return distance * (BODIES[name].mu / BODIES[primary].mu) ** 0.4, primary


def identify(mu: float) -> str:
    """Return the name of the real body with this μ, which a scenario may give in its own digits; "" for none."""
    return next((body.name for body in BODIES.values() if abs(body.mu / mu - 1) < SAME_MU and not body.canonical), "")
