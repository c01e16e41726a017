"""Compilation in the background. numba holds the GIL while it compiles, so a child process fills its cache."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

from explorer.problem.solution import Progress

KERNELS, _SHORT_PERIOD = "explorer.optimal.propagation.kernels", "explorer.optimal.propagation.short_period_terms"
_CONSTRAINED = "explorer.optimal.propagation.constrained.kernels"
_COMPILING_CONSTRAINED = "Loading the solver for constrained transfers (the first use compiles it, in a minute)"
# Every module that compiles when it is imported, and what it is for.
COMPILED = {
    KERNELS: "the integrator",
    _SHORT_PERIOD: "the short-period terms",
    _CONSTRAINED: "the integrator for coasting, eclipses and a minimum altitude",
    "explorer.analysis.long_propagation": "the propagation check",
}

_started = threading.Lock()
ready, _constrained_ready = threading.Event(), threading.Event()


class _SolvingClock(threading.local):
    """A clock for each thread, in seconds, which stops while that thread waits for the compiler."""

    _lost = 0.0
    _stopped_at: float | None = None

    def now(self) -> float:
        return (time.monotonic() if self._stopped_at is None else self._stopped_at) - self._lost

    @contextmanager
    def stopped(self) -> Iterator[None]:
        self._stopped_at = began = time.monotonic()
        try:
            yield
        finally:
            self._lost, self._stopped_at = self._lost + time.monotonic() - began, None


solving_clock = _SolvingClock()


def start() -> None:
    """Start loading the solvers in the background, at most once. `ready` is set when this process has them."""
    if _started.acquire(blocking=False):
        threading.Thread(target=_load, name="compile", daemon=True).start()


def _in_a_child(*modules: str) -> None:
    """Import the modules in a child process, to fill numba's cache.

    A failure is ignored: importing them in this process then compiles them, and reports any error properly.
    """
    root = str(Path(__file__).resolve().parents[2])
    path = os.pathsep.join(filter(None, [root, os.environ.get("PYTHONPATH")]))
    command = [sys.executable, "-P", "-c", f"import {', '.join(modules)}"]  # -P: not from the working folder
    subprocess.run(command, env=os.environ | {"PYTHONPATH": path}, capture_output=True, timeout=900)


def _load() -> None:
    try:
        if _SHORT_PERIOD not in sys.modules:
            _in_a_child(KERNELS, _SHORT_PERIOD)
        for solver in ("averaged.complete", "search.constrained", "search.rendezvous", "guidance"):
            import_module(f"explorer.optimal.{solver}")
    finally:
        ready.set()


@cache
def _constrained_in_a_child() -> threading.Thread:
    """Start compiling the constrained kernels in a child process, once, and return the thread that waits for it."""
    thread = threading.Thread(target=_in_a_child, args=(_CONSTRAINED,), name="compile", daemon=True)
    thread.start()
    return thread


def constrained_kernels(progress: Progress) -> ModuleType:
    """Return the module of the constrained kernels, loading it on first use so that other problems do not wait for it.

    If `start` has been called, a child process compiles it.
    """
    if not _constrained_ready.is_set():
        with solving_clock.stopped():
            progress(0.0, _COMPILING_CONSTRAINED)
            while _started.locked() and _constrained_in_a_child().is_alive():
                _constrained_in_a_child().join(0.2)
                progress(0.0, _COMPILING_CONSTRAINED)
            import_module(_CONSTRAINED)
        _constrained_ready.set()
    return sys.modules[_CONSTRAINED]
