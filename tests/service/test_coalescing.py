import selectors
import socket

import pytest

from thapal.service import coalescing
from thapal.service.coalescing import CoalescingSelector


class Clock:
    def __init__(self):
        self.now, self.sleeps = 1.0, []

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.sleeps.append(seconds)
        self.now += seconds


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(coalescing, "time", clock := Clock())
    return clock


@pytest.fixture
def link():
    """A selector that watches a socket for input, that socket, and its other end."""
    near, far = socket.socketpair()
    with near, far, CoalescingSelector() as selector:
        selector.register(near, selectors.EVENT_READ)
        yield selector, near, far


def test_new_input_waits_for_the_end_of_a_rest_which_cannot_be_lengthened(clock, link):
    selector, _, far = link
    for seconds in (4, 2, 8):
        selector.rest(seconds)
    far.send(b"a")
    assert not selector.select(0)
    assert selector.select()
    assert selector.select()
    assert clock.sleeps == [2]


def test_a_rest_begins_once_the_waiting_input_is_read_and_the_output_is_sent(clock, link):
    selector, near, far = link
    far.send(b"ab")
    selector.select()
    selector.rest(2)
    for _ in range(2):
        assert selector.select()
        near.recv(1)
    selector.register(far, selectors.EVENT_WRITE)
    assert [key.fileobj for key, _ in selector.select()] == [far]
    assert clock.sleeps == []
    selector.unregister(far)
    assert not selector.select()
    assert clock.sleeps == [2]
