"""Errors. Each message names the field or the cause, and what to try."""

from collections.abc import Iterable
from difflib import get_close_matches


class ExplorerError(Exception):
    """The base of every error raised on purpose. `field` is a dotted scenario key such as "target.e", or ""."""

    exit_code = 1

    def __init__(self, reason: str, field: str = "") -> None:
        super().__init__(reason, field)
        self.reason = reason
        self.field = field

    def __str__(self) -> str:
        return f"{self.field}: {self.reason}" if self.field else self.reason


class ScenarioError(ExplorerError):
    """The input is wrong."""

    exit_code = 2


class NotApplicable(ExplorerError):
    """The method has no meaning for this scenario."""

    exit_code = 3


class NotConverged(ExplorerError):
    """The method applies, but found no solution within its tolerance."""

    exit_code = 4


class Cancelled(Exception):
    """Raised by a progress callback to stop a solve. Solvers let it pass."""


def shown(value: object) -> str:
    """A user's value as it is quoted in a message: escaped, and short."""
    try:
        text = repr(value)
    except (ValueError, RecursionError):  # a number or a nest too large to print
        text = "this"
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name."""
    names = list(known)
    nearest = get_close_matches(word[:60].lower(), names, n=1, cutoff=0.5)
    choices = f"Choose from {', '.join(names)}."
    return f"Did you mean {nearest[0]!r}? {choices}" if nearest else choices
