"""Proximal multiple shooting from the mean trajectory, for a large plane change in tens of revolutions or fewer.

Most of such a change is made at one or two apoapses, where the short-period terms are too large for the complete
solution to hold. The mean trajectory itself is then the better guess.
"""

import numpy as np

from explorer.optimal.formulation import exact, multiple_shooting
from explorer.optimal.formulation import variables as v
from explorer.optimal.formulation.descent import Minimum
from explorer.optimal.formulation.proximal_shooting import relaxed
from explorer.optimal.formulation.single_shooting import Shooting
from explorer.optimal.guesses import from_averaged
from explorer.optimal.guesses.findings import Findings
from explorer.optimal.model import layout
from explorer.optimal.model.coordinates import to_semilatus
from explorer.orbits.kepler import TURN, true_from_mean_longitude

# Segments for each revolution, and further ones spread evenly in time, so that the slow, high revolutions get more.
_SEGMENTS_PER_REVOLUTION, _SEGMENTS_BY_TIME = 2, 12
_SAMPLES = 400


def _guess(system: Shooting, guide: Minimum) -> multiple_shooting.Guess | None:
    """Return a multiple-shooting guess whose patch points lie on the mean trajectory, with no short-period terms."""
    setting, mean, start = system.setting, guide.system.dynamics, guide.shot.propagation.start.copy()
    start[layout.LONGITUDE], times = setting.mean_longitude, np.linspace(0.0, guide.shot.duration, _SAMPLES)
    if (trajectory := mean.propagate(start, times)) is None:
        return None
    counts = _SEGMENTS_PER_REVOLUTION * (trajectory.states[:, layout.LONGITUDE] - setting.mean_longitude) / TURN
    counts += _SEGMENTS_BY_TIME * times / times[-1]
    ends = np.linspace(0.0, counts[-1], int(counts[-1]) + 1)[1:]
    if (trajectory := mean.propagate(start, np.interp(ends, counts, times))) is None:
        return None
    states, hamiltonians = trajectory.states, mean.hamiltonian(trajectory.states.T, trajectory.rates.T)
    states[:, layout.LONGITUDE] = true_from_mean_longitude(states[:, layout.LONGITUDE], states[:, 2], states[:, 1])
    variables = from_averaged.guess(system, guide, setting.longitude)
    variables[v.ARRIVAL] = states[-1, layout.LONGITUDE]
    patch_points = [
        system.dynamics.with_hamiltonian(to_semilatus(each), h) for each, h in zip(states, hamiltonians, strict=True)
    ]
    return multiple_shooting.Guess(variables, np.array(patch_points[:-1]))


def run(guide: Minimum, findings: Findings) -> None:
    """Add the minimum that proximal multiple shooting reaches from the averaged solution `guide`."""
    system = exact.rough(guide.system.setting, layout.EXACT_IN_LONGITUDE, guide.shot.span)
    if (guess := _guess(system, guide)) and (variables := relaxed(system, guess)) is not None:
        findings.add([exact.settle(exact.with_tighter_integration(system), variables, passing=findings.keep)])
