"""Which names the server answers to, and which pages may connect to it.

Tornado and Bokeh each check origins in their own way, which has changed between releases, and neither checks the
host. A page elsewhere whose name is made to resolve to this computer has an origin equal to its host.
"""

import logging
import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import Any, NamedTuple

from tornado.httputil import HTTPServerRequest
from tornado.routing import Matcher
from tornado.web import RequestHandler

from explorer.problem.errors import ScenarioError, shown

EVERYWHERE = ("0.0.0.0", "::")
_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_SITE = re.compile(r"(?:https?://)?(?:\[([\da-f:.]+)\]|([\w*.-]+))(?::(\d{1,5}))?/?", re.ASCII)


class Site(NamedTuple):
    name: str
    port: int | None

    @classmethod
    def read(cls, text: str) -> "Site | None":
        """Parse a Host header, an Origin header or an --origin value. Return None if it is malformed."""
        if not (found := _SITE.fullmatch(text.strip().lower())) or int(found[3] or 0) > 65535:
            return None
        return cls(found[1] or found[2].removesuffix("."), int(found[3]) if found[3] else None)

    def covers(self, origin: "Site") -> bool:
        """Match an origin, at any port if this site has none. Browsers leave 80 and 443 out of an origin."""
        ports = (80, 443) if origin.port is None else (origin.port,)
        return fnmatchcase(origin.name, self.name) and self.port in (None, *ports)


class Origins:
    def __init__(self, address: str, port: int, given: Sequence[str]) -> None:
        self._open = (address in EVERYWHERE or ":" in address) and not given
        self._own = {*_LOOPBACK, *([] if address in EVERYWHERE else [address.lower()])}
        self._sites = [Site(name, port) for name in self._own]
        for text in given:
            if not (site := Site.read(text)):
                raise ScenarioError(
                    f"cannot use {shown(text)}. Write a name such as lab.example.edu or lab.example.edu:8443.", "origin"
                )
            self._sites.append(site)

    def refused_header(self, host: str, origin: str | None) -> str | None:
        """Return the request's Host or Origin header if it is not allowed, and otherwise None."""
        if self._open:
            return None
        reached = Site.read(host)
        # By name alone, since a proxy may pass on any port or none.
        if not (reached and any(fnmatchcase(reached.name, site.name) for site in self._sites)):
            return host
        if origin is None:
            return None
        page = Site.read(origin)
        tunnelled = page == reached and reached.name in self._own
        return None if tunnelled or (page and any(site.covers(page) for site in self._sites)) else origin

    def guard(self, application: Any) -> None:
        """Refuse other hosts and origins ahead of every route of a Tornado application."""
        application.add_handlers(".*", [(_RefusedRequests(self), _Refusal)])


class _RefusedRequests(Matcher):
    def __init__(self, origins: Origins) -> None:
        self._origins = origins

    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        header = self._origins.refused_header(request.host, request.headers.get("Origin"))
        return None if header is None else {"target_kwargs": {"header": header}}


class _Refusal(RequestHandler):
    def initialize(self, header: str) -> None:
        self._header = header

    def prepare(self) -> None:
        self.set_status(403)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.set_header("X-Content-Type-Options", "nosniff")
        self.finish(_logged_once(self._header[:300]))


@lru_cache(256)
def _logged_once(header: str) -> str:
    text = f"Refused {shown(header)}. If users reach Low-Thrust Explorer by that name, start it with it as --origin."
    logging.getLogger("lowthrust").warning(text)
    return text
