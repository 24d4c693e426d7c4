import itertools
import math
from pathlib import Path

import pytest

from thapal.demo.sorting import SAMPLES
from thapal.errors import DataError, SettingsError
from thapal.replay import sources
from thapal.replay.plan import ReplayPlan
from thapal.replay.sources import open_source
from thapal.replay.timing import TimedStretch, percentiles


@pytest.fixture
def source(record):
    """Arrivals at 0, 1 and 4 seconds, of which the first two were answered out of order."""
    pieces = [(1000, b"Jaffna", "Jaffna", {"allowance": 3000}), (0, b"Jaffna", "Jaffna", {"CC": "lk"})]
    return open_source(record(*pieces, (4000, b"Jaffna", "Jaffna", {"line": "L1"})), "lk")


def times(source, **flags):
    return [at for at, _ in ReplayPlan(**flags).schedule(source)]


def ramp(capacity, **flags):
    plan, held = ReplayPlan(ramp=True, **flags), {}
    while rate := plan.next_rate(held):
        held[rate] = rate <= capacity
    return held


def stretch_of(latencies, goal_ms):
    stretch = TimedStretch(goal_ms)
    for number, latency in enumerate(latencies):
        stretch.add_answer(stretch.add_sent(number / 100, 0), latency, expired=False)
    return stretch


def test_a_recording_plays_in_order_of_arrival_at_its_own_pace(source):
    assert [(at, item.id) for at, item in ReplayPlan().schedule(source)] == [
        (0, "old-1"),
        (1, "old-0"),
        (4, "old-2"),
    ]


def test_speed_keeps_the_rhythm_and_rate_evens_it(source):
    assert times(source, speed=4) == [0, 0.25, 1]
    assert times(source, rate=2) == [0, 0.5, 1]


@pytest.mark.parametrize("kept_bytes", [0, 1000], ids=["read again", "kept"])
def test_a_count_or_a_duration_repeats_the_source(source, monkeypatch, kept_bytes):
    monkeypatch.setattr(sources, "_KEPT_BYTES", kept_bytes)
    assert sorted(times(source, count=6)) == [0, 1, 4, 6, 7, 10]
    assert len(times(source, rate=10, duration=2)) == ReplayPlan(rate=10, duration=2).expected(source) == 20
    assert [bool(item.recorded) for item in itertools.islice(source.repeated(), 5)] == [1, 1, 1, 0, 0]


def test_a_deadline_becomes_an_allowance_and_foreign_headers_are_dropped(source):
    first, second, third = source.items()
    assert (first.allowance_ms, second.allowance_ms) == (None, 3000)
    assert "CC" not in first.headers
    assert third.headers["line"] == "L1"


def test_a_labelled_set_plays_at_a_sorters_pace():
    source = open_source(SAMPLES, "lk")
    assert times(source)[:2] == [0, 1 / 14]
    assert next(source.items()).label == "யாழ்ப்பாணம்"


def test_a_recording_that_is_cut_short_or_of_another_region_is_noted(record):
    path = record((0, b"Jaffna", "Jaffna", {}))
    path.write_bytes(path.read_bytes()[:-20])
    assert open_source(path, "in-tn").notes == (
        "The recording was cut short; every whole piece of it is used.",
        "The recording is of the region lk.",
    )


def test_a_source_with_nothing_to_send_is_refused(record):
    with pytest.raises(DataError, match="holds no pieces"):
        open_source(record(), "lk")
    with pytest.raises(DataError, match="neither a recording"):
        open_source(SAMPLES / "jaffna.png", "lk")


@pytest.mark.parametrize("flags", [{"speed": 2, "rate": 5}, {"speed": 2, "ramp": 1}, {"ramp": 1, "count": 9}])
def test_flags_that_contradict_each_other_are_refused(flags):
    with pytest.raises(SettingsError):
        ReplayPlan(**flags)


@pytest.mark.parametrize("capacity", [4, 14, 333, 20_000])
def test_a_ramp_ends_within_a_tenth_of_the_capacity(capacity):
    held = ramp(capacity)
    assert capacity / 1.1 <= max(rate for rate in held if held[rate]) <= capacity
    assert len(held) <= 15


def test_a_ramp_gives_up_on_a_goal_that_nothing_holds():
    assert list(ramp(0, rate=100)) == [100, 50, 25]


def test_a_goal_is_held_exactly_when_the_99th_percentile_is_within_it():
    for slow in range(5):
        latencies = [5] * 100 + [500] * slow + [5] * (100 - slow)
        assert stretch_of(latencies, 50).held == (percentiles(latencies)["p99"] <= 50) == (slow <= 2)


def test_a_growing_queue_holds_no_goal_however_loose():
    assert stretch_of([400] * 500, 5000).held
    assert not stretch_of([2 * number for number in range(500)], 5000).held


def test_an_expired_or_lost_piece_holds_no_goal():
    stretch = TimedStretch(5000)
    number = stretch.add_sent(0, 0)
    assert not stretch.held
    stretch.add_answer(number, 1, expired=True)
    assert not stretch.held


def test_percentiles_are_of_the_answered():
    assert percentiles([*range(1, 101), math.inf]) == {"p50": 50, "p90": 90, "p99": 99, "max": 100}
    assert percentiles([math.inf])["p50"] is None


def test_a_recording_takes_its_labels_from_a_table_of_ids(tmp_path):
    recording, labels = Path(__file__).parent / "kept" / "version-1.jsonl", tmp_path / "labels.csv"
    first = next(open_source(recording, "lk").items()).id
    labels.write_text(f"id,postcode,route\n{first},40000,Jaffna\n")
    source = open_source(recording, "lk", labels)
    assert [item.truth.postcode for item in source.items() if item.truth] == ["40000"]
    assert source.labelled and any("Only 1 of" in note for note in source.notes)
    labels.write_text("id,route\nanother,Jaffna\n")
    with pytest.raises(DataError, match="no piece of"):
        open_source(recording, "lk", labels)
