"""The executors that run a sweep's cases, and the messages for their failures."""

import logging
import os
import pickle
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from explorer.problem.errors import ExplorerError, ScenarioError, shown
from explorer.problem.version import __version__

WAIT_FOR_A_WORKER = 60.0  # seconds


class WorkersFailed(ExplorerError):
    """The executor failed, although the cases are valid."""


@contextmanager
def local_workers(count: int | None = None) -> Iterator[Executor]:
    """Yield processes that need no `__main__` guard in the caller's script, and end with an interrupted sweep."""
    from loky import ProcessPoolExecutor, cpu_count

    class KilledOnExit(ProcessPoolExecutor):
        def submit(self, *call: Any, **options: Any) -> Future:
            future = super().submit(*call, **options)
            future.cancel = lambda: False  # loky prints a traceback if it kills workers while holding a cancelled one
            return future

    one_thread = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1")
    ignore_interrupts = partial(signal.signal, signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent to act on
    with _safe_import_path(), warnings.catch_warnings():
        # loky replaces a worker that has idled or grown, as by compiling a solver. No work is lost, so none need know.
        warnings.filterwarnings("ignore", "A worker (was restarted|stopped) while some jobs")
        executor = KilledOnExit(count or cpu_count(), timeout=20, env=one_thread, initializer=ignore_interrupts)
        try:
            yield executor
        finally:
            executor.shutdown(kill_workers=True)


@contextmanager
def _safe_import_path() -> Iterator[None]:
    """Keep the working folder off the import path of the Pythons that start meanwhile.

    loky starts its workers with -m and its resource trackers with -c, and its `env` reaches only the workers.
    """
    before = os.environ.get("PYTHONSAFEPATH")
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        if before is None:
            os.environ.pop("PYTHONSAFEPATH", None)
        else:
            os.environ["PYTHONSAFEPATH"] = before


@contextmanager
def dask_workers(address: str) -> Iterator[Executor]:
    """Yield the cluster of the scheduler at `address`. Give it up if it has no worker for `WAIT_FOR_A_WORKER`."""
    try:
        from distributed import Client
    except ImportError:
        raise ScenarioError('Dask is not installed. In a checkout, run pip install ".[dask]".', "scheduler") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ScenarioError(
            f"no Dask scheduler answers at {shown(address)} ({str(error) or 'timed out'}). Check the address.",
            "scheduler",
        ) from None
    over, deserted = threading.Event(), threading.Event()

    def watch() -> None:
        with suppress(Exception):  # a lost scheduler shows in the sweep's own futures
            try:
                while not over.wait(1.0):
                    client.wait_for_workers(1, timeout=WAIT_FOR_A_WORKER)
            except TimeoutError:
                deserted.set()
                client.close()

    threading.Thread(target=watch, daemon=True).start()
    with _without_dask_log():
        try:
            yield client.get_executor(pure=False)
        except WorkersFailed:
            if deserted.is_set():
                raise ScenarioError(
                    f"the cluster has had no worker for {WAIT_FOR_A_WORKER:g} s. Start one, and run the sweep again.",
                    "scheduler",
                ) from None
            raise
        finally:
            over.set()
            with suppress(Exception):  # a client that has lost its scheduler fails to close, or waits for it
                client.close(timeout=3)
            client.status = "closed"  # or it tries again, for longer, when it is collected


@contextmanager
def _without_dask_log() -> Iterator[None]:
    """Silence Dask's traceback for each message that a lost scheduler misses, which would hide our one line."""

    def refuse(_record: logging.LogRecord) -> bool:
        return False

    sinks = [*logging.getLogger("distributed").handlers, logging.getLogger("concurrent.futures")]
    for sink in sinks:
        sink.addFilter(refuse)
    try:
        yield
    finally:
        for sink in sinks:
            sink.removeFilter(refuse)


def submit(executor: Executor, work: Callable[..., Any], *arguments: Any) -> Future:
    """Submit a call to an executor.

    Dask gets the call as bytes. Its scheduler then has no need of this package, and a worker that lacks it reports so,
    where it would otherwise drop the task.
    """
    if not _of_dask(executor):
        return executor.submit(work, *arguments)
    try:
        return executor.submit(pickle.loads, pickle.dumps(_CallOnLoading(work, arguments)))
    except Exception as error:  # Dask has no narrower type for a closed client
        raise CancelledError from error


def require_connection(executor: Executor) -> None:
    """Raise `CancelledError` if a Dask client has lost its scheduler, since its futures might never end."""
    if _of_dask(executor) and getattr(getattr(executor, "_client", None), "status", "running") != "running":
        raise CancelledError


class _CallOnLoading:
    def __init__(self, work: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self._call = pickle.dumps((work, arguments))

    def __reduce__(self) -> tuple[Any, ...]:
        return _call_in_release, (__version__, self._call)


def _call_in_release(version: str, call: bytes) -> Any:
    if version != __version__:
        raise ImportError(f"it has {__version__}")
    work, arguments = pickle.loads(call)
    return work(*arguments)


def _of_dask(thing: object) -> bool:
    return type(thing).__module__.startswith("distributed.")


def failure(error: Exception, executor: Executor) -> str:
    """Return what went wrong with the executor, and the remedy; "" if the error is not about it."""
    if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":
        return "a worker died, perhaps short of memory. Try fewer workers."
    if not _of_dask(executor):
        return ""
    if isinstance(error, ImportError):
        return (
            f"a Dask worker cannot load Low-Thrust Explorer {__version__} ({error}). "
            "Install this release on every worker, and restart them."
        )
    if isinstance(error, CancelledError) or _of_dask(error):
        return "the Dask scheduler stopped, or the connection to it was lost. Start it again."
    return ""
