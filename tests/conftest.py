import os
import tempfile

import pytest

from tests.support.needs import in_ci, need_shared_data

pytest_plugins = ["tests.support.fixtures"]


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the tests marked slow, as CI does")


def pytest_configure(config):
    # A developer's own THAPAL_AMQP_URL or settings file must never lead a test to a live line.
    for name in list(os.environ):
        if name.startswith("THAPAL_") and not name.startswith("THAPAL_TEST_"):
            del os.environ[name]
    cache = tempfile.TemporaryDirectory(prefix="thapal-cache-")
    config.add_cleanup(cache.cleanup)
    os.environ["THAPAL_CACHE_DIR"] = cache.name


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"broker", "node"} & set(item.fixturenames):
            item.add_marker("broker")


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not (in_ci() or item.config.getoption("--slow")):
        pytest.skip("slow: run it with --slow")
    if item.get_closest_marker("shared"):
        need_shared_data()


@pytest.fixture(scope="session")
def shared_data():
    return need_shared_data()
