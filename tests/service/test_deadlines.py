import pytest

from thapal.service.deadlines import expiry


@pytest.mark.parametrize(
    ("left_ms", "grace_ms", "ready_in", "expired"),
    [
        (-499, 500, None, False),
        (-501, 500, None, True),
        (-1, 500, 0.05, True),
        (150, 500, 0.05, True),
        (200, 500, 0.05, False),
        (200, 0, 0.5, True),
        (-60_000, 600_000, 0.05, False),
    ],
)
def test_while_others_wait_only_what_can_make_its_deadline_is_read(left_ms, grace_ms, ready_in, expired):
    assert bool(expiry(left_ms, grace_ms, ready_in)) is expired
