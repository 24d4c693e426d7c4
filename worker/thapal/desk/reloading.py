"""Takes a changed lexicon or plan on a signal, by the same rules as a worker."""

import asyncio
import signal
from collections.abc import Awaitable, Callable

import structlog

from thapal.desk.desk import Desk
from thapal.desk.keying.matching import Matcher
from thapal.errors import LexiconError, ThapalError
from thapal.lexicon import Lexicon, losses

log = structlog.get_logger()

SIGNALS = (signal.SIGHUP, signal.SIGUSR1)  # the second allows any loss


async def reload_on_signals(
    desk: Desk, load_lexicon: Callable[[], Lexicon], declare: Callable[[Matcher], Awaitable[None]]
) -> None:
    received: asyncio.Queue[signal.Signals] = asyncio.Queue()
    for number in SIGNALS:
        asyncio.get_running_loop().add_signal_handler(number, received.put_nowait, number)
    while number := await received.get():
        max_loss = 1.0 if number == signal.SIGUSR1 else desk.settings.max_reload_loss
        try:
            matcher = await asyncio.to_thread(_next_matcher, desk.matcher.lexicon, load_lexicon, max_loss)
            await declare(matcher)
        except ThapalError as error:
            log.error("reload_failed", error=str(error))
        else:
            desk.matcher = matcher
            log.info("reloaded", lexicon=matcher.version)


def _next_matcher(old: Lexicon, load_lexicon: Callable[[], Lexicon], max_loss: float) -> Matcher:
    new = load_lexicon()
    if (loss := round(max(losses(old, new)), 9)) > max_loss:
        raise LexiconError(
            f"the new lexicon or plan lacks {loss:.0%} of the places or routes. "
            "Check that no file is cut short, or send SIGUSR1 to take it as it is"
        )
    return Matcher(new)
