"""The one bounded pool that every tab's solves go through.

Solvers call their progress callback between propagations, and that is where a job is stopped or made to wait. The jobs
that have had the least time so far run first, so a short solve overtakes a long one; and all of them give way while
the server is answering a slider.
"""

import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager

from explorer.optimal import compiling
from explorer.problem.errors import Cancelled, NotConverged

MOST_JOBS = 64  # beyond these, jobs queue
OUT_OF_TIME = "stopped at this server's limit"
_SLICE = 0.1  # seconds; finer shares would only make jobs trade places


class Job:
    future: Future[None]  # done when the job has ended, in whatever way

    def __init__(self, pool: "Pool") -> None:
        self._pool, self._stop = pool, threading.Event()
        self.served, self._resumed, self._deadline = 0.0, time.monotonic(), float("inf")

    def cancel(self) -> None:
        self._stop.set()

    @property
    def cancelled(self) -> bool:
        return self._stop.is_set() or self._pool.closing

    def restart_clock(self) -> None:
        """The time limit applies to each solve of a job, and not to compiling. Call this on the job's thread."""
        self._deadline = compiling.solving_clock.now() + self._pool.time_limit

    def sleep(self, seconds: float) -> None:
        self._pool.running.discard(self)
        if self._stop.wait(seconds) or self.cancelled:
            raise Cancelled
        self._resumed = time.monotonic()
        self._pool.running.add(self)

    def checkpoint(self, fraction: float = 0.0, doing: str = "") -> None:
        """Stop the job here or make it wait its turn. It serves as a `Progress` callback."""
        self.served += time.monotonic() - self._resumed
        while True:
            if self.cancelled:
                raise Cancelled
            if compiling.solving_clock.now() > self._deadline:
                raise NotConverged(
                    f"{OUT_OF_TIME} of {self._pool.time_limit:g} s. "
                    "Try fewer revolutions, or save the scenario and use lowthrust solve."
                )
            if not self._pool.quiet.is_set():
                self._pool.quiet.wait(0.25)
            if self._pool.has_turn(self):
                break
            self._stop.wait(0.01)
        self._resumed = time.monotonic()

    def wait_for_compiler(self, notify: Callable[[], None]) -> None:
        compiling.start()
        if not compiling.ready.is_set():
            notify()
        while not compiling.ready.is_set():
            self.sleep(0.05)
        self.restart_clock()


class Pool:
    def __init__(self, time_limit: float = 120.0, slots: int | None = None) -> None:
        self.time_limit, self.closing = time_limit, False
        self.slots = slots or max(1, min(4, (os.cpu_count() or 2) - 1))
        self.running: set[Job] = set()
        self.quiet = threading.Event()
        self.quiet.set()
        self._threads = ThreadPoolExecutor(MOST_JOBS, "solve")

    def has_turn(self, job: Job) -> bool:
        def rank(each: Job) -> tuple[int, int]:
            return int(each.served / _SLICE), id(each)

        return sum(rank(other) < rank(job) for other in self.running.copy()) < self.slots

    @contextmanager
    def foreground(self) -> Iterator[None]:
        self.quiet.clear()
        try:
            yield
        finally:
            self.quiet.set()

    def submit(self, work: Callable[[Job], None], on_fault: Callable[[], None] = lambda: None) -> Job:
        job = Job(self)

        def run() -> None:
            try:
                job.sleep(0.0)
                job.restart_clock()
                work(job)
            except Cancelled:
                pass
            except Exception:  # a fault of ours: log it, and let the page say so instead of waiting for ever
                logging.getLogger("lowthrust").exception("A job failed")
                on_fault()
            finally:
                self.running.discard(job)

        job.future = self._threads.submit(run)
        return job


POOL = Pool()
