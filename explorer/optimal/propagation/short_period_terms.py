"""The short-period terms, which turn a mean state into an osculating one, to first order in the thrust and J2.

Write H = n·Λ + H₁, with M the mean longitude and Λ its costate, and let I[G] = (1/n)∫(G − ⟨G⟩)dM with zero mean. Then

    δz = I[∂H₁/∂λ]      δΛ = −(H₁ − ⟨H₁⟩)/n      δλ = −I[∂H₁/∂z + δΛ·∂n/∂z]      δM = I[∂H₁/∂Λ + δz·∂n/∂z]

I[G] at one point is the integral of G times a sawtooth over the next revolution, and I[I[G]] that of G times a
parabola. Gauss's rule between the primer's kinks evaluates both, for every engine. States here are those of the
averaged system. Importing this module compiles it, or loads it from numba's cache.
"""

from collections.abc import Callable

import numpy as np

from explorer.optimal.model import coordinates, generated
from explorer.optimal.model.layout import ACCELERATION, CONSUMPTION, HOMOTOPY, LONGITUDE, LONGITUDE_COSTATE, SIZE, TIME
from explorer.optimal.propagation.compiler import entry_point, fingerprint, inner
from explorer.optimal.propagation.lowering import lowered
from explorer.orbits.kepler import TURN, Array

_perturbation_rates, _kinks = lowered(generated.perturbation_rates), inner(coordinates.kinks)
_mean_longitude_derivatives = inner(coordinates.mean_longitude_derivatives)

_ARCS = 4  # in a revolution from any point, when it is split at the two kinks and at periapsis, where J2 peaks
_MOST_ITERATIONS = 60


@inner
def _eccentric_longitude(y: Array) -> float:
    """Solve Kepler's equation for the eccentric longitude, with the whole revolutions removed."""
    h, k, mean = y[1], y[2], y[LONGITUDE] - TURN * np.round(y[LONGITUDE] / TURN)
    eccentric = mean + 0.85 * np.sqrt(h * h + k * k) * np.sign(k * np.sin(mean) - h * np.cos(mean))  # Danby's guess
    for _ in range(_MOST_ITERATIONS):
        cos, sin = np.cos(eccentric), np.sin(eccentric)
        step = (eccentric - k * sin + h * cos - mean) / (1 - k * cos - h * sin)
        eccentric -= step
        if not abs(step) > 1e-9:
            break
    return eccentric


@inner
def _edges(y: Array, start: float) -> tuple[float, float, float, float, float]:
    """Return the ends of the quadrature arcs in increasing order, as eccentric longitudes measured from `start`."""
    first, span = _kinks(y)
    one, other, third = (first - start) % TURN, (first + span - start) % TURN, (np.arctan2(y[1], y[2]) - start) % TURN
    low, high = min(one, other, third), max(one, other, third)
    return 0.0, low, one + other + third - low - high, high, TURN


@inner
def _perturbation(y: Array, eccentric: float, parameters: Array, out: Array) -> tuple[float, float]:
    """Store the rates due to H₁ in `out`, with H₁ itself in the entry of the time. Return r/a and e·sin E."""
    mean, y[LONGITUDE] = y[LONGITUDE], eccentric
    _perturbation_rates(y, parameters, out)
    y[LONGITUDE] = mean
    cos, sin = np.cos(eccentric), np.sin(eccentric)
    r_over_a = 1 - y[2] * cos - y[1] * sin
    out[LONGITUDE_COSTATE] /= r_over_a  # the derivatives were taken at fixed F, and are needed at fixed M
    out[7] -= cos * out[LONGITUDE_COSTATE]
    out[8] += sin * out[LONGITUDE_COSTATE]
    out[TIME] = -(1 - parameters[HOMOTOPY]) * out[CONSUMPTION] / y[ACCELERATION]
    for i in range(6):
        out[TIME] += y[6 + i] * out[i]
    return r_over_a, y[2] * sin - y[1] * cos


@inner
def _terms(y: Array, eccentric: float, parameters: Array, nodes: Array, rates: Array, terms: Array) -> None:
    """Store the first-order short-period terms at an eccentric longitude in `terms`.

    `rates` receives the output of `_perturbation` at that longitude, followed by its mean over the orbit.
    """
    for i in range(SIZE):
        terms[i] = rates[SIZE + i] = 0.0
    edges, per_motion = _edges(y, eccentric), y[0] * np.sqrt(y[0])
    e_sin, twice_integrated = y[2] * np.sin(eccentric) - y[1] * np.cos(eccentric), 0.0
    for arc in range(_ARCS):
        width = edges[arc + 1] - edges[arc]
        for node in range(nodes.shape[1]):
            offset = edges[arc] + width * nodes[0, node]
            r_over_a, e_sin_at_node = _perturbation(y, eccentric + offset, parameters, rates)
            share, sawtooth = width * nodes[1, node] * r_over_a / TURN, offset - e_sin_at_node + e_sin - np.pi
            for i in range(SIZE):
                terms[i] += share * sawtooth * per_motion * rates[i]
                rates[SIZE + i] += share * rates[i]
            twice_integrated += share * (np.pi**2 / 6 - sawtooth**2 / 2) * per_motion * rates[0]
    _perturbation(y, eccentric, parameters, rates)
    terms[LONGITUDE] -= 1.5 / y[0] * twice_integrated
    terms[6] -= 1.5 / y[0] * terms[TIME]
    terms[LONGITUDE_COSTATE] = (rates[SIZE + TIME] - rates[TIME]) * per_motion
    for i in range(ACCELERATION, CONSUMPTION):
        terms[i] = 0.0


