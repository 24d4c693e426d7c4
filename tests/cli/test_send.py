import json

import pytest

from tests.support.commands import thapal
from tests.support.schemas import valid_verdict
from thapal.demo.node import free_port


@pytest.fixture
def files(tmp_path):
    paths = [tmp_path / name for name in ("Kandy", "Atlantis", "Jaffna")]
    for path in paths:
        path.write_text(path.name)
    return paths


def test_verdicts_are_printed_in_the_order_given_and_still_routed_once(floor, files):
    worker = floor.start()
    flags = ("--region", floor.region, "--line", "L3", "--postcode", "04", "--deadline-ms", 600_000)
    printed = floor.thapal("send", *files, *flags, "--json", "--timeout", 120).stdout
    verdicts = [valid_verdict(json.loads(line)) for line in printed.splitlines()]
    assert [(verdict["id"], verdict["line"]) for verdict in verdicts] == [(str(file), "L3") for file in files]
    assert verdicts[1]["detail"] == "name 04"
    assert worker.stop() == 0
    assert (floor.client.depth(floor.accepted), floor.client.depth(floor.rejected)) == (2, 1)


def test_with_no_worker_scans_are_queued_and_waiting_says_so(floor, files):
    floor.thapal("topology", "apply", "--region", floor.region, "--lexicon", floor.lexicon)
    assert "Sent 3" in floor.thapal("send", *files, "--region", floor.region).stdout
    waited = floor.thapal("send", files[0], "--region", floor.region, "--wait", "--timeout", 0.2, status=1)
    assert "stays queued" in waited.stderr
    assert floor.client.depth(floor.scans) == 4


def test_a_region_that_was_never_declared_is_refused(floor, files):
    assert "thapal work --region" in floor.thapal("send", *files, "--region", floor.region, status=1).stderr


def test_a_broker_that_is_away_is_named_without_its_password(files):
    url = f"amqp://me:hunter2@127.0.0.1:{(port := free_port())}"
    error = thapal("send", *files, "--region", "lk", status=1, THAPAL_AMQP_URL=url).stderr
    assert f"127.0.0.1:{port}" in error
    assert "hunter2" not in error
