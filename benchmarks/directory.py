"""What India's directory costs a process, and what Sri Lanka's offices cost the reading of its towns."""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from itertools import product

from benchmarks.real_words import print_table
from benchmarks.words import made_up
from thapal import Reader
from thapal.alphabets import alphabet_for
from thapal.evaluation.outcomes import AnswerKey
from thapal.lexicon import bundled_lexicon, spell_lexicon
from thapal.lexicon.checking import check_lexicon
from thapal.lexicon.directory import bundled_directory

NAMES = 200
LATIN = alphabet_for("latin")
STEPS: dict[str, Callable[[], object]] = {
    "Load `in`": lambda: bundled_lexicon("in"),
    "Load `in`, and spell its names for addresses": lambda: bundled_lexicon("in").gazetteer.spelled(LATIN),
    "Load `in`, and spell its cut-out names": lambda: spell_lexicon(bundled_lexicon("in"), LATIN),
    "Load `in-tn`, and join it to the directory": lambda: bundled_lexicon("in-tn").gazetteer,
    "Load and check `in`": lambda: check_lexicon(bundled_lexicon("in")),
}


def costs() -> None:
    """Each step runs three times: to fill the cache, for its time, and for its memory, which slows it."""
    print("| Step | CPU seconds | Peak MB |\n|---|---|---|")
    for title, step in STEPS.items():
        step()
        bundled_directory.cache_clear()
        start = time.process_time()
        step()
        seconds = time.process_time() - start
        bundled_directory.cache_clear()
        tracemalloc.start()
        step()
        print(f"| {title} | {seconds:.2f} | {tracemalloc.get_traced_memory()[1] / 1e6:.0f} |")
        tracemalloc.stop()


def offices() -> None:
    """Names of `lk` that are made to look written, with and without its offices among the places."""
    lk = bundled_lexicon("lk")
    readers = [Reader(lexicon=replace(lk, places=tuple(lk.listed))), Reader(lexicon=lk)]
    key, rows = AnswerKey(lk), []
    for script, towns in product(("tamil", "latin"), (True, False)):
        words = made_up.written(made_up.names_of(lk, script, NAMES, towns=towns), script)
        found = [[key.mark(text, reader.read(image)) for image, text in words] for reader in readers]
        cells = [
            f"{sum(o.verdict.accepted for o in some)} ({sum(o.missorted for o in some)})" for some in found
        ]
        rows.append([f"{'Towns' if towns else 'Any place'}, {script}", len(words), *cells])
    print()
    print_table(["Accepted (missorted)", "Count", "With the towns alone", "With every office"], rows)


if __name__ == "__main__":
    costs()
    offices()
