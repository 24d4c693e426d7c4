import re
import subprocess

import pytest

from tests.support.commands import thapal
from tests.support.needs import REPOSITORY, need_tool
from tests.support.nodes import vhost_of
from thapal.broker.endpoints import endpoints
from thapal.demo.node import free_port
from thapal.errors import SettingsError
from thapal.settings import Settings


@pytest.fixture
def floor(private_floor):
    return private_floor


def refusal(worker, *secrets):
    assert worker.wait() == 1
    assert not any(secret in worker.output for secret in ("Traceback", *secrets))
    return worker.output.splitlines()[-1]


@pytest.mark.parametrize(
    "url",
    [
        "amqp://me:hunter2/x@127.0.0.1/",
        "amqp://me:12#hunter2@127.0.0.1/",
        "amqp://me:hunter2@127.0.0.1:port/",
        "amqp://me:hunter2@127.0.0.1/?hunter2=1",
        "me:hunter2@127.0.0.1",
        "http://me:hunter2@127.0.0.1",
    ],
)
def test_a_url_that_cannot_be_read_is_not_repeated(url):
    with pytest.raises(SettingsError, match="percent-encoded") as caught:
        endpoints(Settings(amqp_url=url))
    assert "hunter2" not in str(caught.value)
    assert caught.value.__suppress_context__


def test_certificates_with_an_unencrypted_url_are_refused(tmp_path):
    with pytest.raises(SettingsError, match="amqps://"):
        endpoints(Settings(amqp_url="amqp://127.0.0.1", tls_ca=tmp_path))


def test_a_wrong_password_stops_the_worker_and_is_never_shown(floor, node):
    worker = floor.launch("--log-level", "debug", url=floor.url.replace(node.password, "hunter2"))
    assert "user name or password is wrong" in refusal(worker, "hunter2")


@pytest.mark.slow
def test_a_wrong_vhost_stops_the_worker_and_is_named(floor, node):
    worker = floor.launch(url=node.url.replace("%2F", "nowhere"))
    assert "vhost nowhere not found" in refusal(worker, node.password)


def test_the_password_can_come_from_a_file_and_is_in_no_log_or_metric(floor, node):
    (file := floor.folder / "password").write_bytes(f"{node.password}\r\n".encode("utf-8-sig"))
    relay = floor.relay()
    worker = floor.start(
        "--amqp-password-file", file, "--log-level", "debug", url=relay.url.replace(f":{node.password}", "")
    )
    relay.cut()
    assert floor.ask(b"Jaffna").json["status"] == "accepted"
    assert node.password not in worker.output + worker.get("/metrics")[1]


def least_permissions():
    """Configure, write and read, as the manual gives them."""
    manual = (REPOSITORY / "docs" / "security.md").read_text()
    return re.search(r"set_permissions .* thapal-worker '(.*)' '(.*)' '(.*)'", manual).groups()


@pytest.mark.slow
def test_the_documented_least_permissions_are_enough_on_a_topology_made_beforehand(floor, node):
    node.add_user("least", "least-password")
    node.permit("least", vhost_of(floor.url), *least_permissions())
    url = floor.url.replace(f"thapal:{node.password}", "least:least-password")
    assert "--no-declare" in refusal(floor.launch(url=url))
    assert "thapal topology apply" in refusal(floor.launch("--no-declare", url=url))

    floor.thapal("topology", "apply", "--region", floor.region, "--lexicon", floor.lexicon)
    worker = floor.start("--no-declare", url=url)
    replies, tap = floor.client.private_queue(), floor.client.private_queue()
    floor.client.channel.queue_bind(tap, "thapal.tap", "#")
    assert floor.ask(b"Jaffna", "a", reply_to=replies).json == floor.client.take(replies)[0].json
    worker.wait_for_event("tap_on")
    floor.send(b"Jaffna", "unanswerable", {"replay": "r"})
    worker.wait_for_metric("thapal_queue_messages", 1, kind="dead")

    node.permit("least", vhost_of(floor.url), "^$", r"^thapal\.verdicts$", r"^thapal\.scans\.")
    node.close_connections()
    floor.new_client()
    assert floor.ask(b"Jaffna", "b", reply_to="forbidden").json["id"] == "b"
    worker.wait_for_event("reply_failed")
    worker.wait_for_event("tap_unavailable")
    assert floor.ask(b"Jaffna", "c").json["id"] == "c"


