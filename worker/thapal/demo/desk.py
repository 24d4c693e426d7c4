"""A worker, a desk and a trickle of sample mail, on a broker that may be used for trying things."""

import asyncio
import contextlib
import itertools
import random
import secrets
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from thapal.broker import topology
from thapal.broker.connection import connect
from thapal.broker.sorter import Sorter
from thapal.demo.envelopes import envelope
from thapal.demo.finder import Broker, delete_queues, throwaway_region
from thapal.demo.node import free_port
from thapal.demo.sorting import PATIENCE_SECONDS, samples
from thapal.demo.tether import Tethered
from thapal.desk.ledger.report import backlog
from thapal.desk.logins.accounts import UserRole, add_user
from thapal.desk.store import Store, open_store
from thapal.errors import ThapalError
from thapal.lexicon import Place, bundled_lexicon
from thapal.settings.sources import environment_without_settings

REGION = "lk"
AUDIT_SHARE = 0.1
PACE_SECONDS = 1.5
FULL_DESK = 25  # waiting pieces, at which the mail stops coming
_USERS = {"supervisor": UserRole.SUPERVISOR, "operator": UserRole.OPERATOR}


def open_desk(broker: Broker, say: Callable[[str], None]) -> None:
    """Runs until it is interrupted, and leaves nothing behind."""
    lexicon, region, port = bundled_lexicon(REGION), throwaway_region("demo"), free_port()
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="thapal-desk-")))
        database, password = (
            f"sqlite:///{folder / 'desk.db'}",
            "-".join(secrets.token_hex(2) for _ in range(3)),
        )
        store = stack.enter_context(contextlib.closing(open_store(database)))
        for name, role in _USERS.items():
            add_user(store, name, role, password)
        stack.callback(_delete_queues, broker, region)

        environment = environment_without_settings()
        environment |= {"THAPAL_AMQP_URL": broker.url, "THAPAL_DATABASE": database, "THAPAL_JOURNAL": "true"}
        programs = []
        for name, *flags in (
            ("work", "--processes=1", "--metrics-port=0", f"--audit-share={AUDIT_SHARE}"),
            ("desk", f"--port={port}"),
        ):
            command = [sys.executable, "-m", "thapal", name, "--region", region, "--lexicon", lexicon.source]
            programs.append(program := Tethered([*command, *flags], environment, folder / f"{name}.log"))
            stack.callback(program.kill)
        say(f"Starting a worker and the desk, on {broker.origin}. A first run takes a minute longer.")
        _wait_for_log(folder / "desk.log", '"listening"', programs)
        _wait_for_log(folder / "work.log", '"loaded"', programs)
        say(
            f"\n  The desk:  http://127.0.0.1:{port}/\n"
            f"  Name:      {' or '.join(_USERS)}\n"
            f"  Password:  {password}\n\n"
            f"For `thapal trace` and `thapal report`: export THAPAL_DATABASE={database}\n"
            "Ctrl-C stops everything, and deletes the mail."
        )
        asyncio.run(_trickle(broker, region, lexicon.listed, store, programs))


async def _trickle(
    broker: Broker, region: str, places: Sequence[Place], store: Store, programs: Sequence[Tethered]
) -> None:
    chance = random.Random(1)
    handwritten = [sample.path.read_bytes() for sample in samples() if sample.region == REGION]
    async with connect(broker.settings, "demo") as connection:
        channel = await connection.channel()
        await topology.declare(channel, topology.region_queues(region))
        sorter = await Sorter.open(connection, region, replies=False)
        for number in itertools.count(1):
            line, is_name = f"L{chance.randint(1, 3)}", not number % 4
            image = handwritten[number // 4 % len(handwritten)] if is_name else envelope(places, chance)
            sorter.send(
                f"{line}-{number:06}", image, {"line": line, "layout": "name" if is_name else "address"}
            )
            await asyncio.sleep(0 if number < FULL_DESK else PACE_SECONDS)
            while _is_full(store, region, programs):
                await asyncio.sleep(PACE_SECONDS)


def _is_full(store: Store, region: str, programs: Sequence[Tethered]) -> bool:
    _check(programs)
    with store.reading() as connection:
        counts = backlog(connection, region, store.now())
    return counts.waiting + counts.audits >= FULL_DESK


def _wait_for_log(log: Path, text: str, programs: Sequence[Tethered]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while text not in log.read_text(errors="replace"):
        _check(programs)
        if time.monotonic() > deadline:
            raise ThapalError(f"a part of the demo did not start. It wrote:\n{log.read_text()[-2000:]}")
        time.sleep(0.1)


def _check(programs: Sequence[Tethered]) -> None:
    for program in programs:
        if not program.running:
            raise ThapalError(f"a part of the demo has stopped. It wrote:\n{program.last_words()}")


def _delete_queues(broker: Broker, region: str) -> None:
    with contextlib.suppress(ThapalError):
        asyncio.run(delete_queues(broker, topology.region_queues(region)))
