"""Who may reach the server, and what of a request ends up in its page."""

import base64
import re
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from bokeh.util.token import get_token_payload

from explorer import ScenarioError
from explorer.app.tabs.origins import Origins
from tests.browser.driver import serving

HERE, EVERYWHERE = "127.0.0.1", "0.0.0.0"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": base64.b64encode(bytes(16)).decode(),
}


@pytest.mark.parametrize(
    ("address", "given", "host", "origin", "allowed"),
    [
        (HERE, "", "localhost:8000", None, True),
        (HERE, "", "127.0.0.1:8000", "http://localhost:8000", True),
        (HERE, "", "localhost:9000", "http://localhost:9000", True),  # a tunnel from another port
        (HERE, "", "[::1]:9000", "http://[::1]:9000", True),
        (HERE, "", "localhost:8000", "http://localhost:9000", False),  # another program's page
        (HERE, "", "other.test:8000", None, False),
        (HERE, "", "other.test:8000", "http://other.test:8000", False),
        (HERE, "", "localhost:8000", "http://localhost.other.test:8000", False),
        (HERE, "", "localhost:8000", "null", False),
        (HERE, "", "localhost:8000", "", False),
        (HERE, "lab.test", "lab.test", "https://lab.test", True),
        (HERE, "lab.test", "127.0.0.1:8000", "https://lab.test", True),  # a proxy that sends its own Host
        (HERE, "https://Lab.Test/", "LAB.test.", "https://lab.test", True),
        (HERE, "lab.test:443", "lab.test", "https://lab.test", True),
        (HERE, "lab.test:8443", "lab.test", "https://lab.test:8443", True),
        (HERE, "lab.test:8443", "lab.test:8000", "http://lab.test:8000", False),
        (HERE, "lab.test:8443", "lab.test", "https://lab.test", False),
        (HERE, "*.lab.test", "a.lab.test", "https://a.lab.test", True),
        (HERE, "*.lab.test", "a.lab.test", "https://otherlab.test", False),
        (HERE, "*", "other.test", "https://lab.test", True),
        (EVERYWHERE, "", "other.test:8000", "https://lab.test", True),
        ("::", "", "[::1]:8000", "null", True),
        (EVERYWHERE, "lab.test", "lab.test:8000", "http://lab.test:8000", True),
        (EVERYWHERE, "lab.test", "localhost:8000", "http://localhost:8000", True),
        (EVERYWHERE, "lab.test", "other.test:8000", "http://other.test:8000", False),
        ("::", "[2001:db8::1]", "[2001:db8::1]:8000", "http://[2001:db8::1]:8000", True),
        ("127.0.0.2", "", "127.0.0.2:8000", "http://127.0.0.2:8000", True),
    ],
)
def test_the_rules_of_the_manual(address, given, host, origin, allowed):
    assert (Origins(address, 8000, given.split()).refused_header(host, origin) is None) == allowed


@pytest.mark.parametrize("text", ["", "lab.test:port", "lab.test:99999", "lab.test/orbits", "a.test,b.test", ":80"])
def test_a_mistyped_origin_is_refused_with_an_example(text):
    with pytest.raises(ScenarioError, match=r"origin: .*lab\.example\.edu:8443"):
        Origins(HERE, 8000, [text])


def test_a_running_server_keeps_those_rules_and_no_secret():
    def get(path, headers):
        with closing(HTTPConnection(urlsplit(server.url).netloc, timeout=120)) as connection:
            connection.request("GET", path, headers=headers)
            answer = connection.getresponse()
            return answer.status, answer.read().decode()

    with serving("--origin", "lab.test") as server:
        secrets = {"Authorization": "Basic secret-1", "Cookie": "login=secret-2", "X-Forwarded-User": "secret-3"}
        status, page = get("/?tab=thrust", {"Host": "lab.test:8000"} | secrets)
        token = re.search(r'"token":"([^"]+)"', page)[1]
        payload = get_token_payload(token)
        assert status == 200 and "thrust" in str(payload["arguments"])
        assert not payload["headers"] and not payload["cookies"] and "secret-" not in page + str(payload)

        for path in ("/ws", "/pulse/ws"):
            socket = UPGRADE | ({"Sec-WebSocket-Protocol": f"bokeh, {token}"} if path == "/ws" else {})
            for host, origin, expected in (
                ("lab.test:8000", "lab.test:8000", 101),
                ("localhost", "lab.test", 101),
                ("lab.test:8000", "other.test:8000", 403),
                ("other.test:8000", "other.test:8000", 403),
            ):
                assert get(path, socket | {"Host": host, "Origin": f"http://{origin}"})[0] == expected, (host, origin)
        for path in ("/", "/maps", "/autoload.js", "/assets/page.html"):
            status, text = get(path, {"Host": "other.test"})
            assert status == 403 and "--origin" in text
        assert server.log().count("Refused 'other.test'") == 1 and "Traceback" not in server.log()
