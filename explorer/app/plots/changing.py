"""Which elements a transfer changes, so that the first screen has no flat plot."""

import numpy as np

from explorer.orbits.kepler import Array
from explorer.problem.transfer import Transfer

_LEAST = {"e": 2e-3, "i": np.radians(0.02), "raan": np.radians(1.0), "argp": np.radians(1.0)}
_DEFINED = 5e-3  # of e or sin i
_SLIGHT, _BEYOND_SHORT_PERIOD = 1e-4, 0.1  # in e
_FEW = 5  # revolutions; in so few, the rise and fall of e is the transfer itself


def _spread(angles: Array) -> float:
    return float(np.ptp(np.unwrap(angles))) if angles.size else 0.0


def changing_elements(transfer: Transfer) -> set[str]:
    """Return which of e, i, Ω and ω change.

    Short-period terms do not count, so a trajectory that has them is judged by its ends.
    """
    orbits = transfer.outline.state.classical()[0]
    e, i, raan, argp = np.array(orbits[1:])[:, slice(None) if transfer.solution.secular else [0, -1]]
    spreads = {
        "e": np.ptp(e),
        "i": np.ptp(i),
        "raan": _spread(raan[np.sin(i) > _DEFINED]),
        "argp": _spread(argp[(e > _DEFINED) & ((np.sin(i) > _DEFINED) | (np.sin(i).max() <= _DEFINED))]),
    }
    bulges = np.ptp(orbits.e) > (_SLIGHT if transfer.revolutions < _FEW else _BEYOND_SHORT_PERIOD)
    return {name for name, spread in spreads.items() if spread > _LEAST[name] or (name == "e" and bulges)}
