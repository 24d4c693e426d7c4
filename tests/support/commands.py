"""Runs the command line in this process."""

from click.testing import CliRunner

from thapal.cli import main


def thapal(*arguments, status=0, **environment):
    result = CliRunner().invoke(main, list(map(str, arguments)), env=environment, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result
