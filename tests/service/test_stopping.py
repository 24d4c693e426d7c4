import os
import signal
import socket

import pytest


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_to_the_whole_group_finishes_the_scans_in_hand_and_takes_no_more(floor, number):
    worker = floor.start("--prefetch", 10)
    gate = floor.hold()
    floor.send_many(29)
    worker.wait_for_metric("thapal_scans_in_flight", 10)

    os.killpg(worker.process.pid, number)
    worker.wait_for_event("draining")
    assert worker.get("/readyz") == (503, "stopping\n")
    gate.touch()

    assert worker.wait() == 0
    assert [floor.client.depth(queue) for queue in (floor.scans, floor.accepted, floor.rejected)] == [
        20,
        10,
        0,
    ]


@pytest.mark.slow
def test_sigterm_under_load_neither_loses_nor_repeats_a_verdict(floor):
    floor.start().stop()
    ids = floor.send_many(400, b"slow 0.002 Jaffna")
    first = floor.launch()
    first.wait_for_event("verdict", count=20)
    assert first.stop() == 0
    second = floor.start()
    verdicts = [message.json for message in floor.client.take(floor.accepted, count=len(ids))]
    assert second.stop() == 0
    assert sorted(verdict["id"] for verdict in verdicts) == sorted(ids)
    assert floor.client.depth(floor.accepted) == floor.client.depth(floor.scans) == 0


@pytest.mark.slow
def test_a_drain_that_cannot_finish_hands_its_scans_back(floor):
    worker = floor.start("--drain-timeout", 0.2)
    floor.hold()
    assert worker.stop() == 0
    floor.client.wait_for_depth(floor.scans, 1)


def test_after_kill_9_the_next_worker_answers_the_scans_as_redelivered(floor):
    worker = floor.start()
    gate = floor.hold()
    ids = ["held", *floor.send_many(10)]
    worker.wait_for_metric("thapal_scans_in_flight", 11)
    worker.signal(signal.SIGKILL)
    worker.wait()
    gate.touch()
    floor.start()
    assert {(v["status"], v["redelivered"]) for v in floor.verdicts(ids).values()} == {("accepted", True)}


def test_a_broken_lexicon_stops_the_worker_with_one_message(floor):
    floor.lexicon.write_text("")
    worker = floor.launch()
    assert worker.wait() == 1
    assert "towns.csv" in worker.output.splitlines()[-1]
    assert "Traceback" not in worker.output


@pytest.mark.slow
def test_a_metrics_port_that_is_taken_is_named(floor):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        worker = floor.launch("--metrics-port", taken.getsockname()[1])
        assert worker.wait() == 1
    assert "choose another --metrics-port" in worker.output
