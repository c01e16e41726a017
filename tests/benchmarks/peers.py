"""Other libraries' solvers, each timed in a process of its own that loads nothing of ours.

They bring their own LLVM and C++ runtimes, and a fault in one must not end a benchmark or touch our figures. A
process that loads pykep with heyoka 7.10.1 can abort at exit with a corrupted heap.
"""

import json
import subprocess
import sys
import time
import types

import numpy as np

from tests.benchmarks.timing import medians
from tests.benchmarks.unit_equations import exact_rates


def timed(peer, **arguments):
    """Return what the peer's function below returns, or None, after saying why, if it cannot be run."""
    child = subprocess.run(
        [sys.executable, "-m", __name__, peer], input=json.dumps(arguments), capture_output=True, text=True
    )
    answers = [line.removeprefix("answer ") for line in child.stdout.splitlines() if line.startswith("answer ")]
    if child.returncode:
        reason = (child.stderr.strip().splitlines() or [f"exit code {child.returncode}"])[-1]
        print(f"  {peer} {'failed at its exit' if answers else 'is left out'}: {reason}")
    return json.loads(answers[0]) if answers else None


def heyoka(start, parameters, duration, truth, error):
    """Return the seconds of one propagation, at the loosest tolerance that ends within `error` of `truth`."""
    import heyoka

    variables, rates = heyoka.make_vars(*(f"y{index}" for index in range(14))), [None] * 14
    types.FunctionType(exact_rates.__code__, vars(heyoka))(variables, parameters, rates)
    rates = [heyoka.expression(float(rate) if isinstance(rate, int) else rate) for rate in rates]
    for tolerance in 10 ** np.arange(-6, -15, -0.5):
        integrator = heyoka.taylor_adaptive(list(zip(variables, rates, strict=True)), start, tol=tolerance)

        def propagate(integrator=integrator):
            integrator.time, integrator.state[:] = 0.0, start
            integrator.propagate_until(duration)
            return integrator.state[:6].copy()

        if np.abs(propagate() - truth).max() <= error:
            return medians(propagate, rounds=300)[0]
    raise ArithmeticError("no tolerance was accurate enough")


def pykep(first, last, starts):
    """Return the seconds and the successes of its own minimum-fuel example, by Ipopt from random costates."""
    sys.modules["pykep.trajopt.gym"] = types.ModuleType("gym")  # the wheel of 3.0.1 lacks this module's data
    import pygmo
    import pykep

    ends = np.array(first), np.array(last)
    shooting = pykep.trajopt.pontryagin_cartesian_mass(*ends, 250, eps=1e-5, lambda0=None, with_gradient=True)
    problem, ipopt = pygmo.problem(shooting), pygmo.ipopt()
    problem.c_tol = 1e-6
    ipopt.set_integer_options({"max_iter": 100, "print_level": 0})
    ipopt.set_numeric_options({"tol": 1e-8})
    ipopt.set_string_options({"sb": "yes"})
    began, solved = time.perf_counter(), 0
    for seed in range(starts):
        population = pygmo.algorithm(ipopt).evolve(pygmo.population(problem, 1, seed=seed))
        solved += problem.feasibility_f(population.champion_f)
    return time.perf_counter() - began, solved


if __name__ == "__main__":
    print("\nanswer", json.dumps({"heyoka": heyoka, "pykep": pykep}[sys.argv[1]](**json.load(sys.stdin))), flush=True)
