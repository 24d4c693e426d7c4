import re
from functools import reduce

import pytest
import yaml
from jsonschema import Draft7Validator, ValidationError

from tests.support.schemas import SCHEMAS, schema, valid_verdict
from thapal.broker.topology import JOURNAL_QUEUE, exchanges_for
from thapal.replay.recording import verdict_of
from thapal.verdict import Candidate, Cause, Destination, Reason, Verdict

API_TEXT = (SCHEMAS / "asyncapi.yaml").read_text()
API = yaml.safe_load(API_TEXT)


@pytest.mark.parametrize("name", ["scan", "verdict"])
def test_each_schema_is_sound_and_accepts_its_example(name):
    Draft7Validator.check_schema(schema(name))
    Draft7Validator(schema(name)).validate(schema(name)["examples"][0])


@pytest.mark.parametrize(
    "change", [{"place": None}, {"status": "rejected"}, {"confidence": 1.1}, {"image": ""}]
)
def test_the_verdict_schema_refuses_a_contradiction(change):
    with pytest.raises(ValidationError):
        valid_verdict(schema("verdict")["examples"][0] | change)


def test_the_documents_list_every_reason():
    assert schema("verdict")["properties"]["reason"]["enum"] == [None, *Reason]
    assert API["channels"]["rejected"]["parameters"]["reason"]["enum"] == list(Reason)


def test_the_schema_describes_every_field_and_a_message_gives_them_back():
    place = Destination("Indore", None, "452001", None, "452", "452", "Madhya Pradesh")
    verdict = Verdict(
        region="in",
        place=place,
        candidates=(Candidate("Indore", None, "452", 0.9, "452"),),
        box=(1, 2, 3, 4),
        postcode_read="452001",
        turn=90,
        barcodes=("EE1IN",),
        keyed_by="desk-2",
        model="m",
        lexicon="l",
    )
    message, described = verdict.to_dict("a"), schema("verdict")["properties"]
    valid_verdict(message)
    assert set(message) <= set(described)
    assert set(message["place"]) == set(described["place"]["properties"])
    assert set(message["candidates"][0]) == set(described["candidates"]["items"]["properties"])
    assert verdict_of(message).to_dict("a") == message
    assert described["cause"]["examples"] == list(Cause)


def test_a_verdict_from_before_it_had_a_time_is_not_given_one():
    message = Verdict(region="lk", reason=Reason.BLANK).to_dict()
    del message["unix_ms"]
    assert verdict_of(message).unix_ms is None


def test_the_asyncapi_document_has_the_workers_exchanges():
    described = [c["bindings"]["amqp"]["exchange"] for c in API["channels"].values() if "bindings" in c]
    assert {e["name"]: e["type"] for e in described} == {
        e.name: e.type for e in exchanges_for([JOURNAL_QUEUE])
    }


def test_every_reference_in_the_asyncapi_document_leads_somewhere():
    references = re.findall(r'\$ref: "?([^"#}]*)#?([^"}]*)', API_TEXT)
    assert references
    for file, path in references:
        document = schema(file.removesuffix(".schema.json")) if file else API
        assert reduce(dict.__getitem__, path.split("/")[1:], document)
