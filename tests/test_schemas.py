import re
from functools import reduce

import pytest
import yaml
from jsonschema import Draft7Validator, ValidationError

from tests.support.schemas import SCHEMAS, schema, valid_verdict
from thapal.broker.topology import JOURNAL_QUEUE, exchanges_for
from thapal.verdict import Reason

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
