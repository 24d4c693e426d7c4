import pika
from pika import spec

from tests.support import headers
from thapal.broker.dead_letter import DeadLetter
from thapal.broker.lenient_headers import lenient_headers


def decoded(properties):
    return spec.props[pika.BasicProperties.INDEX]().decode(b"".join(properties.encode()))


def test_a_letter_is_requeued_without_the_headers_that_cannot_be_read_or_written():
    sent = headers.RawProperties(b"a", odd=headers.NAN, deep=headers.nested(40), line=headers.text(b"L3"))
    with lenient_headers():
        letter = DeadLetter("thapal.dead", "thapal.dead", "lk", decoded(sent), b"")
    again = decoded(letter.requeued().properties)
    assert (again.message_id, again.delivery_mode, again.headers) == ("a", 2, {"line": "L3"})
    assert type(again) is pika.BasicProperties


def renewed(letter):
    copy = letter.renewed()
    return DeadLetter(letter.queue, copy.exchange, copy.routing_key, copy.properties, copy.body)


def test_only_what_was_published_as_a_verdict_is_requeued_as_one_however_often_it_is_renewed():
    claim = pika.BasicProperties(headers={"x-thapal-exchange": "thapal.verdicts"})
    for exchange in ("thapal.scans", "thapal.verdicts"):
        letter = DeadLetter("thapal.unrouted", exchange, "accepted.lk.kandy", claim, b"{}")
        for version in (letter, renewed(letter), renewed(renewed(letter))):
            assert (version.requeued().exchange, version.requeued().properties.headers) == (exchange, {})


def test_a_verdict_that_release_0_1_0_renewed_is_still_a_verdict():
    queue = "thapal.unrouted"
    assert DeadLetter(queue, queue, "accepted.lk.kandy", pika.BasicProperties(), b"{}").is_verdict


def test_a_scan_that_used_up_its_deliveries_is_renewed_once_at_the_first_look():
    properties = pika.BasicProperties(headers={"x-first-death-reason": "delivery_limit"})
    letter = DeadLetter("thapal.dead", "thapal.dead", "lk", properties, b"")
    assert (letter.is_worn, renewed(letter).is_worn) == (True, False)
