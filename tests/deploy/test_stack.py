"""The Compose file's broker, worker, desk and Prometheus, on loopback with the same configuration."""

import contextlib
import http.client
import json
import os
import re
import secrets
import subprocess
import sys
from collections import defaultdict
from types import SimpleNamespace
from urllib.parse import urlencode

import pytest
import yaml
from pika.exceptions import AMQPError

from tests.deploy.files import DEPLOY, alerts, dashboard, document, interpolated
from tests.support.client import Client
from tests.support.commands import thapal
from tests.support.desks import DeskProcess, add_people
from tests.support.needs import missing, need_tool
from tests.support.nodes import ManagedNode
from tests.support.waiting import PATIENCE, wait_until
from tests.support.workers import WorkerProcess
from thapal.demo.node import find_server, free_port
from thapal.demo.sorting import SAMPLES
from thapal.demo.tether import Tethered
from thapal.labelled import open_labelled

COMPOSE = document("compose.yaml")
DEFINITIONS = DEPLOY / "rabbitmq" / "definitions.json"
JAFFNA = (SAMPLES / "jaffna.png").read_bytes()


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    if not find_server():
        missing("rabbitmq-server")
    folder, port = tmp_path_factory.mktemp("stack"), free_port()
    passwords = defaultdict(lambda: secrets.token_hex(16))
    (imported := folder / "definitions").mkdir()
    (imported / "1-topology.json").write_text(DEFINITIONS.read_text())
    (imported / "2-users.json").write_text(interpolated(COMPOSE["configs"]["users"]["content"], passwords))
    config = (DEPLOY / "rabbitmq" / "thapal.conf").read_text().replace("/etc/rabbitmq", str(folder))
    config = f"{config.replace('2GB', '50MB')}prometheus.tcp.ip = 127.0.0.1\nprometheus.tcp.port = {port}"

    with ManagedNode(config, ["rabbitmq_prometheus"]) as node:
        address = f"127.0.0.1:{node.port}"
        urls = {
            user: f"amqp://{user}:{passwords[f'{user.upper()}_PASSWORD']}@{address}/post"
            for user in ("admin", "sorter")
        }

        def environment_of(service):
            return {
                name: interpolated(text, passwords).replace("@rabbitmq/", f"@{address}/")
                for name, text in COMPOSE["services"][service]["environment"].items()
                if name not in ("THAPAL_HOST", "THAPAL_DATABASE", "TZ")
            }

        add_people(database := f"sqlite:///{folder}/desk.db")
        auditing = environment_of("worker") | {"THAPAL_AUDIT_SHARE": "1"}
        worker = WorkerProcess("", (), folder / "log", environment=auditing)
        desk = DeskProcess("", database, (), folder / "desk.log", environment_of("desk"))
        try:
            worker.wait_until_ready()
            desk.wait_until_ready()
            yield SimpleNamespace(node=node, worker=worker, desk=desk, metrics_port=port, **urls)
        finally:
            worker.kill()
            desk.kill()


@pytest.fixture
def prometheus(stack, tmp_path):
    """Asks a Prometheus that scrapes the stack."""
    config, port = document("prometheus/prometheus.yml"), free_port()
    config["global"] = {"scrape_interval": "2s", "evaluation_interval": "2s"}
    config["rule_files"] = [str(DEPLOY / "prometheus" / name) for name in config["rule_files"]]
    for job in config["scrape_configs"]:
        service = job.pop("dns_sd_configs", None)
        target = getattr(stack, service[0]["names"][0]).port if service else stack.metrics_port
        job["static_configs"] = [{"targets": [f"127.0.0.1:{target}"]}]
    (file := tmp_path / "prometheus.yml").write_text(yaml.safe_dump(config))
    flags = (f"--config.file={file}", f"--storage.tsdb.path={tmp_path}/data")
    command = [need_tool("prometheus"), *flags, f"--web.listen-address=127.0.0.1:{port}"]

    def values(query):
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE)) as link:
            try:
                link.request("GET", f"/api/v1/query?{urlencode({'query': query})}")
            except ConnectionRefusedError:
                return []
            response = link.getresponse()
            assert response.status in (200, 503), (query, response.read())
            series = json.load(response)["data"]["result"] if response.status == 200 else []
            return [float(one["value"][1]) for one in series if one["value"][1] != "NaN"]

    server = Tethered(command, os.environ, tmp_path / "prometheus.log")
    yield values
    server.kill()


def as_grafana_sends(query, region):
    for variable, value in {"$region": region, "$traffic": "replay", "$__rate_interval": "10m"}.items():
        query = query.replace(variable, value)
    return query


