"""Standard output, whose failures are reported as those of any other output are."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any, TextIO

from explorer.problem.errors import ScenarioError


class _Checked:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._reporting():
            # An unbuffered stream ignores a write that is cut short. The one that follows it fails.
            return self._stream.write(text[:-1]) + self._stream.write(text[-1:])

    def flush(self) -> None:
        with self._reporting():
            self._stream.flush()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            with suppress(OSError), open(os.devnull, "w") as nowhere:  # or Python would try again as it exits
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if isinstance(error, BrokenPipeError):
                raise
            raise ScenarioError(
                f"cannot write to standard output: {error.strerror}. Free some space, or send it elsewhere."
            ) from None


@contextmanager
def checked_standard_output() -> Iterator[None]:
    """Turn a failed write into a `ScenarioError`, and flush when the block ends. A broken pipe is raised as it is."""
    if sys.stdout is None:  # it was closed, and print then writes nothing
        with open(os.devnull, "w", encoding="utf-8") as nowhere, redirect_stdout(nowhere):
            yield
        return
    checked: Any = _Checked(sys.stdout)
    with redirect_stdout(checked):
        try:
            yield
        finally:
            checked.flush()
