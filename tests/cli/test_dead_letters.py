import base64
import json

import pytest
from pika import BasicProperties

from tests.support import headers
from tests.support.commands import thapal
from thapal.broker.connection import Connection

PNG = b"\x89PNG and the rest"


@pytest.fixture
def floor(private_floor):
    private_floor.thapal(
        "topology", "apply", "--region", private_floor.region, "--lexicon", private_floor.lexicon
    )
    return private_floor


def listed(floor, *arguments):
    return [
        json.loads(line)
        for line in floor.thapal("dead-letters", "list", "--json", *arguments).stdout.splitlines()
    ]


def dead_letter(floor, body, id, fields=None, **properties):
    floor.send(body, id, fields, **properties)
    method, _, _ = floor.client.channel.basic_get(floor.scans)
    floor.client.channel.basic_reject(method.delivery_tag, requeue=False)


def test_listing_shows_both_queues_and_changes_nothing(floor):
    assert "no dead letters" in floor.thapal("dead-letters", "list").output
    for id in ("a", "b\x1b[2J"):
        dead_letter(floor, PNG, id, {"line": "L3"})
    floor.client.send("atlantis", PNG, "c")
    floor.client.wait_for_depth("thapal.dead", 2)

    first = listed(floor)

    assert [(row["id"], row["cause"]) for row in first] == [
        ("a", "rejected"),
        ("b\x1b[2J", "rejected"),
        ("c", "unrouted"),
    ]
    floor.client.wait_for_depth("thapal.dead", 2)
    floor.client.wait_for_depth("thapal.unrouted", 1)
    assert listed(floor) == first
    floor.client.wait_for_depth("thapal.dead", 2)
    assert "b\\x1b[2J" in floor.thapal("dead-letters", "list").stdout


@pytest.mark.slow
def test_a_scan_with_undecodable_headers_survives_any_number_of_listings_and_can_be_requeued(floor, node):
    node.set_policy(floor.url, "^thapal.dead$", {"delivery-limit": 20})  # RabbitMQ 4's default
    floor.start()
    deep = headers.RawProperties(
        b"deep", odd=headers.MILLISECOND_TIMESTAMP, tree=headers.nested(40), line=headers.text(b"L3")
    )
    floor.client.channel.basic_publish("thapal.scans", floor.region, b"Jaffna", deep)
    for _ in range(25):
        floor.client.wait_for_depth("thapal.dead", 1)
        assert [(row["id"], row["line"]) for row in listed(floor, "--queue", "dead")] == [("deep", "L3")]
    floor.client.wait_for_depth("thapal.dead", 1)
    floor.thapal("dead-letters", "requeue")
    assert floor.verdicts(["deep"])["deep"]["status"] == "accepted"


def test_saving_keeps_every_id_inside_the_folder_and_apart(floor):
    ids = ["../../escape", "/etc/x", "a/b", "a.b", "ய" * 85]
    for id in ids:
        floor.client.send("atlantis", PNG, id, {"line": "L3"})
    folder = floor.folder / "saved"

    floor.thapal("dead-letters", "save", folder)

    about = [json.loads(path.read_text()) for path in folder.glob("*.about.json")]
    assert sorted(entry["id"] for entry in about) == sorted(ids)
    assert [(folder / entry["file"]).read_bytes() for entry in about] == [PNG] * 5
    assert {(entry["format"], entry["file"][-4:], entry["headers"]["line"]) for entry in about} == {
        (1, ".png", "L3")
    }
    floor.client.wait_for_depth("thapal.unrouted", 5)


def test_requeueing_strips_the_deadline_wherever_it_is(floor):
    long_ago = {"deadline_unix_ms": 10**12, "line": "L3"}
    dead_letter(floor, b"Jaffna", "plain", long_ago, expiration="600000")
    document = {"image": base64.b64encode(b"Kandy").decode(), **long_ago}
    dead_letter(floor, json.dumps(document), "json", content_type="application/json")
    dead_letter(floor, b"Jaffna", "left")
    floor.client.wait_for_depth("thapal.dead", 3)

    assert "Requeued 2." in floor.thapal("dead-letters", "requeue", "--id", "plain", "--id", "json").stdout

    floor.start()
    assert {(v["status"], v["line"]) for v in floor.verdicts(["plain", "json"]).values()} == {
        ("accepted", "L3")
    }
    floor.client.wait_for_depth("thapal.dead", 1)


def test_requeueing_sends_verdicts_on_and_leaves_scans_that_have_nowhere_to_go(floor):
    floor.client.channel.basic_publish("thapal.verdicts", "accepted.later.jaffna", b"{}")
    floor.client.send("atlantis", PNG, "stray")
    floor.thapal("topology", "apply", "--region", "later", "--lexicon", floor.lexicon)

    assert "no queue thapal.scans.atlantis" in floor.thapal("dead-letters", "requeue", status=1).stderr

    assert floor.client.depth("thapal.accepted.later") == 1
    floor.client.wait_for_depth("thapal.unrouted", 1)
    assert [row["id"] for row in listed(floor)] == ["stray"]


def test_a_scan_sent_under_a_verdicts_routing_key_never_reaches_a_bin(floor):
    floor.client.send(f"accepted.{floor.region}.kandy", b'{"status": "accepted"}', "odd")
    assert [row["kind"] for row in listed(floor)] == ["scan"]
    floor.client.wait_for_depth("thapal.unrouted", 1)
    assert "1 left in place" in floor.thapal("dead-letters", "requeue", status=1).stderr
    floor.client.wait_for_depth("thapal.unrouted", 1)
    assert floor.client.depth(floor.accepted) == 0


def test_an_id_that_is_not_there_is_named_beside_the_number_of_others(floor):
    for id in ("a", "b"):
        floor.client.send("atlantis", PNG, id)
    result = floor.thapal("dead-letters", "list", "--id", "c")
    assert result.output == "No dead letter has the id c; 2 with other ids were found.\n"


def test_on_4_3_a_user_who_cannot_renew_a_dead_letter_does_not_fetch_it(floor, node, monkeypatch):
    dead_letter(floor, PNG, "a")
    floor.client.wait_for_depth("thapal.dead", 1)
    url = node.add_user_to(floor.url, "^$", "^$", ".*")
    monkeypatch.setattr(Connection, "broker_version", (4, 3))
    node.set_policy(floor.url, "^thapal.dead$", {"delivery-limit": 1})

    for _ in range(3):
        assert "--limit-lifted" in thapal("dead-letters", "list", status=1, THAPAL_AMQP_URL=url).stderr
    node.set_policy(floor.url, "^thapal.dead$", {"delivery-limit": 1000})
    assert " a " in thapal("dead-letters", "list", "--limit-lifted", THAPAL_AMQP_URL=url).stdout
    floor.client.wait_for_depth("thapal.dead", 1)
    assert [row["id"] for row in listed(floor)] == ["a"]  # and the test of the permission left nothing


def test_a_worn_dead_letter_is_renewed_even_when_saving_it_fails(floor, node):
    node.set_policy(floor.url, "^thapal.dead$", {"delivery-limit": 0})  # any return drops it, as on 4.3
    exhausted = BasicProperties(message_id="a", headers={"x-first-death-reason": "delivery_limit"})
    floor.client.channel.basic_publish("thapal.dead", floor.region, PNG, exhausted)
    floor.thapal("dead-letters", "save", floor.lexicon / "no folder", status=1)
    assert floor.client.take("thapal.dead")[0].properties.headers["x-thapal-exchange"] == "thapal.scans"
