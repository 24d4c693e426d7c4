"""pika's errors as Thapal's own: those that trying again may cure, and those that need a person."""

import re
import ssl
from collections.abc import Iterator

from pika.exceptions import (
    AuthenticationError,
    ChannelClosedByBroker,
    ConnectionClosedByBroker,
    ConnectionOpenAborted,
)

from thapal.errors import BrokerError

_ACCESS_REFUSED, _NOT_FOUND, _PRECONDITION_FAILED, _NOT_ALLOWED = 403, 404, 406, 530
_UNWELCOME_CERTIFICATE = re.compile("ALERT_(CERTIFICATE|BAD_CERTIFICATE|UNKNOWN_CA|HANDSHAKE_FAILURE)")


class Interrupted(BrokerError):
    """A connection or channel is gone, and a new one may work."""


class Missing(Interrupted):
    """A queue or exchange does not exist."""


class Oversized(Interrupted):
    """A message is larger than the broker takes."""


class Refused(BrokerError):
    """The broker will give the same answer until somebody changes something."""


class Forbidden(Refused):
    """The user lacks a permission."""


def connection_failure(error: BaseException, node: str) -> BrokerError:
    causes = list(_causes(error))
    for cause in causes:
        if cure := _cure(cause):
            return Refused(f"cannot use {node}: {cure}")
    root = causes[-1]
    if isinstance(root, ConnectionOpenAborted):  # how pika reports a handshake that timed out
        return Interrupted(f"no connection to {node}: it does not answer")
    why = getattr(root, "reply_text", None) or getattr(root, "strerror", None) or str(root) or repr(root)
    return Interrupted(f"no connection to {node}: {why}")


def channel_failure(error: BaseException, node: str) -> BrokerError:
    if not isinstance(error, ChannelClosedByBroker):
        return Interrupted(str(connection_failure(error, node)))
    said = error.reply_text.partition(" - ")[2] or error.reply_text
    if error.reply_code == _ACCESS_REFUSED:
        return Forbidden(
            f"{said}. Grant that permission; a worker that may not declare needs --no-declare, "
            "after `thapal topology apply` by a user who may"
        )
    if error.reply_code == _PRECONDITION_FAILED and "inequivalent" in said:
        return Refused(
            f"{said}. Arguments cannot be changed: empty and delete it, and Thapal will declare it afresh. "
            "Set limits by policy instead"
        )
    if error.reply_code == _PRECONDITION_FAILED and "message size" in said:
        return Oversized(said)
    if error.reply_code == _NOT_FOUND and said.startswith(("no queue", "no exchange")):
        return Missing(said)
    return Interrupted(said)


def _cure(cause: BaseException) -> str | None:
    if isinstance(cause, ssl.SSLCertVerificationError):
        return f"its certificate is not trusted ({cause.verify_message}). Check the host name and --tls-ca"
    if isinstance(cause, ssl.SSLError) and _UNWELCOME_CERTIFICATE.search(str(cause)):
        return "it wants a client certificate that it trusts. Check --tls-cert and --tls-key"
    if isinstance(cause, ssl.SSLError) and "WRONG_VERSION_NUMBER" in str(cause):
        return "that port does not speak TLS. Use amqp://, or the broker's TLS port"
    if isinstance(cause, AuthenticationError):
        return "it does not offer logging in by password. Enable its PLAIN mechanism"
    if isinstance(cause, ConnectionClosedByBroker) and cause.reply_code == _ACCESS_REFUSED:
        return "the user name or password is wrong. Check THAPAL_AMQP_URL, or --amqp-password-file"
    if isinstance(cause, ConnectionClosedByBroker) and cause.reply_code == _NOT_ALLOWED:
        passing = "limit" in cause.reply_text or "is down" in cause.reply_text
        return (
            None if passing else f"{cause.reply_text}. Create the vhost, and give the user permissions on it"
        )
    return None


def _causes(error: BaseException) -> Iterator[BaseException]:
    """The error and all that it wraps, outermost first. pika has four ways of wrapping one."""
    yield error
    wrapped = [
        error.__cause__,
        getattr(error, "exception", None),
        *getattr(error, "exceptions", ()),
        *error.args,
    ]
    if inner := next((item for item in wrapped if isinstance(item, BaseException)), None):
        yield from _causes(inner)
