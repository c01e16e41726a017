"""Where the papers and this project differ, with evidence that is computed each time."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from explorer.methods import solve
from explorer.orbits.kepler import TURN
from explorer.problem.canonical import Problem
from explorer.problem.scenario import Scenario
from explorer.theories.coaxial_numerical import final_a_from_zero_costate
from explorer.theories.secular import Extremal


class Erratum(NamedTuple):
    place: str
    printed: str
    correction: str
    evidence: str  # a template for the numbers
    numbers: Callable[[], tuple[float, ...]]


def _result(preset: str, method: str, key: str = "consumption", **changes: float) -> float:
    dotted = {name.replace("_", "."): value for name, value in changes.items()}
    return solve(Scenario.preset(preset).replace(dotted), method).summary()[key]


def _speeds() -> tuple[float, float]:
    scenario = Scenario.preset("edelbaum-leo-geo")
    return math.sqrt(scenario.body.mu / scenario.initial.a), math.sqrt(
        scenario.body.mu / scenario.to_dict()["target"]["a"]
    )


def _last_term() -> tuple[float, ...]:
    first, last = _speeds()
    rest = first**2 - 2 * first * last * math.cos(math.pi / 2 * math.radians(28.5))
    return math.sqrt(rest + last), math.sqrt(rest + last**2)


def printed_conjugate_time(extremal: Extremal) -> float:
    """Return the time at the first root of eq. 63, with the plus sign that it is printed with."""
    circle = extremal.circle

    def equation(arc: float) -> float:
        return (5 - 4 * circle.twist**2) * math.sin(arc) + 4 * arc * circle.direction(arc)[2] * circle.direction(0.0)[2]

    return extremal.time_at(brentq(equation, 0.1, math.pi))


def _conjugate_times() -> tuple[float, ...]:
    base = Scenario.preset("coaxial-direct-2-t500").replace({"initial.i": 0, "engine.duration": 1600})
    closed = solve(base.replace({"costate": {"a": 4e-4, "e": 1e-4, "theta": 5e-4}}), "coaxial-secular")
    fields = solve(base.replace({"costate": {"a": 4e-4, "k": 1e-4, "q": 1e-3}}), "averaged")
    corrected = (transfer.summary()["first_conjugate_time"] for transfer in (closed, fields))
    return printed_conjugate_time(closed.solution.detail), *corrected


def _cross_term() -> tuple[float, ...]:
    base = Scenario.preset("coaxial-maneuver-4-t25").replace({"engine.duration": 5})
    summary = solve(base, "coaxial-linear").summary()
    p_a, p_e = summary["costate"]["a"], summary["costate"]["e"]
    a, e = (1 + summary["achieved"]["a"]) / 2, (base.initial.e + summary["achieved"]["e"]) / 2
    eccentric = brentq(lambda anomaly: anomaly - e * math.sin(anomaly) - 5 * a**-1.5, 0, TURN)
    cross = 4 * a**3.5 * (1 - e * e) * math.sin(eccentric) * p_a * p_e
    return summary["consumption"] - cross, summary["consumption"]


def _numerical_row() -> tuple[float, ...]:
    scenario = Scenario.preset("coaxial-direct-2-t500")
    achieved = solve(scenario, "coaxial-numerical").summary()["achieved"]
    return final_a_from_zero_costate(Problem.of(scenario)), achieved["a"], achieved["i"]


def _final_semi_major_axes() -> tuple[float, ...]:
    cases = [(method, duration) for method in ("adjoint-published", "adjoint") for duration in (190, 1900)]
    base = Scenario.preset("coplanar-low-eccentricity")
    return tuple(
        solve(base.replace({"engine.duration": time}), method).summary()["achieved"]["a"] for method, time in cases
    )


def _bracket_factor() -> tuple[float, ...]:
    summary = solve(Scenario.preset("circular-plane"), "circular-secular").summary()
    return (
        summary["consumption_central"] + summary["consumption_j2"] * 2 / 16,
        summary["consumption"],
        _result("circular-plane", "exact"),
    )


def _longitude_rate() -> tuple[float, ...]:
    e, longitude = 0.5, np.arange(64) * TURN / 64
    return (float(np.mean((1 + e * np.cos(longitude)) ** 2)) / (1 - e * e) ** 1.5,)


_FC18 = "Da Silva Fernandes and das Chagas Carvalho (2018)"
ERRATA = (
    Erratum(
        "Kechichian (1997), eq. 33",
        "In our scan, the last term under the root is V₂, which could be taken for V.",
        "It is V².",
        "For the first example, V gives ΔV = {:.5f} km/s and V² gives {:.5f}; the paper's own result is 5.78378.",
        _last_term,
    ),
    Erratum(
        "Kechichian (1997), the limiting case",
        "ΔV = 10.61 km/s.",
        "The limit is the sum of the two circular speeds.",
        "They are {:.4f} and {:.4f} km/s, which add up to {:.4f}.",
        lambda: (*_speeds(), sum(_speeds())),
    ),
    Erratum(
        "Kechichian (1997), the averaged optimum",
        "ΔV = 5.635506 km/s.",
        "The converged value is a little lower.",
        "The averaged equations, with quadrature nodes added until nothing changes, give {:.6f} km/s.",
        lambda: (_result("edelbaum-leo-geo", "averaged", "delta_v"),),
    ),
    Erratum(
        "Kechichian (2000), eq. 85",
        "The minimum time without J2 is 58089.90058 s.",
        "That solution is not fully converged.",
        "With every end condition met, the same local minimum takes {:.3f} s.",
        lambda: (_result("kechichian-spherical", "exact", "duration"),),
    ),
    Erratum(
        "Kechichian (2000), eqs. 112–122",
        "The rate of the true longitude is averaged over that longitude.",
        "To give the phase, it must be averaged over time, which gives the mean motion.",
        "At e = 0.5 the printed average is {:.3f} times the mean motion.",
        _longitude_rate,
    ),
    Erratum(
        f"{_FC18}, eq. 63",
        "The two terms of the conjugate-point equation are added.",
        "The second is subtracted.",
        "For e = 0.1 the printed sign gives t = {:.2f} and the corrected one {:.4f}; Jacobi fields give {:.4f}.",
        _conjugate_times,
    ),
    Erratum(
        f"{_FC18}, eq. 80",
        "J has only the three squared terms.",
        "J = ½pᵀAp also has a cross term in the costates of a and e.",
        "For maneuver 4 at T = 5, J is {:.4e} without it and {:.4e} with it; table 4 has 4.7730e-04.",
        _cross_term,
    ),
    Erratum(
        f"{_FC18}, before table 3",
        "The initial orbit has e = 1.0 and I = 1.0°.",
        "It has e = 0.1 and I = 10°, as in table 1.",
        "e = 1 is no ellipse. With the correction, maneuver 1 at T = 25 costs {:.4e}; table 4 has 2.3352e-05.",
        lambda: (_result("coaxial-maneuver-1-t25", "coaxial-complete"),),
    ),
    Erratum(
        f"{_FC18}, table 2",
        "The numerical maneuver 2 ends at a = 4.92809 and I = 32.26476°; the initial p_M is not stated.",
        "p_M starts at −∂S₁/∂M. This row is very sensitive to it, and is the one that we do not reproduce.",
        "From p_M = 0 it ends at a = {:.1f}. With the correction it ends at a = {:.5f} and I = {:.5f}°.",
        _numerical_row,
    ),
    Erratum(
        "Haissig, Mease and Vinh (1993), the approximate adjoint",
        "The costate of the anomaly starts at 0.",
        "It is chosen so that the exact H equals the averaged H.",
        "Aiming at a = 1.5 in T = 190 and 1900, the printed law ends at {:.4f} and {:.4f}, ours at {:.4f} and {:.4f}.",
        _final_semi_major_axes,
    ),
    Erratum(
        "Haissig, Mease and Vinh (1993), table 1",
        "The final a of the transfer to e = 0.6 is not given.",
        "We take a = 2.",
        "The table has 19 revolutions; a = 1.5 gives {:.1f} and a = 2 gives {:.1f}.",
        lambda: tuple(
            _result("coplanar-high-eccentricity", "coplanar-secular", "revolutions", target_a=a) for a in (1.5, 2)
        ),
    ),
    Erratum(
        "Da Silva Fernandes and Sessin (1989), eq. 30",
        "The bracket that holds the effect of J2 has the factor 2.",
        "The factor is 16.",
        "To raise i from 1° to 2° in 30 revolutions, 2 gives J = {:.4e} and 16 gives {:.4e}; the exact J is {:.4e}.",
        _bracket_factor,
    ),
    Erratum(
        "Da Silva Fernandes and Sessin (1989), eqs. 24 and 29",
        "J2 rotates the line of nodes but not the line of apsides.",
        "It rotates both; circular-precessing includes that.",
        "To rotate the apsides 60° in 100 revolutions, J is {:.3e} as printed, {:.3e} with the drift, {:.3e} averaged.",
        lambda: tuple(
            _result("circular-apsidal-drift", name) for name in ("circular-secular", "circular-precessing", "averaged")
        ),
    ),
)
