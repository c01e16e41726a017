"""The compiled integrator over the generated equations.

Importing this module compiles it, or loads it from numba's cache. The kernels release the GIL.
"""

from collections.abc import Callable

import numpy as np

from explorer.optimal.model import coordinates, generated
from explorer.optimal.model.layout import ARC_LENGTH, ARC_START, AVERAGED, FEEDBACK, HOMOTOPY, LANES, OBLATENESS, SIZE
from explorer.optimal.propagation import runge_kutta
from explorer.optimal.propagation.compiler import entry_point, fingerprint, inner
from explorer.optimal.propagation.kinks import kinks, move_kinks
from explorer.optimal.propagation.lowering import lowered
from explorer.orbits.kepler import Array

_exact_rates, _exact_variations = lowered(generated.exact_rates), lowered(generated.exact_variations)
_averaged_rates, _averaged_variations = lowered(generated.averaged_rates), lowered(generated.averaged_variations)
_drift_rates, _drift_variations = lowered(generated.drift_rates), lowered(generated.drift_variations)
_with_semilatus = inner(coordinates.with_semilatus)


@inner
def _average(y: Array, parameters: Array, nodes: Array, out: Array) -> None:
    """Compute the averaged rates by quadrature over two arcs, which meet where |primer| may have a kink.

    The power-limited integrand is smooth, so any two arcs will do for it.
    """
    start, span = kinks(y) if parameters[HOMOTOPY] else (0.0, np.pi)
    if parameters[HOMOTOPY] and y.size > SIZE:
        move_kinks(y, start, span, parameters)
    if y.size == SIZE:
        _drift_rates(y, parameters, out)
    else:
        _drift_variations(y, parameters, out)
    for _ in range(2):
        middle, rotation = complex(np.cos(start + span / 2), np.sin(start + span / 2)), 0j
        for index in range(nodes.shape[1]):  # from both ends inwards, since symmetric nodes share one sine
            node = index // 2 if index % 2 == 0 else nodes.shape[1] - 1 - index // 2
            offset, share = span * (nodes[0, node] - 0.5), span * nodes[1, node] / (2 * np.pi)
            rotation = complex(np.cos(offset), np.sin(offset)) if index % 2 == 0 else rotation.conjugate()
            at = middle * rotation
            if y.size == SIZE:
                _averaged_rates(y, parameters, at.real, at.imag, share, out)
            else:
                _averaged_variations(y, parameters, at.real, at.imag, share, nodes[0, node], 1 / span, out)
        start, span = start + span, 2 * np.pi - span
        for lane in range(LANES):
            parameters[ARC_START + lane] += parameters[ARC_LENGTH + lane]
            parameters[ARC_LENGTH + lane] *= -1


@inner
def _feedback_rates(y: Array, parameters: Array, nodes: Array, out: Array) -> None:
    """Compute the rates of the osculating state under the costates of the averaged plan, which ignores J2."""
    oblateness, parameters[OBLATENESS] = parameters[OBLATENESS], 0.0
    _average(y[SIZE:], parameters, nodes, out[SIZE:])
    parameters[OBLATENESS] = oblateness
    h, k, plan = y[1], y[2], y[SIZE:]
    _, y[6], y[7], y[8] = _with_semilatus(y[0] / (1 - h * h - k * k), h, k, plan[6], plan[7], plan[8])
    y[9], y[10], y[11] = plan[9], plan[10], 0.0
    _exact_rates(y, parameters, out)
    for i in range(6, 12):
        out[i] = 0.0


@inner
def _rates(system: int, y: Array, parameters: Array, nodes: Array, out: Array) -> None:
    """Compute the rates of any system, with respect to its independent variable."""
    if system == AVERAGED:
        _average(y, parameters, nodes, out)
    elif system == FEEDBACK:
        _feedback_rates(y, parameters, nodes, out)
    elif y.size == SIZE:
        _exact_rates(y, parameters, out)
    else:
        _exact_variations(y, parameters, out)
    runge_kutta.per_longitude(system, out[: y.size])


_stages = runge_kutta.stages_of(_rates)
_propagate, _interpolate = runge_kutta.integrator_of(_rates, _stages), runge_kutta.interpolator_of(_rates, _stages)


def _entry_points(sources: int) -> tuple[Callable, Callable]:
    """Compile the entry points, as closures over `sources`; `compiler.fingerprint` says why."""

    @entry_point(runge_kutta.PROPAGATE_SIGNATURE)
    def propagate(
        system: int,
        y: Array,
        stops: Array,
        constants: Array,
        nodes: Array,
        allowed: Array,
        most_steps: int,
        found: Array,
        record: Array,
    ) -> tuple[int, int, int]:
        assert sources
        return _propagate(system, y, stops, constants, nodes, allowed, most_steps, found, record)

    @entry_point(runge_kutta.INTERPOLATE_SIGNATURE)
    def interpolate(
        system: int, record: Array, rows: Array, times: Array, constants: Array, nodes: Array, found: Array
    ) -> None:
        assert sources
        _interpolate(system, record, rows, times, constants, nodes, found)

    return propagate, interpolate


_SOURCES = ("model/generated", "model/layout", "model/coordinates", "propagation/kinks", "propagation/runge_kutta")
propagate, interpolate = _entry_points(fingerprint(*_SOURCES))
