"""Address blocks, codes and names: how many are routed, how many wrongly, and at what cost.

`hand`, `print`, `tamil`, `gurmukhi` and `devanagari` are made-up blocks. `cheques`, `capitals`, `places` and
`towns` are real writing. `footprint` is start-up and memory. With no set named, all are measured.
"""

import difflib
from collections import defaultdict
from collections.abc import Collection, Sequence

import click

from benchmarks.mail.measuring import real, scoring
from benchmarks.mail.measuring.bench import Bench, Routes, options
from benchmarks.mail.measuring.reading import Task
from benchmarks.mail.text.indic import LANGUAGES
from benchmarks.mail.text.phrases import OTHER_NAMES
from benchmarks.mail.truth import Truth
from benchmarks.real_words import print_table
from thapal.lexicon import bundled_lexicon

REAL = {"cheques": real.cheques, "capitals": real.capitals, "places": real.places, "towns": real.towns}
SETS = ("hand", "print", *LANGUAGES, *REAL, "footprint")
CODES = {"code:right": "a right code", "code:wrong": "a wrong code", "code:none": "no code"}


@click.command(help=__doc__)
@options(SETS)
def main(bench: Bench, names: Sequence[str]) -> None:
    bench.read_own_folders("address")
    for name in names:
        if name in REAL:
            bench.read_real(name, REAL[name])
        elif name in LANGUAGES:
            region, items = LANGUAGES[name].region, bench.made_up(name)
            bench.read(name, Task("address", "in"), items)
            if region:
                task = Task("address", region)
                bench.read(f"{name}-as-{region}", task, items, _districts(region), peer=False)
        elif name != "footprint":
            bench.read(name, Task("address", "in"), bench.made_up(name))
    rows = []
    for title, outcomes in bench.outcomes.items():
        rows.append([f"`{title}`", *scoring.routing(outcomes)])
        for tag, words in CODES.items():
            if some := [outcome for outcome in outcomes if tag in outcome.tags]:
                rows.append([f"`{title}`, with {words}", *scoring.routing(some)])
    if rows:
        print_table(["Set", *scoring.ROUTING], rows)
    bench.print_details(calibrated=set(bench.outcomes) - set(REAL))
    if "footprint" in names:
        bench.print_footprints("address", ["hand"])


def _districts(region: str) -> Routes:
    """These regions route by district. The office's district is right, and so is that of the town written."""
    places = bundled_lexicon(region).places
    routes, of_town = {place.route for place in places}, defaultdict(set)
    for place in places:
        of_town[place.name_en].add(place.route)
    renamed = {old: name for name, others in OTHER_NAMES.items() for old in others if name in routes}

    def right(truth: Truth) -> Collection[str]:
        district = difflib.get_close_matches(renamed.get(truth.district, truth.district), routes, 1)
        listed = of_town[truth.text] if len(of_town[truth.text]) == 1 else ()
        return {*district, *listed} or {truth.district}

    return right


if __name__ == "__main__":
    main()
