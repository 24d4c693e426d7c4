"""The `thapal` command. Each subcommand is a module, imported only when it is called."""

from thapal.cli import early_signals, interrupts  # noqa: F401  # isort: skip

import importlib
import os
from typing import Any

import click

from thapal.cli.streams import guarded_output
from thapal.errors import ThapalError

COMMANDS = {
    "read": "Read image files, with no broker.",
    "work": "Answer scans from RabbitMQ.",
    "send": "Publish image files as scans, and wait for their verdicts.",
    "demo": "Sort the bundled samples through a throwaway broker.",
    "explain": "Draw each stage of reading one image.",
    "lexicon": "Check a lexicon file.",
    "topology": "Show, apply or switch the exchanges and queues.",
    "dead-letters": "List, save or requeue messages that got no answer.",
    "desk": "Serve the keying desk, where people route what was rejected.",
    "users": "Manage the desk's logins.",
    "trace": "Show what became of one piece.",
    "report": "Give a shift's figures.",
    "export": "Write keyed and audited pieces as a labelled set.",
    "record": "Copy live scans and their verdicts to a file.",
    "replay": "Load-test with a recording or a labelled set.",
    "search": "Find the scans that show a word.",
    "train": "Train a model, or adapt one to your own mail.",
    "evaluate": "Measure accuracy on a labelled set.",
    "sheets": "Print collection sheets, and cut filled ones into a labelled set.",
}


class LazyCommands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module = importlib.import_module(f"thapal.cli.{cmd_name.replace('-', '_')}")
        command: click.Command = module.command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def main(self, *args: Any, **kwargs: Any) -> Any:
        with guarded_output():
            return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        arguments = list(ctx.args)
        try:
            return super().invoke(ctx)
        except ThapalError as error:
            if interrupts.came_of_interrupt(error):
                raise click.Abort from error
            raise click.ClickException(str(error)) from error
        except UnicodeEncodeError as error:
            # A file's name may be any bytes, so arguments are refused only once one is needed as text.
            undecoded = error.object[error.start : error.end]
            if odd := [argument for argument in arguments if undecoded in argument]:
                raise click.UsageError(
                    f"the argument {odd[0]!r} is not UTF-8. Set the terminal or the script to UTF-8"
                ) from error
            raise


@click.group(cls=LazyCommands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="thapal")
def main() -> None:
    """Thapal reads handwritten town names and tells a sorting line where each piece goes."""
    # The matrices are tiny, so BLAS threads only spin. Set before numpy loads; spawned processes inherit it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
