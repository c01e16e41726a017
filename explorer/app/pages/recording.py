"""A page of the app that runs with no server or browser, so that what it would send can be recorded."""

import json
import re
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from html import unescape
from typing import Any, Generic, TypeVar
from urllib.parse import parse_qsl, urlencode

from explorer.app.controls.components import Browser, Component, Markup, NumberField
from explorer.app.controls.form import Form
from explorer.app.controls.steps import Prose
from explorer.app.pages.frame import collected_pages
from explorer.app.rendering.messages import PARTS, NumberSpec, PlotFeed
from explorer.app.tabs.pool import POOL, Job
from explorer.app.tabs.session import Session
from explorer.problem.solution import Progress, silent

Page = TypeVar("Page")
_ERROR = re.compile(r'<p class="message"[^>]*>([^<]+)')
# Each kind of component, with its script's name in `assets/js/site/components.js` and the parameters that it reads.
_KINDS = {
    Markup: ("markup", ("html", "values")),
    Form: ("form", ("rows",)),
    NumberField: ("number", ("spec",)),
    Browser: ("browser", ("address",)),
}


class _ImmediateJob(Job):
    """A job that has the process to itself, so it neither waits nor has a time limit."""

    def __init__(self, progress: Progress) -> None:
        super().__init__(POOL)
        self._progress = progress

    def sleep(self, seconds: float) -> None:
        pass

    def checkpoint(self, fraction: float = 0.0, doing: str = "") -> None:
        if doing:
            self._progress(fraction, doing)

    def wait_for_compiler(self, notify: Callable[[], None]) -> None:
        pass


class _QueuedSession(Session):
    """A session whose jobs run one after another, on the caller's thread, when `finish` is called."""

    def __init__(self, query: Mapping[str, str], progress: Progress) -> None:
        self.query, self._progress = dict(query), progress
        self._queued: deque[tuple[Callable[[Job], None], Job]] = deque()
        super().__init__()

    def _attach(self) -> None:
        pass

    @contextmanager
    def repaint(self) -> Iterator[None]:
        yield

    def post(self, action: Callable[[], None], job: Job | None = None, delay: float = 0.0) -> None:
        self._posted.append((action, job))

    def submit(self, work: Callable[[Job], None], on_fault: Callable[[], None]) -> Job:
        self._queued.append((work, job := _ImmediateJob(self._progress)))
        return job

    def progress(self, job: Job, show: Callable[[str], None], compiled: bool = False) -> Progress:
        return self._progress

    def finish(self) -> None:
        while self._queued or self._posted:
            if self._queued:
                work, job = self._queued.popleft()
                if not job.cancelled:
                    work(job)
            self._run_posted()


def _kind(part: Any) -> tuple[str, tuple[str, ...]]:
    return next((kind for type_, kind in _KINDS.items() if isinstance(part, type_)), ("column", ()))


class Recording(Generic[Page]):
    """A page that is opened at a query, and used through the messages that a browser would send."""

    def __init__(
        self, open_page: Callable[[Session], Page], query: Mapping[str, str], progress: Progress = silent
    ) -> None:
        self._session = _QueuedSession(query, progress)
        with collected_pages() as collected:
            self.page = open_page(self._session)
        here, clock, self.roots = collected[0]
        self._parts: list[Any] = []  # a part's index here is its `id` in the layout
        trees = {name: self._described(part) for name, part in self.roots.items()}
        self.layout = {"route": here, "clock": clock, "roots": trees}

    def _described(self, part: Any) -> dict[str, Any]:
        node = {"id": len(self._parts)}
        self._parts.append(part)
        if isinstance(part, PlotFeed):
            return node | {"kind": "feed", "look": part.look}
        look = {"classes": part.css_classes, "styles": part.styles, "sheets": part.stylesheets}
        children = list(map(self._described, getattr(part, "objects", ())))
        return node | {"kind": _kind(part)[0], "children": children} | look

    def _rows(self) -> Iterator[tuple[Component, NumberSpec]]:
        for part in self._parts:
            if isinstance(part, Form):
                yield from ((part, row) for row in part.numbers)
            elif isinstance(part, NumberField) and part.visible:
                yield part, part.spec

    @property
    def sliders(self) -> dict[str, NumberSpec]:
        """The numbers that are on screen, by field."""
        return {spec["field"]: spec for _, spec in self._rows()}

    @property
    def query(self) -> dict[str, str]:
        return dict(parse_qsl(self.roots["browser"].address[0]))

    @property
    def words(self) -> dict[int, str]:
        """The HTML of a lesson's text by id. No control changes it, so it is left out of the states."""
        return {index: part.html for index, part in enumerate(self._parts) if isinstance(part, Prose)}

    @property
    def markup(self) -> list[Markup]:
        return [part for part in self._parts if isinstance(part, Markup)]

    @property
    def errors(self) -> list[str]:
        """The text of each error message that is on the page."""
        rows = [row for part in self._parts if isinstance(part, Form) for _, row in json.loads(part.rows)]
        html = "".join([*(part.html for part in self.markup), *(row for row in rows if isinstance(row, str))])
        refused = [f"{field}: {spec['message']}" for field, spec in self.sliders.items() if spec.get("message")]
        return [*refused, *map(unescape, _ERROR.findall(html))]

    def type(self, field: str, text: str) -> None:
        owner, spec = next(row for row in self._rows() if row[1]["field"] == field)
        owner._handle_msg({"field": field, "text": text, "unit": spec["unit"], "final": True})

    def click(self, target: Mapping[str, Any]) -> None:
        """Click {action}, which is a button of the page's markup, or {plot, x, y}."""
        if "plot" in target:
            feed = self.roots["plots"]
            feed.pointer = {"count": feed.answered + 1, "first": True, **target}
        else:
            owner = next(part for part in self.markup if f'data-action="{target["action"]}"' in part.html)
            owner._handle_msg(dict(target))

    def go_back_to(self, query: Mapping[str, str]) -> None:
        self.roots["browser"]._handle_msg({"query": urlencode(query), "count": 0})

    def state(self) -> list[dict[str, Any]]:
        """Finish every job, and return the parameters of each part, in the order of their ids."""
        self._session.finish()
        return list(map(_parameters, self._parts))


def _parameters(part: Any) -> dict[str, Any]:
    if isinstance(part, PlotFeed):
        parts = [getattr(part, f"part_{index}") for index in range(PARTS)]
        return {"figures": dict(part.figures), "picture": part.picture, "parts": parts}
    names = ("values",) if isinstance(part, Prose) else _kind(part)[1]
    return {name: getattr(part, name) for name in ("visible", *names)}
