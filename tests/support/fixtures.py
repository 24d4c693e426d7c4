"""Brokers and floors. A node takes seconds to start, so a run shares one, and a test gets a vhost on it."""

import contextlib

import pytest

from tests.support.floor import Floor
from tests.support.needs import missing
from tests.support.nodes import ManagedNode
from thapal.demo.finder import NoBroker, find_broker
from thapal.demo.node import find_server


@pytest.fixture(scope="session")
def node():
    """A private node, with RabbitMQ's usual limit on message size. A test that breaks it must mend it."""
    if not find_server():
        missing("rabbitmq-server")
    with ManagedNode() as node:
        yield node


@pytest.fixture(scope="session")
def broker(request):
    """Any broker that tests may use. Its `url` may be shared with others, so keep to throwaway regions."""
    with contextlib.ExitStack() as stack:
        try:
            found = stack.enter_context(
                find_broker(lambda: contextlib.nullcontext(request.getfixturevalue("node")))
            )
        except NoBroker:
            missing("a RabbitMQ")
        yield found


@pytest.fixture
def floor(broker, tmp_path):
    """A throwaway region on any broker."""
    with Floor(broker.url, tmp_path) as floor:
        yield floor
        print(floor.logs())  # shown if the test failed
    floor.delete_queues()


@pytest.fixture
def private_floor(node, tmp_path):
    """A vhost of its own on the private node: for faults, and for `thapal.dead` and `thapal.unrouted`."""
    with Floor(node.add_vhost(), tmp_path) as floor:
        yield floor
        print(floor.logs())
    node.delete_vhost(floor.url)
