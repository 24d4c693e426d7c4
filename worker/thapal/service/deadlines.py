"""Whether a scan is still worth reading."""

# Under overload the oldest scan that is allowed is the one that gets read. With the grace for a slow clock,
# every verdict would then be late by that grace, so this much of it is withheld while other scans wait.
WITHHELD_GRACE_MS = 500
REPLY_MS = 100  # from the verdict to the sorter, on a busy machine
_CAUTION = 1.5  # reading times vary


def expiry(left_ms: float, grace_ms: int, ready_in: float | None) -> str | None:
    """Why the scan has expired, or None. `ready_in` is the seconds to its verdict, if other scans wait."""
    if -left_ms > grace_ms:
        return f"its deadline passed {-left_ms:,.0f} ms before it could be read"
    if ready_in is None:
        return None
    if left_ms + max(0, grace_ms - WITHHELD_GRACE_MS) < _CAUTION * ready_in * 1000 + REPLY_MS:
        return "it could not be read before its deadline, and other scans were waiting"
    return None
