"""Writes each `generated.py` by differentiating the Hamiltonians: `python -m explorer.optimal.model.derive`.

A Hamiltonian is a list of named steps. One backward pass over it gives the canonical equations, and one forward
pass over those gives the variational equations, so the code grows only by a small factor each time.
"""

from pathlib import Path
from types import ModuleType

import sympy
from sympy.printing.pycode import PythonCodePrinter

from explorer.optimal.model import hamiltonians
from explorer.optimal.model.constrained import hamiltonians as constrained
from explorer.optimal.model.constrained.layout import INDEX, MOVING, RATES
from explorer.optimal.model.hamiltonians import COORDINATES, COSTATES, PARAMETERS, STATE, Rates, Steps
from explorer.optimal.model.layout import ARC_LENGTH, ARC_START, LANES, LONGITUDE, SIZE, TIME

_HEADER = '''"""Written by `python -m explorer.optimal.model.derive` from `hamiltonians.py`. Do not edit."""

# ruff: noqa: E501
# fmt: off
from numpy import cos, sin, sqrt

from explorer.orbits.kepler import {types}
'''
_LOADS = [
    *((symbol, sympy.Symbol(f"y[{index}]")) for index, symbol in enumerate(STATE)),
    *((symbol, sympy.Symbol(f"parameters[{index}]")) for index, symbol in enumerate(PARAMETERS)),
    *((sympy.Symbol(name), sympy.Symbol(f"parameters[{index}]")) for name, index in INDEX.items()),
]
_MOTIONS = list(zip(sympy.symbols(MOVING), sympy.symbols(RATES), strict=True))


class _Printer(PythonCodePrinter):
    def __init__(self) -> None:
        super().__init__({"fully_qualified_modules": False})

    def _print_Pow(self, power: sympy.Pow, rational: bool = False) -> str:
        """Print whole and half powers as products and square roots, which compile to far quicker code."""
        base, exponent = power.args
        if not (exponent.is_Rational and exponent.q <= 2):
            return f"(({self._print(base)})**({self._print(exponent)}))"
        if exponent < 0:
            return f"(1/({self._print(base**-exponent)}))"
        factors = [f"({self._print(base)})"] * int(exponent) + [f"sqrt({self._print(base)})"] * (exponent.q == 2)
        return f"({'*'.join(factors)})"


def _inputs(expression: sympy.Expr) -> list[sympy.Symbol]:
    return sorted(expression.free_symbols, key=str)


def _slopes(steps: Steps, result: sympy.Expr) -> dict:
    """Adds the steps for the slope of a result in everything, and returns those slopes."""
    by = {result: sympy.Integer(1)}
    for name, expression in reversed(steps.copy()):
        if name in by:
            slope = steps.let(f"by_{name}", by[name])
            for source in _inputs(expression):
                by[source] = by.get(source, 0) + slope * expression.diff(source)
    return by


def _canonical_equations(steps: Steps, rates: Rates, with_threshold: bool) -> list:
    """Returns the rate of each entry of the state."""
    by = _slopes(steps, rates.hamiltonian)
    rate = {coordinate: by.get(costate, 0) for coordinate, costate in zip(COORDINATES, COSTATES, strict=True)}
    rate |= {costate: -by.get(coordinate, 0) for coordinate, costate in zip(COORDINATES, COSTATES, strict=True)}
    if with_threshold:  # the pair is then the ΔV spent, u = c·ln f, and −ν
        for symbol in STATE[12:]:
            rate[symbol] *= -hamiltonians.f * hamiltonians.burn
    return [*(rate[symbol] for symbol in STATE), rates.clock, rates.consumption]


def _variations(steps: Steps, rates: list, sources: list[sympy.Symbol]) -> tuple[Steps, list]:
    """Adds the steps' slopes, and returns the steps that each lane repeats with the variation of each rate."""
    varied = {symbol: sympy.Symbol(f"d_{symbol}") for symbol in sources}
    lane = Steps()
    for name, expression in steps.copy():
        terms = [
            steps.let(f"{name}_per_{source}", expression.diff(source)) * varied[source]
            for source in _inputs(expression)
            if source in varied
        ]
        if terms:
            varied[name] = lane.let(f"d_{name}", sympy.Add(*terms))
    return lane, [varied.get(rate, sympy.Integer(0)) if rate not in (0, 1) else sympy.Integer(0) for rate in rates]


def _lines(steps: list, results: list, indent: str) -> tuple[list[str], set]:
    """The steps that the results need, as code, and every name that they read."""
    needed = set().union(*(sympy.sympify(result).free_symbols for result in results))
    lines = []
    for name, expression in reversed(steps):
        if name in needed:
            needed |= expression.free_symbols
            lines.append(f"{indent}{name} = {_Printer().doprint(expression)}")
    return lines[::-1], needed


