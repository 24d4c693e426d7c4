import base64
import time

import pytest

from tests.support.floor import Floor
from tests.support.nodes import ManagedNode, vhost_of
from tests.support.schemas import valid_verdict
from thapal import Reason, Verdict
from thapal.broker.answers import Answer
from thapal.broker.journal import is_audited
from thapal.broker.reconnecting import ReconnectingConnection
from thapal.broker.scans import Scan
from thapal.service import journal
from thapal.service.metrics import Metrics
from thapal.settings import Settings

JOURNAL = "thapal.journal"


@pytest.fixture
def floor(private_floor):
    return private_floor


def journalled(floor, ids):
    def complete(entries):
        return set(ids) <= {entry.properties.message_id for entry in entries}

    return {entry.properties.message_id: entry for entry in floor.client.take(JOURNAL, until=complete)}


def test_every_live_verdict_is_journalled_and_only_audited_pieces_carry_their_image(floor):
    worker = floor.start("--journal", "--audit-share", 0.5)
    floor.send(b"Jaffna", "replayed", {"replay": "r"}, reply_to=floor.client.private_queue())
    for number in range(10):
        floor.send(b"Atlantis", f"odd-{number}", {"line": "L3", "postcode": "04", "layout": "address"})
    ids = floor.send_many(20) + [f"odd-{number}" for number in range(10)]
    verdicts, entries = floor.verdicts(ids), journalled(floor, ids)

    audited = {id for id, entry in entries.items() if entry.properties.headers.get("audit") is True}
    assert audited == {id for id in ids[:20] if is_audited(id, 0.5)} != set()
    for id, entry in entries.items():
        body = entry.json
        assert base64.b64decode(body.pop("image", "")) == (b"Jaffna" if id in audited else b"")
        assert valid_verdict(body) == {name: value for name, value in verdicts[id].items() if name != "image"}
    odd = entries["odd-0"]
    assert (odd.routing_key, odd.properties.delivery_mode) == (f"rejected.{floor.region}.unknown_name", 2)
    headers = {"journal_version": 1, "line": "L3", "postcode": "04", "layout": "address"}
    assert headers.items() <= odd.properties.headers.items()
    assert worker.stop() == 0
    assert floor.client.depth(JOURNAL) == floor.client.depth(floor.scans) == 0


@pytest.mark.slow
def test_entries_that_a_queue_with_no_leader_refuses_are_kept(floor, node):
    floor.thapal("topology", "apply", "--region", floor.region, "--lexicon", floor.lexicon, "--journal")
    with node.leaderless(floor.url, JOURNAL):
        worker = floor.start("--journal", "--no-declare")
        floor.verdicts(ids := floor.send_many(20))
        assert "no leader" in worker.wait_for_event("journal_unavailable")["error"]
        time.sleep(2 * journal.ELECTION_SECONDS)
    worker.wait_for_metric("thapal_journal_entries_total", 20)
    assert worker.metric("thapal_journal_entries_total", result="written") == 20
    assert set(journalled(floor, ids)) == set(ids)


@pytest.mark.slow
def test_a_full_journal_drops_and_counts_while_mail_flows_and_recovers_when_it_has_room(floor, node):
    node.set_policy(floor.url, f"^{JOURNAL}$", {"max-length": 2})
    worker = floor.start("--journal", "--prefetch", 2)
    floor.verdicts(floor.send_many(40))
    worker.wait_for_metric("thapal_journal_entries_total", 40)
    assert worker.metric("thapal_journal_entries_total", result="dropped") >= 30
    assert worker.ready

    node.set_policy(floor.url, "^$", {"max-length": 2})
    written = worker.metric("thapal_journal_entries_total", result="written")
    worker.wait_until(
        lambda: (
            floor.ask(b"Jaffna") and worker.metric("thapal_journal_entries_total", result="written") > written
        )
    )


@pytest.mark.slow
def test_entries_are_kept_while_the_journal_is_forbidden_and_mail_flows(floor, node):
    floor.thapal("topology", "apply", "--region", floor.region, "--lexicon", floor.lexicon, "--journal")
    node.add_user("forgetful", "its-password")
    node.permit("forgetful", vhost_of(floor.url), "^$", "verdicts|tap", ".*")
    url = floor.url.replace(f"thapal:{node.password}", "forgetful:its-password")
    worker = floor.start("--journal", "--no-declare", "--prefetch", 2, url=url)
    floor.verdicts(ids := floor.send_many(20))
    assert JOURNAL in worker.wait_for_event("journal_unavailable")["error"]
    worker.wait_for_metric("thapal_journal_pending", 20)

    node.permit("forgetful", vhost_of(floor.url), "^$", ".*", ".*")
    assert set(journalled(floor, ids)) == set(ids)


@pytest.mark.slow
def test_a_deleted_journal_is_declared_again_and_no_entry_is_lost(floor):
    worker = floor.start("--journal")
    worker.wait_until(lambda: floor.ask(b"Jaffna") and worker.metric("thapal_journal_entries_total"))
    worker.wait_for_metric("thapal_journal_pending", 0)
    before = worker.metric("thapal_journal_entries_total")
    floor.client.channel.queue_delete(JOURNAL)
    floor.verdicts(ids := floor.send_many(5))
    worker.wait_for_metric("thapal_journal_entries_total", before + 5, result="written")
    assert set(journalled(floor, ids)) == set(ids)


@pytest.mark.slow
def test_an_audit_too_large_for_the_broker_is_journalled_without_its_image(node, tmp_path):
    with ManagedNode("max_message_size = 100000") as tight, Floor(tight.url, tmp_path) as floor:
        worker = floor.start("--journal", "--audit-share", 1)
        floor.ask(b"Jaffna".ljust(90_000), "tight")
        (entry,) = floor.client.take(JOURNAL)
        assert ("image" in entry.json, "audit" in entry.properties.headers) == (False, False)
        assert worker.metric("thapal_audits_skipped_total") == 1


def test_an_audit_share_needs_the_journal(floor):
    worker = floor.launch("--audit-share", 0.1)
    assert (worker.wait(), "--journal" in worker.output) == (1, True)


def test_with_no_broker_scans_wait_for_their_entries_and_memory_is_bounded(monkeypatch):
    monkeypatch.setattr(journal, "MAX_PENDING_BYTES", 3000)
    metrics, acknowledged = Metrics(["lk"]), []
    unconnected = journal.Journal(ReconnectingConnection("journal", Settings()), Settings(), metrics)
    for number in range(100):
        answer = Answer(
            Scan(id=str(number), image=b""), Verdict(region="lk", reason=Reason.BLANK), time.time()
        )
        unconnected.after(unconnected.record(answer), lambda number=number: acknowledged.append(number))
    dropped = metrics.registry.get_sample_value(
        "thapal_journal_entries_total", {"region": "lk", "result": "dropped"}
    )
    assert 5 < unconnected.pending < 20
    assert acknowledged == list(range(unconnected.pending, 100))
    assert dropped == len(acknowledged)