def wait_for_data(prometheus, queries):
    empty = set(queries)

    def all_answer():
        empty.difference_update([query for query in empty if prometheus(query)])
        return not empty

    try:
        wait_until(all_answer)
    finally:
        print("no data from:", *empty, sep="\n")


def test_the_definitions_are_those_that_the_workers_topology_gives():
    command = [sys.executable, DEFINITIONS.with_suffix(".py"), "--region", "lk"]
    assert subprocess.check_output(command, text=True) == DEFINITIONS.read_text()


@pytest.mark.slow
def test_every_panel_has_data_under_replay_and_every_alert_has_its_series(stack, prometheus):
    wait_for_data(prometheus, ["thapal_ready == 1"])
    flags = ("--region", "lk", "--deadline-ms", 60_000, "--live", "--timeout", PATIENCE)
    pieces = len(open_labelled(SAMPLES))
    for lap in (1, 2):  # a rate needs two samples of a series
        thapal("replay", SAMPLES, *flags, THAPAL_AMQP_URL=stack.admin)
        wait_for_data(prometheus, [f'sum(thapal_line_verdicts_total{{traffic="replay"}}) >= {pieces * lap}'])

    # An audit and a rejection are keyed, with no more rights on the broker than Compose gives the desk.
    with contextlib.closing(Client(stack.sorter)) as sorter:
        for image in (JAFFNA, (SAMPLES / "greeting.png").read_bytes()):
            sorter.send("lk", image, secrets.token_hex(4), {"deadline_unix_ms": 2**42})
        operator = stack.desk.person("ann")
        for _ in range(2):
            operator.key("jaffna")
        assert {m.json.get("keyed_by") for m in sorter.take("thapal.accepted.lk", count=2)} == {None, "ann"}

    region = dashboard()["templating"]["list"][1]
    queries = [target["expr"] for panel in dashboard()["panels"] for target in panel["targets"]]
    queries.append(re.fullmatch(r"label_values\((\w+), region\)", region["query"])[1])
    for chosen in ("lk", "(lk|in-tn)", region["allValue"]):
        wait_for_data(prometheus, [as_grafana_sends(query, chosen) for query in queries])

    rules = " ".join(rule["expr"] for rule in alerts().values())
    selectors = re.findall(r"\b(?:up|thapal_\w+|rabbitmq_\w+)\b(?:\{[^}]*\})?|\{__name__[^}]*\}", rules)
    wait_for_data(prometheus, selectors)


@pytest.mark.slow
def test_a_stray_scan_raises_an_alert_in_a_real_prometheus(stack, prometheus):
    with contextlib.closing(Client(stack.sorter)) as sorter:
        sorter.send("nowhere", JAFFNA, "stray")
    wait_for_data(prometheus, ['ALERTS{alertname="ThapalDeadLetters", queue="thapal.unrouted"}'])


@pytest.mark.slow
def test_the_imported_definitions_carry_a_scan_to_its_verdict_with_the_least_permissions(stack):
    flags = ("--region", "lk", "--json", "--timeout", PATIENCE)
    sent = thapal("send", SAMPLES / "jaffna.png", *flags, THAPAL_AMQP_URL=stack.sorter)
    assert json.loads(sent.stdout)["place"]["route"] == "Jaffna"
    with contextlib.closing(Client(stack.sorter)) as sorter:
        assert sorter.take("thapal.accepted.lk")[0].routing_key == "accepted.lk.jaffna"
        with pytest.raises(AMQPError, match="ACCESS_REFUSED"):
            sorter.channel.basic_publish("thapal.verdicts", "accepted.lk.jaffna", b"{}")
    # The broker refuses a declaration whose arguments differ from those that were imported.
    thapal("topology", "apply", "--region", "lk", THAPAL_AMQP_URL=stack.admin)


@pytest.mark.slow
def test_the_broker_has_no_default_user_and_applies_the_policies(stack):
    def listed(*arguments):
        return json.loads(stack.node.ctl(*arguments, "--formatter", "json"))

    assert {user["user"] for user in listed("list_users")} == {
        "admin",
        "sorter",
        "thapal-desk",
        "thapal-worker",
    }
    assert {q["name"]: q["policy"] for q in listed("list_queues", "--vhost", "post", "name", "policy")} == {
        "thapal.scans.lk": "",
        "thapal.accepted.lk": "thapal.accepted",
        "thapal.rejected.lk": "thapal.rejected",
        "thapal.unrouted": "thapal.unrouted",
        "thapal.dead": "thapal.dead",
        "thapal.journal": "",
    }
