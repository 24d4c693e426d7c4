import base64
import json
import tracemalloc
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pika import BasicProperties

from tests.support.schemas import schema, valid_verdict
from thapal.broker.answers import Answer
from thapal.broker.scans import parse_scan
from thapal.limits import LAYOUTS, MAX_BYTES
from thapal.verdict import Reason, Verdict

DEADLINE = 1_797_865_200_000
IMAGE = bytes(range(256))
ENCODED = base64.b64encode(IMAGE).decode()


def with_headers(**headers):
    return parse_scan(BasicProperties(message_id="a", headers=headers), IMAGE)


def as_json(document, **properties):
    body = document if isinstance(document, bytes) else json.dumps(document).encode()
    return parse_scan(BasicProperties(content_type="Application/JSON; charset=utf-8", **properties), body)


def test_a_json_scan_means_the_same_as_an_image_with_headers():
    fields = {
        "line": "L3",
        "postcode": "007",
        "layout": "address",
        "deadline_unix_ms": DEADLINE,
        "replay": "r",
    }
    scan = with_headers(**fields)
    assert {name: getattr(scan, name) for name in fields} == fields
    assert as_json({"id": "a", "image": ENCODED, **fields}) == scan


def test_the_schemas_example_is_understood():
    scan = as_json(schema("scan")["examples"][0])
    assert (scan.id, scan.fault, scan.ignored, scan.image[:4]) == ("L3-000123", None, (), b"\x89PNG")


def test_every_layout_of_the_schema_passes_through_a_scan():
    assert schema("scan")["definitions"]["headers"]["properties"]["layout"]["enum"] == [*LAYOUTS, None]
    assert tuple(with_headers(layout=layout.upper()).layout for layout in LAYOUTS) == LAYOUTS


def test_a_json_scan_keeps_its_message_id_and_its_headers():
    scan = as_json({"id": "b", "image": ENCODED, "replay": None}, message_id="a", headers={"replay": "r"})
    assert (scan.id, scan.replay) == ("a", "r")


@pytest.mark.parametrize(
    "encoded",
    [
        base64.encodebytes(IMAGE).decode(),
        base64.urlsafe_b64encode(IMAGE).decode().rstrip("="),
        f"data:image/png;base64,{ENCODED}",
    ],
    ids=["in lines", "url-safe", "data url"],
)
def test_base64_is_read_as_any_library_writes_it(encoded):
    assert as_json({"image": encoded}).image == IMAGE


@pytest.mark.parametrize(
    ("body", "detail"),
    [
        (b"{", "not a JSON object"),
        (b"[]", "not a JSON object"),
        (b"[" * 90_000, "not a JSON object"),
        ({}, "no `image`"),
        ({"image": "not base64!"}, "not base64"),
        ({"image": ENCODED, "layout": "parcel"}, "one of name, address, postcode, piece"),
        ({"image": ENCODED, "id": "x" * 256}, "255 bytes"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_message_says_why_and_keeps_what_was_sent(body, detail):
    scan = as_json(body)
    assert scan.fault.reason is Reason.BAD_MESSAGE
    assert detail in scan.fault.detail
    assert scan.image


@pytest.mark.parametrize("given", [DEADLINE, float(DEADLINE), str(DEADLINE), b"%d" % DEADLINE])
def test_a_deadline_may_be_a_number_or_its_text(given):
    assert with_headers(deadline_unix_ms=given).deadline_unix_ms == DEADLINE


@pytest.mark.parametrize(
    "given", [DEADLINE // 1000, 3000, 0, -1, float("nan"), "inf", "soon", True, {}, datetime.now(UTC), 1e30]
)
def test_an_unusable_deadline_is_ignored_and_noted(given):
    scan = with_headers(deadline_unix_ms=given)
    assert (scan.deadline_unix_ms, scan.ignored, scan.fault) == (None, ("deadline_unix_ms",), None)


@pytest.mark.parametrize("given", [600001, 600001.0, b"600001"])
def test_a_postcode_becomes_text(given):
    assert with_headers(postcode=given).postcode == "600001"


@pytest.mark.parametrize("given", ["r", "007", 1, True, "true", {}])
def test_any_run_id_marks_a_replay(given):
    assert with_headers(replay=given).replay


@pytest.mark.parametrize("given", ["", False, "false", "False", b"FALSE", "0", 0, 0.0, " no ", "null"])
def test_a_replay_header_that_says_no_leaves_the_scan_live(given):
    assert with_headers(replay=given).replay is None


@pytest.mark.parametrize(
    ("start", "filler", "end", "reason"),
    [
        (b'{"x":[', b"[],", b"0]}", Reason.TOO_LARGE),
        (b'{"x":[', b"{},", b"0]}", Reason.TOO_LARGE),
        (b'{"image":"', b"a! ", b'"}', Reason.BAD_MESSAGE),
    ],
)
def test_a_json_scan_never_takes_many_times_its_size_in_memory(start, filler, end, reason):
    body = start + filler * 500_000 + end
    tracemalloc.start()
    fault = as_json(body).fault
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert (fault.reason, peak < 5 * len(body)) == (reason, True)


def test_a_scan_with_no_id_is_named_after_its_image():
    first, same, other = (parse_scan(BasicProperties(), body) for body in (b"a", b"a", b"b"))
    assert first.id_generated
    assert first.id == same.id != other.id


def test_an_image_is_too_large_from_one_byte_past_the_limit():
    assert parse_scan(BasicProperties(), bytes(MAX_BYTES)).fault is None
    scan = parse_scan(BasicProperties(), bytes(MAX_BYTES + 1))
    assert (scan.fault.reason, scan.image) == (Reason.TOO_LARGE, b"")


@pytest.mark.parametrize("queue", ["thapal.accepted.lk", "thapal.scans.lk", "thapal.dead", b"\xff"])
def test_a_reply_is_never_addressed_to_thapals_own_queues(queue):
    scan = parse_scan(BasicProperties(reply_to=queue), IMAGE)
    assert (scan.reply_to, scan.ignored) == (None, ("reply_to",))


_TEXT = st.text(st.characters(exclude_categories=()), max_size=300)  # lone surrogates too
_PLAIN = (
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | _TEXT
    | st.sampled_from([ENCODED, "name", DEADLINE])
)
_WIRE = (
    _PLAIN
    | st.binary()
    | st.datetimes()
    | st.decimals(allow_nan=False, places=2)
    | st.lists(_PLAIN, max_size=2)
)
_NAMES = st.sampled_from(["id", "image", "line", "postcode", "layout", "deadline_unix_ms", "replay", "x"])
_SHORT = st.none() | st.binary(max_size=255) | st.text(max_size=60) | st.just(b"\xff" * 255)


@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(
    st.builds(
        BasicProperties,
        content_type=st.sampled_from([None, "application/json", b"\xff"]),
        headers=st.none() | st.dictionaries(_NAMES, _WIRE),
        message_id=_SHORT,
        correlation_id=_SHORT,
        reply_to=_SHORT,
    ),
    st.binary() | st.dictionaries(_NAMES, _PLAIN).map(lambda document: json.dumps(document).encode()),
)
def test_whatever_is_delivered_can_be_answered_with_a_valid_verdict(properties, body):
    scan = parse_scan(properties, body)
    verdict = Verdict(region="lk", reason=Reason.BLANK, detail="blank", model="m", lexicon="l")
    answer = Answer(scan, verdict, 0.0)
    for message in filter(None, (answer.routed(), answer.reply())):
        assert message.properties.encode()
        assert valid_verdict(json.loads(message.body.decode()))["id"] == scan.id
