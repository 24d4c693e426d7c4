"""Shows a run's progress on standard error: bars on a terminal, and a line now and then in a log."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console

from thapal.training.plan import Progress

LOGGED_STEPS = 20  # lines a stage


@contextmanager
def progress_bars() -> Iterator[Progress]:
    console = Console(stderr=True)
    columns = (
        "{task.description:<12}",
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeRemainingColumn(),
    )
    display = bars.Progress(
        *columns, "{task.fields[remark]}", console=console, disable=not console.is_terminal
    )
    tasks: dict[str, bars.TaskID] = {}

    def show(stage: str, done: int, total: int, remark: str) -> None:
        if stage not in tasks:
            tasks[stage] = display.add_task(stage, remark="")
        display.update(tasks[stage], completed=done, total=total, remark=remark)
        if not console.is_terminal and done * LOGGED_STEPS // total > (done - 1) * LOGGED_STEPS // total:
            console.print(f"{stage} {done}/{total} {remark}".rstrip(), highlight=False)

    with display:
        yield show
