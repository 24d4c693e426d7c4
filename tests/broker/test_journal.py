import pytest

from thapal.broker.journal import is_audited

IDS = [f"L3-{number:06}" for number in range(20_000)]


def chosen(share):
    return {id for id in IDS if is_audited(id, share)}


def test_the_share_of_consecutive_ids_that_is_audited_is_the_one_asked_for():
    assert (len(chosen(0)), len(chosen(1))) == (0, len(IDS))
    assert len(chosen(0.05)) == pytest.approx(1000, rel=0.1)
    assert chosen(0.01) < chosen(0.05)


def test_the_choice_follows_the_documented_hash():
    # The SHA-256 of "abc" starts with ba78, which is 0.7284 of the range.
    assert (is_audited("abc", 0.728), is_audited("abc", 0.729)) == (False, True)
