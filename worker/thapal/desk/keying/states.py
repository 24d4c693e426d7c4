"""The words that the database holds for a task, an answer and an audit."""

from enum import StrEnum


class State(StrEnum):
    WAITING = "waiting"  # for a person, who may hold a lease on it
    ANSWERED = "answered"  # the answer can still be undone
    LISTED = "listed"  # it cannot be routed from its image, so somebody must find the piece itself
    DONE = "done"


class Action(StrEnum):
    PLACE = "place"
    UNREADABLE = "unreadable"
    FOREIGN = "foreign"
    SKIP = "skip"
    REFER = "refer"  # to a supervisor
    CLEAR = "clear"  # a supervisor took it off the list


DECISIONS = (Action.PLACE, Action.UNREADABLE, Action.FOREIGN)


class KeyingOutcome(StrEnum):
    OPEN = "open"
    DISPUTED = "disputed"  # a person disagrees with the machine, and another must look
    RIGHT = "right"
    MISSORTED = "missorted"
    UNREADABLE = "unreadable"  # people could not say where it goes
    LAPSED = "lapsed"  # its image was deleted first, or cannot be shown