@inner
def _midpoint_terms(y: Array, parameters: Array, nodes: Array, work: Array, terms: Array) -> None:
    """Evaluate the terms midway between the mean and osculating states, which keeps the transformation canonical."""
    rates, middle = work[: 2 * SIZE], work[2 * SIZE :]
    _terms(y, _eccentric_longitude(y), parameters, nodes, rates, terms)
    for i in range(SIZE):
        middle[i] = y[i] + terms[i] / 2
    _terms(middle, _eccentric_longitude(middle), parameters, nodes, rates, terms)


@inner
def _osculating(y: Array, parameters: Array, nodes: Array, rates: Array, out: Array) -> None:
    """Store the osculating state of the mean state y in `out`, in the true longitude."""
    _midpoint_terms(y, parameters, nodes, rates, out)
    for i in range(SIZE):
        out[i] += y[i]
    h, k, eccentric, costate = out[1], out[2], _eccentric_longitude(out), out[LONGITUDE_COSTATE]
    e_sin, e_cos = k * np.sin(eccentric) - h * np.cos(eccentric), k * np.cos(eccentric) + h * np.sin(eccentric)
    true_minus_eccentric = 2 * np.arctan2(e_sin, 1 + np.sqrt(1 - h * h - k * k) - e_cos)
    by_h, by_k, by_longitude = _mean_longitude_derivatives(h, k, eccentric + true_minus_eccentric)
    out[LONGITUDE] += e_sin + true_minus_eccentric
    out[7], out[8], out[LONGITUDE_COSTATE] = out[7] + costate * by_h, out[8] + costate * by_k, costate * by_longitude


@inner
def _hamiltonian_change(rates: Array, terms: Array) -> float:
    """Return the first-order change in the Hamiltonian that has these rates, when the state moves by these terms."""
    total = 0.0
    for i in range(6):
        total += rates[i] * terms[6 + i] - rates[6 + i] * terms[i]
    return total


def _entry_points(sources: int) -> tuple[Callable, Callable, Callable]:
    """Compile the entry points, as closures over `sources`; `compiler.fingerprint` says why."""

    @entry_point("void(f8[:, ::1], f8[::1], f8[:, ::1], f8[:, ::1])")
    def osculating(states: Array, parameters: Array, nodes: Array, found: Array) -> None:
        """Convert mean states, one per row, to osculating ones in `found`, in the true longitude and its costates."""
        assert sources
        rates = np.empty(3 * SIZE)
        for row in range(states.shape[0]):
            _osculating(states[row], parameters, nodes, rates, found[row])

    @entry_point("b1(f8[::1], i8, f8[::1], f8[:, ::1], f8[::1])")
    def to_mean(state: Array, count: int, parameters: Array, nodes: Array, mean: Array) -> bool:
        """Remove the short-period terms from the first `count` entries of `state`, and store the result in `mean`.

        `state` has the mean longitude, and its other entries are taken to be mean already. Returns False if the terms
        are too large for the fixed-point iteration to converge.
        """
        assert sources
        rates, terms = np.empty(3 * SIZE), np.empty(SIZE)
        for i in range(SIZE):
            mean[i] = state[i]
        for _ in range(_MOST_ITERATIONS):
            _midpoint_terms(mean, parameters, nodes, rates, terms)
            change = 0.0
            for i in range(5):
                change += abs(state[i] - terms[i] - mean[i])
            for i in range(count):
                mean[i] = state[i] - terms[i]
            if not change > 1e-13 * (1 + state[0]):
                break
        return change < 1e-11 * (1 + state[0])

    @entry_point("UniTuple(f8, 2)(f8[::1], f8[::1], f8[:, ::1])")
    def second_order(y: Array, parameters: Array, nodes: Array) -> tuple[float, float]:
        """Return the mean of H₂ = ½∇(H₁ + ⟨H₁⟩)·δ, and its short-period term I[H₂] at the state's own phase.

        Both include the third order. By the Lie series, that is gained by evaluating the part of H₁ two thirds of the
        way along δ, and that of ⟨H₁⟩, whose mean is 0 at the start, one third of the way.
        """
        assert sources
        rates, terms, shifted = np.empty(2 * SIZE), np.empty(SIZE), np.empty(SIZE)
        start, per_motion = _eccentric_longitude(y), y[0] * np.sqrt(y[0])
        edges, e_sin, mean, short_period = _edges(y, start), y[2] * np.sin(start) - y[1] * np.cos(start), 0.0, 0.0
        for arc in range(_ARCS):
            width = edges[arc + 1] - edges[arc]
            for node in range(nodes.shape[1]):
                offset = edges[arc] + width * nodes[0, node]
                _terms(y, start + offset, parameters, nodes, rates, terms)
                cos, sin = np.cos(start + offset), np.sin(start + offset)
                share = width * nodes[1, node] * (1 - y[2] * cos - y[1] * sin) / TURN
                weight = share * per_motion * (offset - y[2] * sin + y[1] * cos + e_sin - np.pi)
                at_start = _hamiltonian_change(rates[SIZE:], terms)
                for i in range(SIZE):
                    shifted[i] = y[i] + terms[i] * 2 / 3
                shifted[LONGITUDE] = start + offset - y[2] * sin + y[1] * cos + terms[LONGITUDE] * 2 / 3
                _terms(shifted, _eccentric_longitude(shifted), parameters, nodes, rates, terms)
                of_h1, of_mean_h1 = _hamiltonian_change(rates, terms), _hamiltonian_change(rates[SIZE:], terms)
                mean += share * (of_h1 / 2 + (of_mean_h1 - at_start) / 4)
                short_period += weight * (of_h1 / 2 + (of_mean_h1 + at_start) / 4)
        return mean, short_period

    return osculating, to_mean, second_order


osculating, to_mean, second_order = _entry_points(fingerprint("model/generated", "model/layout", "model/coordinates"))
