"""Finds a broker to try things on. It never looks at THAPAL_AMQP_URL or a settings file: those are live."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from thapal.broker.connection import connect
from thapal.broker.topology import Queue
from thapal.demo.node import Node, find_server
from thapal.errors import BrokerError
from thapal.settings import Settings, load_settings

IMAGE = "rabbitmq:4.3"
HOW_TO_GET_ONE = (
    "Install RabbitMQ (`apt install rabbitmq-server`, `brew install rabbitmq`), or Docker with "
    "`pip install testcontainers`, or set THAPAL_TEST_AMQP_URL to a broker that may be used for tests."
)


class NoBroker(BrokerError):
    """None is named, installed or to be had from Docker."""


@dataclass(frozen=True)
class Broker:
    url: str
    origin: str

    @property
    def settings(self) -> Settings:
        return load_settings({"amqp_url": self.url}, environment={})


@contextlib.contextmanager
def find_broker(start_node: Callable[[], contextlib.AbstractContextManager[Node]] = Node) -> Iterator[Broker]:
    if url := os.environ.get("THAPAL_TEST_AMQP_URL"):
        yield Broker(url, "the broker at THAPAL_TEST_AMQP_URL")
    elif find_server():
        with start_node() as node:
            yield Broker(node.url, "a private RabbitMQ on loopback")
    else:
        with _container() as url:
            yield Broker(url, f"{IMAGE} in Docker")


def throwaway_region(prefix: str) -> str:
    return f"{prefix}-{secrets.token_hex(4)}"


async def delete_queues(broker: Broker, queues: Iterable[Queue]) -> None:
    async with connect(broker.settings, "cleanup") as connection:
        channel = await connection.channel()
        for queue in queues:
            await channel.call(channel.raw.queue_delete, queue.name)


@contextlib.contextmanager
def _container() -> Iterator[str]:
    if not (shutil.which("docker") or os.environ.get("DOCKER_HOST")):
        raise NoBroker(f"no RabbitMQ was found. {HOW_TO_GET_ONE}")
    password = secrets.token_hex(12)
    with contextlib.ExitStack() as stack:
        try:
            from testcontainers.community.rabbitmq import RabbitMqContainer

            container = stack.enter_context(RabbitMqContainer(IMAGE, username="thapal", password=password))
            address = container.get_connection_params()
        except Exception as error:  # Docker's client has no one base class
            raise NoBroker(f"Docker could not start {IMAGE} ({error}). {HOW_TO_GET_ONE}") from error
        yield f"amqp://thapal:{password}@{address.host}:{address.port}/%2F"
