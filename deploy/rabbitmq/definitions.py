"""Prints RabbitMQ definitions for a worker's topology, with retention policies and no users.

python deploy/rabbitmq/definitions.py --region lk > deploy/rabbitmq/definitions.json
"""

import json
from typing import Any

import click

from thapal.broker import topology
from thapal.cli.options import settings_options
from thapal.errors import ThapalError
from thapal.settings import Settings
from thapal.settings.lexicons import region_lexicon

DAY_MS = 24 * 3600 * 1000
GIGABYTE = 10**9

# A full queue refuses more, which pauses one region. A full disk would stop every line.
RETENTION = {
    "thapal.accepted": {"message-ttl": 3 * DAY_MS, "max-length-bytes": 4 * GIGABYTE},
    "thapal.rejected": {"message-ttl": 7 * DAY_MS, "max-length-bytes": 8 * GIGABYTE},
    "thapal.unrouted": {"max-length-bytes": GIGABYTE},
    "thapal.dead": {},
}
# RabbitMQ 4 would drop a message from these queues at its 20th delivery. To 3.10, -1 means at once.
EVERY_POLICY = {"overflow": "reject-publish", "delivery-limit": 1_000_000}


def definitions(settings: Settings, vhost: str) -> dict[str, list[dict[str, Any]]]:
    queues = [*topology.SHARED_QUEUES, topology.JOURNAL_QUEUE]  # so that --journal needs no new import
    for region in settings.regions():
        route_keys = region_lexicon(settings, region).route_keys
        queues += topology.region_queues(region, route_keys, settings.queue_per_route)
    lasting = {"vhost": vhost, "durable": True, "auto_delete": False}
    return {
        "vhosts": [{"name": vhost}],
        "exchanges": [
            {"name": e.name, "type": e.type, **lasting, "internal": False, "arguments": e.arguments}
            for e in topology.exchanges_for(queues)
        ],
        "queues": [{"name": queue.name, **lasting, "arguments": queue.arguments} for queue in queues],
        "bindings": [
            {
                "source": queue.exchange,
                "routing_key": queue.binding_key,
                "destination": queue.name,
                "destination_type": "queue",
                "vhost": vhost,
                "arguments": {},
            }
            for queue in queues
        ],
        "policies": [
            {
                "name": prefix,
                "vhost": vhost,
                "pattern": "^" + prefix.replace(".", "[.]"),
                "apply-to": "queues",
                "priority": 0,
                "definition": limits | EVERY_POLICY,
            }
            for prefix, limits in RETENTION.items()
        ],
    }


@click.command(help=__doc__)
@settings_options("region", "lexicon", "queue_per_route")
@click.option("--vhost", default="post", show_default=True)
def main(settings: Settings, vhost: str) -> None:
    # An entry a line, so that adding a region makes a readable diff.
    sections = (
        f'  "{kind}": [\n' + ",\n".join(f"    {json.dumps(entry)}" for entry in entries) + "\n  ]"
        for kind, entries in definitions(settings, vhost).items()
    )
    click.echo("{\n" + ",\n".join(sections) + "\n}")


if __name__ == "__main__":
    try:
        main()
    except ThapalError as error:
        raise SystemExit(f"Error: {error}") from None
