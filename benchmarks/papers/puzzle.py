"""Engine `puzzle` against its paper's figures: `python -m benchmarks.papers.puzzle --data FOLDER`.

Each database is filled from the HP Labs training set and measured on its test set: real letters, by other
writers. A letter with no match counts as wrong.
"""

from pathlib import Path

import click
import numpy as np

from benchmarks.papers.letter_sets import TAMIL, TEST, TRAINING, LetterSet, letter_set, through_reader
from thapal.engines.puzzle.matching import NO_MATCH, Database, exact_matches
from thapal.engines.puzzle.strings import piece_counts, primitive_string
from thapal.training.letters import in_batches
from thapal.training.methods.puzzle import database_of
from thapal.training.recipes.library import Library

TWENTY = "க து ச ர ம ட ய அ ல ஞ ற மு ரு ண நி தி த ழ மி லி"
SEEN_SAMPLE = 1000


def faithful(training: LetterSet, test: LetterSet) -> list[tuple[str, float]]:
    stored, strings = ([primitive_string(glyph) for glyph in some.glyphs] for some in (training, test))
    table = exact_matches(stored, training.units.tolist())
    exact = np.array([table.get(string, NO_MATCH) for string in strings])
    database = Database(piece_counts(stored), training.units, len(TAMIL), paper=True)
    probable = in_batches(database.probable_units, piece_counts(strings))
    seen = slice(None, None, max(len(stored) // SEEN_SAMPLE, 1))
    exact_seen = np.array([table[string] for string in stored[seen]])
    probable_seen = in_batches(database.probable_units, database.pieces[seen])
    return [
        ("faithful, exact matching", np.mean(exact == test.units)),
        ("  test strings that are in the database at all", np.mean(exact != NO_MATCH)),
        ("  on its own training letters", np.mean(exact_seen == training.units[seen])),
        ("faithful, probability matching", np.mean(probable == test.units)),
        ("  on its own training letters", np.mean(probable_seen == training.units[seen])),
    ]


def improved(training: LetterSet, test: LetterSet) -> float:
    database = database_of(*training, len(TAMIL), paper=False)
    return np.mean(in_batches(database.costs, test.glyphs).argmin(axis=1) == test.units)


@click.command()
@click.option("--data", required=True, type=click.Path(exists=True, file_okay=False, path_type=Path))
def command(data: Path) -> None:
    library = Library(data)
    training, test = letter_set(library, TRAINING), letter_set(library, TEST)
    for letters, paper in ((TWENTY.split(), "78.4% exact, 88.15% by probability"), (TAMIL.units, "68%")):
        sets = training.only(letters), test.only(letters)
        click.echo(f"{len(letters)} classes, {len(sets[1].units)} test letters. The paper: {paper}")
        for title, share in [*faithful(*sets), ("improved", improved(*sets))]:
            click.echo(f"  {title:<48}{share:6.1%}")
        click.echo(f"  bundled model, through Reader: {through_reader(library, 'puzzle', letters)}")


if __name__ == "__main__":
    command()
