"""What a test needs from the machine. On a laptop a missing need skips the test; in CI it fails it."""

import importlib
import os
import shutil
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
SHARED_DATA = REPOSITORY.parent / "shared" / "data"


def in_ci():
    return os.environ.get("CI", "").lower() == "true"


def missing(what):
    if in_ci():
        pytest.fail(f"CI must provide {what}", pytrace=False)
    pytest.skip(f"needs {what}", allow_module_level=True)


def need_tool(name):
    """The path of a program."""
    return shutil.which(name) or missing(f"the program {name}")


def need_module(name):
    """An optional module, imported."""
    try:
        return importlib.import_module(name)
    except ImportError:
        return missing(f"the Python module {name}")


def need_shared_data():
    return SHARED_DATA if SHARED_DATA.is_dir() else missing("the data sets in ../shared/data")
