"""What can be checked of deploy/ with no container engine, cluster or Grafana."""

import json
import re
import shlex
import sys
from collections import defaultdict

import pytest

from tests.deploy.files import DEPLOY, alerts, check, dashboard, document, interpolated, resources, unit
from tests.support.needs import REPOSITORY
from thapal.broker.topology import scan_queue
from thapal.cli import work
from thapal.settings import Settings, load_settings

COMPOSE = document("compose.yaml")
POD = resources()["Deployment"]["spec"]["template"]["spec"]
(CONTAINER,) = POD["containers"]
DOCKERFILE = (DEPLOY / "Dockerfile").read_text()


def settings_of(variables):
    variables = dict(re.findall(r"(THAPAL_\w+)=(\S+)", DOCKERFILE)) | variables
    assert {name.removeprefix("THAPAL_").lower() for name in variables} <= {
        *Settings.model_fields,
        "cache_dir",
    }
    return load_settings({}, environment=variables)


def test_hadolint_passes_the_dockerfile():
    check("hadolint", "Dockerfile")


@pytest.mark.slow
def test_the_compose_file_fits_its_schema():
    check("check-jsonschema", "--builtin-schema", "vendor.compose-spec", "compose.yaml")


@pytest.mark.slow
def test_the_kubernetes_objects_fit_their_schemas():
    assert check("kubernetes-validate", "--strict", "kubernetes/worker.yaml").count("passed") == 3


def test_systemd_has_no_complaint_about_the_unit(tmp_path):
    text = (DEPLOY / "systemd" / "thapal.service").read_text()
    (copy := tmp_path / "thapal.service").write_text(text.replace("/opt/thapal/bin/thapal", sys.executable))
    assert "thapal.service" not in check("systemd-analyze", "verify", copy)


def test_systemd_has_no_complaint_about_the_unit_with_its_drop_in(tmp_path):
    (tmp_path / "thapal.service.d").mkdir()
    for name, place in (("thapal.service", tmp_path), ("rotation.conf", tmp_path / "thapal.service.d")):
        text = (DEPLOY / "systemd" / name).read_text()
        (place / name).write_text(text.replace("/opt/thapal/bin/thapal", sys.executable))
    assert "thapal.service" not in check("systemd-analyze", "verify", tmp_path / "thapal.service")


def test_a_policy_in_the_manual_is_a_shipped_one_or_outranks_it_and_keeps_its_safeguards():
    manual = "".join(page.read_text() for page in (REPOSITORY / "docs").glob("*.md")).replace("\\\n", "")
    shipped = {
        p["name"]: p for p in json.loads((DEPLOY / "rabbitmq/definitions.json").read_text())["policies"]
    }
    commands = [shlex.split(line) for line in re.findall(r"rabbitmqctl set_policy .*", manual)]
    assert commands
    for *options, name, pattern, definition in commands:
        if name in shipped:
            assert (pattern, json.loads(definition)) == (
                shipped[name]["pattern"],
                shipped[name]["definition"],
            )
        else:
            assert int(options[options.index("--priority") + 1]) > 0
            assert {"overflow", "delivery-limit"} <= set(json.loads(definition))


def test_the_alerts_fire_when_they_should_and_only_then():
    check("promtool", "check", "config", "prometheus/prometheus.yml")
    check("promtool", "test", "rules", "prometheus/alerts.test.yml")


def test_every_alert_has_a_test_and_a_runbook_entry():
    cases = [
        case for test in document("prometheus/alerts.test.yml")["tests"] for case in test["alert_rule_test"]
    ]
    assert {case["alertname"] for case in cases if case["exp_alerts"]} == set(alerts())
    runbook = (REPOSITORY / "docs" / "monitoring.md").read_text()
    assert re.findall(r"^### (Thapal\w+)$", runbook, re.MULTILINE) == list(alerts())
    for name, rule in alerts().items():
        assert rule["annotations"]["runbook"] == f"docs/monitoring.md#{name.lower()}"


def test_each_way_of_running_gives_valid_settings_and_time_to_drain():
    worker = COMPOSE["services"]["worker"]
    passwords = defaultdict(lambda: "secret")
    compose = settings_of({k: interpolated(text, passwords) for k, text in worker["environment"].items()})
    pod = settings_of({variable["name"]: variable.get("value", "") for variable in CONTAINER["env"]})
    service = load_settings({}, DEPLOY / "systemd" / "thapal.toml", {})
    graces = (
        worker["stop_grace_period"][:-1],
        POD["terminationGracePeriodSeconds"],
        unit()["TimeoutStopSec"],
    )
    queues = {
        queue["name"] for queue in json.loads((DEPLOY / "rabbitmq/definitions.json").read_text())["queues"]
    }

    for settings, grace in zip((compose, pod, service), graces, strict=True):
        assert int(grace) > settings.drain_timeout + 2
        assert {scan_queue(region).name for region in settings.regions()} <= queues
    flags = {word for word in shlex.split(unit()["ExecStart"]) if word.startswith("--")}
    assert flags <= {flag for parameter in work.command.params for flag in parameter.opts}
    (trigger,) = resources()["ScaledObject"]["spec"]["triggers"]
    assert [trigger["metadata"]["queueName"]] == [scan_queue(region).name for region in pod.regions()]


def test_probes_and_prometheus_look_where_the_worker_listens():
    settings = settings_of({})
    (scraped,) = document("prometheus/prometheus.yml")["scrape_configs"][0]["dns_sd_configs"]
    assert settings.metrics_host == "0.0.0.0"
    assert CONTAINER["ports"][0]["containerPort"] == scraped["port"] == settings.metrics_port
    assert f":{settings.metrics_port}/readyz" in DOCKERFILE
    assert scraped["names"][0] in COMPOSE["services"]
    probes = [CONTAINER[f"{kind}Probe"]["httpGet"]["path"] for kind in ("startup", "liveness", "readiness")]
    assert probes == ["/healthz", "/healthz", "/readyz"]


def test_everything_that_compose_mounts_exists():
    mounts = [mount for service in COMPOSE["services"].values() for mount in service.get("volumes", [])]
    for source in (mount.partition(":")[0] for mount in mounts):
        assert (DEPLOY / source).exists() if source.startswith(".") else source in COMPOSE["volumes"]


def test_no_password_has_a_default():
    text = (DEPLOY / "compose.yaml").read_text()
    assert set(re.findall(r"\$\{\w*PASSWORD(..)", text)) == {":?"}
    assert all(value.startswith("${") for value in re.findall(r'(?i)password"?: "?(\S+)', text))
    assert "users" not in json.loads((DEPLOY / "rabbitmq" / "definitions.json").read_text())
    assert "Secret" not in resources()


def test_the_dashboards_panels_do_not_overlap():
    cells = [
        (x, y)
        for box in (panel["gridPos"] for panel in dashboard()["panels"])
        for x in range(box["x"], box["x"] + box["w"])
        for y in range(box["y"], box["y"] + box["h"])
    ]
    assert len(cells) == len(set(cells))
    assert max(x for x, _ in cells) == 23
