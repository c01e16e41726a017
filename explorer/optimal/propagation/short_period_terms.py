"""The short-period terms: what turns a mean state into an osculating one, to first order in the thrust and J2.

Write H = n·Λ + H₁, with M the mean longitude and Λ its costate, and let I[G] = (1/n)∫(G − ⟨G⟩)dM with zero mean. Then

    δz = I[∂H₁/∂λ]      δΛ = −(H₁ − ⟨H₁⟩)/n      δλ = −I[∂H₁/∂z + δΛ·∂n/∂z]      δM = I[∂H₁/∂Λ + δz·∂n/∂z]

I[G] at one point is the integral of G times a sawtooth over the next revolution, and I[I[G]] that of G times a
parabola. Gauss's rule between the primer's kinks takes both, for every engine. States here are those of the averaged
system. Importing this module compiles it, or loads it from numba's cache.
"""

from collections.abc import Callable

import numpy as np

from explorer.optimal.model import coordinates, generated
from explorer.optimal.model.layout import ACCELERATION, CONSUMPTION, HOMOTOPY, LONGITUDE, LONGITUDE_COSTATE, SIZE, TIME
from explorer.optimal.propagation.compiler import entry_point, fingerprint, inner
from explorer.orbits.kepler import TURN, Array

_perturbation_rates, _kinks = inner(generated.perturbation_rates), inner(coordinates.kinks)
_mean_longitude_slopes = inner(coordinates.mean_longitude_slopes)

_ARCS = 4  # a revolution from any point, cut at the two kinks and at periapsis, where J2 peaks
_MOST_ITERATIONS = 60


@inner
def _eccentric_longitude(y: Array) -> float:
    h, k, mean = y[1], y[2], y[LONGITUDE] - TURN * np.round(y[LONGITUDE] / TURN)
    eccentric = mean + 0.85 * np.sqrt(h * h + k * k) * np.sign(k * np.sin(mean) - h * np.cos(mean))  # Danby's start
    for _ in range(_MOST_ITERATIONS):
        cos, sin = np.cos(eccentric), np.sin(eccentric)
        step = (eccentric - k * sin + h * cos - mean) / (1 - k * cos - h * sin)
        eccentric -= step
        if not abs(step) > 1e-9:
            break
    return eccentric


@inner
def _edges(y: Array, start: float) -> tuple[float, float, float, float, float]:
    first, span = _kinks(y)
    one, other, third = (first - start) % TURN, (first + span - start) % TURN, (np.arctan2(y[1], y[2]) - start) % TURN
    low, high = min(one, other, third), max(one, other, third)
    return 0.0, low, one + other + third - low - high, high, TURN


@inner
def _perturbation(y: Array, eccentric: float, parameters: Array, out: Array) -> tuple[float, float]:
    """Put the rates that H₁ causes in `out`, with H₁ in the time's place. Returns r/a and e·sin E."""
    mean, y[LONGITUDE] = y[LONGITUDE], eccentric
    _perturbation_rates(y, parameters, out)
    y[LONGITUDE] = mean
    cos, sin = np.cos(eccentric), np.sin(eccentric)
    dwell = 1 - y[2] * cos - y[1] * sin
    out[LONGITUDE_COSTATE] /= dwell  # the slopes were taken with F held, and are wanted with M held
    out[7] -= cos * out[LONGITUDE_COSTATE]
    out[8] += sin * out[LONGITUDE_COSTATE]
    out[TIME] = -(1 - parameters[HOMOTOPY]) * out[CONSUMPTION] / y[ACCELERATION]
    for i in range(6):
        out[TIME] += y[6 + i] * out[i]
    return dwell, y[2] * sin - y[1] * cos


@inner
def _terms(y: Array, eccentric: float, parameters: Array, nodes: Array, rates: Array, terms: Array) -> None:
    """The short-period terms at an eccentric longitude.

    `rates` ends as `_perturbation` leaves it there, and goes on with the means of those rates over the orbit.
    """
    for i in range(SIZE):
        terms[i] = rates[SIZE + i] = 0.0
    edges, period = _edges(y, eccentric), y[0] * np.sqrt(y[0])
    lag, twice_integrated = y[2] * np.sin(eccentric) - y[1] * np.cos(eccentric), 0.0
    for arc in range(_ARCS):
        width = edges[arc + 1] - edges[arc]
        for node in range(nodes.shape[1]):
            ahead = edges[arc] + width * nodes[0, node]
            dwell, lag_there = _perturbation(y, eccentric + ahead, parameters, rates)
            share, sawtooth = width * nodes[1, node] * dwell / TURN, ahead - lag_there + lag - np.pi
            for i in range(SIZE):
                terms[i] += share * sawtooth * period * rates[i]
                rates[SIZE + i] += share * rates[i]
            twice_integrated += share * (np.pi**2 / 6 - sawtooth**2 / 2) * period * rates[0]
    _perturbation(y, eccentric, parameters, rates)
    terms[LONGITUDE] -= 1.5 / y[0] * twice_integrated
    terms[6] -= 1.5 / y[0] * terms[TIME]
    terms[LONGITUDE_COSTATE] = (rates[SIZE + TIME] - rates[TIME]) * period
    for i in range(ACCELERATION, CONSUMPTION):
        terms[i] = 0.0


