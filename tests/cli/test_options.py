import json

import click

from tests.support.commands import thapal
from thapal.cli import main
from thapal.demo.sorting import SAMPLES


def flags_by_command(command, name="thapal"):
    if isinstance(command, click.Group):
        context = click.Context(command)
        for part in command.list_commands(context):
            yield from flags_by_command(command.get_command(context, part), f"{name} {part}")
    else:
        yield name, {flag for parameter in command.params for flag in parameter.opts}


def test_every_command_that_takes_a_lexicon_takes_a_plan():
    taking = {name: flags for name, flags in flags_by_command(main) if "--lexicon" in flags}
    assert {"thapal read", "thapal work", "thapal topology apply"} <= set(taking)
    assert [name for name, flags in taking.items() if "--plan" not in flags] == []


def test_a_plan_sets_the_route_that_is_read_and_the_queue_that_is_declared(tmp_path):
    (plan := tmp_path / "plan.csv").write_text("postcode,route\n40000-40999,Peninsula\n")
    flags = ("--region", "lk", "--plan", plan)
    verdict = json.loads(thapal("read", SAMPLES / "jaffna.png", *flags, "--json").stdout)
    assert verdict["place"]["route"] == "Peninsula"
    assert "thapal.accepted.lk.peninsula" in thapal("topology", "show", *flags, "--queue-per-route").stdout
