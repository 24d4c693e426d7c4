"""An operator's answer. It is stored at once, and takes effect when the time to undo it is over."""

from dataclasses import dataclass

from sqlalchemy import Connection, bindparam, delete, insert, select, update

from thapal.desk.keying.leases import LEASE_MS, Seat, Task
from thapal.desk.keying.states import Action, State
from thapal.desk.logins.accounts import User
from thapal.desk.store.tables import answers, tasks
from thapal.desk.verdicts import SentPlace
from thapal.errors import ThapalError

SENDING_MS = 1000  # before a deadline, the time for an undo gives way
LONGEST_LOOK_MS = 60_000  # a longer one was a break, and would spoil the operator's rate

_TASK = select(tasks).where(tasks.c.number == bindparam("task"))
_CHANGE = update(tasks).where(tasks.c.number == bindparam("task"))
_NONCES = select(answers.c.nonce).where(answers.c.task == bindparam("task")).order_by(answers.c.number)


class TooLate(ThapalError):
    """The task has gone to somebody else, or the answer has taken effect."""


@dataclass(frozen=True, kw_only=True)
class KeyedAnswer:
    task: int
    nonce: str
    action: Action
    place: SentPlace | None = None
    text: str | None = None
    took_ms: int = 0
    lexicon: str = ""


def give_answer(connection: Connection, seat: Seat, answer: KeyedAnswer, undo_ms: int, now: int) -> int:
    """Returns for how many milliseconds it can be undone. A lease that ran out serves until it is taken."""
    task = connection.execute(_TASK, {"task": answer.task}).first()
    if task and answer.nonce in connection.scalars(_NONCES, {"task": answer.task}).all():
        return max(0, task.until_ms - now) if task.state == State.ANSWERED else 0
    if task is None or task.state != State.WAITING or task.seat != seat.name:
        raise TooLate("That piece had gone to another operator, so your answer was not used.")
    until = now + undo_ms
    if task.deadline_ms and task.deadline_ms > now:
        until = max(now, min(until, task.deadline_ms - SENDING_MS))
    _insert(connection, seat.user, task, answer, now)
    connection.execute(_CHANGE, {"task": task.number, "state": State.ANSWERED, "until_ms": until})
    return until - now


def undo(connection: Connection, seat: Seat, number: int, nonce: str, now: int) -> None:
    """Gives the task back to the seat. Asking twice is safe."""
    task = connection.execute(_TASK, {"task": number}).first()
    nonces = connection.scalars(_NONCES, {"task": number}).all()
    if task and task.seat == seat.name and task.state == State.WAITING and nonce not in nonces:
        return
    if task is None or task.seat != seat.name or task.state != State.ANSWERED or nonces[-1] != nonce:
        raise TooLate("Too late to undo: the answer has been sent. Tell a supervisor if it was wrong.")
    connection.execute(delete(answers).where(answers.c.task == number, answers.c.nonce == nonce))
    connection.execute(_CHANGE, {"task": number, "state": State.WAITING, "until_ms": now + LEASE_MS})


def clear_listed(connection: Connection, user: User, number: int, now: int) -> None:
    """Notes that the piece itself has been dealt with."""
    task = connection.execute(_TASK, {"task": number}).first()
    if task and task.state == State.LISTED:
        _insert(connection, user, task, KeyedAnswer(task=number, nonce="", action=Action.CLEAR), now)
        connection.execute(_CHANGE, {"task": number, "state": State.DONE})


def _insert(connection: Connection, user: User, task: Task, answer: KeyedAnswer, now: int) -> None:
    row = {
        **vars(answer),
        "place": answer.place and answer.place.model_dump_json(),
        "took_ms": min(answer.took_ms, LONGEST_LOOK_MS),
        "region": task.region,
        "unix_ms": now,
        "operator": user.name,
        "is_outvoted": False,
    }
    connection.execute(insert(answers), row)
