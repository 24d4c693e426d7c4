"""Faults of the broker and of the link to it, each on a vhost of a private node."""

import contextlib
import signal

import pytest
from pika.exceptions import AMQPError

from tests.support import headers
from tests.support.floor import Floor
from tests.support.nodes import ManagedNode
from tests.support.waiting import wait_until
from thapal.broker.topology import scan_queue
from thapal.demo.node import free_port


@pytest.fixture
def floor(private_floor):
    return private_floor


@pytest.fixture
def alarm(node):
    yield node.set_memory_alarm
    node.set_memory_alarm(False)


def wait_until_hindered(worker, text):
    worker.wait_until(lambda: (page := worker.get("/readyz"))[0] == 503 and text in page[1], text)


def start_a_stream(floor, worker):
    """The ids of its scans, once some have been answered and most have not."""
    gate = floor.hold()
    ids = ["held", *floor.send_many(300, b"slow 0.005 Jaffna")]
    gate.touch()
    worker.wait_for_event("verdict", count=20)
    return ids


def test_a_worker_waits_for_a_broker_that_is_not_up_yet(floor):
    relay = floor.relay()
    relay.refusing = True
    worker = floor.launch(url=relay.url)
    wait_until_hindered(worker, "no scans connection")
    assert worker.get("/healthz")[0] == 200
    relay.refusing = False
    worker.wait_until_ready()
    assert floor.ask(b"Jaffna").json["status"] == "accepted"


@pytest.mark.slow
def test_every_listed_node_is_tried(floor, node):
    down, first, second = (
        floor.url.replace(f":{node.port}/", f":{free_port()}/"),
        floor.relay(),
        floor.relay(),
    )
    floor.start(url=f"{down},{first.url},{second.url}")
    first.close()
    assert floor.ask(b"Jaffna").json["status"] == "accepted"
    assert second.links


def test_a_result_from_before_a_cut_is_dropped_and_not_acknowledged_on_the_new_channel(floor):
    relay = floor.relay()
    worker = floor.start(url=relay.url)
    floor.verdicts(floor.send_many(3, prefix="warm"))  # so that old tags mean nothing on a new channel
    worker.wait_for_metric("thapal_scans_in_flight", 0)
    gate = floor.hold()
    relay.cut()
    worker.wait_for_event("subscribed", count=2)
    worker.wait_for_metric("thapal_scans_in_flight", 1)
    gate.touch()
    assert floor.client.take(floor.accepted)[0].json["redelivered"]
    assert worker.stop() == 0
    assert len(worker.events("subscribed")) == 2
    assert floor.client.depth(floor.accepted) == floor.client.depth(floor.scans) == 0


@pytest.mark.slow
def test_the_broker_closing_its_connections_mid_stream_loses_nothing(floor, node):
    worker = floor.start()
    ids = start_a_stream(floor, worker)
    node.close_connections()
    assert "CONNECTION_FORCED" in worker.wait_for_event("connection_lost")["error"]
    floor.new_client()
    assert set(floor.verdicts(ids)) == set(ids)


@pytest.mark.slow
def test_a_silent_link_is_noticed_by_its_heartbeats(floor):
    relay = floor.relay()
    worker = floor.start(url=f"{relay.url}?heartbeat=2")
    relay.freeze()
    ids = floor.send_many(10)
    wait_until_hindered(worker, "no scans connection")
    relay.thaw()
    assert set(floor.verdicts(ids)) == set(ids)


@pytest.mark.slow
def test_sigterm_ends_a_worker_whose_link_is_silent(floor):
    relay = floor.relay()
    worker = floor.start("--drain-timeout", 0.2, url=relay.url)
    relay.freeze()
    assert worker.stop() == 0


@pytest.mark.slow
def test_kill_9_of_the_broker_mid_stream_loses_nothing(node, tmp_path):
    with ManagedNode() as doomed, Floor(doomed.url, tmp_path) as floor:
        worker = floor.start()
        doomed.save_new_queues()
        ids = start_a_stream(floor, worker)
        doomed.kill()
        wait_until_hindered(worker, "no scans connection")
        doomed.start()
        worker.wait_until_ready()
        floor.new_client()
        assert set(floor.verdicts(ids)) == set(ids)


@pytest.mark.slow
def test_a_worker_is_not_ready_while_its_scan_queue_has_no_leader(node, tmp_path):
    with ManagedNode() as doomed, Floor(doomed.url, tmp_path) as floor:
        worker = floor.start()
        doomed.unsave_queue(floor.scans)
        doomed.kill()
        wait_until_hindered(worker, "no scans connection")
        doomed.start()
        answers = set()

        def gave_up():
            answers.add(worker.get("/readyz")[0])
            return any("did not answer" in event["error"] for event in worker.events("subscription_lost"))

        wait_until(gave_up, "the worker to give up on its request")
        assert answers == {503}


