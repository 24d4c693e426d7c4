"""Deals tasks to keying pages. A task has one holder at a time, and comes back if that one goes silent."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, and_, bindparam, delete, exists, func, insert, or_, select, update

from thapal.desk.keying.states import DECISIONS, State
from thapal.desk.logins.accounts import User, UserRole
from thapal.desk.store.tables import answers, seats, tasks

HAND = 2  # the piece on the screen, and the next
LEASE_MS = 20_000  # a page renews its leases every second or two
SEATED_MS = 5_000
SKIP_MS = 120_000  # for how long a piece is kept from the person who skipped it or passed it on

Task = Row[*tuple[Any, ...]]


@dataclass(frozen=True)
class Seat:
    """One keying page. Two tabs of one person are two seats."""

    user: User
    tab: str
    region: str

    @property
    def name(self) -> str:
        return f"{self.user.name} {self.region} {self.tab}"


@dataclass(frozen=True)
class LeasedPieces:
    tasks: list[Task]  # to be keyed in this order
    lost: list[int]  # those that the page has, and may no longer answer


# The statements are built once, as a page asks for each piece.
_NOW = bindparam("now", type_=tasks.c.until_ms.type)
_IS_WAITING = and_(tasks.c.region == bindparam("in_region"), tasks.c.state == State.WAITING)
_IS_MINE = and_(tasks.c.seat == bindparam("holder"), tasks.c.state == State.WAITING)
_HAS_SEEN = exists().where(
    answers.c.task == tasks.c.number,
    answers.c.operator == bindparam("person"),
    or_(
        answers.c.unix_ms > _NOW - SKIP_MS,
        *(answers.c.action == action for action in DECISIONS),  # a second opinion is another person's
    ),
)
_FREE = select(tasks).where(_IS_WAITING, tasks.c.until_ms <= _NOW, ~_HAS_SEEN).limit(HAND)
_URGENT = _FREE.where(tasks.c.deadline_ms > _NOW, tasks.c.is_referred <= bindparam("referred"))
_URGENT = _URGENT.order_by(tasks.c.deadline_ms)
_OLDEST = _FREE.where(tasks.c.is_referred == bindparam("referred")).order_by(tasks.c.unix_ms)
_HELD = select(tasks).where(tasks.c.seat == bindparam("holder"))
_GIVE = update(tasks).where(tasks.c.number.in_(bindparam("numbers", expanding=True)))
_IDLE_OTHERS = select(func.count()).where(
    seats.c.region == bindparam("in_region"),
    seats.c.is_idle,
    seats.c.seen_ms > _NOW - SEATED_MS,
    seats.c.seat != bindparam("holder"),
)
_SIT = update(seats).where(seats.c.seat == bindparam("holder"))


def deal(connection: Connection, seat: Seat, holding: Sequence[int], now: int) -> LeasedPieces:
    """`holding` is what the page has, with the piece on its screen first. Its other leases end.

    A task in `holding` is never taken away here, since the page may be showing it by now. If the hand leaves
    it out, the page drops it, and its next request gives it back.
    """
    about = {"in_region": seat.region, "holder": seat.name, "person": seat.user.name, "now": now}
    held = {task.number: task for task in connection.execute(_HELD, about) if task.state == State.WAITING}
    _give(connection, held.keys() - holding, None, 0)
    kept = [held[number] for number in holding if number in held]

    is_supervisor = seat.user.role is UserRole.SUPERVISOR
    offered = [*connection.execute(_URGENT, {**about, "referred": is_supervisor})]
    for referred in (True, False) if is_supervisor else (False,):
        offered += connection.execute(_OLDEST, {**about, "referred": referred})
    others = {task.number: task for task in (*offered, *kept)}
    if kept:
        del others[kept[0].number]
    hand = [*kept[:1], *sorted(others.values(), key=lambda task: _rank(task, now))]
    if len(hand) == HAND and connection.scalar(_IDLE_OTHERS, about):
        hand.pop()  # the last piece is better on a colleague's empty screen than behind this one
    hand = hand[:HAND]

    _give(connection, {task.number for task in (*kept, *hand)}, seat.name, now + LEASE_MS)
    sitting = {"is_idle": not hand, "seen_ms": now}
    if not connection.execute(_SIT, {"holder": seat.name, **sitting}).rowcount:
        who = {"seat": seat.name, "region": seat.region, "operator": seat.user.name}
        connection.execute(insert(seats), who | sitting)
    return LeasedPieces(hand, [number for number in holding if number not in held])


def leave(connection: Connection, seat: Seat) -> None:
    connection.execute(update(tasks).where(_IS_MINE), {"holder": seat.name, "seat": None, "until_ms": 0})
    connection.execute(delete(seats).where(seats.c.seat == seat.name))


def is_seat_of(user: User, seat: str | None) -> bool:
    return seat is not None and seat.startswith(f"{user.name} ")


def _rank(task: Task, now: int) -> tuple[int, ...]:
    if task.deadline_ms and task.deadline_ms > now:
        return 0, task.deadline_ms, task.number
    return 1 if task.is_referred else 2, task.unix_ms, task.number


def _give(connection: Connection, numbers: Collection[int], seat: str | None, until: int) -> None:
    if numbers:
        connection.execute(_GIVE, {"numbers": list(numbers), "seat": seat, "until_ms": until})
