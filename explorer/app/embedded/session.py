"""The background jobs of an explorer that has no page of its own."""

import asyncio
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import Any

import panel as pn

from explorer.app.tabs.pool import POOL, Job
from explorer.app.tabs.session import Session


def _served_document() -> Any:
    """Return the document of the server session that is running this code, or None."""
    document = pn.state.curdoc
    return document if document is not None and document.session_context else None


class EmbeddedSession(Session):
    """Results return on the event loop of the last change: a Jupyter kernel's or a server's.

    The explorer may be shown in any number of documents, or in none, so Panel is left to route each update to them.
    """

    def _attach(self) -> None:
        self._event_loop: asyncio.AbstractEventLoop | None = None
        self._running: set[Job] = set()
        self._settled = 0.0
        self._news = threading.Event()
        if _served_document():
            pn.state.on_session_destroyed(self._close)

    @contextmanager
    def repaint(self) -> Iterator[None]:
        with POOL.foreground(), pn.io.hold() if _served_document() and pn.state.loaded else nullcontext():
            yield

    @contextmanager
    def change(self, wait: bool = False) -> Iterator[None]:
        """Make a change, and then wait for its solves if there is no event loop to deliver them.

        With `wait`, do so in a notebook too, where the next statement expects the results. A server never waits.
        """
        self._event_loop = None
        if _served_document() or not wait:
            with suppress(RuntimeError):
                self._event_loop = asyncio.get_running_loop()
        with self.repaint():
            yield
        if self._event_loop is None:
            self._wait()

    def _wait(self) -> None:
        try:
            while self._running or self._posted:
                self._news.wait(0.1)
                self._news.clear()
                self._run_posted()
        except KeyboardInterrupt:
            for job in list(self._jobs):
                job.cancel()
            raise

    def post(self, action: Callable[[], None], job: Job | None = None, delay: float = 0.0) -> None:
        if delay:
            threading.Timer(delay, self.post, (action, job)).start()
            return
        self._posted.append((action, job))
        self._news.set()
        if loop := self._event_loop:
            with suppress(RuntimeError):  # the loop has closed
                loop.call_soon_threadsafe(self._run_posted)

    def submit(self, work: Callable[[Job], None], on_fault: Callable[[], None]) -> Job:
        job = super().submit(work, on_fault)
        self._running.add(job)
        job.future.add_done_callback(lambda _future: self._finish(job))
        return job

    def _finish(self, job: Job) -> None:
        self._running.discard(job)
        self._news.set()
