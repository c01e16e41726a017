"""One browser tab's state on the server: its document, and its jobs, which stop when it closes."""

import asyncio
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import Any
from weakref import WeakSet

import panel as pn

from explorer import methods
from explorer.app.tabs.pool import POOL, Job
from explorer.optimal import compiling
from explorer.problem.solution import Progress

FAULT = "Something went wrong in the program itself; the server's log has the details. Try other values."
_FIRST_DRAWING = 0.5  # seconds from a page's readiness


class Session:
    def __init__(self) -> None:
        self._posted: deque[tuple[Callable[[], None], Job | None]] = deque()
        self._jobs: WeakSet[Job] = WeakSet()
        self._attach()

    def _attach(self) -> None:
        """Bind the session to the document that is being built."""
        self._document: Any = pn.state.curdoc
        self.query = {
            key: values[-1].decode("utf-8", "replace") for key, values in pn.state.session_args.items() if values
        }
        self._loop, self._ready = asyncio.get_running_loop(), False
        self._settled = float("inf")  # when the browser will have drawn the page
        self._document.on_event("document_ready", self._open)
        pn.state.on_session_destroyed(self._close)

    def _open(self, _event: Any) -> None:
        self._ready, self._settled = True, time.monotonic() + _FIRST_DRAWING
        self._schedule()

    def _close(self, _context: Any) -> None:
        for job in list(self._jobs):
            job.cancel()
        self._document = None
        self._posted.clear()

    @contextmanager
    def repaint(self) -> Iterator[None]:
        """Changes made inside reach the browser together. Panel drops what is held before the page is ready."""
        with POOL.foreground(), pn.io.hold(self._document) if self._ready else nullcontext():
            yield

    def post(self, action: Callable[[], None], job: Job | None = None, delay: float = 0.0) -> None:
        """Run an action on the page, from any thread; not if its job has gone stale by then."""

        with suppress(RuntimeError):  # the server is stopping
            if delay:
                self._loop.call_soon_threadsafe(lambda: self._loop.call_later(delay, self.post, action, job))
            else:
                self._posted.append((action, job))
                self._loop.call_soon_threadsafe(self._schedule)

    def _schedule(self) -> None:
        if self._ready and self._document and self._posted:
            self._document.add_next_tick_callback(self._run_posted)

    def _run_posted(self) -> None:
        """Run the posted actions from a queue, since Bokeh does not keep its callbacks in order."""
        with self.repaint():
            while self._posted:
                action, job = self._posted.popleft()
                if not (job and job.cancelled):
                    action()

    def submit(self, work: Callable[[Job], None], on_fault: Callable[[], None]) -> Job:
        job = POOL.submit(work, lambda: self.post(on_fault))
        self._jobs.add(job)
        return job

    def progress(self, job: Job, show: Callable[[str], None], compiled: bool = False) -> Progress:
        """Return the progress callback for one solve of a job. With `compiled`, first wait for the compiler."""
        if compiled:
            while not (compiling.ready.is_set() or time.monotonic() > self._settled):
                job.sleep(0.05)  # loading the solver would slow the page's first drawing
            job.wait_for_compiler(lambda: self.post(lambda: show(methods.COMPILING), job))
        job.restart_clock()
        due = time.monotonic() + 0.2

        def report(fraction: float, doing: str) -> None:
            nonlocal due
            job.checkpoint()
            if time.monotonic() > due:
                due = time.monotonic() + 0.4
                self.post(lambda: show(f"{doing}, {fraction:.0%}"), job)

        return report
