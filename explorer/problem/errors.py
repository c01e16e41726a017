"""Errors. Each message names the field or the cause, and what to try."""

from collections.abc import Iterable
from difflib import get_close_matches

from explorer.problem.attempts import Attempt
from explorer.problem.synonyms import hints, plain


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
    """The method applies, but found no solution within its tolerance. `attempts` lists what it tried."""

    exit_code = 4
    attempts: tuple[Attempt, ...] = ()


class Cancelled(Exception):
    """Raised by a progress callback to stop a solve. Solvers let it pass."""


def shown(value: object) -> str:
    """A user's value as it is quoted in a message: escaped, and short."""
    try:
        text = repr(value)
    except (ValueError, RecursionError):  # a number or a nest too large to print
        text = "this"
    return text if len(text) <= 60 else text[:57] + "..."


def nearest(word: str, known: Iterable[str]) -> str:
    """A sentence on the known name that a word misspells, abridges or is a synonym of; "" if there is none."""
    names, wanted = list(known), plain(word[:60])
    meant = hints(names)
    if wanted in meant:
        return meant[wanted]
    # A section that both share, as in target.x and target.i, says nothing of how alike two keys are.
    section = wanted[: wanted.rfind(".") + 1]
    if section and any(key.startswith(section) for key in meant):
        meant = {key.removeprefix(section): hint for key, hint in meant.items() if key.startswith(section)}
        wanted = wanted.removeprefix(section)
    longer = [name for name in map(plain, names) if len(wanted) > 3 and wanted in name and name in meant]
    close = get_close_matches(wanted, meant, 1, 0.85) or longer or get_close_matches(wanted, meant, 1, 0.7)
    return meant[close[0]] if close else ""


def suggestion(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name."""
    names = list(known)
    return f"{nearest(word, names)} Choose from {', '.join(names)}.".lstrip()