def test_a_deleted_scan_queue_is_declared_again_and_the_scans_in_hand_are_still_answered(floor):
    worker = floor.start()
    gate = floor.hold()
    floor.client.channel.queue_delete(floor.scans)
    worker.wait_for_event("subscribed", count=2)
    gate.touch()
    floor.send(b"Kandy", "next")
    assert set(floor.verdicts(["held", "next"])) == {"held", "next"}


@pytest.mark.slow
def test_a_channel_that_the_broker_closes_alone_is_opened_again(floor, node):
    node.erlang(
        "application:set_env(rabbit, consumer_timeout, 200), "
        "application:set_env(rabbit, channel_tick_interval, 100)"
    )
    try:
        worker = floor.start()
    finally:
        node.erlang("application:unset_env(rabbit, consumer_timeout)")
    gate = floor.hold()
    assert "timed out" in worker.wait_for_event("subscription_lost")["error"]
    node.erlang("application:set_env(rabbit, channel_tick_interval, 60000)")
    gate.touch()
    assert floor.client.take(floor.accepted)[0].json["redelivered"]
    assert worker.metric("thapal_connection_losses_total") == 0


def test_a_memory_alarm_makes_the_worker_unready_and_it_resumes_afterwards(floor, alarm):
    worker = floor.start()
    gate = floor.hold()
    ids = ["held", *floor.send_many(20)]
    alarm(True)
    wait_until_hindered(worker, "alarm")
    gate.touch()
    worker.wait_for_metric("thapal_connection_blocked", 1, connection="verdicts")
    alarm(False)
    assert not any(verdict.get("redelivered") for verdict in floor.verdicts(ids).values())
    worker.wait_until_ready()


@pytest.mark.slow
def test_sigterm_during_an_alarm_ends_the_worker_and_loses_nothing(floor, alarm):
    worker = floor.start("--drain-timeout", 0.5)
    gate = floor.hold()
    ids = ["held", *floor.send_many(20)]
    alarm(True)
    wait_until_hindered(worker, "alarm")
    gate.touch()
    worker.wait_for_metric("thapal_connection_blocked", 1, connection="verdicts")
    assert worker.stop() == 0
    alarm(False)
    floor.start()
    assert set(floor.verdicts(ids)) == set(ids)


@pytest.mark.slow
def test_a_verdict_whose_queue_is_unbound_is_kept_in_unrouted(floor):
    floor.start()
    floor.client.channel.queue_unbind(floor.accepted, "thapal.verdicts", f"accepted.{floor.region}.*")
    floor.send(b"Jaffna", "a")
    assert floor.client.take("thapal.unrouted")[0].json["id"] == "a"


def test_a_verdict_that_no_queue_takes_is_sent_again_once_the_binding_is_mended(floor):
    worker = floor.start()
    floor.client.channel.queue_unbind(floor.accepted, "thapal.verdicts", f"accepted.{floor.region}.*")
    floor.client.channel.queue_unbind("thapal.unrouted", "thapal.unrouted", "")
    assert not floor.ask(b"Jaffna", "a").json.get("redelivered")
    assert worker.metric("thapal_publish_retries_total", cause="returned") == 1


@pytest.mark.slow
def test_a_deleted_exchange_is_declared_again(floor):
    floor.start()
    floor.client.channel.exchange_delete("thapal.verdicts")
    assert floor.ask(b"Jaffna", "a").json["id"] == "a"


@pytest.mark.slow
def test_deletions_that_send_no_signal_are_noticed_and_mended(floor):
    def sent():
        with contextlib.suppress(AMQPError), floor.client.connection.channel() as channel:
            channel.confirm_delivery()
            channel.basic_publish("thapal.scans", floor.region, b"Jaffna")
            return True

    floor.start()
    floor.client.channel.queue_delete(floor.rejected)
    floor.client.wait_for_depth(floor.rejected, 0)
    floor.client.channel.exchange_delete("thapal.scans")
    wait_until(lambda: sent() and floor.client.depth(floor.accepted))


def test_a_full_queue_pauses_its_own_region_and_no_scan_is_requeued(floor, node):
    node.set_policy(floor.url, f"^{floor.accepted}$", {"max-length": 2, "overflow": "reject-publish"})
    (settings := floor.folder / "thapal.toml").write_text(
        f'[lexicons]\n{floor.region} = "towns.csv"\nother = "towns.csv"'
    )
    worker = floor.start("--settings", settings, "--prefetch", 2)
    ids = floor.send_many(30)
    worker.wait_until(lambda: worker.metric("thapal_publish_retries_total", cause="nacked") >= 4)
    wait_until_hindered(worker, f"{floor.region} is paused")
    assert floor.client.depth(floor.scans) > 0

    floor.client.send("other", b"Kandy", "elsewhere")
    assert floor.client.take("thapal.accepted.other")[0].json["id"] == "elsewhere"

    node.set_policy(floor.url, "^$", {"max-length": 2})
    assert not any(verdict.get("redelivered") for verdict in floor.verdicts(ids).values())
    worker.wait_for_metric("thapal_region_paused", 0)
    assert floor.client.depth("thapal.dead") == 0


