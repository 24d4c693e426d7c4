import os
import shutil
import signal
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from tests.support.blocks import block
from tests.support.floor import TOWNS
from tests.support.print import png
from thapal.engines.lines import READER, LineNetworks, bundled_line_model
from thapal.model import bundled_path, load_model


def test_sighup_loads_a_new_lexicon_mid_stream_and_declares_its_routes_first(private_floor):
    floor = private_floor
    worker = floor.start("--queue-per-route")
    gate = floor.hold()
    floor.lexicon.write_text(f"{TOWNS}Galle,80000,South.*#\n")
    worker.signal(signal.SIGHUP)
    ids = floor.send_many(50)
    worker.wait_for_event("reloaded")
    floor.send(b"Galle", "new")
    gate.touch()

    assert floor.client.take(f"{floor.accepted}.south-")[0].json["id"] == "new"
    old = [message.json for message in floor.client.take(f"{floor.accepted}.jaffna", count=51)]
    assert sorted(verdict["id"] for verdict in old) == sorted(["held", *ids])
    assert not any(verdict.get("redelivered") for verdict in old)
    worker.wait_until(lambda: len(worker.children()) == 1, "the old process to leave")
    assert worker.metric("thapal_lexicon_info") == 1
    assert worker.metric("thapal_process_restarts_total") == 0


@pytest.mark.slow
def test_broken_new_files_leave_the_old_ones_serving_even_after_a_crash(floor):
    model = shutil.copy(bundled_path("tamil", "fused"), floor.folder / "model.thapal")
    worker = floor.start("--model", model)
    before = floor.ask(b"Jaffna", "a").json
    floor.lexicon.write_bytes(b"\xff\x00\xfe")
    model.write_bytes(b"half a model")

    worker.signal(signal.SIGHUP)
    assert "towns.csv" in worker.wait_for_event("reload_failed")["error"]
    assert (
        worker.metric("thapal_reloads_total", result="failed")
        == worker.metric("thapal_last_reload_failed")
        == 1
    )
    os.kill(*worker.children(), signal.SIGKILL)
    worker.wait_for_event("process_crashed")
    assert floor.ask(b"Jaffna", "a").json | {"unix_ms": before["unix_ms"]} == before

    floor.lexicon.write_text(TOWNS)
    newer = replace(load_model(bundled_path("tamil", "fused")), calibrations={"fused": {"bias": 1.0}})
    newer.save(model)
    worker.signal(signal.SIGHUP)
    worker.wait_for_event("reloaded")
    assert floor.ask(b"Jaffna", "a").json["model"] == newer.version != before["model"]
    assert worker.metric("thapal_last_reload_failed") == 0


@pytest.mark.parametrize("module", ["click", "pika"])
def test_sighup_does_not_kill_a_worker_that_is_still_importing(module):
    program = f"""
import os, signal, sys
def hang_up(event, arguments):
    if event == "import" and arguments[0] == {module!r}:
        os.kill(os.getpid(), signal.SIGHUP)
        print("sent")
signal.signal(signal.SIGHUP, signal.SIG_DFL)
sys.addaudithook(hang_up)
from thapal.cli import main
main()
"""
    assert subprocess.check_output([sys.executable, "-c", program, "work", "-h"]).startswith(b"sent")


def test_a_plan_is_reloaded_but_a_half_copied_one_only_when_the_operator_allows_it(floor):
    def route(town):
        return floor.ask(town).routing_key.rpartition(".")[2]

    (plan := floor.folder / "plan.csv").write_text("postcode,route\n4,North\n2,Centre\n")
    worker = floor.start("--plan", plan)
    assert (route(b"Jaffna"), route(b"Kandy")) == ("north", "centre")

    plan.write_text("postcode,route\n4,Peninsula\n2,Centre\n")
    worker.signal(signal.SIGHUP)
    worker.wait_for_event("reloaded")
    assert route(b"Jaffna") == "peninsula"

    plan.write_text("postcode,route\n4,Peninsula\n")
    worker.signal(signal.SIGHUP)
    assert "SIGUSR1" in worker.wait_for_event("reload_failed")["error"]
    os.kill(*worker.children(), signal.SIGKILL)
    worker.wait_for_event("process_crashed")
    assert route(b"Kandy") == "centre"

    os.killpg(worker.process.pid, signal.SIGUSR1)
    worker.wait_for_event("reloaded", count=2)
    assert route(b"Kandy") == "hill-country"
    assert worker.metric("thapal_process_restarts_total") == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "event"), [((), "reload_failed"), (("--max-reload-loss", 0.5), "reloaded")]
)
def test_a_lexicon_that_lost_half_its_places_is_taken_only_if_the_setting_allows(floor, flags, event):
    worker = floor.start(*flags)
    floor.lexicon.write_text(TOWNS.rpartition("Kandy")[0])
    worker.signal(signal.SIGHUP)
    worker.wait_for_metric("thapal_reloads_total", 1)
    worker.wait_for_event(event)
    assert floor.ask(b"Kandy").json["status"] == ("rejected" if flags else "accepted")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux gives a thread its own priority")
def test_a_reload_loads_at_a_lower_priority_and_then_reads_at_the_usual_one(floor):
    def niceness():
        return tuple(map(int, floor.ask(b"niceness").json["detail"].split()))

    worker, usual = floor.start(), os.nice(0)
    assert niceness() == (usual, usual)
    worker.signal(signal.SIGHUP)
    worker.wait_for_event("reloaded")
    assert niceness() == (min(usual + 6, 19), usual)


@pytest.mark.slow
def test_a_new_line_model_is_rolled_out_by_a_reload(floor):
    bundled, path = bundled_line_model(READER), floor.folder / "lines.thapal"
    bundled.save(path)
    worker = floor.start("--model", path, scripted=False)
    scan = png(block("Nimal Perera / 12 Temple Road / Jaffna 40000")), "a", {"layout": "address"}
    before = floor.ask(*scan).json

    replace(bundled, parts={READER: {**bundled.parts[READER], "more": np.zeros(1)}}).save(path)
    worker.signal(signal.SIGHUP)
    worker.wait_for_event("reloaded")
    after = floor.ask(*scan).json
    assert after["model"].startswith(LineNetworks(load_model(path)).version)
    assert after["model"] != before["model"]
    assert after["place"] == before["place"] is not None