def test_the_least_permissions_are_enough_where_a_passive_declare_needs_one(floor, node):
    def user(*permissions):
        return floor.relay(node.add_user_to(floor.url, *permissions), strict_passive=True).url

    floor.thapal("topology", "apply", "--region", floor.region, "--lexicon", floor.lexicon)
    worker = floor.start("--no-declare", url=user(*least_permissions()))
    (scan := floor.folder / "scan").write_text("Kandy")
    sorter = user("^$", r"^thapal\.scans$", "^$")
    assert (
        "Hill Country"
        in thapal("send", scan, "--region", floor.region, "--wait", THAPAL_AMQP_URL=sorter).stdout
    )
    worker.wait_until(
        lambda: "thapal.unrouted" in [event["name"] for event in worker.events("not_monitored")]
    )
    assert worker.ready

    floor.client.send("atlantis", b"Kandy", "stray")
    assert "stray" in thapal("dead-letters", "list", THAPAL_AMQP_URL=user("^$", ".*", ".*")).stdout


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tls")

    def issue(name, *options):
        command = f"req -x509 -newkey rsa:2048 -nodes -subj /CN={name} -keyout {name}.key -out {name}.pem"
        subprocess.run(
            [need_tool("openssl"), *command.split(), *options], cwd=folder, check=True, capture_output=True
        )

    signed = ("-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE")
    issue("ca", "-addext", "keyUsage=keyCertSign")
    issue("stranger")
    issue("server", *signed, "-addext", "subjectAltName=IP:127.0.0.1")
    issue("client", *signed)
    return folder


@pytest.fixture(scope="module")
def tls_port(node, certificates):
    """A TLS listener on the node, which demands a client certificate."""
    options = (
        f'[{{cacertfile, "{certificates}/ca.pem"}}, {{certfile, "{certificates}/server.pem"}}, '
        f'{{keyfile, "{certificates}/server.key"}}, {{verify, verify_peer}}, {{fail_if_no_peer_cert, true}}]'
    )
    port = free_port()
    node.erlang(
        "{ok, _} = application:ensure_all_started(ssl), "
        f'ok = rabbit_networking:start_ssl_listener({{"127.0.0.1", {port}}}, {options}, 1, 1)'
    )
    return port


@pytest.fixture
def tls_url(floor, node, tls_port):
    return floor.url.replace("amqp:", "amqps:").replace(f":{node.port}/", f":{tls_port}/")


def tls_flags(folder, ca="ca", client="client"):
    flags = ["--tls-ca", folder / f"{ca}.pem"] if ca else []
    return flags + (
        ["--tls-cert", folder / f"{client}.pem", "--tls-key", folder / f"{client}.key"] if client else []
    )


def test_a_worker_serves_over_tls_with_a_client_certificate(floor, tls_url, certificates):
    floor.start(*tls_flags(certificates), url=tls_url)
    assert floor.ask(b"Jaffna").json["status"] == "accepted"


@pytest.mark.parametrize(
    ("ca", "client", "host", "message"),
    [
        (None, None, "127.0.0.1", "certificate is not trusted"),
        ("stranger", "client", "127.0.0.1", "certificate is not trusted"),
        ("ca", "client", "localhost", "certificate is not trusted"),
        ("ca", None, "127.0.0.1", "wants a client certificate"),
    ],
    ids=["system authorities", "another authority", "another name", "no client certificate"],
)
@pytest.mark.slow
def test_tls_that_cannot_be_verified_stops_the_worker(
    floor, node, tls_url, certificates, ca, client, host, message
):
    worker = floor.launch(*tls_flags(certificates, ca, client), url=tls_url.replace("127.0.0.1", host))
    assert message in refusal(worker, node.password)
