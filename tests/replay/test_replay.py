import json
import signal
import time

import pytest

from tests.support.needs import need_module
from tests.support.waiting import PATIENCE, wait_until
from thapal.verdict import Reason

JAFFNA = (0, b"Jaffna", "Jaffna", {})
PATIENT = ("--timeout", PATIENCE)


@pytest.fixture
def gate(tmp_path):
    """A scan of `gate.scan` holds the worker up until `gate.open()`."""

    class Gate:
        scan = f"hold {tmp_path}/gate Jaffna".encode()
        open = (tmp_path / "gate").touch

        def wait_until_reached(self):
            wait_until((tmp_path / "gate.reached").exists, "the worker to reach the scan")

    return Gate()


def test_it_reports_the_verdicts_that_differ_and_steers_no_mail(floor, begin, record, tmp_path):
    need_module("matplotlib")
    worker = floor.start()
    recording = record(
        (0, b"Jaffna", "Jaffna", {"allowance": 1000 * PATIENCE}),
        (10, b"Jaffna", Reason.LOW_CONFIDENCE, {"deadline_unix_ms": 2**63 - 1}),
        (20, b"Kandy", "<b>Central", {}),
        (30, b"Galle", "Galle", {}),
        (40, b"Galle", Reason.BLANK, {}),
        (50, b"Kandy", "Hill-Country", {}),
        (60, b"Jaffna", Reason.EXPIRED, {"allowance": -5000}),
    )
    result = begin("replay", recording, "--report", page := tmp_path / "report.html", *PATIENT).result()

    assert (result["sent"], result["answered"], result["lost"], result["passed"]) == (7, 7, 0, True)
    assert 0 < result["latency_ms"]["p50"] <= result["latency_ms"]["p99"]
    assert (result["reasons"], result["late"]) == ({"unknown_name": 2, "expired": 1}, 1)
    assert result["in_time"] == result["with_deadline"] >= 1
    assert result["compared"] == 6
    assert [(difference["id"], difference["change"]) for difference in result["differences"]] == [
        ("old-2", "rerouted"),
        ("old-1", "now_accepted"),
        ("old-3", "now_rejected"),
        ("old-5", "other_place"),
        ("old-4", "other_reason"),
    ]
    html = page.read_text()
    assert html.count("data:image/svg+xml") == 4
    assert "&lt;b&gt;Central" in html

    worker.wait_for_metric("thapal_verdicts_total", 7, traffic="replay")
    assert worker.metric("thapal_verdicts_total", traffic="live") == 0
    assert floor.client.depth(floor.accepted) == floor.client.depth(floor.rejected) == 0


def test_it_sends_on_schedule_while_nothing_answers_and_counts_the_loss(floor, begin, record, gate):
    floor.start("--prefetch", 1, "--scan-timeout", 600)
    recording = record((0, gate.scan, "Jaffna", {}), (100, b"Jaffna", "Jaffna", {"allowance": 3000}))
    began = time.time()
    result = begin("replay", recording, "--count", 20, "--speed", 10, "--timeout", 0.2).result(status=1)

    assert (result["sent"], result["answered"], result["lost"], result["passed"]) == (20, 0, 20, False)
    scans = [message.properties for message in floor.client.take(floor.scans, count=19)]
    assert [scan.message_id for scan in scans] == [f"replay-{result['run']}-{n}" for n in range(2, 21)]
    assert {scan.headers["replay"] for scan in scans} == {result["run"]}
    deadlines = [scan.headers["deadline_unix_ms"] / 1000 for scan in scans[::2]]
    assert began + 3 < deadlines[0] < time.time() + 3


def test_time_spent_queueing_counts_and_a_missed_goal_fails(floor, begin, record):
    floor.start()
    recording = record((0, b"slow 0.05 Jaffna", "Jaffna", {}))
    replay = begin("replay", recording, "--count", 10, "--rate", 1000, "--goal-ms", 100, *PATIENT)
    result = replay.result(status=1)
    assert result["lost"] == 0
    assert result["latency_ms"]["p99"] > 480
    assert "The goal is missed" in replay.said


def test_a_run_whose_pieces_miss_their_deadlines_does_not_pass(floor, begin, record):
    floor.start()
    ample, short = {"allowance": 1000 * PATIENCE}, {"allowance": 10}
    recording = record((0, b"Jaffna", "Jaffna", ample), (1, b"slow 0.05 Jaffna", "Jaffna", short))
    replay = begin("replay", recording, *PATIENT)
    result = replay.result(status=1)
    assert (result["lost"], result["with_deadline"], result["in_time"], result["passed"]) == (0, 2, 1, False)
    assert "Only 1 of 2 pieces with a deadline" in replay.said


