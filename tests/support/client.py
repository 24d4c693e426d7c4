"""A plain AMQP client, written against the contract and sharing no code with the worker."""

import json
import time
import warnings
from dataclasses import dataclass

import pika
from pika.exceptions import ChannelClosedByBroker

from tests.support.waiting import PATIENCE, wait_until


@dataclass(frozen=True)
class Received:
    queue: str
    routing_key: str
    properties: pika.BasicProperties
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Client:
    def __init__(self, url):
        parameters = pika.URLParameters(url)
        parameters.heartbeat = 0  # it is only served while a test calls it
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            self.connection = pika.BlockingConnection(parameters)
        self.channel = self.connection.channel()
        self.channel.confirm_delivery()

    def send(self, region, body, id=None, headers=None, **properties):
        properties = pika.BasicProperties(message_id=id, headers=headers, delivery_mode=2, **properties)
        self.channel.basic_publish("thapal.scans", region, body, properties, mandatory=True)

    def private_queue(self, **arguments):
        return self.channel.queue_declare("", exclusive=True, arguments=arguments).method.queue

    def take(self, *queues, count=1, until=None):
        """Removes messages from the queues until there are `count`, or `until` is true of the list."""
        until = until or (lambda messages: len(messages) >= count)
        messages = []
        with self.connection.channel() as channel:
            channel.basic_qos(prefetch_count=1 if count == 1 and len(queues) == 1 else 200)

            def keep(_, method, properties, body):
                if not until(messages):
                    messages.append(Received(method.consumer_tag, method.routing_key, properties, body))
                    channel.basic_ack(method.delivery_tag)

            for queue in queues:
                channel.basic_consume(queue, keep, consumer_tag=queue)
            deadline = time.monotonic() + PATIENCE
            while not until(messages):
                assert time.monotonic() < deadline, f"only {len(messages)} messages came from {queues}"
                self.connection.process_data_events(0.2)
        return messages

    def verdicts(self, region, ids):
        """The first verdict on each of these pieces, by id, from the region's routing queues."""
        wanted = set(ids)
        messages = self.take(
            f"thapal.accepted.{region}",
            f"thapal.rejected.{region}",
            until=lambda messages: (
                len(messages) >= len(wanted)
                and wanted <= {message.properties.message_id for message in messages}
            ),
        )
        return {message.properties.message_id: message.json for message in reversed(messages)}

    def depth(self, queue):
        """The messages ready in a queue, or None if there is no such queue."""
        try:
            with self.connection.channel() as channel:
                return channel.queue_declare(queue, passive=True).method.message_count
        except ChannelClosedByBroker:
            return None

    def wait_for_depth(self, queue, depth):
        wait_until(lambda: self.depth(queue) == depth, f"{queue} to hold {depth}")

    def close(self):
        if self.connection.is_open:
            try:
                self.connection.close()
            except pika.exceptions.AMQPError:
                return  # the test broke the broker
