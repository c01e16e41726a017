"""A restart, an outage, and an exception on the server, each with one process and with two."""

import socket
import sys
import threading
from contextlib import ExitStack, contextmanager, suppress
from urllib.parse import urlsplit
from urllib.request import urlopen

import pytest

from explorer import Scenario, solve
from tests.browser.driver import Tab, serving

START = "?preset=edelbaum-leo-geo&methods=edelbaum&tab=planes&theme=dark&cursor=0.625"
PAGES = {"lessons": "Lessons", "conjugate": "Conjugate points", "maps": "Maps", "?tab=thrust": "Explore"}
# The command, with three faults: in a control's callback, in one that Bokeh schedules, and in building a page.
FAULTY = """
import os, sys
import bokeh.io, panel
from explorer.app.state.model import Model
from explorer.app.tabs.session import Session
from explorer.cli import main

def fail(where):
    raise RuntimeError(f"injected {where}")

def edit(model, changes, field, text="", *more, original=Model.edit, **options):
    if text == "13":
        fail("in a control")
    if text == "14":
        model.session.post(lambda: fail("in a posted action"))
    return original(model, changes, field, text, *more, **options)

def start(session, original=Session.__init__):
    assert bokeh.io.curdoc() is nobodys, "another tab's document is current"
    original(session)
    panel.state.on_session_destroyed(lambda _: print("closed", session.query.get("name"), flush=True))
    if session.query.get("name") == "unbuilt":
        fail("in a page")

nobodys, Model.edit, Session.__init__ = bokeh.io.curdoc(), edit, start
sys.exit(main(sys.argv[1:]))
"""


