import signal
import time

import pytest

from tests.support.browser import QUIET
from tests.support.needs import need_module, need_tool
from tests.support.waiting import PATIENCE
from thapal.broker.answers import Answer
from thapal.broker.scans import Scan
from thapal.service.metrics import Metrics
from thapal.service.status import SAMPLE_SECONDS, StatusPage
from thapal.verdict import Destination, Reason, Verdict

JAFFNA = Destination("Jaffna", None, None, None, "Jaffna", "jaffna")


class Shift:
    """A worker's metrics, with a clock that the test moves."""

    def __init__(self):
        self.now = 0
        self.metrics = Metrics(["lk"])
        self.status = StatusPage(self.metrics, list, lambda: self.now)

    def answer(self, count, reason=None, seconds=0, **scan):
        verdict = Verdict(region="lk", reason=reason, place=None if reason else JAFFNA)
        for _ in range(count):
            self.metrics.count(Answer(Scan(id="a", image=b"", **scan), verdict, time.time() - seconds))

    def wait(self, seconds):
        for _ in range(seconds // SAMPLE_SECONDS):
            self.now += SAMPLE_SECONDS
            self.status.sample()

    def flow(self, traffic="live"):
        return self.status.figures()["traffic"][traffic]


def test_the_figures_are_of_the_last_minute_with_load_tests_apart():
    shift = Shift()
    shift.answer(50, Reason.EXPIRED, line="L9")
    shift.wait(100)
    shift.answer(30, line="L1")
    shift.answer(10, Reason.BLANK, line="L1")
    shift.answer(7, replay="run")
    shift.wait(5)

    flow = shift.flow()
    assert (flow["seconds"], flow["accepted"], flow["reasons"]) == (60, 30, {"blank": 10})
    assert flow["lines"] == [{"region": "lk", "line": "L1", "accepted": 30, "rejected": 10}]
    assert flow["history"][0] == {"ago": 100, "answered": 10, "accepted": 0}
    assert flow["history"][-1] == {"ago": 0, "answered": 8, "accepted": 6}
    assert shift.flow("replay")["accepted"] == 7


def test_latency_is_estimated_from_the_histogram_and_forgotten_after_a_minute():
    shift = Shift()
    shift.answer(98, seconds=3.1)
    shift.answer(2, seconds=60)
    assert shift.flow()["latency_ms"] == {"p50": pytest.approx(3000 + 7000 * 50 / 98), "p99": 10_000}
    shift.wait(1000)
    assert shift.flow()["latency_ms"] == {"p50": None, "p99": None}
    assert shift.flow()["history"][0]["ago"] == 595


@pytest.mark.slow
def test_the_page_follows_a_worker_in_chromium(floor):
    playwright, chromium = need_module("playwright.sync_api"), need_tool("chromium")
    relay = floor.relay()
    worker = floor.start(url=relay.url)
    address, asked, errors = f"http://127.0.0.1:{worker.port}/", set(), []

    def shows(selector, text):
        playwright.expect(page.locator(selector)).to_contain_text(text, timeout=1000 * PATIENCE)

    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=chromium, args=QUIET).new_page()
        page.set_default_timeout(1000 * PATIENCE)
        page.on("request", lambda request: asked.add(request.url))
        page.on("pageerror", errors.append)
        page.goto(address)
        shows("#state", "Ready")
        shows("#backlog", "0")
        shows("#versions", worker.events("loaded")[0]["lexicon"])
        shows("#versions", "scripted-000000")
        playwright.expect(page.locator("#reload")).to_be_hidden()
        floor.lexicon.write_text("")
        worker.signal(signal.SIGHUP)
        shows("#reload:visible", "towns.csv")

        floor.send(b"Kandy", "<img src=x>", {"line": "<b>L3"})
        shows("#read", "100.0%")
        shows("#lines", "<b>L3")
        shows("#latest", "<img src=x>")
        shows("#latest", "Hill Country")
        shows("#p99", "ms")
        floor.send(b"Atlantis", "load", {"replay": "run"}, reply_to="nobody")
        page.click("#replay")
        shows("#reasons", "unknown_name")
        assert page.locator("img, td b").count() == 0

        relay.close()
        shows("#state", "Not ready: no ")
        worker.kill()
        shows("#state", "No answer from the worker since")
    assert {url for url in asked if not url.startswith("data:")} == {address, f"{address}status.json"}
    assert not errors
