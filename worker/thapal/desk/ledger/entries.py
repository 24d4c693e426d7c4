"""Writes verdicts into the ledger. Writing one again changes nothing."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Connection, func, insert, select, update

from thapal.desk.store.database import upsert
from thapal.desk.store.tables import barcodes, entries, pieces, tallies
from thapal.desk.verdicts import SentVerdict, as_label

HOUR_MS = 3_600_000
SAME_PIECE_MS = 24 * HOUR_MS  # an id that comes again later is a new piece, as sorters' counters wrap round


@dataclass(eq=False)
class _Piece:
    number: int
    unix_ms: int
    line: str
    reason: str
    route: str
    fingerprints: set[int] = field(default_factory=set)

    @property
    def tally(self) -> tuple[int, str, str, str]:
        return self.unix_ms - self.unix_ms % HOUR_MS, self.line, self.reason, self.route

    @property
    def row(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("number", "unix_ms", "line", "reason", "route")}


def record(connection: Connection, region: str, verdicts: Sequence[SentVerdict], now: int) -> list[int]:
    """Returns the number of each verdict's piece."""
    batch = _Batch(connection, region, now, {as_label(verdict.id) for verdict in verdicts})
    numbers = [batch.add(verdict) for verdict in verdicts]
    batch.save()
    return numbers


def record_keyed(connection: Connection, region: str, piece: int, verdict: SentVerdict, now: int) -> None:
    """For a piece that is known, however long it has waited."""
    batch = _Batch(connection, region, now, {as_label(verdict.id)})
    batch.add(verdict, piece)
    batch.save()


class _Batch:
    """Works in memory, so that hundreds of verdicts cost a handful of statements."""

    def __init__(self, connection: Connection, region: str, now: int, ids: Iterable[str]) -> None:
        self._connection = connection
        self._region = region
        self._now = now
        self._by_id = self._load(ids)
        self._last_number: int = connection.scalar(select(func.max(pieces.c.number))) or 0
        self._new: dict[_Piece, str] = {}
        self._changed: set[_Piece] = set()
        self._entries: list[dict[str, Any]] = []
        self._barcodes: set[tuple[str, int]] = set()
        self._tallies: Counter[tuple[int, str, str, str]] = Counter()

    def add(self, verdict: SentVerdict, number: int | None = None) -> int:
        fingerprint, id = verdict.fingerprint, as_label(verdict.id)
        when = self._now if verdict.unix_ms is None else verdict.unix_ms
        namesakes = [piece for piece in self._by_id[id] if number in (None, piece.number)]
        if seen := next((piece for piece in namesakes if fingerprint in piece.fingerprints), None):
            return seen.number
        if number is None:
            # An id made from the image is shared by pieces that look the same.
            is_own = verdict.id_generated and not verdict.redelivered
            namesakes = [p for p in namesakes if not is_own and abs(p.unix_ms - when) < SAME_PIECE_MS]
        piece = self._amend(namesakes[-1], verdict, when) if namesakes else self._begin(id, verdict, when)
        piece.fingerprints.add(fingerprint)
        self._tallies[piece.tally] += 1
        self._entries.append({"piece": piece.number, "fingerprint": fingerprint, **_entry(verdict, when)})
        self._barcodes.update((as_label(text), piece.number) for text in verdict.barcodes or ())
        return piece.number

    def save(self) -> None:
        execute, region = self._connection.execute, self._region
        if self._new:
            execute(insert(pieces), [{"region": region, "id": id, **p.row} for p, id in self._new.items()])
        for piece in self._changed - self._new.keys():
            execute(update(pieces).where(pieces.c.number == piece.number), piece.row)
        if self._entries:
            execute(insert(entries), self._entries)
        if self._barcodes:
            rows = [{"text": text, "piece": piece} for text, piece in self._barcodes]
            execute(upsert(self._connection, barcodes).on_conflict_do_nothing(), rows)
        if changes := [
            {"hour_ms": hour, "region": region, "line": line, "reason": reason, "route": route, "pieces": by}
            for (hour, line, reason, route), by in self._tallies.items()
            if by
        ]:
            adding = upsert(self._connection, tallies)
            total = {"pieces": tallies.c.pieces + adding.excluded.pieces}
            execute(adding.on_conflict_do_update(index_elements=tallies.primary_key, set_=total), changes)

    def _load(self, ids: Iterable[str]) -> defaultdict[str, list[_Piece]]:
        found: defaultdict[str, list[_Piece]] = defaultdict(list)
        rows = self._connection.execute(
            select(pieces, entries.c.fingerprint)
            .join(entries, entries.c.piece == pieces.c.number)
            .where(pieces.c.id.in_(ids), pieces.c.region == self._region)
        )
        for row in sorted(rows, key=lambda row: row.number):
            namesakes = found[row.id]
            if not namesakes or namesakes[-1].number != row.number:
                namesakes.append(_Piece(row.number, row.unix_ms, row.line, row.reason, row.route))
            namesakes[-1].fingerprints.add(row.fingerprint)
        return found

    def _begin(self, id: str, verdict: SentVerdict, when: int) -> _Piece:
        self._last_number += 1
        route = verdict.place.route if verdict.place else ""
        piece = _Piece(self._last_number, when, as_label(verdict.line or ""), verdict.reason or "", route)
        self._by_id[id].append(piece)
        self._new[piece] = id
        return piece

    def _amend(self, piece: _Piece, verdict: SentVerdict, when: int) -> _Piece:
        self._tallies[piece.tally] -= 1
        if when < piece.unix_ms and not verdict.keyed_by:  # two queues do not keep each other's order
            piece.unix_ms, piece.line, piece.reason = when, as_label(verdict.line or ""), verdict.reason or ""
        if verdict.place and (verdict.keyed_by or not piece.route):
            piece.route = verdict.place.route
        self._changed.add(piece)
        return piece


def _entry(verdict: SentVerdict, when: int) -> dict[str, Any]:
    copied = ("reason", "cause", "confidence", "model", "lexicon", "keyed_by")
    return {
        "unix_ms": when,
        "line": verdict.line and as_label(verdict.line),
        **{name: getattr(verdict, name) for name in copied},
        **{name: verdict.place and getattr(verdict.place, name) for name in ("route", "name", "postcode")},
    }
