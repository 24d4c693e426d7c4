"""Waits for a condition. The limit is generous, as it is only ever reached by a failing test."""

import os
import time

PATIENCE = int(os.environ.get("THAPAL_TEST_PATIENCE", "120"))  # seconds


def wait_until(condition, what="the condition", timeout=PATIENCE):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {timeout} s for {what}"
        time.sleep(0.03)
    return value
