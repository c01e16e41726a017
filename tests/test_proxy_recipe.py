"""The nginx recipe of docs/classroom.md, run on loopback in front of the app."""

import re
import shutil
import socket
import ssl
import subprocess
import time
from base64 import b64encode
from contextlib import closing, contextmanager
from http.client import HTTPSConnection

import pytest
from bokeh.util.token import generate_jwt_token, generate_session_id

from tests.browser.driver import ROOT, serving

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
HOST = "orbits.example.edu"
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not NGINX, reason="nginx is not installed")]


@contextmanager
def proxy(folder, app):
    """Yields the port. Only the recipe's paths and ports are changed."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    manual = re.sub(r"/etc/(nginx|ssl)", str(folder), (ROOT / "docs" / "classroom.md").read_text("utf-8"))
    recipe = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1]
    recipe = recipe.replace("listen 443", f"listen 127.0.0.1:{port}").replace("http://127.0.0.1:8000", app.rstrip("/"))
    subprocess.run(
        re.search(r"^echo .*orbits_key.*", manual, re.MULTILINE)[0].replace("sudo ", ""), shell=True, check=True
    )
    certificate = f"req -x509 -newkey rsa:2048 -nodes -subj /CN={HOST} -keyout orbits.key -out orbits.pem"
    subprocess.run(["openssl", *certificate.split()], cwd=folder, check=True, capture_output=True)
    (folder / "orbits.htpasswd").write_text("student:{PLAIN}right\n")
    paths = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    head = "daemon off; master_process off; pid nginx.pid; events {}"
    (folder / "nginx.conf").write_text(f"{head} http {{ access_log off; {paths}\n{recipe} }}")
    with subprocess.Popen([NGINX, "-p", folder, "-c", "nginx.conf", "-e", "error.log"]) as nginx:
        try:
            while not (folder / "nginx.pid").exists():
                assert nginx.poll() is None, (folder / "error.log").read_text()
                time.sleep(0.05)
            yield port
        finally:
            nginx.terminate()


def test_the_password_opens_the_pages_and_its_cookie_alone_the_websockets(tmp_path):
    def get(path, **headers):
        trust = ssl.create_default_context(cafile=tmp_path / "orbits.pem")
        trust.check_hostname = False
        with closing(HTTPSConnection("127.0.0.1", port, context=trust, timeout=60)) as connection:
            connection.request("GET", path, headers={"Host": HOST} | headers)
            response = connection.getresponse()
            return response.status, response.getheader("Set-Cookie", "").partition(";")[0]

    def password(word):
        return "Basic " + b64encode(f"student:{word}".encode()).decode()

    handshake = {"Connection": "Upgrade", "Upgrade": "websocket", "Origin": f"https://{HOST}"}
    handshake |= {"Sec-WebSocket-Version": "13", "Sec-WebSocket-Key": b64encode(bytes(16)).decode()}
    handshake["Sec-WebSocket-Protocol"] = f"bokeh, {generate_jwt_token(generate_session_id())}"
    with serving("--origin", HOST) as server, proxy(tmp_path, server.url) as port:
        assert get("/") == get("/", Authorization=password("wrong")) == (401, "")
        status, cookie = get("/", Authorization=password("right"))
        assert status == 200 and re.fullmatch("orbits=[0-9a-f]{64}", cookie)
        assert get("/", Cookie=cookie) == (401, "")
        for path in ("/ws", "/maps/ws", "/pulse/ws"):
            assert get(path, **handshake) == get(path, Cookie="orbits=wrong", **handshake) == (403, "")
            assert get(path, Cookie=cookie, **handshake)[0] == 101
