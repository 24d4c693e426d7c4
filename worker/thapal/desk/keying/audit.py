"""Decides an audit. The machine has one vote and each person has one, and two that agree decide it."""

import json
from collections.abc import Sequence

from sqlalchemy import Connection, update

from thapal.desk.keying.leases import Task
from thapal.desk.keying.states import DECISIONS, Action, KeyingOutcome
from thapal.desk.store.tables import answers, audits

MOST_PEOPLE = 3
_CANNOT_SAY = "."  # no route key has a dot
_ABROAD = ".foreign"


def outcome_of(machine: str, people: Sequence[str]) -> tuple[KeyingOutcome, str | None]:
    """The outcome, and the vote that won. A vote is a route key."""
    last = people[-1]
    if last == machine:
        return KeyingOutcome.RIGHT, last
    if last in people[:-1]:
        return (KeyingOutcome.UNREADABLE if last == _CANNOT_SAY else KeyingOutcome.MISSORTED), last
    return (KeyingOutcome.DISPUTED if len(people) < MOST_PEOPLE else KeyingOutcome.UNREADABLE), None


def judge(connection: Connection, task: Task, given: Sequence[Task]) -> bool:
    """Records the outcome so far, and returns whether it is final."""
    votes = {answer.number: _vote(answer) for answer in given if answer.action in DECISIONS}
    outcome, winner = outcome_of(json.loads(task.verdict)["place"]["route_key"], list(votes.values()))
    connection.execute(update(audits).where(audits.c.task == task.number), {"outcome": outcome})
    if outcome in (KeyingOutcome.RIGHT, KeyingOutcome.MISSORTED):
        losers = [number for number, vote in votes.items() if vote != winner]
        connection.execute(update(answers).where(answers.c.number.in_(losers)), {"is_outvoted": True})
    return outcome is not KeyingOutcome.DISPUTED


def _vote(answer: Task) -> str:
    if answer.action == Action.PLACE:
        return str(json.loads(answer.place)["route_key"])
    return _ABROAD if answer.action == Action.FOREIGN else _CANNOT_SAY
