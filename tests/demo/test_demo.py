import re
import socket
import subprocess
import sys

import pytest

from tests.support.commands import thapal
from tests.support.waiting import wait_until
from thapal.demo import finder
from thapal.demo.node import find_server, free_port
from thapal.demo.sorting import samples
from thapal.errors import BrokerError


def test_the_demo_sorts_every_sample_cleans_up_and_ignores_live_settings(floor):
    with socket.create_server(("127.0.0.1", 0)) as live:
        output = thapal(
            "demo",
            THAPAL_TEST_AMQP_URL=floor.url,
            THAPAL_AMQP_URL=f"amqp://127.0.0.1:{live.getsockname()[1]}",
            THAPAL_SETTINGS="missing.toml",
        ).stdout
        live.setblocking(False)
        with pytest.raises(BlockingIOError):
            live.accept()
    assert all(sample.file in output for sample in samples())
    assert re.search(r"thapal\.accepted\.demo-lk-\w+\njaffna.png +accepted .* -> Jaffna", output)
    assert "rejected  blank" in output
    assert re.search(r"address-boxed.jpg +accepted .* 395010 -> 395", output)
    assert re.search(r"piece-upside-down.jpg +accepted .* 361001 -> 361", output)
    assert {floor.client.depth(queue) for queue in re.findall(r"^thapal\.\S+", output, re.MULTILINE)} == {
        None
    }


@pytest.mark.slow
def test_with_no_broker_it_reads_the_samples_and_says_how_to_get_one(monkeypatch):
    monkeypatch.setattr(finder, "find_server", lambda: None)
    output = thapal("demo", THAPAL_TEST_AMQP_URL=None, DOCKER_HOST=None, PATH="").stdout
    assert "apt install rabbitmq-server" in output
    assert "-> Jaffna" in output


def test_another_release_of_the_server_can_be_chosen(monkeypatch, tmp_path):
    script = tmp_path / "rabbitmq-server"
    monkeypatch.setenv("THAPAL_TEST_RABBITMQ_SERVER", str(script))
    with pytest.raises(BrokerError, match=r"THAPAL_TEST_RABBITMQ_SERVER is .* not a program"):
        find_server()
    script.touch(0o700)
    assert find_server() == script


def test_a_tethered_program_dies_with_a_parent_that_is_killed(tmp_path):
    def listening():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    port = free_port()
    server = [sys.executable, "-m", "http.server", "--bind", "127.0.0.1", str(port)]
    program = f"from thapal.demo.tether import *; kept = Tethered({server}, {{}}, Path('log')); input()"
    with subprocess.Popen([sys.executable, "-c", program], cwd=tmp_path, stdin=subprocess.PIPE) as parent:
        wait_until(listening)
        parent.kill()
        wait_until(lambda: not listening())


def test_a_private_node_listens_on_loopback_alone(node):
    addresses = node.erlang(
        'lists:usort([A || P <- erlang:ports(), erlang:port_info(P, name) == {name, "tcp_inet"}, '
        "{ok, {A, _}} <- [inet:sockname(P)]])"
    )
    assert addresses.replace(" ", "") == "[{127,0,0,1}]"
