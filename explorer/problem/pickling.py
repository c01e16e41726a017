"""Pickling of solutions, which hold closures that the standard pickler refuses."""

import io
import sys
from functools import lru_cache
from pkgutil import resolve_name
from typing import Any

from explorer.problem.solution import Progress, silent

_CACHED: Any = type(lru_cache(len))


class CallbackError(Exception):
    """The carrier of a progress callback's own error, which a solver would mistake for its numerical breakdown."""


class Watcher:
    """A caller's progress callback. A solution may keep hold of it, but a pickle leaves it behind."""

    def __init__(self, progress: Progress = silent) -> None:
        self._progress = progress

    def __call__(self, fraction: float, doing: str) -> None:
        try:
            self._progress(fraction, doing)
        except (ArithmeticError, ValueError) as error:
            raise CallbackError(error) from None

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Watcher, ()


def dumps(value: object) -> bytes:
    """Pickle a value, for `pickle.loads` with the same versions of Python and of this package."""
    import cloudpickle

    class Pickler(cloudpickle.Pickler):
        def reducer_override(self, part: Any) -> Any:
            if type(part).__module__.startswith("numba.") and callable(part):
                # numba would send a kernel's source, to be compiled anew on arrival.
                return _by_name(part) or NotImplemented
            if isinstance(part, _CACHED) and not _by_name(part):
                return _cached, (part.__wrapped__, part.cache_parameters())
            return super().reducer_override(part)

    file = io.BytesIO()
    Pickler(file).dump(value)
    return file.getvalue()


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)


def _by_name(part: Any) -> tuple[Any, tuple[str]] | None:
    """Return the reduction that finds this very object again in its module, or None if it is not there."""
    module = sys.modules.get(getattr(part, "__module__", ""))
    names = [name for name, member in vars(module).items() if member is part] if module else []
    return (resolve_name, (f"{part.__module__}:{names[0]}",)) if names else None
