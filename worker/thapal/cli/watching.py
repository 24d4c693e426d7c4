"""What `record` and `replay` share: numbers as flags, Ctrl-C, and a line of progress."""

import asyncio
import math
import signal
import time
from collections.abc import Callable, Coroutine
from typing import Any, TypeVar

import click
from rich.console import Console
from rich.live import Live

Result = TypeVar("Result")

_REDRAW_SECONDS = 0.25
_LOG_SECONDS = 5.0  # between lines, where there is no terminal


class Positive(click.FloatRange):
    def __init__(self) -> None:
        super().__init__(0, min_open=True)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if not math.isfinite(number := super().convert(value, param, ctx)):
            self.fail(f"{value} is not a finite number.", param, ctx)
        return number


def plain_console(stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=stderr)


def watch(
    job: Coroutine[Any, Any, Result], console: Console, progress: Callable[[], str], stop: Callable[[], None]
) -> Result:
    """Runs the job, showing its progress. SIGINT and SIGTERM call `stop`."""

    async def run() -> Result:
        for number in (signal.SIGINT, signal.SIGTERM):
            asyncio.get_running_loop().add_signal_handler(number, stop)
        task, logged = asyncio.create_task(job), time.monotonic()
        with Live(console=console, auto_refresh=False, transient=True) as line:
            while not task.done():
                if console.is_terminal:
                    line.update(progress(), refresh=True)
                elif time.monotonic() - logged >= _LOG_SECONDS:
                    console.print(progress())
                    logged = time.monotonic()
                await asyncio.wait([task], timeout=_REDRAW_SECONDS)
        return task.result()

    return asyncio.run(run())
