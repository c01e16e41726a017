"""How often a change in an input's 13th digit changes the outcome of a frozen problem. It runs `frozen` first."""

import numpy as np

from tests.benchmarks import frozen
from tests.benchmarks.timing import report


def run(problems=frozen.PROBLEMS):
    plain = frozen.run(problems)
    changes = frozen.compared(problems, plain, list(frozen.outcomes(problems, 1 + 1e-13)))
    report("share whose cost changes with the 13th digit", np.mean(np.abs(changes) > frozen.SAME_COST), 0.01)
