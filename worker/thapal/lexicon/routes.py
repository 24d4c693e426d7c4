"""Regions and routes as words of a routing key."""

import hashlib
import re
import unicodedata

from thapal.errors import LexiconError

_MAX_REGION_LENGTH = 32
_REGION = re.compile(rf"[a-z0-9-]{{1,{_MAX_REGION_LENGTH}}}")
_MAX_KEY_BYTES = 120  # leaves room for the prefix and region within AMQP's 255
_HASH_DIGITS = 8
_SEPARATORS = re.compile(r"[\s.*#]+")


def route_key(route: str) -> str:
    """The route as one word of a routing key, with nothing in it that a topic exchange would interpret."""
    return normalised_route_key(unicodedata.normalize("NFC", route))


def normalised_route_key(route: str) -> str:
    """`route_key`, for a route that is in NFC already."""
    key = _SEPARATORS.sub("-", unjoined(route.lower()))
    encoded = key.encode()
    if len(encoded) <= _MAX_KEY_BYTES:
        return route if key == route else key  # one string serves as both in a large lexicon
    start = encoded[: _MAX_KEY_BYTES - _HASH_DIGITS - 1].decode(errors="ignore")
    return f"{start}-{hashlib.sha256(encoded).hexdigest()[:_HASH_DIGITS]}"


def unjoined(route: str) -> str:
    """Without Sinhala's joiners. A name needs them to be drawn, but lists often lose them."""
    return route.replace("\u0dca\u200d", "\u0dca")


def check_region_name(name: str) -> str:
    if not _REGION.fullmatch(name):
        raise LexiconError(
            f"{name!r} cannot name a region: use 1 to {_MAX_REGION_LENGTH} lower-case letters, digits and "
            f"hyphens, such as {region_name_from(name)!r}"
        )
    return name


def region_name_from(text: str) -> str:
    """The nearest valid region name."""
    return "-".join(re.findall("[a-z0-9]+", text.lower()))[:_MAX_REGION_LENGTH] or "custom"
