"""The route for a large turn of the plane in tens of revolutions or fewer: the mean flight is relaxed into a true one.

Most of such a turn is made at one or two apoapses, where the ripples are too large for the complete solution to say
anything. The mean flight itself is then the better guess.
"""

import numpy as np

from explorer.optimal.equations import layout
from explorer.optimal.equations.coordinates import to_semilatus
from explorer.optimal.exact import from_averaged
from explorer.optimal.exact import problem as exact
from explorer.optimal.exact.findings import Findings
from explorer.optimal.shooting import legs
from explorer.optimal.shooting import variables as v
from explorer.optimal.shooting.descent import Minimum
from explorer.optimal.shooting.relaxation import relaxed
from explorer.optimal.shooting.system import Shooting
from explorer.orbits.kepler import TURN, true_from_mean_longitude

# The slow revolutions, high up, get more legs than their angle would earn them.
_LEGS_A_TURN, _LEGS_BY_TIME = 2, 12
_SAMPLES = 400


def _guess(system: Shooting, guide: Minimum) -> legs.Guess | None:
    setting, mean, start = system.setting, guide.system.dynamics, guide.shot.passage.start.copy()
    start[layout.LONGITUDE], times = setting.mean_longitude, np.linspace(0.0, guide.shot.duration, _SAMPLES)
    if (flight := mean.fly(start, times)) is None:
        return None
    counts = _LEGS_A_TURN * (flight.states[:, layout.LONGITUDE] - setting.mean_longitude) / TURN
    counts += _LEGS_BY_TIME * times / times[-1]
    ends = np.linspace(0.0, counts[-1], int(counts[-1]) + 1)[1:]
    if (flight := mean.fly(start, np.interp(ends, counts, times))) is None:
        return None
    states, hamiltonians = flight.states, mean.hamiltonian(flight.states.T, flight.rates.T)
    states[:, layout.LONGITUDE] = true_from_mean_longitude(states[:, layout.LONGITUDE], states[:, 2], states[:, 1])
    variables = from_averaged.guess(system, guide, setting.longitude)
    variables[v.ARRIVAL] = states[-1, layout.LONGITUDE]
    joints = [system.dynamics.matched(to_semilatus(each), h) for each, h in zip(states, hamiltonians, strict=True)]
    return legs.Guess(variables, np.array(joints[:-1]))


def route(guide: Minimum, findings: Findings) -> None:
    system = exact.rough(guide.system.setting, layout.EXACT_IN_LONGITUDE, guide.shot.span)
    if (guess := _guess(system, guide)) and (variables := relaxed(system, guess)) is not None:
        findings.add([exact.settle(exact.steadier(system), variables, passing=findings.keep)])
