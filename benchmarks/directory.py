"""What India's directory costs a process, and what villages would cost the reading of cut-out names.

python -m benchmarks.directory ../shared/data
"""

import sys
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from thapal import Reader
from thapal.alphabets import alphabet_for
from thapal.evaluation.outcomes import AnswerKey
from thapal.labelled import open_labelled
from thapal.lexicon import bundled_lexicon, load_lexicon, spell_lexicon
from thapal.lexicon.checking import check_lexicon
from thapal.lexicon.directory import bundled_directory

LATIN = alphabet_for("latin")
STEPS: dict[str, Callable[[], object]] = {
    "Load `in`": lambda: bundled_lexicon("in"),
    "Load `in`, and spell its names for addresses": lambda: bundled_lexicon("in").gazetteer.spelled(LATIN),
    "Load `in`, and spell its cut-out names": lambda: spell_lexicon(bundled_lexicon("in"), LATIN),
    "Load `in-tn`, and join it to the directory": lambda: bundled_lexicon("in-tn").gazetteer,
    "Load and check `in`": lambda: check_lexicon(bundled_lexicon("in")),
}


def costs() -> None:
    """Each step runs twice from nothing, since counting memory slows it."""
    print("| Step | CPU seconds | Peak MB |\n|---|---|---|")
    for title, step in STEPS.items():
        bundled_directory.cache_clear()
        start = time.process_time()
        step()
        seconds = time.process_time() - start
        bundled_directory.cache_clear()
        tracemalloc.start()
        step()
        print(f"| {title} | {seconds:.2f} | {tracemalloc.get_traced_memory()[1] / 1e6:.0f} |")
        tracemalloc.stop()


def villages(data: Path) -> None:
    """Real handwritten Tamil words, with and without Sri Lanka's other offices among the names."""
    words = [word for word in open_labelled(data / "tamil-words") if word.fields["kind"] == "regular"]
    towns, gazetteer = load_lexicon(data / "tamil-words" / "lexicon.csv"), bundled_lexicon("lk").gazetteer
    offices = map(gazetteer.place, range(gazetteer.own, len(gazetteer)))
    print(f"\n| Places | Accepted of {len(words)} | Missorted |\n|---|---|---|")
    for lexicon in (towns, replace(towns, places=(*towns.places, *offices))):
        reader, key = Reader(lexicon=lexicon), AnswerKey(lexicon)
        outcomes = [key.mark(word.text, reader.read(word.read())) for word in words]
        accepted, missorted = sum(o.verdict.accepted for o in outcomes), sum(o.missorted for o in outcomes)
        print(f"| {len(lexicon.places):,} | {accepted} | {missorted} |")


if __name__ == "__main__":
    costs()
    if len(sys.argv) > 1:
        villages(Path(sys.argv[1]))
