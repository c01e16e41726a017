"""Writes `generated.py` by differentiating the Hamiltonians. Run `python -m explorer.optimal.derive` (needs SymPy).

A Hamiltonian is a list of named steps. One backward pass over it gives the canonical equations, and one forward
pass over those gives the variational equations, so the code grows only by a small factor each time.
"""

from pathlib import Path

import sympy
from sympy.printing.pycode import PythonCodePrinter

from explorer.optimal import hamiltonians
from explorer.optimal.hamiltonians import COSTATES, ELEMENTS, PARAMETERS, STATE, TIME, Steps
from explorer.optimal.layout import LANES, SIZE

_HEADER = '''"""Written by `python -m explorer.optimal.derive` from `hamiltonians.py`. Do not edit."""

# ruff: noqa: E501
# fmt: off
from numpy import cos, sin, sqrt

from explorer.orbits.kepler import Array, Real
'''


class _Printer(PythonCodePrinter):
    def __init__(self) -> None:
        super().__init__({"fully_qualified_modules": False})

    def _print_Pow(self, power: sympy.Pow, rational: bool = False) -> str:
        """Products and square roots, which compile to far quicker code than a general power."""
        base, exponent = power.args
        if exponent < 0:
            return f"(1/({self._print(base**-exponent)}))"
        factors = [f"({self._print(base)})"] * int(exponent) + [f"sqrt({self._print(base)})"] * (exponent.q == 2)
        return f"({'*'.join(factors)})"


def _inputs(expression: sympy.Expr) -> list[sympy.Symbol]:
    return sorted(expression.free_symbols, key=str)


def _canonical_equations(steps: Steps, hamiltonian: sympy.Symbol, burn: sympy.Symbol, clock: sympy.Expr) -> list:
    """Adds the steps for ∂H/∂(everything), and returns the rate of each entry of the state."""
    by = {hamiltonian: sympy.Integer(1)}
    for name, expression in reversed(steps.copy()):
        if name in by:
            slope = steps.let(f"by_{name}", by[name])
            for source in _inputs(expression):
                by[source] = by.get(source, 0) + slope * expression.diff(source)
    return [*(by[costate] for costate in COSTATES), *(-by.get(element, 0) for element in ELEMENTS), clock, burn]


def _variations(steps: Steps, rates: list) -> tuple[Steps, list]:
    """Adds the steps' slopes, and returns the steps that each lane repeats with the variation of each rate."""
    varied = {symbol: sympy.Symbol(f"d_{symbol}") for symbol in (*ELEMENTS, *COSTATES, TIME)}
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


def _function(name: str, averaged: bool, with_variations: bool) -> str:
    steps = Steps()
    hamiltonian, burn, share = (hamiltonians.averaged if averaged else hamiltonians.exact)(steps)
    rates = _canonical_equations(steps, hamiltonian, burn, share)
    rates = [steps.let(f"rate_{index}", sympy.sympify(rate)) for index, rate in enumerate(rates)]
    store, node = ("+=", "cos_f: float, sin_f: float, share: float, ") if averaged else ("=", "")
    tail, read_by_lanes = [f"    out[{index}] {store} {rate}" for index, rate in enumerate(rates)], set[sympy.Symbol]()
    if with_variations:
        lane, varied = _variations(steps, rates)
        loads = [(sympy.Symbol(f"d_{symbol}"), _lane_entry("y", index)) for index, symbol in enumerate(STATE)]
        lines, read_by_lanes = _lines([*loads, *lane], varied, " " * 8)
        # The count is hidden from the compiler, which does not vectorise a loop that it knows to be short.
        tail += [f"    for lane in range(y.size // {SIZE} - 1):", *lines]
        tail += [f"        {_lane_entry('out', index)} {store} {rate}" for index, rate in enumerate(varied)]
    loads = [(symbol, sympy.Symbol(f"y[{index}]")) for index, symbol in enumerate(STATE)]
    loads += [(symbol, sympy.Symbol(f"parameters[{index}]")) for index, symbol in enumerate(PARAMETERS)]
    body, _ = _lines([*loads, *steps], [*rates, *read_by_lanes], " " * 4)
    return "\n".join([f"def {name}(y: Array, parameters: Array, {node}out: Array) -> None:", *body, *tail])


def _lane_entry(array: str, index: int) -> sympy.Symbol:
    return sympy.Symbol(f"{array}[{SIZE + LANES * index} + lane]")


def _primer() -> str:
    steps = Steps()
    longitude = ELEMENTS[5]
    vector = hamiltonians.primer(steps, sympy.cos(longitude), sympy.sin(longitude), COSTATES[5]).vector
    arguments = ", ".join(f"{symbol}: Real" for symbol in (*ELEMENTS, *COSTATES))
    body, _ = _lines(steps, list(vector), " " * 4)
    return "\n".join([f"def primer({arguments}) -> tuple[Real, Real, Real]:", *body, f"    return {vector}"])


def source() -> str:
    functions = [
        _primer(),
        _function("exact_rates", averaged=False, with_variations=False),
        _function("exact_variations", averaged=False, with_variations=True),
        _function("averaged_rates", averaged=True, with_variations=False),
        _function("averaged_variations", averaged=True, with_variations=True),
    ]
    return _HEADER + "".join(f"\n\n{function}\n" for function in functions)


if __name__ == "__main__":
    Path(__file__).with_name("generated.py").write_text(source(), encoding="utf-8")
