"""Deletes what is old: images always, and the ledger's pieces if that is asked for."""

from sqlalchemy import Connection, delete, exists, select

from thapal.desk.keying.arrivals import set_aside
from thapal.desk.keying.leases import LEASE_MS
from thapal.desk.keying.states import State
from thapal.desk.store import Store
from thapal.desk.store import tables as t

DAY_MS = 86_400_000
_IMAGES_AT_ONCE = 100  # few enough that keying hardly waits
_PIECES_AT_ONCE = 500


def delete_old(store: Store, image_days: float, ledger_days: float | None) -> int:
    """Deletes one batch, and returns how many images and pieces that was. Call it until it returns 0."""
    with store.writing() as connection:
        now = store.now()
        connection.execute(delete(t.sessions).where(t.sessions.c.until_ms < now))
        connection.execute(delete(t.seats).where(t.seats.c.seen_ms < now - LEASE_MS))
        count = _delete_images(connection, now - round(image_days * DAY_MS))
        if ledger_days:
            count += _delete_pieces(connection, now - round(ledger_days * DAY_MS))
    if count:
        store.forget_deleted()
    return count


def _delete_images(connection: Connection, before: int) -> int:
    # An answered task may yet go back to waiting, so its turn comes once it is settled.
    is_answered = exists().where(t.tasks.c.number == t.images.c.task, t.tasks.c.state == State.ANSWERED)
    query = select(t.images.c.task).where(t.images.c.unix_ms < before, ~is_answered)
    old = connection.scalars(query.limit(_IMAGES_AT_ONCE)).all()
    set_aside(connection, old, "its image was deleted before anybody keyed it")
    connection.execute(delete(t.images).where(t.images.c.task.in_(old)))
    return len(old)


def _delete_pieces(connection: Connection, before: int) -> int:
    """The hourly counts stay. So does a piece that is unfinished, or still has an image."""
    is_unfinished = exists().where(
        t.tasks.c.piece == t.pieces.c.number,
        t.tasks.c.state.in_((State.WAITING, State.ANSWERED))
        | exists().where(t.outbox.c.task == t.tasks.c.number)
        | exists().where(t.images.c.task == t.tasks.c.number),
    )
    query = select(t.pieces.c.number).where(t.pieces.c.unix_ms < before)
    old = connection.scalars(query.where(~is_unfinished).limit(_PIECES_AT_ONCE)).all()
    work = connection.scalars(select(t.tasks.c.number).where(t.tasks.c.piece.in_(old))).all()
    for table in (t.answers, t.audits):
        connection.execute(delete(table).where(table.c.task.in_(work)))
    for table in (t.tasks, t.barcodes, t.entries):
        connection.execute(delete(table).where(table.c.piece.in_(old)))
    connection.execute(delete(t.pieces).where(t.pieces.c.number.in_(old)))
    return len(old)
