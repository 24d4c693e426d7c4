"""Whole pieces: whether the addressee is found and routed, and at what cost.

`faces`, `bags` and `belt` are made up, and `faces` is also read as its bare blocks. `old-mail` is real.
`footprint` is start-up and memory. With no set named, all are measured.
"""

from collections.abc import Sequence

import click

from benchmarks.mail.measuring import real, scoring
from benchmarks.mail.measuring.bench import Bench, options
from benchmarks.mail.measuring.reading import Task
from benchmarks.real_words import print_table

MADE_UP = ("faces", "bags", "belt")
SETS = (*MADE_UP, "old-mail", "footprint")


@click.command(help=__doc__)
@options(SETS)
def main(bench: Bench, names: Sequence[str]) -> None:
    bench.read_own_folders("piece")
    for name in names:
        if name == "faces":
            bench.read("faces-bare", Task("address", "in"), bench.made_up("faces-bare"), peer=False)
        if name in MADE_UP:
            bench.read(name, Task("piece", "in"), bench.made_up(name))
        elif name == "old-mail":
            bench.read_real(name, real.old_mail)
    whole = [title for title in bench.outcomes if title != "faces-bare"]
    if whole:
        print_table(
            ["Set", *scoring.ROUTING], ([f"`{t}`", *scoring.routing(o)] for t, o in bench.outcomes.items())
        )
        print_table(
            ["Set", *scoring.FINDING], ([f"`{t}`", *scoring.finding(bench.outcomes[t])] for t in whole)
        )
    bench.print_details(calibrated=set(whole) - {"old-mail"})
    if "footprint" in names:
        bench.print_footprints("piece", MADE_UP)


if __name__ == "__main__":
    main()