@pytest.mark.slow
def test_a_pause_past_the_consumer_timeout_leaves_the_scans_in_their_queue(floor, node):
    node.set_policy(floor.url, f"^{floor.accepted}$", {"max-length": 1, "overflow": "reject-publish"})
    node.erlang(
        "application:set_env(rabbit, consumer_timeout, 1500), "
        "application:set_env(rabbit, channel_tick_interval, 100)"
    )
    try:
        worker, replies = floor.start(), floor.client.private_queue()
        for number in range(1000):  # a quorum queue goes a little past its limit
            floor.send(b"Jaffna", f"filler-{number}")
            if worker.metric("thapal_region_paused"):
                break
        ids = [f"piece-{number}" for number in range(30)]
        for id in ids:
            floor.send(b"Jaffna", id, reply_to=replies)
        worker.wait_for_event("subscription_lost")
        retries = worker.metric("thapal_publish_retries_total")
        worker.wait_until(lambda: worker.metric("thapal_publish_retries_total") >= retries + 2)
        wait_until_hindered(worker, "paused")
        assert (len(worker.events("subscribed")), floor.client.depth(replies)) == (1, 30)
        assert floor.client.depth(floor.scans) > 20
    finally:
        node.erlang(
            "application:unset_env(rabbit, consumer_timeout), "
            "application:set_env(rabbit, channel_tick_interval, 60000)"
        )
    node.set_policy(floor.url, "^$", {"max-length": 1})
    assert set(ids) <= set(floor.verdicts(ids))
    assert floor.client.depth(replies) <= 60
    assert floor.client.depth("thapal.dead") == 0


@pytest.mark.slow
def test_a_rejection_that_takes_long_to_upload_is_sent_once(floor):
    worker = floor.start(url=floor.relay(upload=100_000).url)
    assert floor.ask(b"x" * 2_500_000, "large").json["id"] == "large"
    worker.wait_for_event("verdict")
    assert worker.metric("thapal_publish_retries_total") == 0


def test_a_queue_with_other_arguments_stops_the_worker_with_the_cause_and_the_cure(floor):
    arguments = {**scan_queue(floor.region).arguments, "x-delivery-limit": 5}
    floor.client.channel.queue_declare(floor.scans, durable=True, arguments=arguments)
    worker = floor.launch()
    assert worker.wait() == 1
    assert worker.output.count("x-delivery-limit") == 1
    assert floor.scans in worker.output
    assert "delete it" in worker.output


@pytest.mark.slow
def test_a_body_past_pikas_own_limit_is_rejected_without_a_reconnection(node, tmp_path):
    with ManagedNode(f"max_message_size = {128 * 2**20}") as roomy, Floor(roomy.url, tmp_path) as floor:
        worker = floor.start()
        assert floor.ask(bytes(65 * 2**20), "huge").json["reason"] == "too_large"
        assert worker.metric("thapal_redeliveries_total") == 0


@pytest.mark.slow
def test_a_rejection_too_large_for_the_broker_goes_without_its_image(node, tmp_path):
    with ManagedNode("max_message_size = 100000") as tight, Floor(tight.url, tmp_path) as floor:
        floor.start()
        verdict = floor.ask(b"x" * 90_000, "tight").json
    assert (verdict["id"], "image" in verdict) == ("tight", False)


def test_scans_that_cannot_be_answered_at_all_go_to_the_dead_letter_queue(floor):
    floor.start()
    deep = headers.RawProperties(b"deep", tree=headers.nested(40))
    floor.client.channel.basic_publish("thapal.scans", floor.region, b"Jaffna", deep)
    floor.send(b"Jaffna", "nowhere to reply", {"replay": "run-1"})
    assert floor.ask(b"Kandy", "neighbour").json["id"] == "neighbour"
    floor.client.wait_for_depth("thapal.dead", 2)


@pytest.mark.slow
def test_two_workers_share_a_queue_and_one_takes_over_from_the_other(floor):
    first, second = floor.launch(), floor.launch()
    first.wait_until_ready(), second.wait_until_ready()
    floor.verdicts(floor.send_many(40))
    for worker in (first, second):
        worker.wait_for_metric("thapal_verdicts_total", 20)
    first.signal(signal.SIGKILL)
    ids = floor.send_many(20, prefix="later")
    assert set(ids) <= set(floor.verdicts(ids))
