"""What the test and the benchmark of static sites share: a static host, and the comparison with the served page."""

import json
import re
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

from tests.browser.driver import _VISIBLE_PLOTS

_ONWARD = re.compile(r"\s*(Next lesson: .*|Go to Explore)$")  # a site may hold fewer lessons, and has no Explore
_PICTURES = f"""() => {_VISIBLE_PLOTS}.map(({{message, picture}}) => JSON.stringify(
    [message, picture.timeline], (_, value) => ArrayBuffer.isView(value) ? [...value] : value))"""


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextmanager
def hosting(folder):
    """Serve a folder as a plain static host does, with no compression and no headers for other origins."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=folder)) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{host.server_address[1]}/"
        finally:
            host.shutdown()


def shown(tab):
    """Return the page's words, the texts in its controls' boxes, and every number of its plots."""
    boxes = tab.page.locator('main .number input[type="text"]:visible, aside .number input[type="text"]:visible')
    texts = tab.page.locator("main .markup:visible").all_inner_texts()
    return {
        "words": [words for text in texts if (words := _ONWARD.sub("", text))],
        "controls": [box.input_value() for box in boxes.all()],
        "plots": list(map(json.loads, tab.page.evaluate(_PICTURES))),
    }


def _differences(ours, theirs, path=""):
    if isinstance(ours, dict) and isinstance(theirs, dict) and ours.keys() == theirs.keys():
        return [found for key in ours for found in _differences(ours[key], theirs[key], f"{path}.{key}")]
    if isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
        pairs = [(one, other, f"{path}[{i}]") for i, (one, other) in enumerate(zip(ours, theirs, strict=True))]
        return [found for pair in pairs if pair[0] != pair[1] for found in _differences(*pair)]
    return [] if ours == theirs else [f"{path}: {ours!r:.300} and {theirs!r:.300}"]


def differences(static, served):
    """Return the first few places where two tabs differ."""
    return _differences(shown(static), shown(served))[:5]


def differences_from_served(static, served):
    """Open the static tab's address in the served app, and return the first few places where the two differ."""
    route = static.page.locator("main").get_attribute("data-page")
    return differences(static, served.open(f"{route}?{urlsplit(static.page.url).query}"))
