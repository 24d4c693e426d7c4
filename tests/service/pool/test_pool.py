"""Faults in recognition, and fairness between regions."""

import os
import platform
import signal
import time
from pathlib import Path

import pytest

from tests.support.waiting import wait_until
from thapal.service.deadlines import WITHHELD_GRACE_MS
from thapal.service.pool.scheduler import DEPTH


def test_a_scan_that_crashes_its_process_fails_alone(floor):
    worker = floor.start()
    gate = floor.hold()
    before = floor.send_many(5, prefix="before")
    floor.send(b"crash", "poison")
    after = floor.send_many(30, prefix="after")
    worker.wait_for_metric("thapal_scans_in_flight", 37)
    gate.touch()

    verdicts = floor.verdicts(["held", "poison", *before, *after])

    assert verdicts.pop("poison")["reason"] == "failed"
    assert {(verdict["status"], verdict.get("redelivered")) for verdict in verdicts.values()} == {
        ("accepted", None)
    }
    assert worker.metric("thapal_process_restarts_total", cause="crashed") == 1


def test_a_scan_that_hangs_fails_alone_and_its_process_is_replaced(floor):
    worker = floor.start("--scan-timeout", 1.5)
    (first,) = worker.children()
    floor.send(b"hang", "poison")
    neighbours = floor.send_many(5)

    verdicts = floor.verdicts(["poison", *neighbours])

    assert verdicts.pop("poison")["detail"] == "recognition took too long"
    assert {verdict["status"] for verdict in verdicts.values()} == {"accepted"}
    assert len(worker.children()) == 1
    assert worker.children() != [first]


@pytest.mark.slow
def test_scans_behind_a_stalled_one_go_to_another_process_and_are_answered_once(floor):
    floor.start().stop()
    gate = floor.folder / "gate"
    floor.send(f"hold {gate} Jaffna", "held")
    neighbours = floor.send_many(40)
    worker = floor.start("--processes", 2)
    assert sorted(m.json["id"] for m in floor.client.take(floor.accepted, count=40)) == sorted(neighbours)
    gate.touch()
    assert worker.stop() == 0
    assert floor.client.depth(floor.accepted) == 1


@pytest.mark.slow
def test_a_process_killed_while_idle_costs_no_scan(floor):
    worker = floor.start()
    os.kill(*worker.children(), signal.SIGKILL)
    assert worker.wait_for_event("process_crashed")["id"] is None
    assert floor.ask(b"Jaffna").json["status"] == "accepted"


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc is asked to give memory back")
def test_a_process_at_rest_gives_back_the_memory_that_a_scan_left_free(floor):
    (child,) = floor.start().children()

    def megabytes():
        return int(Path(f"/proc/{child}/status").read_text().split("RssAnon:")[1].split()[0]) / 1000

    before = megabytes()
    assert floor.ask(b"litter 80 Jaffna").json["status"] == "accepted"
    wait_until(lambda: megabytes() < before + 30, "the memory to be given back")


@pytest.mark.slow
def test_a_deadline_that_passes_inside_the_worker_is_noticed(floor):
    floor.start("--deadline-grace-ms", 0)
    gate = floor.hold()
    floor.send_many(DEPTH)
    deadline = time.time() + 0.5
    floor.send(b"Jaffna", "late", {"deadline_unix_ms": int(deadline * 1000)})
    wait_until(lambda: time.time() > deadline)
    gate.touch()
    assert floor.verdicts(["late"])["late"]["reason"] == "expired"


@pytest.mark.parametrize(
    "flags", [["--no-deadlines"], ["--deadline-grace-ms", 600_000]], ids=["off", "grace"]
)
@pytest.mark.slow
def test_a_slow_clock_need_not_expire_the_mail(floor, flags):
    floor.start(*flags)
    verdict = floor.ask(b"Jaffna", "a", {"deadline_unix_ms": int(time.time() * 1000) - 60_000}).json
    assert verdict["status"] == "accepted"


def test_a_backlog_in_one_region_does_not_starve_another(private_floor):
    floor = private_floor
    (settings := floor.folder / "thapal.toml").write_text(
        f'[lexicons]\n{floor.region} = "towns.csv"\nquiet = "towns.csv"'
    )
    worker = floor.start("--settings", settings)
    gate = floor.hold()
    floor.send_many(100, b"slow 0.002 Jaffna")
    floor.client.send("quiet", b"Kandy", "lone")
    worker.wait_for_metric("thapal_scans_in_flight", 64 + 1)
    gate.touch()
    lone = floor.client.take("thapal.accepted.quiet")[0].json
    others = [message.json for message in floor.client.take(floor.accepted, count=101)]
    assert sum(other["unix_ms"] < lone["unix_ms"] for other in others) <= 1  # the one being read


def test_under_a_backlog_scans_that_would_be_late_are_expired_unread_and_the_rest_are_read(floor):
    grace_ms = 600_000
    worker = floor.start("--deadline-grace-ms", grace_ms)
    gate = floor.hold()
    ahead = floor.send_many(DEPTH)
    too_close = int(time.time() * 1000) - grace_ms + WITHHELD_GRACE_MS
    for number in range(5):  # within the grace, but not within what a backlog leaves of it
        floor.send(b"crash", f"hopeless-{number}", {"deadline_unix_ms": too_close})
    floor.send(b"Kandy", "hopeful", {"deadline_unix_ms": 2**42})
    worker.wait_for_metric("thapal_scans_in_flight", 1 + DEPTH + 6)
    gate.touch()
    verdicts = floor.verdicts([*ahead, "hopeful", *(f"hopeless-{number}" for number in range(5))])
    assert {verdicts[f"hopeless-{number}"]["reason"] for number in range(5)} == {"expired"}
    assert verdicts["hopeful"]["status"] == "accepted"


@pytest.mark.slow
def test_recognition_that_outlasts_the_heartbeat_keeps_the_connection(floor):
    worker = floor.start(url=f"{floor.url}?heartbeat=3")
    verdict = floor.ask(b"slow 12 Jaffna").json
    assert (verdict["status"], verdict.get("redelivered")) == ("accepted", None)
    assert worker.metric("thapal_connection_losses_total") == 0
