"""A solve's allowance of work, and its reports of progress."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from explorer.problem.solution import Progress, silent


class Exhausted(Exception):
    """The allowance of work is spent."""


@dataclass
class Effort:
    """Counts work, not seconds, so that a solve is bounded and still gives one answer on every machine.

    The unit is one step of the exact equations without their Jacobi fields.
    """

    progress: Progress = silent
    spent: float = 0.0
    limit: float = math.inf
    granted: float = 0.0
    fraction: float = 0.0
    doing: str = "Solving"
    fault: tuple[str, str] | None = None  # the scenario key to blame if the search fails, and the reason with a remedy

    def spend(self, work: float) -> None:
        self.spent += work
        if self.spent > self.limit:
            raise Exhausted
        self.progress(self.fraction, self.doing)

    def announce(self, fraction: float, doing: str) -> None:
        self.fraction, self.doing = max(self.fraction, fraction), doing

    @contextmanager
    def at_most(self, work: float) -> Iterator[None]:
        """Leave the block quietly when it has spent this much. An outer allowance that runs out is still raised."""
        outer, granted, self.limit = self.limit, self.granted, min(self.limit, self.spent + work)
        try:
            yield
        except Exhausted:
            if self.spent > outer + self.granted - granted:
                raise
        finally:
            self.limit = outer + self.granted - granted

    def grant(self, work: float) -> None:
        """Raise every allowance, for a transfer that has turned out longer than was thought."""
        self.granted, self.limit = self.granted + work, self.limit + work
