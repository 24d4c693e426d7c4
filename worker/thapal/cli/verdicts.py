"""Prints verdict messages, for a person or for a program."""

import json
from collections.abc import Mapping
from typing import Any

import click

from thapal.presentation.printable import printable

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")


def print_json(value: object) -> None:
    # As bytes: JSON is UTF-8 whatever the terminal is, and an undecodable file name becomes a JSON escape.
    click.echo(json.dumps(value, ensure_ascii=False).encode(errors="backslashreplace"))


def print_verdict(verdict: Mapping[str, Any], as_json: bool, id_width: int = 0) -> None:
    if as_json:
        print_json(verdict)
    else:
        status = click.style(verdict["status"], fg="green" if verdict["place"] else "yellow")
        click.echo(f"{printable(verdict['id']):{id_width}}  {status}  {printable(_summary(verdict))}")


def _summary(verdict: Mapping[str, Any]) -> str:
    place = verdict["place"]
    if not place:
        return f"{verdict['reason']}: {verdict['detail']}"
    names = dict.fromkeys(filter(None, (place["name"], place["name_en"], place["postcode"])))
    written = verdict.get("postcode_read")
    aside = f" (the code is written {written})" if written and written != place["postcode"] else ""
    where = ", ".join(names) or "one of several places"
    return f"{verdict['confidence']:.6f}  {where} -> {place['route']}{aside}"
