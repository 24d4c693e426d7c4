"""Keyed and audited pieces as a labelled set, for `thapal train` and `thapal evaluate`."""

import csv
import json
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sqlalchemy import func, select

from thapal.desk.keying.leases import Task
from thapal.desk.keying.pictures import suffix_of
from thapal.desk.keying.states import Action, KeyingOutcome, State
from thapal.desk.ledger.times import Period, local
from thapal.desk.store import Store
from thapal.desk.store.tables import answers, audits, images, tasks
from thapal.errors import DataError
from thapal.presentation.printable import printable

COLUMNS = (
    *("file", "text", "layout", "postcode", "route", "day", "id", "line", "region"),
    *("name", "name_en", "district", "state", "turn", "source"),
)
_BATCH = 500


def export(store: Store, folder: Path, region: str | None, period: Period) -> Counter[str]:
    """Returns how many pieces were `keyed` and `audited`, and how many were left out for each reason."""
    counts: Counter[str] = Counter()
    rows = []
    try:
        if folder.exists() and any(folder.iterdir()):
            raise DataError(f"{folder} is not empty; name a new folder")
        for task in _finished(store, region, period):
            with store.reading() as connection:
                image = connection.scalar(select(images.c.file).where(images.c.task == task.number))
            if not task.text:
                counts["only the route was keyed"] += 1
            elif image is None:
                counts["the image has been deleted"] += 1
            else:
                rows.append(row := _row(task, image))
                counts[row["source"]] += 1
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                (folder / row["day"]).mkdir(mode=0o700, exist_ok=True)
                (folder / row["file"]).write_bytes(image)
        if rows:
            _write_labels(folder / "labels.tsv", rows)  # last, so that half an export is no set
    except OSError as error:
        raise DataError(f"cannot write to {folder}: {error.strerror}") from error
    return counts


def _finished(store: Store, region: str | None, period: Period) -> Iterator[Task]:
    """Each with the answer that decided it, which is its last."""
    others = answers.alias()
    last = select(func.max(others.c.number)).where(others.c.task == tasks.c.number).scalar_subquery()
    query = (
        select(tasks, answers.c.place, answers.c.text)
        .join_from(tasks, answers, answers.c.number == last)
        .outerjoin(audits, audits.c.task == tasks.c.number)
        .where(tasks.c.state == State.DONE, answers.c.action == Action.PLACE)
        .where(~tasks.c.is_audit | audits.c.outcome.in_((KeyingOutcome.RIGHT, KeyingOutcome.MISSORTED)))
        .where(tasks.c.unix_ms >= period.start_ms, tasks.c.unix_ms < period.end_ms)
        .order_by(tasks.c.number)
        .limit(_BATCH)
    )
    if region:
        query = query.where(tasks.c.region == region)
    after = 0
    while True:
        with store.reading() as connection:
            batch = connection.execute(query.where(tasks.c.number > after)).all()
        if not batch:
            return
        yield from batch
        after = batch[-1].number


def _row(task: Task, image: bytes) -> dict[str, Any]:
    verdict, place = json.loads(task.verdict), json.loads(task.place)
    day = f"{local(task.unix_ms):%Y-%m-%d}"
    return {
        **place,
        **{name: verdict.get(name) for name in ("id", "line", "turn")},
        "file": f"{day}/{task.number}.{suffix_of(image)}",
        "text": (task.layout == "postcode" and place["postcode"]) or task.text,
        "layout": task.layout,
        "day": day,
        "region": task.region,
        "source": "audited" if task.is_audit else "keyed",
    }


def _write_labels(path: Path, rows: list[dict[str, Any]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS, delimiter="\t", lineterminator="\n", extrasaction="ignore")
        writer.writeheader()
        for row in rows:
            # An id and a line are a sender's own text, and people open this file in spreadsheets.
            sent = {
                name: re.sub(r"\A(?=\s*[=+@-])", "'", printable(row[name] or "")) for name in ("id", "line")
            }
            writer.writerow(row | sent)
