"""Engine `som` against its paper's figures: `python -m benchmarks.papers.som --data FOLDER`.

Maps learn from the HP Labs training set and are measured on its test set: real letters, by other writers.
Those are tight crops with no reference lines, so segmentation and pre-classification are measured on pages
composed of them.
"""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

import click
import cv2
import numpy as np

from benchmarks.papers.letter_sets import TAMIL, TEST, TRAINING, LetterSet, letter_set, through_reader
from thapal.arrays import Floats, Ints, Mask
from thapal.engines.som.layout import find_lines, find_words, groups_of, reference_lines
from thapal.engines.som.neurons import Neurons
from thapal.image.decode import decode
from thapal.image.word import prepare
from thapal.training.letters import in_batches
from thapal.training.methods.som import neurons_of
from thapal.training.recipes.library import Library
from thapal.training.synthesis.glyphs import Shape, measure_shapes

# The paper does not list its 67. These are the vowels, the aytham, and 18 consonants bare, with i and with u.
SIXTY_SEVEN = (*"அஆஇஈஉஊஎஏஐஒஓஔஃ", *(c + sign for c in "கஙசஞடணதநபமயரலவழளறன" for sign in ("", "ி", "ு")))
PAGES, LINES_A_PAGE, WORDS_A_LINE, LETTERS_A_WORD = 20, 5, 4, 5  # the paper's 100 lines
X_HEIGHT = 48
UNEVENNESS = 0.07  # of the x-height, in each letter's top and bottom
BASELINE_TOLERANCE = 0.25  # likewise


class Found(NamedTuple):
    letters: LetterSet  # as cut from the page
    groups: Ints  # as the reference lines gave them


def top_three(costs: Floats, units: Ints) -> str:
    hits = np.argsort(costs, axis=1, kind="stable")[:, :3] == units[:, None]
    return " ".join(f"{share:6.1%}" for share in hits.cumsum(axis=1).mean(axis=0))


def composed_line(
    letters: LetterSet, shapes: dict[str, Shape], rng: np.random.Generator
) -> tuple[Mask, Ints]:
    """Letters set apart, at the heights that fonts give them. The baselines lie 2 and 3 x-heights down."""
    chosen, columns = rng.integers(len(letters.units), size=WORDS_A_LINE * LETTERS_A_WORD), []
    for position, index in enumerate(chosen):
        shape, glyph = shapes[TAMIL.units[letters.units[index]]], letters.glyphs[index]
        top, bottom = ((np.array(shape[:2]) + 3 + rng.normal(0, UNEVENNESS, 2)) * X_HEIGHT).astype(int)
        width = round(glyph.shape[1] * (bottom - top) / len(glyph))
        ink = cv2.resize(glyph * np.uint8(255), (width, bottom - top), interpolation=cv2.INTER_AREA) > 50
        gap = rng.uniform(0.15, 0.5) if position % LETTERS_A_WORD else rng.uniform(1.3, 2)
        columns.append(np.pad(ink, ((top, 5 * X_HEIGHT - bottom), (int(gap * X_HEIGHT), 0))))
    return np.hstack(columns).view(np.uint8), letters.units[chosen]


