"""Thapal's own errors. Each message says what was wrong, where, and what to do next."""

from thapal.verdict import Reason


class ThapalError(Exception):
    """Something the user can put right. The command line prints it without a traceback."""


class LexiconError(ThapalError):
    """A lexicon cannot be used."""


class ModelError(ThapalError):
    """A model file cannot be used."""


class DataError(ThapalError):
    """A labelled set, table or recording cannot be used."""


class SettingsError(ThapalError):
    """A flag, variable, argument or settings file is wrong."""


class BrokerError(ThapalError):
    """RabbitMQ cannot be reached, or refuses what was asked."""


class UnreadableScan(ThapalError):
    """A scan that is answered with a rejection instead of being recognised."""

    def __init__(self, reason: Reason, detail: str) -> None:
        super().__init__(reason, detail)
        self.reason = reason
        self.detail = detail

    def __str__(self) -> str:
        return self.detail