@inner
def _shift(y: Array, parameters: Array, nodes: Array, work: Array, terms: Array) -> None:
    """The terms taken half way from the mean state to the osculating one, which keeps the change canonical."""
    rates, middle = work[: 2 * SIZE], work[2 * SIZE :]
    _terms(y, _eccentric_longitude(y), parameters, nodes, rates, terms)
    for i in range(SIZE):
        middle[i] = y[i] + terms[i] / 2
    _terms(middle, _eccentric_longitude(middle), parameters, nodes, rates, terms)


@inner
def _osculating(y: Array, parameters: Array, nodes: Array, rates: Array, out: Array) -> None:
    """The osculating state, in the true longitude."""
    _shift(y, parameters, nodes, rates, out)
    for i in range(SIZE):
        out[i] += y[i]
    h, k, eccentric, costate = out[1], out[2], _eccentric_longitude(out), out[LONGITUDE_COSTATE]
    e_sin, e_cos = k * np.sin(eccentric) - h * np.cos(eccentric), k * np.cos(eccentric) + h * np.sin(eccentric)
    lead = 2 * np.arctan2(e_sin, 1 + np.sqrt(1 - h * h - k * k) - e_cos)
    by_h, by_k, by_longitude = _mean_longitude_slopes(h, k, eccentric + lead)
    out[LONGITUDE] += e_sin + lead
    out[7], out[8], out[LONGITUDE_COSTATE] = out[7] + costate * by_h, out[8] + costate * by_k, costate * by_longitude


@inner
def _change(rates: Array, terms: Array) -> float:
    """Of the Hamiltonian that has these rates, when the state moves by these terms."""
    total = 0.0
    for i in range(6):
        total += rates[i] * terms[6 + i] - rates[6 + i] * terms[i]
    return total


def _entry_points(sources: int) -> tuple[Callable, Callable, Callable]:
    """See `compiler.fingerprint` for why they are closures."""

    @entry_point("void(f8[:, ::1], f8[::1], f8[:, ::1], f8[:, ::1])")
    def osculating(states: Array, parameters: Array, nodes: Array, found: Array) -> None:
        """One mean state a row. What is found has the true longitude, and costates to match."""
        assert sources
        rates = np.empty(3 * SIZE)
        for row in range(states.shape[0]):
            _osculating(states[row], parameters, nodes, rates, found[row])

    @entry_point("b1(f8[::1], i8, f8[::1], f8[:, ::1], f8[::1])")
    def take_out(state: Array, count: int, parameters: Array, nodes: Array, mean: Array) -> bool:
        """Find the mean state whose first `count` entries osculate as those of `state`, which has the mean longitude.

        The other entries are taken to be mean already. False if the terms are too large for that to settle.
        """
        assert sources
        rates, terms = np.empty(3 * SIZE), np.empty(SIZE)
        for i in range(SIZE):
            mean[i] = state[i]
        for _ in range(_MOST_ITERATIONS):
            _shift(mean, parameters, nodes, rates, terms)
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
        """The mean of H₂ = ½∇(H₁ + ⟨H₁⟩)·δ, and its short-period term I[H₂] at the state's own phase.

        Both have the third order too. By the Lie series, that is gained by taking H₁'s part two thirds of the way
        along δ, and that of ⟨H₁⟩, whose mean is 0 at the start, one third.
        """
        assert sources
        rates, terms, shifted = np.empty(2 * SIZE), np.empty(SIZE), np.empty(SIZE)
        start, period = _eccentric_longitude(y), y[0] * np.sqrt(y[0])
        edges, lag, mean, ripple = _edges(y, start), y[2] * np.sin(start) - y[1] * np.cos(start), 0.0, 0.0
        for arc in range(_ARCS):
            width = edges[arc + 1] - edges[arc]
            for node in range(nodes.shape[1]):
                ahead = edges[arc] + width * nodes[0, node]
                _terms(y, start + ahead, parameters, nodes, rates, terms)
                cos, sin = np.cos(start + ahead), np.sin(start + ahead)
                share = width * nodes[1, node] * (1 - y[2] * cos - y[1] * sin) / TURN
                weight = share * period * (ahead - y[2] * sin + y[1] * cos + lag - np.pi)
                at_start = _change(rates[SIZE:], terms)
                for i in range(SIZE):
                    shifted[i] = y[i] + terms[i] * 2 / 3
                shifted[LONGITUDE] = start + ahead - y[2] * sin + y[1] * cos + terms[LONGITUDE] * 2 / 3
                _terms(shifted, _eccentric_longitude(shifted), parameters, nodes, rates, terms)
                own, steady = _change(rates, terms), _change(rates[SIZE:], terms)
                mean += share * (own / 2 + (steady - at_start) / 4)
                ripple += weight * (own / 2 + (steady + at_start) / 4)
        return mean, ripple

    return osculating, take_out, second_order


osculating, take_out, second_order = _entry_points(fingerprint("model/generated", "model/layout", "model/coordinates"))
