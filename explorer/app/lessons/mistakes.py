"""A list of the mistakes in a teacher's files, so that one run reports them together."""

from collections.abc import Iterator
from contextlib import contextmanager

from explorer.problem.errors import ScenarioError


class _Listed(ScenarioError):
    lines: list[str]


class Mistakes:
    def __init__(self) -> None:
        self._lines: list[str] = []

    @contextmanager
    def noting(self, where: str = "") -> Iterator[None]:
        """Note an error of the block, with `where` before each of its mistakes, and go on after the block."""
        try:
            yield
        except ScenarioError as error:
            self._lines += (where + line for line in (error.lines if isinstance(error, _Listed) else [str(error)]))

    def raise_any(self, field: str = "") -> None:
        """Raise one error with a line for each mistake, if there are any."""
        if lines := list(dict.fromkeys(self._lines)):
            error = _Listed("\n".join(lines), field)
            error.lines = lines
            raise error
