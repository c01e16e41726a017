"""What an iteration returns: a value, a status and counts."""

from dataclasses import dataclass
from enum import Enum
from typing import Generic, TypeVar

Value = TypeVar("Value")


class Status(Enum):
    """How an iteration ended. Each value completes a sentence whose subject is the method."""

    CONVERGED = "converged"
    NO_START = "could not start, since its guess could not be propagated"
    SINGULAR = "met a nearly singular Jacobian"
    NO_PROGRESS = "found no step that reduced the residual"
    STALLED = "stalled"
    ITERATION_LIMIT = "reached its limit of steps"


@dataclass(frozen=True)
class Result(Generic[Value]):
    value: Value  # the last point that was accepted, whatever the status
    status: Status
    steps: int = 0  # accepted
    trials: int = 0  # accepted or rejected

    @property
    def solution(self) -> Value | None:
        return self.value if self.status is Status.CONVERGED else None
