import pytest
from pika import BasicProperties

from thapal.broker.tap import Beacon, Copy, parse_tapped
from thapal.errors import DataError


def listen(floor, **arguments):
    queue = floor.client.private_queue(**arguments)
    floor.client.channel.queue_bind(queue, "thapal.tap", floor.region)
    return queue


def heard_until(floor, queue, sequence):
    """Everything on the tap, up to a beacon that reports this many verdicts."""

    def parsed(messages):
        return [parse_tapped(message.properties, message.body) for message in messages]

    def complete(messages):
        return any(type(last) is Beacon and last.sequence == sequence for last in parsed(messages[-1:]))

    return parsed(floor.client.take(queue, until=complete))


def test_binding_a_queue_turns_the_tap_on_and_deleting_it_turns_it_off(floor):
    worker = floor.start()
    floor.ask(b"Kandy", "unheard")
    queue = listen(floor)
    worker.wait_for_event("tap_on")
    floor.send(b"Kandy", "replayed", {"replay": "r"}, reply_to=floor.client.private_queue())
    verdict = floor.ask(b"Jaffna", "heard", {"line": "L3", "postcode": "40"}).json

    (copy,) = [item for item in heard_until(floor, queue, 2) if isinstance(item, Copy)]
    assert (copy.sequence, copy.image, copy.verdict) == (2, b"Jaffna", verdict)
    assert copy.headers == {"line": "L3", "postcode": "40", "layout": "name"}

    floor.client.channel.queue_delete(queue)
    worker.wait_for_event("tap_off")
    floor.ask(b"Kandy", "unheard")
    assert worker.metric("thapal_tap_copies_total") == 1


def test_a_full_recorder_holds_up_nothing_and_its_gaps_can_be_counted(floor):
    worker = floor.start()
    queue = listen(floor, **{"x-max-length": 5, "x-overflow": "reject-publish"})
    worker.wait_for_event("tap_on")
    floor.verdicts(floor.send_many(30))
    worker.wait_for_metric("thapal_tap_copies_total", 30)
    copies = sum(isinstance(item, Copy) for item in heard_until(floor, queue, 30))
    assert 30 - copies == worker.metric("thapal_tap_copies_total", result="dropped") >= 25
    assert worker.metric("thapal_publish_retries_total") == 0


@pytest.mark.slow
def test_no_tap_makes_no_connection_for_it(floor):
    worker = floor.start("--no-tap")
    queue = listen(floor)
    floor.ask(b"Jaffna")
    assert worker.stop() == 0
    assert "tap" not in {event["connection"] for event in worker.events("connected")}
    assert floor.client.depth(queue) == 0


@pytest.mark.parametrize("headers", [None, {"tap_version": 2}, {"tap_version": 1, "worker": "w"}])
def test_a_foreign_message_on_the_tap_is_refused(headers):
    with pytest.raises(DataError):
        parse_tapped(BasicProperties(headers=headers), b"")