class Restartable:
    def __init__(self, processes):
        self._processes, self._running, self.port = str(processes), ExitStack(), 0
        self.start()

    def start(self):
        command, port = [sys.executable, "-c", FAULTY], ("--port", str(self.port))
        server = self._running.enter_context(serving("--processes", self._processes, command=command, port=port))
        self.url, self.log, self.port = server.url, server.log, urlsplit(server.url).port

    def stop(self):
        self._running.close()

    def is_listening(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


class Proxy:
    """Relays a port on loopback. It can hold all traffic back, or drop every connection and answer as nginx would."""

    def __init__(self, port):
        self._port, self._listener, self._links = port, socket.create_server(("127.0.0.1", 0)), []
        self.url, self.up, self.flowing = (
            f"http://127.0.0.1:{self._listener.getsockname()[1]}/",
            True,
            threading.Event(),
        )
        self.flowing.set()
        self.refused = 0
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                near = self._listener.accept()[0]
                if self.up:
                    far = socket.create_connection(("127.0.0.1", self._port))
                    self._links += [near, far]
                    for ends in ((near, far), (far, near)):
                        threading.Thread(target=self._relay, args=ends, daemon=True).start()
                else:
                    with near, suppress(OSError):
                        self.refused += 1
                        near.sendall(b"HTTP/1.1 502 Bad Gateway\r\nContent-Length: 0\r\n\r\n")

    def _relay(self, source, sink):
        with suppress(OSError):
            while (data := source.recv(65536)) and self.flowing.wait():
                sink.sendall(data)
            sink.shutdown(socket.SHUT_RDWR)

    def cut(self, *more):
        self.up = False
        for link in (*self._links, *more):
            with link, suppress(OSError):
                link.shutdown(socket.SHUT_RDWR)
        self.flowing.set()

    def close(self):
        self.cut(self._listener)


@pytest.fixture(
    scope="module", params=[1, pytest.param(2, marks=pytest.mark.slow)], ids=["one process", "two processes"]
)
def faulty(request, browser):
    if request.param > 1 and sys.platform == "win32":
        pytest.skip("Windows allows one process")
    server = Restartable(request.param)
    yield server
    server.stop()


class StrandedTab(Tab):
    """The browser and Bokeh complain on the console of a dead socket. Every other complaint is still a fault."""

    def until(self, condition, seconds=90):
        def holds():
            value = condition()  # first, since the browser's complaints arrive while it is asked
            self.faults[:] = [fault for fault in self.faults if not any(words in fault for words in self.EXPECTED)]
            return value

        return super().until(holds, seconds)

    EXPECTED = ("WebSocket connection to", "not connected so cannot send")

    @property
    def notice(self):
        return self.page.locator("#notice:visible")

    def enter(self, field, text):
        box = self.field(field).locator('input[type="text"]')
        box.fill(text)
        box.press("Enter")

    @contextmanager
    def reloading(self):
        with self.page.expect_event("load", timeout=120_000):
            yield
        self.page.wait_for_selector("body.ready")

    def shows(self, changes):
        """Waits until the table holds the ΔV of the start's scenario with those changes."""
        speed = solve(Scenario.preset("edelbaum-leo-geo").replace(changes), "edelbaum").summary()["delta_v"]
        self.until(lambda: f"{speed:.6g}" in self.row("edelbaum"))
        self.until(lambda: all(f"{field}={value}" in self.page.url for field, value in changes.items()))
        assert all(key in self.page.url for key in ("tab=planes", "theme=dark", "cursor=0.625"))
        self.until(lambda: "velocity-plane" in self.plots())


@pytest.fixture
def open_at(browser):
    with ExitStack() as contexts:
        yield lambda url, more="": StrandedTab(contexts.enter_context(browser.new_context()), url).open(START + more)


def every_page_is_built(server):
    for path, title in PAGES.items():
        assert f"<title>{title}" in urlopen(server.url + path, timeout=120).read().decode(), server.log()


def test_a_tab_comes_back_from_a_restart_with_the_edits_made_meanwhile(faulty, open_at):
    tab = open_at(faulty.url)
    tab.type("initial.i", 40)
    faulty.stop()
    tab.until(lambda: tab.notice.count() and not faulty.is_listening())
    assert "come back by itself" in tab.notice.inner_text()
    tab.enter("target.a", "30000")
    tab.page.locator('[data-action="tab:thrust"]').click()
    tab.field("target.i").locator('input[type="text"]').fill("5")  # and no Enter
    assert tab.notice.count() == 1 and not tab.page.get_by_text("connection was lost").count()  # Bokeh's own
    with tab.reloading():
        faulty.start()
    tab.shows({"initial.i": 40, "target.a": 30000, "target.i": 5})
    assert not tab.notice.count()
    tab.page.close()
    every_page_is_built(faulty)
    assert "Traceback" not in faulty.log()


@pytest.mark.slow
def test_a_tab_waits_out_a_silence_and_comes_back_from_an_outage(faulty, open_at):
    proxy, seen = Proxy(faulty.port), len(faulty.log())
    try:
        tab = open_at(proxy.url, "&name=stranded")
        proxy.flowing.clear()
        tab.enter("target.a", "30000")
        assert "not answering" in tab.notice.inner_text()
        proxy.flowing.set()
        tab.shows({"target.a": 30000})
        tab.until(lambda: not tab.notice.count())

        proxy.flowing.clear()
        tab.enter("target.i", "5")  # sent, and never delivered
        proxy.cut()
        tab.until(lambda: proxy.refused and tab.notice.count() and "closed stranded" in faulty.log())
        with tab.reloading():
            proxy.up = True
        tab.shows({"target.a": 30000, "target.i": 5})
        assert not tab.notice.count() and "Traceback" not in faulty.log()[seen:]
    finally:
        proxy.close()


@pytest.mark.slow
def test_an_exception_undoes_that_tabs_last_change_and_reaches_no_other(faulty, open_at):
    tab, other = open_at(faulty.url), open_at(faulty.url)
    tab.type("target.a", 30000)
    for text, where in (("13", "in a control"), ("14", "in a posted action")):
        with tab.reloading():
            tab.enter("initial.i", text)
        tab.shows({"target.a": 30000, "initial.i": 28.5})
        assert "was undone" in tab.notice.inner_text() and f"injected {where}" in faulty.log()
    tab.page.goto(faulty.url + "?name=unbuilt")
    assert "Something went wrong" in tab.page.get_by_role("alert").inner_text()
    tab.until(lambda: "closed unbuilt" in faulty.log())
    every_page_is_built(faulty)
    other.enter("target.i", "5")
    other.shows({"target.i": 5})
    assert not other.notice.count() and "another tab's" not in faulty.log()
