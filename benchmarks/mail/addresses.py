"""Address blocks, codes and names: how many are routed, how many wrongly, and at what cost.

`hand`, `print`, `tamil`, `gurmukhi`, `devanagari` and `sinhala` are made-up blocks. `cheques`, `capitals`,
`places` and `towns` are real writing. `footprint` is start-up and memory. With no set named, all are read.
"""

import difflib
from collections import defaultdict
from collections.abc import Collection, Sequence

import click

from benchmarks.mail.measuring import real, scoring
from benchmarks.mail.measuring.bench import Bench, Routes, options
from benchmarks.mail.measuring.reading import Task
from benchmarks.mail.measuring.scoring import Outcome
from benchmarks.mail.text.indic import LANGUAGES
from benchmarks.mail.text.phrases import OTHER_NAMES
from benchmarks.mail.truth import Truth
from benchmarks.real_words import print_table
from thapal.evaluation.rates import Rate
from thapal.lexicon import bundled_lexicon

REAL = {"cheques": real.cheques, "capitals": real.capitals, "places": real.places, "towns": real.towns}
REGIONS = {"hand": "in", "print": "in", "tamil": "in", "gurmukhi": "in", "devanagari": "in", "sinhala": "lk"}
SETS = (*REGIONS, *REAL, "footprint")
CODES = {"code:right": "a right code", "code:wrong": "a wrong code", "code:none": "no code"}
SPELLINGS = ("spelling:listed", "spelling:by-sound")
BY_SPELLING = (
    *("Set", "Region", "Routed, of blocks with a right PIN", "… town's spelling listed", "… town by sound"),
    *("No PIN, spelling listed", "No PIN, by sound", "Missorted"),
)


@click.command(help=__doc__)
@options(SETS)
def main(bench: Bench, names: Sequence[str]) -> None:
    bench.read_own_folders("address")
    for name in names:
        if name in REAL:
            bench.read_real(name, REAL[name])
        elif name in REGIONS:
            items = bench.made_up(name)
            bench.read(name, Task("address", REGIONS[name]), items, peer=REGIONS[name] == "in")
            if name in LANGUAGES:
                task = Task("address", region := LANGUAGES[name].region)
                bench.read(f"{name}-as-{region}", task, items, _districts(region), peer=False)
    rows = []
    for title, outcomes in bench.outcomes.items():
        rows.append([f"`{title}`", *scoring.routing(outcomes)])
        for tag, words in CODES.items():
            if some := [outcome for outcome in outcomes if tag in outcome.tags]:
                rows.append([f"`{title}`, with {words}", *scoring.routing(some)])
    if rows:
        print_table(["Set", *scoring.ROUTING], rows)
    if rows := [by_spelling(name, bench.outcomes[name]) for name in REGIONS if name in names]:
        print_table(BY_SPELLING, rows)
    bench.print_details(calibrated=set(bench.outcomes) - set(REAL))
    if "footprint" in names:
        bench.print_footprints("address", ["hand"])


def by_spelling(name: str, outcomes: Sequence[Outcome]) -> list[object]:
    """The shares that were routed. Missorts are counted on every block."""

    def routed(*tags: str) -> str:
        rate = Rate.of(outcome.routed for outcome in outcomes if set(tags) <= set(outcome.tags))
        return f"{rate.share:.1%} of {rate.total}" if rate.total else ""

    cells = [routed(code, spelling) for code in ("code:right", "code:none") for spelling in SPELLINGS]
    missorted = f"{sum(outcome.missorted for outcome in outcomes)} of {len(outcomes):,}"
    return [f"`{name}`", f"`{REGIONS[name]}`", routed("code:right"), *cells, missorted]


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
