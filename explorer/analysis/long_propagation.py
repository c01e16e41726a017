"""The propagation check over many revolutions: the same equations, compiled, under SciPy's compiled DOP853."""

import threading
import warnings
from collections.abc import Callable

import numpy as np
from scipy.integrate import ode

from explorer.analysis.thrust_table import ThrustTable
from explorer.optimal.propagation.compiler import entry_point, inner
from explorer.orbits.cartesian import Arrival, newton
from explorer.orbits.kepler import Array

_SPANS_AT_A_TIME = 200  # of the table, between reports of progress
_MOST_STEPS = 400 * _SPANS_AT_A_TIME
_newton = inner(newton)
_integrating = threading.Lock()  # that integrator is not re-entrant


@entry_point("f8[::1](f8, f8[:], f8[::1], f8[::1], f8[:, :, ::1], f8)")
def _rates(time: float, state: Array, starts: Array, widths: Array, series: Array, oblateness: float) -> Array:
    span = max(int(np.searchsorted(starts, time, side="right")) - 1, 0)
    place = max(-1.0, min(1.0, 2 * (time - starts[span]) / widths[span] - 1))
    radial = along = normal = 0.0
    previous, polynomial = place, 1.0
    for order in range(series.shape[2]):
        radial += series[span, 0, order] * polynomial
        along += series[span, 1, order] * polynomial
        normal += series[span, 2, order] * polynomial
        previous, polynomial = polynomial, 2 * place * polynomial - previous
    return np.array(_newton(state, (radial, along, normal), oblateness))


def propagate_long(
    start: Arrival,
    table: ThrustTable,
    times: tuple[float, float],
    oblateness: float,
    tolerance: float,
    report: Callable[[float], None],
) -> Arrival:
    """Propagate a state between two times, between which the thrust must have no switch."""
    last = np.nextafter(times[1], times[0])
    integrator = ode(lambda time, state: _rates(min(time, last), state, *table[:3], oblateness))
    integrator.set_integrator("dop853", rtol=tolerance, atol=tolerance * 1e-2, nsteps=_MOST_STEPS)
    integrator.set_initial_value(np.concatenate([start.position, start.velocity, [0.0, 0.0]]), times[0])
    pauses = table.starts[slice(*table.starts.searchsorted(times))][_SPANS_AT_A_TIME:-1:_SPANS_AT_A_TIME]
    for stop in (*pauses, times[1]):
        report(integrator.t)
        with _integrating, warnings.catch_warnings(action="ignore"):  # a failure is raised below
            end = integrator.integrate(stop)
        if not (integrator.successful() and np.isfinite(end).all()):
            raise ArithmeticError("it takes too many steps")
    return Arrival(end[:3], end[3:6], float(end[6]), float(end[7]))
