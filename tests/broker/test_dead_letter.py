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
        letter = DeadLetter("thapal.dead", "lk", decoded(sent), b"")
    again = decoded(letter.requeued().properties)
    assert (again.message_id, again.delivery_mode, again.headers) == ("a", 2, {"line": "L3"})
    assert type(again) is pika.BasicProperties
