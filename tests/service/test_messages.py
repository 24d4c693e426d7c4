"""The contract, against one worker that the tests of this file share."""

import base64
import json
import time

import pytest
from jsonschema import validate

from tests.support import headers
from tests.support.floor import Floor
from tests.support.schemas import schema, valid_verdict
from tests.support.waiting import wait_until
from thapal.limits import MAX_BYTES
from thapal.service.metrics import MAX_LINES


@pytest.fixture(scope="module")
def floor(broker, tmp_path_factory):
    with Floor(broker.url, tmp_path_factory.mktemp("floor")) as floor:
        floor.start()
        yield floor
    floor.delete_queues()


@pytest.fixture
def worker(floor):
    floor.workers[0].wait_for_metric("thapal_scans_in_flight", 0)
    return floor.workers[0]


def unix_ms(offset_ms):
    return round(time.time() * 1000) + offset_ms


def test_an_accepted_verdict_is_routed_by_region_and_route(floor):
    message = floor.ask(b"Kandy", "L3-1", {"line": "L3"})
    verdict = valid_verdict(message.json)
    assert (message.queue, message.routing_key) == (floor.accepted, f"accepted.{floor.region}.hill-country")
    assert (verdict["id"], verdict["line"], verdict["place"]["postcode"]) == ("L3-1", "L3", "20000")
    properties = message.properties
    assert (properties.message_id, properties.headers["line"]) == ("L3-1", "L3")
    assert (properties.content_type, properties.delivery_mode) == ("application/json", 2)
    assert not {"redelivered", "id_generated"} & set(verdict)


def test_a_rejection_carries_its_image_to_the_keying_desk(floor):
    message = floor.ask(b"Atlantis\xff", "a")
    assert (message.queue, message.routing_key) == (floor.rejected, f"rejected.{floor.region}.unknown_name")
    assert base64.b64decode(valid_verdict(message.json)["image"]) == b"Atlantis\xff"


def test_a_rejection_tells_the_desk_how_to_read_the_scan_and_answer_its_sorter(floor):
    fields = {"line": "L3", "layout": "address", "postcode": "04", "deadline_unix_ms": unix_ms(600_000)}
    sorter = {"reply_to": floor.client.private_queue(), "correlation_id": "c-1"}
    properties = floor.ask(b"Atlantis", "a", {**fields, "other": "x"}, **sorter).properties
    properties.headers.pop("x-delivery-count", None)
    assert (properties.headers, properties.reply_to) == (fields | sorter, None)


def test_a_verdict_says_when_it_was_decided(floor):
    assert unix_ms(-1) <= floor.ask(b"Jaffna").json["unix_ms"] <= unix_ms(1)


def test_live_pieces_are_counted_by_route_and_the_journal_is_off(floor, worker):
    before = worker.metric("thapal_route_verdicts_total", route="hill-country")
    floor.ask(b"Kandy")
    worker.wait_for_metric("thapal_route_verdicts_total", before + 1, route="hill-country")
    assert worker.metric("thapal_journal_entries_total") == 0


def test_a_json_scan_and_its_hints_reach_the_reader(floor):
    scan = {"id": "j", "image": base64.b64encode(b"Atlantis").decode(), "postcode": "04", "layout": "address"}
    validate(scan, schema("scan"))
    verdict = floor.ask(json.dumps(scan), content_type="application/json").json
    assert (verdict["id"], verdict["detail"]) == ("j", "address 04")


def test_a_bad_message_is_rejected_and_the_worker_carries_on(floor):
    assert (
        valid_verdict(floor.ask(b"{", "a", content_type="application/json").json)["reason"] == "bad_message"
    )
    assert floor.ask(b"Jaffna").json["status"] == "accepted"


def test_two_scans_with_no_id_and_one_image_are_both_answered(floor):
    first, second = (valid_verdict(floor.ask(b"Jaffna").json) for _ in range(2))
    assert first["id_generated"]
    assert first["id"] == second["id"]


def test_a_scan_past_its_deadline_is_not_even_read(floor):
    verdict = valid_verdict(floor.ask(b"hang", "late", {"deadline_unix_ms": unix_ms(-600)}).json)
    assert (verdict["reason"], verdict["image"]) == ("expired", base64.b64encode(b"hang").decode())


def test_a_deadline_in_seconds_is_ignored_and_counted(floor, worker):
    before = worker.metric("thapal_ignored_fields_total", field="deadline_unix_ms")
    assert floor.ask(b"Jaffna", "a", {"deadline_unix_ms": int(time.time())}).json["status"] == "accepted"
    worker.wait_for_metric("thapal_ignored_fields_total", before + 1, field="deadline_unix_ms")


def test_an_oversized_scan_is_rejected_without_its_image(floor):
    verdict = valid_verdict(floor.ask(bytes(MAX_BYTES + 1), "big").json)
    assert (verdict["reason"], "image" in verdict) == ("too_large", False)


