"""Merges flags, `THAPAL_*` variables and the settings file, in that order of precedence."""

import difflib
import os
from collections.abc import Mapping
from pathlib import Path

from pydantic import ValidationError

from thapal.errors import SettingsError
from thapal.settings.file import read_settings_file
from thapal.settings.model import Settings


def load_settings(
    flags: Mapping[str, object], file: Path | None = None, environment: Mapping[str, str] = os.environ
) -> Settings:
    """Merges the three sources. An error names the flag, variable or file that the bad value came from."""
    if file is None and environment.get("THAPAL_SETTINGS"):
        file = Path(environment["THAPAL_SETTINGS"])
    values = read_settings_file(file, Settings.model_fields) if file else {}
    origins = {name: f"{name} in {file}" for name in values}
    for name in Settings.model_fields:
        variable = f"THAPAL_{name.upper()}"
        if flags.get(name) not in (None, ()):
            values[name], origins[name] = flags[name], "--" + name.replace("_", "-")
        # Kubernetes sets THAPAL_METRICS_PORT=tcp://... by itself, for a service named thapal-metrics.
        elif (text := environment.get(variable, "").strip()) and not text.startswith("tcp://"):
            values[name], origins[name] = text, variable
    try:
        return Settings(**values)
    except ValidationError as error:
        raise SettingsError(_explain(error, origins)) from None


def _explain(error: ValidationError, origins: Mapping[str, str]) -> str:
    problem = error.errors()[0]
    message = problem["msg"].removeprefix("Value error, ").replace("Input should", "should")
    if not problem["loc"]:
        return message
    name = str(problem["loc"][0])
    if problem["type"] == "extra_forbidden":
        alike = difflib.get_close_matches(name.lower(), Settings.model_fields, n=1)
        message = "there is no such setting" + (f"; did you mean {alike[0]}?" if alike else "")
    return f"{origins[name]}: {message}"


def environment_without_settings() -> dict[str, str]:
    """For a child process. The cache's folder is no setting, so it stays."""
    return {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("THAPAL_") or name == "THAPAL_CACHE_DIR"
    }
