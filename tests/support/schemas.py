"""The published schemas, made strict: a field that they do not describe fails a test."""

import json

from jsonschema import Draft7Validator

from tests.support.needs import REPOSITORY

SCHEMAS = REPOSITORY / "schemas"


def schema(name):
    return json.loads((SCHEMAS / f"{name}.schema.json").read_text("utf-8"))


_VERDICT = Draft7Validator({**schema("verdict"), "additionalProperties": False})


def valid_verdict(verdict):
    _VERDICT.validate(verdict)
    return verdict