def test_odd_headers_are_read_leniently_and_never_copied(floor):
    odd = headers.RawProperties(
        b"id-\xff",
        line=headers.text(b"L\xfe"),
        postcode=headers.nested(5),
        deadline_unix_ms=headers.text(b"NaN"),  # RabbitMQ 3.10 itself refuses a real one
        stamped=headers.MILLISECOND_TIMESTAMP,
    )
    floor.client.channel.basic_publish("thapal.scans", floor.region, b"Jaffna", odd)
    (message,) = floor.client.take(floor.accepted)
    assert (valid_verdict(message.json)["id"], message.json["line"]) == ("id-\\xff", "L\\xfe")
    assert set(message.properties.headers) - {"x-delivery-count"} == {"line"}


def test_an_id_stays_text_in_the_verdict_and_the_log(floor, worker):
    id = '*.#"\n{"event": "forged"}\x1b[2J ../ய'.ljust(253, "x")
    assert floor.ask(b"Jaffna", id).properties.message_id == id
    worker.wait_until(lambda: id in [event["id"] for event in worker.events("verdict")])
    assert not worker.events("forged")


def test_a_sorter_gets_its_own_copy_without_the_image(floor):
    replies = floor.client.private_queue()
    routed = floor.ask(b"Atlantis", "a", reply_to=replies, correlation_id="c-1").json
    (reply,) = floor.client.take(replies)
    assert reply.properties.correlation_id == "c-1"
    assert {**reply.json, "image": routed["image"]} == routed != reply.json


@pytest.mark.parametrize(
    "reply_to", ["gone", "amq.rabbitmq.reply-to.bm9ib2R5.bm9uZQ==", "amq.rabbitmq.reply-to.!.!"]
)
def test_a_reply_that_cannot_be_delivered_leaves_exactly_one_verdict(floor, worker, reply_to):
    assert floor.ask(b"Jaffna", "first", reply_to=reply_to).json["id"] == "first"
    assert floor.ask(b"Jaffna", "second").json["id"] == "second"
    assert worker.metric("thapal_publish_retries_total") == 0

    # The broker may hang up on a malformed name, and lose the replies just behind it. Later ones must come.
    replies = floor.client.private_queue()
    wait_until(lambda: floor.ask(b"Jaffna", reply_to=replies) and floor.client.depth(replies), "a reply")


def test_a_replayed_scan_is_answered_to_its_sender_alone_and_counted_apart(floor, worker):
    live, replies = worker.metric("thapal_verdicts_total", traffic="live"), floor.client.private_queue()
    for body in (b"Jaffna", b"Atlantis"):
        floor.send(body, "replayed", {"replay": "run-1"}, reply_to=replies)
    assert [reply.json["status"] for reply in floor.client.take(replies, count=2)] == ["accepted", "rejected"]
    worker.wait_for_metric("thapal_verdicts_total", 2, traffic="replay")
    assert worker.metric("thapal_verdicts_total", traffic="live") == live
    assert [floor.ask(body, "live").json["id"] for body in (b"Jaffna", b"Atlantis")] == ["live", "live"]


def test_an_error_in_recognition_fails_that_scan_and_keeps_the_address_out_of_the_log(floor, worker):
    processes = worker.children()
    assert valid_verdict(floor.ask(b"raise 12-Temple-Road", "a").json)["reason"] == "failed"
    worker.wait_until(lambda: "ValueError" in worker.output)
    assert "Temple" not in worker.output
    assert worker.children() == processes


def test_the_log_stays_json_when_a_codec_writes_to_stderr(floor, worker):
    floor.ask(b"chatter Jaffna")
    worker.wait_until(lambda: "libpng" in worker.output)
    assert all(json.loads(line)["level"] for line in worker.output.split("\n")[:-1])
    assert "Jaffna" not in worker.output


def test_lines_named_by_senders_cannot_grow_the_metrics_without_end(floor, worker):
    ids = [f"line-{number}" for number in range(MAX_LINES + 20)]
    for id in ids:
        floor.send(b"Jaffna", id, {"line": id})
    floor.verdicts(ids)
    worker.wait_until(lambda: worker.metric("thapal_line_verdicts_total", line="other") >= 20)
    assert (
        len({sample.labels["line"] for sample in worker.samples() if "line" in sample.labels})
        <= MAX_LINES + 2
    )


def test_the_metrics_cover_verdicts_time_confidence_backlog_and_versions(floor, worker):
    accepted = {"region": floor.region, "status": "accepted", "traffic": "live"}
    before = worker.metric("thapal_verdicts_total", **accepted)
    verdict = floor.ask(b"Jaffna", "a", {"deadline_unix_ms": unix_ms(600_000)}).json
    worker.wait_for_metric("thapal_verdicts_total", before + 1, **accepted)
    worker.wait_for_metric("thapal_queue_consumers", 1, region=floor.region, kind="scans")
    assert worker.metric("thapal_lexicon_info", version=verdict["lexicon"]) == 1
    assert worker.metric("thapal_model_info", version=verdict["model"]) == 1
    assert worker.metric("thapal_connection_up", connection="scans") == 1
    assert all(worker.metric("thapal_stage_seconds_count", stage=s) for s in ("wait", "recognise", "confirm"))
    assert all(
        worker.metric(f"thapal_{n}_count")
        for n in ("confidence", "answer_seconds", "deadline_margin_seconds")
    )


def test_the_port_is_on_loopback_and_serves_health(worker):
    assert worker.events("listening")[0]["host"] == "127.0.0.1"
    assert [worker.get(path)[0] for path in ("/healthz", "/readyz?full", "/nothing")] == [200, 200, 404]
