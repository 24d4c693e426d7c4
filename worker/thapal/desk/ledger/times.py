"""Times as people write and read them. One with no zone is in this machine's."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta

from thapal.desk.verdicts import LATEST_MS
from thapal.errors import SettingsError

SHIFT_MS = 8 * 3_600_000
_UNITS_MS = {"m": 60_000, "h": 3_600_000, "d": 86_400_000}
_DAY = re.compile(r"\d{4}-?\d\d-?\d\d")


@dataclass(frozen=True)
class Period:
    start_ms: int
    end_ms: int  # not included

    @classmethod
    def between(cls, start: str | None, end: str | None, now: int, usual_ms: int = SHIFT_MS) -> "Period":
        """With no end it stays open, as a worker's clock may be a little ahead. A last day is included."""
        end_ms = _moment(end, now, is_end=True) if end else LATEST_MS
        start_ms = _moment(start, now) if start else max(0, min(end_ms, now) - usual_ms)
        if start_ms >= end_ms:
            raise SettingsError(f"the period ends at {local_time(end_ms)}, which is not after its start")
        return cls(start_ms, end_ms)


def local(unix_ms: int) -> datetime:
    return datetime.fromtimestamp(unix_ms / 1000).astimezone()


def iso_time(unix_ms: int) -> str:
    return local(unix_ms).isoformat(timespec="seconds")


def local_time(unix_ms: int) -> str:
    return f"{local(unix_ms):%Y-%m-%d %H:%M:%S}"


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.0f} h"


def _moment(text: str, now: int, is_end: bool = False) -> int:
    text = text.strip()
    if ago := re.fullmatch(r"([0-9]{1,6}) ?([mhd])", text):
        return max(0, now - int(ago[1]) * _UNITS_MS[ago[2]])
    try:
        moment = datetime.fromisoformat(text) + timedelta(days=bool(is_end and _DAY.fullmatch(text)))
        return min(max(0, round(1000 * moment.timestamp())), LATEST_MS)
    except (ValueError, OverflowError, OSError):
        raise SettingsError(
            f"{text!r} is not a time; write 2026-03-31, 2026-03-31T06:00, or a time ago such as 8h or 7d"
        ) from None
