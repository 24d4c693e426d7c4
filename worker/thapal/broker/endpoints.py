"""The broker's nodes as pika's parameters. No message made here repeats a URL, which may hold a password."""

import ssl
from urllib.parse import urlsplit

import pika

from thapal.errors import SettingsError
from thapal.settings import Settings
from thapal.tables import read_text

HEARTBEAT_SECONDS = 5  # pika then notices a silent link in 10 to 20 seconds
CONNECT_SECONDS = 5
_URL_FORM = (
    "write it as amqp://user:password@host:5672/vhost or amqps://..., "
    "with any of / ? # , [ ] in the password percent-encoded"
)


def endpoints(settings: Settings) -> list[pika.URLParameters]:
    """Reads the password and certificates afresh, so that a reconnection picks up rotated ones."""
    return [_endpoint(url.get_secret_value(), settings) for url in settings.amqp_url]


def describe(endpoint: pika.URLParameters) -> str:
    scheme = "amqps" if endpoint.ssl_options else "amqp"
    return f"{scheme}://{endpoint.host}:{endpoint.port}/{endpoint.virtual_host.strip('/')}"


def _endpoint(url: str, settings: Settings) -> pika.URLParameters:
    try:
        parts = urlsplit(url)
        # An @ after the host means that the password was cut short, and its start taken for the port.
        if parts.scheme not in ("amqp", "amqps") or "@" in parts.path + parts.query + parts.fragment:
            raise ValueError
        endpoint = pika.URLParameters(url)
    except (ValueError, TypeError, SyntaxError, OSError):
        raise SettingsError(f"the broker's URL cannot be read; {_URL_FORM}") from None
    if settings.amqp_password_file:
        password = read_text(settings.amqp_password_file).strip("\n")
        user = getattr(endpoint.credentials, "username", endpoint.DEFAULT_USERNAME)
        endpoint.credentials = pika.PlainCredentials(user, password)
    if settings.tls_ca or settings.tls_cert:
        if not endpoint.ssl_options:
            raise SettingsError("certificates are set, but the broker's URL is not encrypted; use amqps://")
        endpoint.ssl_options = pika.SSLOptions(_tls_context(settings), endpoint.host)
    if endpoint.heartbeat is None:
        endpoint.heartbeat = HEARTBEAT_SECONDS
    endpoint.socket_timeout = min(endpoint.socket_timeout or CONNECT_SECONDS, CONNECT_SECONDS)
    # Past its limit pika drops the connection, and the broker sends the same message again at once.
    endpoint.max_inbound_message_body_size = endpoint.MAX_INBOUND_MESSAGE_BODY_SIZE_LIMIT
    return endpoint


def _tls_context(settings: Settings) -> ssl.SSLContext:
    try:
        context = ssl.create_default_context(cafile=settings.tls_ca)
    except OSError as error:
        raise SettingsError(
            f"cannot read PEM certificates from {settings.tls_ca}: {error.strerror}"
        ) from None
    if settings.tls_cert:
        try:
            context.load_cert_chain(settings.tls_cert, settings.tls_key, password="")  # never prompts
        except OSError as error:
            raise SettingsError(
                f"cannot use the client certificate {settings.tls_cert} ({error.strerror}); "
                "it and its key must be PEM files, the key with no passphrase"
            ) from None
    return context
