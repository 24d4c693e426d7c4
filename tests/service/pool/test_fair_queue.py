from thapal.service.pool.fair_queue import FairQueue
from thapal.service.pool.reading_times import ReadingTimes

COSTS = {"blocks": 40, "names": 4}


def serve(queue, count):
    served = []
    for _ in range(count):
        served.append(region := queue.peek())
        assert queue.pop() == region
        queue.charge(region, COSTS[region])
    return served


def fill(queue, region, count):
    for _ in range(count):
        queue.add(region, region)


def test_a_region_that_was_quiet_goes_next_but_has_saved_up_no_turns():
    queue = FairQueue()
    fill(queue, "blocks", 100)
    serve(queue, 50)
    fill(queue, "names", 1000)
    served = serve(queue, 110)
    assert served[0] == "names"
    assert 9 <= served.count("blocks") <= 10  # as long as the 100 names took


def test_a_scan_that_is_put_back_goes_first_in_its_region():
    queue = FairQueue()
    queue.add("lk", "new")
    queue.add("lk", "old", first=True)
    assert (queue.pop(), queue.pop(), bool(queue)) == ("old", "new", False)


def test_reading_times_are_learnt_by_region_and_layout_and_one_stall_hardly_counts():
    times = ReadingTimes()
    for _ in range(40):
        times.note("in", "piece", 0.3)
        times.note("in", "name", 0.004)
    times.note("in", "name", 60)
    assert 0.29 < times.expected("in", "piece") <= 0.3
    assert 0.004 < times.expected("in", "name") < 0.007