@pytest.mark.slow
def test_a_labelled_set_is_marked_with_or_without_the_lexicon(floor, tmp_path):
    floor.start()
    (folder := tmp_path / "set").mkdir()
    scans = {"right": "Kandy", "wrong": "Jaffna", "unread": "Atlantis"}
    for name, scan in scans.items():
        (folder / name).write_text(scan)
    (folder / "labels.tsv").write_text("file\ttext\n" + "".join(f"{name}\tKandy\n" for name in scans))
    replay = ("replay", folder, "--region", floor.region, "--count", 9, "--rate", 100, *PATIENT)

    for lexicon in ((), ("--lexicon", floor.lexicon)):
        result = json.loads(floor.thapal(*replay, *lexicon, "--json").stdout)
        accuracy = result["accuracy"]
        assert (accuracy["words"], accuracy["top_1"]["count"], accuracy["missorted"]) == (3, 1, 1)
        assert any("--lexicon" in note for note in result["notes"]) == (not lexicon)
    assert "Accuracy against the labels" in floor.thapal(*replay).stdout


def test_a_region_with_live_mail_needs_live_and_then_has_a_backlog_limit(floor, begin, record, gate):
    worker = floor.start("--scan-timeout", 600)
    floor.ask(b"Jaffna", "real")
    recording = record((0, gate.scan, "Jaffna", {}))
    refused = begin("replay", recording)
    assert refused.result(status=1) is None
    assert "carries live mail" in refused.said

    flags = ("--live", "--max-backlog", 5, "--count", 1000, "--rate", 200)
    replay = begin("replay", recording, *flags, *PATIENT)
    worker.wait_for_metric("thapal_scans_in_flight", 6)
    gate.open()
    result = replay.result(status=1)
    assert result["sent"] == result["answered"] < 100
    assert "past the limit of 5" in replay.said


@pytest.mark.slow
def test_even_with_live_it_adds_nothing_to_a_backlog_of_real_mail(floor, begin, record, gate):
    floor.start("--prefetch", 1, "--scan-timeout", 600)
    floor.send_many(8, gate.scan)
    floor.client.wait_for_depth(floor.scans, 7)
    for flags, words in (((), "7 scans are waiting"), (("--live", "--max-backlog", 5), "nothing was sent")):
        replay = begin("replay", record(JAFFNA), *flags)
        replay.result(status=1)
        assert words in replay.said
        (floor.folder / "mail.jsonl").unlink()
    assert floor.client.depth(floor.scans) == 7


def test_it_stops_when_live_mail_arrives(floor, begin, record):
    worker = floor.start()
    replay = begin("replay", record(JAFFNA), "--duration", 3600, *PATIENT)
    worker.wait_until(lambda: worker.metric("thapal_verdicts_total", traffic="replay"))
    assert floor.ask(b"Kandy", "real").json["id"] == "real"
    assert replay.result(status=1)["lost"] == 0
    assert "live mail arrived" in replay.said


@pytest.mark.slow
def test_a_region_with_no_worker_or_a_silent_one_is_refused(floor, begin, record):
    worker, recording = floor.start("--no-tap"), record(JAFFNA)
    for words in ("does not say whether it has live mail", "no worker serves"):
        replay = begin("replay", recording)
        replay.result(status=1)
        assert words in replay.said
        worker.stop()


@pytest.mark.slow
@pytest.mark.parametrize("fault", ["interrupted", "no connection"])
def test_it_still_reports_when_it_is_cut_short(floor, begin, record, fault):
    worker, relay = floor.start(), floor.relay()
    replay = begin("replay", record(JAFFNA), "--duration", 3600, *PATIENT, url=relay.url)
    worker.wait_until(lambda: worker.metric("thapal_verdicts_total", traffic="replay") > 3)
    replay.process.send_signal(signal.SIGINT) if fault == "interrupted" else relay.cut()
    assert replay.result(status=1)["sent"] > 3
    assert fault in replay.said


@pytest.mark.slow
def test_a_ramp_finds_no_more_than_the_worker_can_do(floor, begin, record, tmp_path):
    floor.start()
    recording = record((0, b"slow 0.2 Jaffna", "Jaffna", {}))
    flags = ("--ramp", "--rate", 2, "--duration", 3, "--goal-ms", 5000, "--report", tmp_path / "ramp.html")
    result = begin("replay", recording, *flags, *PATIENT).result()
    assert 0.5 <= result["highest_rate"] <= 5.5
    assert {step["held"] for step in result["steps"]} == {True, False}
    assert result["lost"] == 0
