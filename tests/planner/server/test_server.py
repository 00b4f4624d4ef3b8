"""Who a real server on loopback lets in, by either way of starting it."""

import base64
import http.client
import os
import signal
import socket
import subprocess
import sys
from contextlib import closing
from urllib.parse import urlsplit

import pytest

from tests.planner.dashboard import harness

PASSWORD = "coal: ünd träins"
WEBSOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": base64.b64encode(bytes(16)).decode(),
}
DOORS = [
    ("GET", "/", {}),
    ("GET", "/plans", {}),
    ("GET", "/solve", {}),
    ("GET", "/media/plan.xlsx", {}),
    ("GET", "/_stcore/host-config", {}),
    ("PUT", "/_stcore/upload_file/session/file", {}),
    ("GET", "/_stcore/stream", WEBSOCKET),
]


class Hvcc(harness.Server):
    def command(self):
        return [sys.executable, "-m", "hvcc_planner.cli", "--no-browser", f"--port={self.port}"]


@pytest.fixture(scope="module", params=[harness.Server, Hvcc])
def server(request, tmp_path_factory):
    with request.param(tmp_path_factory.mktemp("home")) as running:
        yield running


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    with harness.Server(tmp_path_factory.mktemp("home"), HVCC_PASSWORD=PASSWORD) as running:
        yield running


def ask(url, method="GET", path="/", headers=None):
    with closing(http.client.HTTPConnection(urlsplit(url).netloc)) as connection:
        connection.request(method, path, headers=headers or {})
        response = connection.getresponse()
        response.text = response.read()
        return response


def answers(server, **headers):
    return [ask(server.url, method, path, own | headers) for method, path, own in DOORS]


def is_let_in(server, **headers):
    statuses = [answer.status for answer in answers(server, **headers)]
    # The upload gets as far as Streamlit, which wants a session's token.
    return statuses == [200, 200, 307, 404, 200, 403, 101]


def is_turned_away(server, words, **headers):
    *requests, websocket = answers(server, **headers)
    refused = all(answer.status in (401, 403) and words in answer.text for answer in requests)
    return refused and websocket.status == 403


def signed(password):
    return "Basic " + base64.b64encode(f"anyone:{password}".encode()).decode()


def test_this_computers_names_are_let_in(server):
    for name in ("127.0.0.1", "localhost", "LocalHost", "[::1]"):
        host = f"{name}:{server.port}"
        assert is_let_in(server, Host=host, Origin=f"http://{host}")


def test_any_other_name_is_turned_away(server):
    for name in ("other.test", "localhost.other.test", "127.0.0.1.other.test", "[", ""):
        host = f"{name}:{server.port}"
        assert is_turned_away(server, b"own address", Host=host, Origin=f"http://{host}")
        assert is_turned_away(server, b"own address", Host=host)


def test_another_sites_page_is_turned_away(server):
    for origin in ("http://other.test", "http://127.0.0.1:1", "null"):
        assert is_turned_away(server, b"own address", Origin=origin)


def test_another_site_may_link_to_the_dashboard_but_not_frame_or_embed_it(server):
    for site in ("cross-site", "same-site"):
        for use in ("iframe", "frame", "object", "embed", "image", "script", "empty"):
            marks = {"Sec-Fetch-Site": site, "Sec-Fetch-Dest": use}
            assert is_turned_away(server, b"own address", **marks)
        assert is_let_in(server, **{"Sec-Fetch-Site": site, "Sec-Fetch-Dest": "document"})
    *requests, _ = answers(server)  # for a browser that sends no such marks
    for answer in requests:
        assert "frame-ancestors 'self'" in answer.getheader("Content-Security-Policy")
        assert answer.getheader("X-Frame-Options") == "SAMEORIGIN"
        assert answer.getheader("Cross-Origin-Resource-Policy") == "same-origin"


def test_proxies_names_are_allowed_beside_this_computers_own(tmp_path):
    names = "*.rail.test Plans.test localhost"
    with harness.Server(tmp_path, STREAMLIT_SERVER_ALLOWED_HOSTS=names) as server:
        own = urlsplit(server.url).netloc
        for host, origin in [
            (own, server.url),
            (f"[::1]:{server.port}", f"http://[::1]:{server.port}"),
            ("plans.test", "https://plans.test"),
            ("plans.test", "https://plans.test:8443"),
            ("coal.rail.test", "https://coal.rail.test:8443"),
            (own, "https://plans.test"),
        ]:
            assert is_let_in(server, Host=host, Origin=origin), (host, origin)
        assert is_turned_away(server, b"own address", Host="other.test")
        for host, origin in [
            ("plans.test", "https://other.test"),
            ("coal.rail.test", "https://grain.rail.test"),
            (own, "http://localhost:1"),
        ]:
            assert is_turned_away(server, b"own address", Host=host, Origin=origin), (host, origin)


def test_nothing_is_served_without_the_password(guarded):
    assert is_turned_away(guarded, b"password")
    assert is_turned_away(guarded, b"password", Authorization="Basic é!")
    assert is_turned_away(guarded, b"password", Cookie=f"hvcc_access_{guarded.port}=guess")
    for wrong in ("", PASSWORD[:-1]):
        refusal = ask(guarded.url, headers={"Authorization": signed(wrong)})
        assert refusal.status == 401 and refusal.getheader("WWW-Authenticate").startswith("Basic")


def test_the_password_or_its_cookie_opens_every_door(guarded):
    assert is_let_in(guarded, Authorization=signed(PASSWORD))
    welcome = ask(guarded.url, headers={"Authorization": signed(PASSWORD)})
    assert is_let_in(guarded, Cookie=welcome.getheader("Set-Cookie").partition(";")[0])


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
@pytest.mark.parametrize("host", ["127.0.0.1", "::1"])
def test_hvcc_prints_and_opens_its_address_and_stops_cleanly(tmp_path, host):
    if host == "::1" and not has_ipv6():
        pytest.skip("this computer has no IPv6")
    command = [*Hvcc(tmp_path).command(), "--browser", f"--host={host}"]
    environment = os.environ | {"BROWSER": "echo opened %s", "STREAMLIT_SERVER_HEADLESS": "false"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=harness.ROOT, env=environment, **pipes) as hvcc:
        try:
            url = next(line for line in hvcc.stdout if "URL:" in line).split()[-1]
            assert urlsplit(url).hostname == host and ask(url).status == 200
            assert next(line for line in hvcc.stdout if "opened" in line) == f"opened {url}\n"
            hvcc.send_signal(signal.SIGINT)
            assert (hvcc.wait(harness.PATIENCE), hvcc.stderr.read()) == (0, "")
        finally:
            hvcc.kill()
