"""Counts the bytes that a server sends to a browser, as they travel: after compression and with every header."""

import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from itertools import pairwise
from urllib.parse import urlsplit

from tests.browser.driver import Tab

STEPS = (43000, 44000, 45000)  # of the first scenario's target a, in km


class _Relay(socketserver.ThreadingTCPServer):
    daemon_threads, request_queue_size = True, 64

    def __init__(self, upstream):
        super().__init__(("127.0.0.1", 0), None)
        self.upstream, self.sizes = upstream, []

    def finish_request(self, browser, _address):
        with socket.create_connection(self.upstream) as server:
            threading.Thread(target=_copy, args=(browser, server, []), daemon=True).start()
            _copy(server, browser, self.sizes)


def _copy(source, sink, sizes):
    with suppress(OSError):
        while data := source.recv(1 << 16):
            sizes.append(len(data))
            sink.sendall(data)
        sink.shutdown(socket.SHUT_WR)


@contextmanager
def _relayed(url):
    address = urlsplit(url)
    with _Relay((address.hostname, address.port)) as relay:
        threading.Thread(target=relay.serve_forever, daemon=True).start()
        try:
            yield relay
        finally:
            relay.shutdown()


def bytes_sent(browser, url):
    """Return the bytes of a first visit to the bare address, and the most for one step of a slider there.

    Each is counted until every method has its final answer on the screen.
    """
    with _relayed(url) as relay, browser.new_context(viewport={"width": 1440, "height": 900}) as context:
        tab, totals = Tab(context, f"http://127.0.0.1:{relay.server_address[1]}/"), []
        tab.base, relayed = url, tab.base  # the driver's own requests to the server are not counted
        tab.open(relayed)
        totals.append(sum(relay.sizes))
        for a in STEPS:
            tab.type("target.a", a)
            totals.append(sum(relay.sizes))
        assert abs(tab.curve("a", "exact")[1, -1] / STEPS[-1] - 1) < 1e-5 and not tab.faults, tab.faults
    return totals[0], max(after - before for before, after in pairwise(totals))
