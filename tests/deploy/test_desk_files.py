import re
import shlex
import sys

import pytest

from tests.deploy.files import DEPLOY, check, document, resources, unit
from thapal.cli import desk
from thapal.settings import Settings, load_settings

COMPOSE = document("compose.yaml")["services"]
(CONTAINER,) = resources("thapal-desk")["Deployment"]["spec"]["template"]["spec"]["containers"]


def settings_of(variables):
    names = {name.removeprefix("THAPAL_").lower() for name in variables if name.startswith("THAPAL_")}
    assert names <= {*Settings.model_fields, "cache_dir"}
    return load_settings({}, environment=variables)


def test_each_way_of_running_gives_the_desk_valid_settings_and_a_store_that_lasts():
    compose = settings_of(COMPOSE["desk"]["environment"])
    pod = settings_of({variable["name"]: variable.get("value", "secret") for variable in CONTAINER["env"]})
    service = load_settings({}, DEPLOY / "systemd" / "desk.toml", {})
    assert (
        compose.region == pod.region == service.region == (COMPOSE["worker"]["environment"]["THAPAL_REGION"],)
    )

    volume = COMPOSE["desk"]["volumes"][0].partition(":")[2]
    assert compose.database.get_secret_value().startswith(f"sqlite:///{volume}/")
    assert re.search(rf"install -d -o 10001 .* {volume}\n", (DEPLOY / "Dockerfile").read_text())
    assert f"/var/lib/{unit('thapal-desk')['StateDirectory']}/" in service.database.get_secret_value()
    flags = {word for word in shlex.split(unit("thapal-desk")["ExecStart"]) if word.startswith("--")}
    assert flags <= {flag for parameter in desk.command.params for flag in parameter.opts}

    jobs = {job["job_name"]: job for job in document("prometheus/prometheus.yml")["scrape_configs"]}
    assert jobs["thapal-desk"]["dns_sd_configs"][0]["port"] == compose.port
    assert CONTAINER["ports"][0]["containerPort"] == pod.port
    assert (service.host, COMPOSE["desk"]["ports"]) == ("127.0.0.1", ["${DESK_ADDRESS:-127.0.0.1}:9755:9755"])


def test_systemd_has_no_complaint_about_the_desks_unit(tmp_path):
    text = (DEPLOY / "systemd" / "thapal-desk.service").read_text()
    (copy := tmp_path / "thapal-desk.service").write_text(
        text.replace("/opt/thapal/bin/thapal", sys.executable)
    )
    assert copy.name not in check("systemd-analyze", "verify", copy)


@pytest.mark.slow
def test_the_desks_kubernetes_objects_fit_their_schemas():
    assert check("kubernetes-validate", "--strict", "kubernetes/desk.yaml").count("passed") == 2
