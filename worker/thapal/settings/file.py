"""Reads a TOML settings file as people write one."""

import re
import tomllib
from collections.abc import Collection
from pathlib import Path
from typing import Any

from thapal.errors import SettingsError
from thapal.tables import read_text

_PATHS = {
    "lexicon",
    "lexicons",
    "plan",
    "plans",
    "model",
    "amqp_password_file",
    "tls_ca",
    "tls_cert",
    "tls_key",
    "https_cert",
    "https_key",
}
_PLURALS = {"regions": "region", "models": "model", "amqp_urls": "amqp_url"}
_BACKSLASHES = "write a path that has backslashes in single quotes"


def read_settings_file(file: Path, known: Collection[str]) -> dict[str, Any]:
    """The file's values by setting. Whether each is a good one is for `Settings` to say."""
    values: dict[str, Any] = {}
    for key, value in _parse(file).items():
        name = _setting_named(key)
        if name in values:
            raise SettingsError(f"{file} sets {name} twice; keep one")
        values[name] = _beside(file, name, value) if name in _PATHS else value
    for table in ("lexicons", "plans"):
        for key in values[table] if isinstance(values.get(table), dict) else ():
            if _setting_named(key) in known:
                raise SettingsError(f"{key} in {file} is not a region; move it above the [{table}] line")
    return values


def _parse(file: Path) -> dict[str, Any]:
    text = read_text(file).replace("\N{NO-BREAK SPACE}", " ")  # as pasted from a web page
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise SettingsError(f"{file} is not valid TOML: {error}{_hint(text, str(error))}") from None


def _hint(text: str, error: str) -> str:
    """The line itself is not shown, as it may hold the password."""
    number = re.search(r"line (\d+)", error)
    line = text.split("\n")[int(number[1]) - 1 if number else -1]
    if re.search("[‘’“”]", line):
        return "; use straight quotes"
    if line.startswith("```"):
        return "; remove the ``` lines"
    if "\\" in line:
        return f"; {_BACKSLASHES}"
    return "; text goes in quotes, and a switch is true or false" if "Invalid value" in error else ""


def _setting_named(key: str) -> str:
    name = key.strip().lower().replace("-", "_").removeprefix("thapal_")
    return _PLURALS.get(name, name)


def _beside(file: Path, name: str, value: object) -> object:
    """Paths start from the file's folder, wherever the worker was started."""
    if isinstance(value, list):
        return [_beside(file, name, item) for item in value]
    if isinstance(value, dict):
        return {key: _beside(file, name, item) for key, item in value.items()}
    if not isinstance(value, str):
        return value
    if not value.strip():
        raise SettingsError(f"{name} in {file}: a path is empty; fill it in or remove its line")
    if min(value) < " ":  # TOML took the \t of C:\towns.csv for a tab
        raise SettingsError(f"{name} in {file}: {_BACKSLASHES}")
    return str(file.parent / Path(value).expanduser())