def segmented(letters: LetterSet, shapes: dict[str, Shape]) -> Found:
    """Composes pages, cuts them up again, and prints how well. Gives the letters of the words cut rightly."""
    rng, right = np.random.default_rng(0), Counter[str]()
    glyphs, units, groups = [], [], []
    for _ in range(PAGES):
        lines = [composed_line(letters, shapes, rng) for _ in range(LINES_A_PAGE)]
        width = max(ink.shape[1] for ink, _ in lines)
        page = np.vstack([np.pad(ink, ((0, 0), (0, width - ink.shape[1]))) for ink, _ in lines])
        if len(rows := find_lines(page)) != LINES_A_PAGE:
            continue
        for (first, after), (_, written) in zip(rows, lines, strict=True):
            line = page[first:after]
            reference = reference_lines(line)
            words = find_words(line, reference)
            bases = (np.array(reference[1:3]) + first) / X_HEIGHT % 5
            right["lines"] += 1
            right["baselines"] += bool(np.abs(bases - (2, 3)).max() < BASELINE_TOLERANCE)
            if len(words) != WORDS_A_LINE:
                continue
            right["words"] += 1
            for word, spelling in zip(words, written.reshape(WORDS_A_LINE, -1), strict=True):
                for (left, end), unit in (
                    zip(word, spelling, strict=True) if len(word) == len(spelling) else ()
                ):
                    _, top, _, height = cv2.boundingRect(line[:, left:end])
                    glyphs.append(line[top : top + height, left:end])
                    units.append(unit)
                    groups.append(groups_of(np.array([top]), np.array([top + height]), reference)[0])
    total = PAGES * LINES_A_PAGE
    click.echo(
        f"  Of {total} composed lines: {right['lines']} found, {right['baselines']} with baselines right "
        f"(the paper: 98.5%), {right['words']} with their words right.\n"
        f"  Characters in words cut rightly: {len(units) / total / WORDS_A_LINE / LETTERS_A_WORD:.1%}"
    )
    return Found(LetterSet(glyphs, np.array(units)), np.array(groups))


def preclassified(maps: dict[str, Neurons], training: LetterSet, test: LetterSet, library: Library) -> None:
    """A group's members are the units that fall in it often enough on pages of the training letters."""
    shapes = measure_shapes(library.fonts("tamil"), TAMIL.units)
    click.echo("Pages of training letters")
    learnt = segmented(training, shapes)
    seen = np.zeros((3, len(TAMIL)))
    np.add.at(seen, (learnt.groups, learnt.letters.units), 1)
    members = seen > 0.1 * seen.sum(axis=0)
    click.echo("Pages of test letters")
    (glyphs, units), groups = segmented(test, shapes)
    click.echo(
        f"  Pre-classification leaves {members[groups].sum(axis=1).mean():.0f} candidates, and rules out the "
        f"true one for {1 - members[groups, units].mean():.1%} (the paper: 1%)"
    )
    for title, neurons in maps.items():
        costs = in_batches(neurons.costs, glyphs)
        click.echo(f"  {title + ', map alone':<32}{top_three(costs, units)}")
        click.echo(
            f"  {title + ', pre-classified':<32}{top_three(np.where(members[groups], costs, np.inf), units)}"
        )


def real_words_parted(library: Library) -> str:
    samples, right = [s for s in library.labelled("tamil-words") if s.fields["kind"] == "regular"], 0
    for sample in samples:
        ink = prepare(decode(sample.read())).primitives.ink
        right += sum(map(len, find_words(ink, reference_lines(ink)))) == len(TAMIL.spell(sample.text))
    return f"{right} of {len(samples)}"


@click.command()
@click.option("--data", required=True, type=click.Path(exists=True, file_okay=False, path_type=Path))
def command(data: Path) -> None:
    library = Library(data)
    all_training, all_test = letter_set(library, TRAINING), letter_set(library, TEST)
    click.echo("Top 1, 2 and 3. The paper, on 67 symbols: 79.9% 92.9% 96.9%")
    for letters in (TAMIL.units, SIXTY_SEVEN):
        training, test = all_training.only(letters), all_test.only(letters)
        click.echo(f"{len(letters)} classes, {len(test.units)} test letters")
        maps = {
            title: neurons_of(*training, len(TAMIL), title == "faithful")
            for title in ("faithful", "improved")
        }
        for title, neurons in maps.items():
            click.echo(f"  {title:<32}{top_three(in_batches(neurons.costs, test.glyphs), test.units)}")
        click.echo(f"  bundled model, through Reader: {through_reader(library, 'som', letters)}")
    preclassified(maps, training, test, library)
    click.echo(
        f"Real words that projection alone cuts into as many parts as units: {real_words_parted(library)}"
    )


if __name__ == "__main__":
    command()
