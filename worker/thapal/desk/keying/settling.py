"""Carries out the answers that can no longer be undone."""

import json
from typing import Any

from sqlalchemy import Connection, Select, insert, select, update

from thapal.desk.keying.audit import judge
from thapal.desk.keying.leases import Task
from thapal.desk.keying.states import Action, State
from thapal.desk.ledger.entries import record_keyed
from thapal.desk.store import Store
from thapal.desk.store.tables import answers, outbox, tasks
from thapal.desk.verdicts import SentVerdict
from thapal.verdict import SCHEMA_VERSION

_BATCH = 50
_NOTES = {Action.UNREADABLE: "{} could not read it", Action.FOREIGN: "{} keyed it as foreign"}


def settle(store: Store, region: str) -> list[Action]:
    """Returns what the settled answers were."""
    with store.reading() as connection:  # as a rule there is none, and no need for the write lock
        if not connection.execute(_due(region, store.now())).first():
            return []
    with store.writing() as connection:
        now = store.now()
        return [_settle(connection, task, now) for task in connection.execute(_due(region, now)).all()]


def _due(region: str, now: int) -> Select[*tuple[Any, ...]]:
    is_due = (tasks.c.region == region, tasks.c.state == State.ANSWERED, tasks.c.until_ms <= now)
    return select(tasks).where(*is_due).limit(_BATCH)


def _settle(connection: Connection, task: Task, now: int) -> Action:
    given = connection.execute(select(answers).where(answers.c.task == task.number).order_by("number")).all()
    answer, action = given[-1], Action(given[-1].action)
    change: dict[str, object] = {"state": State.WAITING, "seat": None, "until_ms": 0}
    if action is Action.REFER:
        change["is_referred"] = True
    elif action is Action.SKIP:
        pass
    elif task.is_audit:
        change["state"] = State.DONE if judge(connection, task, given) else State.WAITING
        change["is_referred"] = False
    elif answer.place:
        verdict = _keyed_verdict(task, answer, now)
        record_keyed(connection, task.region, task.piece, SentVerdict.model_validate(verdict), now)
        letter = {"task": task.number, "region": task.region, "attempts": 0, "until_ms": 0}
        connection.execute(insert(outbox), {**letter, "verdict": json.dumps(verdict)})
        change["state"] = State.DONE
    else:
        change |= {"state": State.LISTED, "note": _NOTES[action].format(answer.operator)}
    connection.execute(update(tasks).where(tasks.c.number == task.number), change)
    return action


def _keyed_verdict(task: Task, answer: Task, now: int) -> dict[str, Any]:
    rejection = json.loads(task.verdict)
    return {
        "line": None,
        "candidates": [],
        "elapsed_ms": 0.0,
        **{name: value for name, value in rejection.items() if name not in ("cause", "redelivered")},
        "schema": SCHEMA_VERSION,
        "region": task.region,
        "status": "accepted",
        "reason": None,
        "detail": None,
        "place": json.loads(answer.place),
        "confidence": 1.0,
        "model": rejection.get("model") or "",
        "lexicon": answer.lexicon,
        "unix_ms": now,
        "keyed_by": answer.operator,
    }
