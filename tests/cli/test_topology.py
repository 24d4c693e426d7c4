import json

import pytest

from tests.support.commands import thapal

QUORUM = {"x-queue-type": "quorum"}


def test_the_layout_is_the_contracts():
    shown = json.loads(thapal("topology", "show", "--region", "lk", "--json").stdout)
    alternate = {"alternate-exchange": "thapal.unrouted"}
    assert {e["name"]: (e["type"], e["arguments"]) for e in shown["exchanges"]} == {
        "thapal.scans": ("topic", alternate),
        "thapal.verdicts": ("topic", alternate),
        "thapal.unrouted": ("fanout", {}),
        "thapal.dead": ("fanout", {}),
        "thapal.tap": ("topic", {}),
    }
    assert {queue["name"]: queue["arguments"] for queue in shown["queues"]} == {
        "thapal.unrouted": QUORUM,
        "thapal.dead": QUORUM,
        "thapal.accepted.lk": QUORUM,
        "thapal.rejected.lk": QUORUM,
        "thapal.scans.lk": {
            **QUORUM,
            "x-delivery-limit": 20,
            "x-dead-letter-exchange": "thapal.dead",
            "x-dead-letter-strategy": "at-least-once",
            "x-overflow": "reject-publish",
        },
    }


def test_a_queue_a_route_is_shown_on_request():
    shown = thapal("topology", "show", "--region", "lk", "--queue-per-route").stdout
    assert "accepted.lk.jaffna -> thapal.accepted.lk.jaffna" in shown
    assert "accepted.lk.*" not in shown


def test_switching_the_layout_sends_each_verdict_to_one_queue_and_deletes_none(private_floor):
    floor = private_floor
    region = ("--region", floor.region, "--lexicon", floor.lexicon)

    def depths_after_a_verdict():
        floor.client.channel.basic_publish("thapal.verdicts", f"accepted.{floor.region}.jaffna", b"{}")
        return floor.client.depth(floor.accepted), floor.client.depth(f"{floor.accepted}.jaffna")

    floor.thapal("topology", "switch", *region)
    assert depths_after_a_verdict() == (1, None)
    assert (
        f"Unbound {floor.accepted};"
        in floor.thapal("topology", "switch", *region, "--queue-per-route").stdout
    )
    assert depths_after_a_verdict() == (1, 1)
    floor.thapal("topology", "switch", *region)
    assert depths_after_a_verdict() == (2, 1)


@pytest.mark.slow
def test_a_route_of_any_length_and_letters_gets_its_own_queue(private_floor):
    floor = private_floor
    floor.lexicon.write_text(f"name,route\nJaffna,{'யாழ்.* #' * 40}\nKandy,#\n", "utf-8")
    floor.start("--queue-per-route")
    floor.send(b"Jaffna", "a", reply_to=(replies := floor.client.private_queue()))
    key = floor.client.take(replies)[0].json["place"]["route_key"]
    floor.client.wait_for_depth(f"{floor.accepted}.{key}", 1)
    assert floor.client.depth(f"{floor.accepted}.-") == 0
