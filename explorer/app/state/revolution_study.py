"""Finds a rendezvous's other counts of revolutions, in the pool, while their plot is on screen."""

from collections.abc import Callable
from functools import partial

from explorer.app.tabs.pool import Job
from explorer.app.tabs.session import Session
from explorer.problem.transfer import Transfer


class RevolutionStudy:
    def __init__(self, session: Session, on_change: Callable[[], None]) -> None:
        self._session, self._on_change = session, on_change
        self._found: tuple[Transfer, ...] = ()
        self.busy = False

    def of(self, best: Transfer | None) -> tuple[Transfer, ...]:
        """Return this rendezvous and the others, cheapest first; none until they are known."""
        return self._found if self._found and self._found[0] is best else ()

    def seek(self, best: Transfer) -> None:
        """Start the search unless one is running, since it cannot be stopped."""
        if not (self.busy or self.of(best)):
            self.busy = True
            self._session.submit(partial(self._work, best), partial(self._done, (best,)))

    def _work(self, best: Transfer, _job: Job) -> None:
        for each in best.alternatives:
            each.summary()  # it is kept, so the page need not wait for it
        self._session.post(partial(self._done, (best, *best.alternatives)))

    def _done(self, found: tuple[Transfer, ...]) -> None:
        self._found, self.busy = found, False
        self._on_change()
