"""Real desks on a real broker."""

import json
import signal
import time

import pytest

from tests.support.commands import thapal
from tests.support.desks import SCAN, add_people, delivery, verdict
from tests.support.schemas import valid_verdict
from tests.support.waiting import wait_until


@pytest.fixture
def floor(private_floor):
    return private_floor


def reject(floor, id, **headers):
    properties, body = delivery(verdict(id, region=floor.region), SCAN, **headers)
    floor.client.channel.basic_publish("thapal.verdicts", f"rejected.{floor.region}.blank", body, properties)


def keyed_ids(floor, count):
    return sorted(message.json["id"] for message in floor.client.take(floor.accepted, count=count))


def test_a_rejected_scan_is_keyed_for_the_bins_and_the_waiting_sorter(floor, start_desk, sqlite):
    worker = floor.launch("--journal", "--audit-share", "1")
    desk = start_desk(sqlite, lexicon=floor.lexicon)
    worker.wait_until_ready()
    replies, ann = floor.client.private_queue(), desk.person("ann")
    headers = {"line": "L3", "deadline_unix_ms": round(1000 * time.time()) + 600_000}
    floor.send(SCAN, "p1", headers, reply_to=replies, correlation_id="c1")

    assert (
        ann.client.get(f"/api/pictures/{ann.wait_for_piece()['task']}").headers["content-type"] == "image/png"
    )
    ann.key("kandy")

    (routed,) = floor.client.take(floor.accepted)
    valid_verdict(routed.json)
    assert routed.routing_key == f"accepted.{floor.region}.hill-country"
    properties = routed.properties
    assert (properties.message_id, properties.correlation_id, properties.delivery_mode) == ("p1", "c1", 2)
    assert (routed.json["keyed_by"], properties.headers["line"]) == ("ann", "L3")
    rejection, reply = floor.client.take(replies, count=2)
    assert (rejection.json["status"], reply.json, reply.properties.correlation_id) == (
        "rejected",
        routed.json,
        "c1",
    )

    floor.send(b"Jaffna", "p2")
    desk.wait_for_metric("thapal_desk_backlog", 1, kind="audits")
    report = json.loads(thapal("report", "--json", THAPAL_DATABASE=sqlite).stdout)
    assert (report["pieces"], report["read"], report["keyed"]) == (2, 1, 1)
    assert desk.stop() == 0
    assert all(json.loads(line) for line in desk.output.splitlines())


@pytest.mark.slow
def test_an_answer_outlives_a_killed_desk(floor, start_desk, database):
    desk = start_desk(database, "--undo-seconds", "5")
    for id in ("answered", "waiting"):
        reject(floor, id)
    desk.wait_for_metric("thapal_desk_verdicts_taken_total", 2)
    ann = desk.person("ann")
    ann.key("jaf")
    desk.kill()
    start_desk(database, "--port", desk.port)
    ann.key("kan")  # with the same login, and the piece that her page still shows
    assert keyed_ids(floor, 2) == ["answered", "waiting"]


@pytest.mark.slow
def test_keying_goes_on_while_the_broker_is_away_or_a_bin_is_full(floor, node, start_desk, sqlite):
    relay = floor.relay()
    desk = start_desk(sqlite, url=relay.url)
    ann = desk.person("ann")
    for number in range(5):
        reject(floor, f"p{number}")
    desk.wait_for_metric("thapal_desk_backlog", 5, kind="waiting")
    node.set_policy(floor.url, "^thapal.accepted", {"max-length": 1, "overflow": "reject-publish"})

    relay.freeze()
    relay.cut()
    desk.wait_until(lambda: "broker" in desk.get("/readyz")[1], "the desk to notice")
    assert desk.get("/healthz")[0] == 200
    ann.key("jaf")
    desk.wait_for_metric("thapal_desk_backlog", 1, kind="unsent")
    relay.thaw()
    desk.wait_for_metric("thapal_desk_backlog", 0, kind="unsent")
    for sent in range(2, 6):  # one at a time, as a quorum queue enforces its limit loosely
        ann.key("jaf")
        desk.wait_until(
            lambda sent=sent: desk.metric("thapal_desk_verdicts_sent_total") == sent or not desk.ready
        )
    desk.wait_until(lambda: "refuses" in desk.get("/readyz")[1], "the full bin to show")

    node.set_policy(floor.url, "^thapal.accepted", {"max-length": 100})
    assert len(floor.client.verdicts(floor.region, [f"p{number}" for number in range(5)])) == 5
    desk.wait_until_ready()


@pytest.mark.slow
def test_nothing_is_lost_while_the_database_is_down(floor, start_desk, postgres):
    add_people(database := postgres.new_database())
    desk = start_desk(database)
    ann = desk.person("ann")
    postgres.kill()
    try:
        desk.wait_until(lambda: "database" in desk.get("/readyz")[1], "the desk to notice")
        reject(floor, "p1")
        assert ann.client.post("/api/turn", json={"tab": ann.tab}).status_code == 503
        desk.wait_for_event("database_unwritable")
    finally:
        postgres.start()
    ann.key("jaf")
    assert keyed_ids(floor, 1) == ["p1"]
    assert database.partition("@")[0].rpartition(":")[2] not in desk.output


@pytest.mark.slow
def test_a_reload_that_loses_most_places_must_be_meant(floor, start_desk, sqlite):
    floor.thapal(
        "topology", "apply", "--region", floor.region, "--lexicon", floor.lexicon, "--queue-per-route"
    )
    desk = start_desk(sqlite, lexicon=floor.lexicon)
    ann = desk.person("ann")
    floor.lexicon.write_text("name,route\nZion,New Bin\n")
    for number, event in ((signal.SIGHUP, "reload_failed"), (signal.SIGUSR1, "reloaded")):
        desk.signal(number)
        desk.wait_for_event(event)
    reject(floor, "p1", reply_to=floor.rejected)
    ann.key("zio")
    assert floor.client.take(f"{floor.accepted}.new-bin")[0].json["id"] == "p1"
    assert floor.client.depth(floor.accepted) is None


@pytest.mark.slow
def test_a_deleted_queue_is_declared_again(floor, start_desk, sqlite):
    desk = start_desk(sqlite)
    floor.client.channel.queue_delete(floor.rejected)
    desk.wait_for_event("subscription_lost")
    wait_until(lambda: desk.ready)
    reject(floor, "p1")
    desk.wait_for_metric("thapal_desk_backlog", 1, kind="waiting")
