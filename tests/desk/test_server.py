import socket
import ssl
import subprocess

import httpx2
import pytest

from tests.support.desks import DeskProcess, Person
from tests.support.needs import need_tool
from thapal.demo.node import free_port

pytestmark = pytest.mark.slow


@pytest.fixture
def launch(sqlite, places_file, tmp_path):
    """A desk whose broker is away."""
    desks = []

    def launch(*flags):
        flags = ("--region", "test", "--lexicon", places_file, *flags)
        desks.append(DeskProcess(f"amqp://127.0.0.1:{free_port()}", sqlite, flags, tmp_path / "log"))
        return desks[-1]

    yield launch
    for desk in desks:
        desk.kill()


def test_it_serves_https_with_a_secure_cookie_and_needs_no_broker_for_that(launch, tmp_path):
    cert, key = tmp_path / "desk.pem", tmp_path / "desk.key"
    request = [
        "req",
        "-x509",
        "-newkey",
        "rsa:2048",
        "-nodes",
        "-subj",
        "/CN=desk",
        "-addext",
        "subjectAltName=IP:127.0.0.1",
    ]
    subprocess.run([need_tool("openssl"), *request, "-out", cert, "-keyout", key], check=True)
    desk = launch("--https-cert", cert, "--https-key", key)
    address, trusted = desk.wait_for_event("listening")["url"], ssl.create_default_context(cafile=cert)
    with httpx2.Client(base_url=address, verify=trusted, timeout=120, trust_env=False) as client:
        Person(client, "ann")
        assert [cookie.secure for cookie in client.cookies.jar] == [True]
        assert [client.get(path).status_code for path in ("/healthz", "/readyz")] == [200, 503]
    assert desk.stop() == 0


def test_a_port_that_is_taken_and_a_bad_certificate_are_named(launch, places_file):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        cases = {"--port": (taken.getsockname()[1], "cannot listen"), "--https-cert": (places_file, "PEM")}
        for flag, (value, problem) in cases.items():
            desk = launch(flag, value)
            assert desk.wait() == 1
            assert problem in desk.output
            assert "Traceback" not in desk.output
