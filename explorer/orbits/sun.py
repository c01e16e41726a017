"""The direction of the Sun from a planet or the Moon, by ERFA.

It is geometric, with no aberration (20″ for the Earth). The Earth's position is `epv00`'s, to which `moon98` adds the
Moon's; the other planets' are `plan94`'s. All are good to well under 0.1° from the year 1000 to 3000.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.orbits.kepler import Array
from explorer.orbits.planets import PLANETS
from explorer.orbits.reference_frames import rotation
from explorer.orbits.timescales import terrestrial_time

_PLAN94 = {name: PLANETS.index(name) + 1 for name in ("venus", "mars", "jupiter")}
LIT_BODIES = ("earth", "moon", *_PLAN94)


class Sun(NamedTuple):
    """The Sun as seen from one of `LIT_BODIES`, in a frame that `rotation` knows, from an epoch on."""

    body: str
    frame: str
    epoch: str

    def direction(self, seconds: Array) -> Array:
        """Return unit vectors to the Sun, of shape (3, n), after these elapsed times."""
        from erfa import ufunc

        day, part = terrestrial_time(self.epoch)
        date = day, part + seconds / 86400
        place = ufunc.plan94(*date, _PLAN94[self.body])[0] if self.body in _PLAN94 else ufunc.epv00(*date)[0]
        towards = -place["p"] - (ufunc.moon98(*date)["p"] if self.body == "moon" else 0.0)
        axes = rotation("ICRF", self.frame, self.body, self.epoch)
        assert axes is not None
        return axes @ towards.T / np.linalg.norm(towards, axis=1)


def in_shadow(position: Array, sun: Array, radius: float) -> NDArray[np.bool_]:
    """Return whether each position is in the body's cylindrical shadow. Vectors have their components first."""
    ahead = np.sum(position * sun, axis=0)
    return (ahead < 0) & (np.sum(position**2, axis=0) - ahead**2 < radius**2)
