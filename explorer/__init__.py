"""Optimal low-thrust orbit transfers. The names in `__all__` are the public interface; the rest may change."""

from explorer import methods
from explorer.methods import solve
from explorer.problem.errors import ExplorerError, NotApplicable, NotConverged, ScenarioError
from explorer.problem.scenario import Scenario
from explorer.problem.transfer import Transfer
from explorer.problem.version import __version__

__all__ = [
    "ExplorerError",
    "NotApplicable",
    "NotConverged",
    "Scenario",
    "ScenarioError",
    "Transfer",
    "__version__",
    "methods",
    "solve",
]
