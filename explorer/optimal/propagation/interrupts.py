"""Handling of Ctrl+C during a compilation.

Python runs a signal's handler in the next Python code that it reaches. After LLVM has generated machine code, which
takes about an eighth of a compilation, that code is a ctypes callback of llvmlite's. ctypes discards what a callback
raises, so the KeyboardInterrupt would be lost.
"""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from numba.core import event


class _BetweenPasses(event.Listener):
    """A listener that runs an action whenever numba starts a compiler pass in the main thread."""

    def __init__(self, action: Callable[[], None]) -> None:
        self._action = action

    def on_start(self, _event: event.Event) -> None:
        if threading.current_thread() is threading.main_thread():  # numba tells every listener of every thread's passes
            self._action()

    def on_end(self, _event: event.Event) -> None:
        pass


@contextmanager
def deferring_interrupts() -> Iterator[None]:
    """Run the handlers of SIGINT and SIGTERM only when numba starts a compiler pass, or when the block ends."""
    if threading.current_thread() is not threading.main_thread():  # only that thread runs handlers
        yield
        return
    handlers = {number: run for number in (signal.SIGINT, signal.SIGTERM) if callable(run := signal.getsignal(number))}
    pending: set[signal.Signals] = set()

    def deliver() -> None:
        while pending:
            number = pending.pop()
            handlers[number](number, None)

    try:
        for number in handlers:
            signal.signal(number, lambda received, _frame: pending.add(signal.Signals(received)))
        with event.install_listener("numba:run_pass", _BetweenPasses(deliver)):
            yield
    finally:
        for number, run in handlers.items():
            signal.signal(number, run)
        deliver()
