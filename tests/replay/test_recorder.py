import signal

import pytest

from tests.support.waiting import wait_until
from thapal.broker.tap import Beacon, Copy
from thapal.replay import Recording
from thapal.replay.recorder import Gaps
from thapal.verdict import Reason


def copy(worker, sequence):
    return Copy(worker, "lk", sequence, 0.0, {}, b"", {})


def accounted_for(path):
    recording = Recording(path)
    return sum(1 for _ in recording) + recording.missed


def test_gaps_are_counted_for_each_worker_from_when_the_recording_began():
    gaps = Gaps()
    heard = [Beacon("a", "lk", 500), copy("b", 71), copy("a", 501), copy("a", 505), copy("b", 72)]
    assert [gaps.before(message, newcomer=False) for message in heard] == [0, 0, 0, 3, 0]
    assert gaps.before(Beacon("b", "lk", 80), newcomer=True) == 8
    assert gaps.before(copy("c", 6), newcomer=True) == 5


def test_live_scans_are_recorded_with_their_verdicts_and_still_routed(floor, begin, tmp_path):
    worker = floor.start()
    floor.ask(b"Jaffna", "before")
    recorder = begin("record", path := tmp_path / "mail.jsonl", "--count", 2)
    worker.wait_for_event("tap_on")
    floor.send(b"Jaffna", "load", {"replay": "r1"}, reply_to=floor.client.private_queue())
    floor.send(b"Kandy", "first", {"line": "L3", "postcode": "20", "deadline_unix_ms": 2**42})
    floor.send(b"Atlantis", "second", {"layout": "address"})

    assert recorder.result() == {"file": str(path), "pieces": 2, "missed": 0, "bytes": path.stat().st_size}
    first, second = Recording(path)
    assert (first.id, first.image, first.verdict.place.route) == ("first", b"Kandy", "Hill Country")
    assert first.headers == {"line": "L3", "postcode": "20", "layout": "name", "deadline_unix_ms": 2**42}
    assert (second.headers["layout"], second.verdict.reason) == ("address", Reason.UNKNOWN_NAME)
    assert first.received_unix_ms <= second.received_unix_ms
    assert set(floor.verdicts(["first", "second"])) == {"first", "second"}
    worker.wait_for_event("tap_off")


@pytest.mark.slow
def test_a_stalled_recorder_holds_up_no_mail_and_counts_what_it_missed(floor, begin, tmp_path):
    worker = floor.start()
    recorder = begin("record", path := tmp_path / "mail.jsonl", url=f"{floor.url}?heartbeat=0")
    recorder.wait_to_say("Recording")
    worker.wait_for_event("tap_on")
    recorder.process.send_signal(signal.SIGSTOP)
    assert len(floor.verdicts(floor.send_many(160, b"Jaffna".ljust(500_000)))) == 160
    recorder.process.send_signal(signal.SIGCONT)

    wait_until(lambda: accounted_for(path) == 160, "every piece to be recorded or counted")
    recorder.process.terminate()
    totals = recorder.result()
    assert totals["missed"] > 0
    assert totals["pieces"] + totals["missed"] == 160


def test_it_outlives_a_broken_connection_and_its_file_outlives_a_crash(floor, begin, tmp_path):
    worker, relay = floor.start(), floor.relay()
    recorder = begin("record", path := tmp_path / "mail.jsonl", url=relay.url)
    recorder.wait_to_say("Recording")
    worker.wait_for_event("tap_on")
    floor.ask(b"Jaffna", "before")
    wait_until(lambda: accounted_for(path) == 1)

    recorder.process.send_signal(signal.SIGSTOP)
    relay.cut()
    worker.wait_for_event("tap_off")
    floor.verdicts(floor.send_many(5))
    recorder.process.send_signal(signal.SIGCONT)
    worker.wait_for_event("tap_on", count=2)
    floor.ask(b"Kandy", "after")
    wait_until(lambda: accounted_for(path) == 7)
    recorder.process.kill()

    recording = Recording(path)
    assert [piece.id for piece in recording] == ["before", "after"]
    assert (recording.missed, recording.complete) == (5, False)


@pytest.mark.slow
def test_with_no_region_or_no_worker_it_says_so_and_leaves_no_file(floor, begin, tmp_path):
    recorder = begin("record", path := tmp_path / "mail.jsonl")
    recorder.result(status=1)
    assert "has no queue for the region" in recorder.said
    floor.start("--no-tap")
    recorder = begin("record", path, "--duration", 0.2)
    recorder.result(status=1)
    assert "no worker" in recorder.said
    assert not path.exists()