def _function(module: ModuleType, system: str, with_variations: bool) -> str:
    steps, averaged = Steps(), system == "averaged"
    name = f"{system}_{'variations' if with_variations else 'rates'}"
    rates = _canonical_equations(steps, getattr(module, system)(steps), module is constrained)
    rates = [steps.let(f"rate_{index}", sympy.sympify(rate)) for index, rate in enumerate(rates)]
    store, node = ("+=", "cos_f: float, sin_f: float, share: float, ") if averaged else ("=", "")

    def stores(indent: str, entries: list, values: list) -> list[str]:
        return [
            f"{indent}{entry} {store} {value}"
            for entry, value in zip(entries, values, strict=True)
            if value != 0 or not averaged
        ]

    tail, read_by_lanes = stores(" " * 4, [f"out[{index}]" for index in range(SIZE)], rates), set[sympy.Symbol]()
    if with_variations:
        moved = {symbol: _lane_entry("y", index) for index, symbol in enumerate(STATE)}
        moved |= _node_moves() if averaged else {}
        moved |= {value: rate * _lane_entry("y", TIME) for value, rate in _MOTIONS if system == "exact"}
        moved[sympy.Symbol("wobble")] = sympy.Symbol("wobble_slope") * _lane_entry("y", LONGITUDE)
        lane, varied = _variations(steps, rates, list(moved))
        loads = [(sympy.Symbol(f"d_{symbol}"), variation) for symbol, variation in moved.items()]
        node += "place: float, per_arc: float, " * averaged
        lines, read_by_lanes = _lines([*loads, *lane], varied, " " * 8)
        # The count is hidden from the compiler, which does not vectorise a loop that it knows to be short.
        tail += [f"    for lane in range(y.size // {SIZE} - 1):", *lines]
        tail += stores(" " * 8, [_lane_entry("out", index) for index in range(SIZE)], varied)
    body, _ = _lines([*_LOADS, *steps], [*rates, *read_by_lanes], " " * 4)
    return "\n".join([f"def {name}(y: Array, parameters: Array, {node}out: Array) -> None:", *body, *tail])


def _node_moves() -> dict[sympy.Symbol, sympy.Expr]:
    """A quadrature node, at `place` along its arc, moves with the arc's start and length."""
    cos_f, sin_f, share, place, per_arc = sympy.symbols("cos_f sin_f share place per_arc")
    start, length = (sympy.Symbol(f"parameters[{at} + lane]") for at in (ARC_START, ARC_LENGTH))
    return {
        cos_f: -sin_f * (start + place * length),
        sin_f: cos_f * (start + place * length),
        share: share * per_arc * length,
    }


def _lane_entry(array: str, index: int) -> sympy.Symbol:
    return sympy.Symbol(f"{array}[{SIZE + LANES * index} + lane]")


def _primer() -> str:
    steps = Steps()
    _, vector = hamiltonians.true_primer(steps)
    arguments = ", ".join(f"{symbol}: Real" for symbol in STATE[:12])
    body, _ = _lines(steps, list(vector), " " * 4)
    return "\n".join([f"def primer({arguments}) -> tuple[Real, Real, Real]:", *body, f"    return {vector}"])


def _guard(name: str) -> str:
    steps = Steps()
    value, node = getattr(constrained, name)(steps), ", cos_f: float, sin_f: float" * name.startswith("mean")
    body, _ = _lines([*_LOADS, *steps], [value], " " * 4)
    return "\n".join([f"def {name}(y: Array, parameters: Array{node}) -> float:", *body, f"    return {value}"])


def _guard_slopes(name: str) -> str:
    """In each entry of the state."""
    steps = Steps()
    by = _slopes(steps, getattr(constrained, name)(steps))
    slopes = [*(by.get(symbol, 0) for symbol in STATE), sum(by.get(value, 0) * rate for value, rate in _MOTIONS), 0]
    slopes = [steps.let(f"slope_{index}", sympy.sympify(slope)) for index, slope in enumerate(slopes)]
    body, _ = _lines([*_LOADS, *steps], slopes, " " * 4)
    stores = [f"    out[{index}] = {slope}" for index, slope in enumerate(slopes)]
    return "\n".join([f"def {name}_slopes(y: Array, parameters: Array, out: Array) -> None:", *body, *stores])


def source(module: ModuleType) -> str:
    functions = [
        _function(module, system, varied) for system in ("exact", "averaged", "drift") for varied in (False, True)
    ]
    if module is constrained:
        functions += [_guard(prefix + name) for name in ("primer_squared", "sunlight") for prefix in ("", "mean_")]
        functions += map(_guard_slopes, ("primer_squared", "sunlight"))
    else:
        functions = [_primer(), *functions, _function(module, "perturbation", with_variations=False)]
    header = _HEADER.format(types="Array" if module is constrained else "Array, Real")
    return header + "".join(f"\n\n{function}\n" for function in functions)


if __name__ == "__main__":
    for each in (hamiltonians, constrained):
        Path(str(each.__file__)).with_name("generated.py").write_text(source(each), encoding="utf-8")
