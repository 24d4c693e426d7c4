"""The sorter's side, with pika alone: python sorter.py AMQP_URL REGION IMAGE..."""

import json
import os
import queue
import sys
import time
import uuid
from pathlib import Path

import pika

LINE = "L3"
REPLY_TO = "amq.rabbitmq.reply-to"  # the broker's direct reply: no queue to declare
SECONDS_TO_GATE = float(os.environ.get("SECONDS_TO_GATE", "3"))

url, region, *images = sys.argv[1:]
replies = queue.Queue()
under_way = {}

with pika.Connection(pika.URLParameters(url)) as connection:
    channel = connection.channel()
    channel.basic_consume(REPLY_TO, lambda _, __, ___, body: replies.put(json.loads(body)), auto_ack=True)

    for image in images:  # never wait for one verdict before sending the next scan
        piece, deadline = f"{LINE}-{uuid.uuid4()}", time.time() + SECONDS_TO_GATE
        under_way[piece] = image
        properties = pika.BasicProperties(
            message_id=piece,
            delivery_mode=pika.DeliveryMode.Persistent,
            reply_to=REPLY_TO,
            headers={"line": LINE, "deadline_unix_ms": int(deadline * 1000)},
        )
        channel.basic_publish("thapal.scans", region, Path(image).read_bytes(), properties)

    while under_way:
        try:
            verdict = replies.get(timeout=max(0, deadline - time.time()))
        except queue.Empty:
            break
        if image := under_way.pop(verdict["id"], None):  # the first verdict counts; a repeat is ignored
            place = verdict["place"]
            print(f"{image}: bin {place['route_key']}" if place else f"{image}: reject, {verdict['reason']}")

for image in under_way.values():
    print(f"{image}: reject, no verdict in time")
