"""Names that are struck out, boxed, dotted, streaked or turned: `python -m benchmarks.marks`.

The marks are drawn. The words under them are real handwriting, or fonts that no model was trained on.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import click
import cv2
import numpy as np

from benchmarks.real_words import data_option, names_of, print_table, real_words, small_lexicon
from thapal import Reader, Verdict
from thapal.alphabets import script_of
from thapal.arrays import Grey
from thapal.evaluation.outcomes import AnswerKey, letters_of
from thapal.image.band import Band
from thapal.image.decode import decode
from thapal.image.word import prepare
from thapal.lexicon import bundled_lexicon, lexicon_of
from thapal.training.recipes.library import Library
from thapal.training.synthesis import augment, marks
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.fonts import Font
from thapal.training.synthesis.strokes import Random

LATIN_FONTS = ["lato", "oswald", "pt-serif", "mansalva", "swanky-and-moo-moo"]
SYLLABLE = re.compile(r"\w(?:[\u0bbe-\u0bcd]|\u0a4d.|[\u0a01-\u0a03\u0a3c-\u0a4c\u0a70\u0a71])*")


class Specimen(NamedTuple):
    text: str
    grey: Grey
    font: Font | None = None


def word_sets(data: Path, count: int, rng: Random) -> Iterator[tuple[str, list[Specimen], list[str]]]:
    library = Library(data)
    tamil = [Specimen(scan.text, scan.grey) for scan in real_words(data, "regular")]
    yield "Tamil, real", _some(tamil, count, rng), names_of(small_lexicon(data))
    for title, name in (("Latin, real", "latin-places-dev.zip"), ("Gurmukhi, real", "gurmukhi-words")):
        samples = _some(library.labelled(name), 265, rng)
        names = {letters_of(sample.text): sample.text for sample in samples}
        yield title, [Specimen(s.text, decode(s.read())) for s in samples[:count]], list(names.values())
    for script, region in (("tamil", "in-tn"), ("latin", "in-tn"), ("gurmukhi", "in-pb")):
        fonts = library.families(LATIN_FONTS) if script == "latin" else library.fonts(script, unseen=True)
        every = (name for place in bundled_lexicon(region).places for name in place.names[:2])
        towns = list({letters_of(name): name for name in every if script_of(name) == script}.values())
        chosen = [(town, one_of(fonts, rng)) for town in _some(towns, count, rng)]
        yield f"{script.title()}, print", [Specimen(t, _print(t, f), f) for t, f in chosen], towns


def _some(things: Sequence, count: int, rng: Random) -> list:
    return [things[index] for index in rng.permutation(len(things))[:count]]


def _print(text: str, font: Font) -> Grey:
    return np.pad(255 - font.render(text, 48)[0], 16, constant_values=255)


def _with_margins(word: Specimen) -> tuple[Grey, tuple[int, int], Band]:
    """Small enough to be cleaned as it is, with room for a strike; its ink's columns; its letters' middle."""
    scale = 64 / len(word.grey) if word.font is None else min(80 / len(word.grey), 1)
    grey = cv2.resize(word.grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    grey = np.pad(grey, ((8, 8), (28, 28)), constant_values=int(np.percentile(grey, 70)))
    headline = script_of(word.text) == "gurmukhi"
    prepared = prepare(grey, headline=headline)
    left, _, width, _ = cv2.boundingRect(prepared.ink)
    band = prepared.band
    return grey, (left, left + width), band._replace(middle=band.middle + 0.5 * headline * band.spread)


def _struck(word: Specimen, rng: Random) -> Grey:
    kind = rng.choice(list(marks.STRIKES), p=[share for _, share in marks.STRIKES.values()])
    return marks.struck(*_with_margins(word), str(kind), rng)


def _boxed(word: Specimen, rng: Random) -> Grey:
    drawn = [word.font.render(letter, 44) for letter in SYLLABLE.findall(word.text.upper())]
    above, below = max(base for _, base in drawn), max(len(ink) - base for ink, base in drawn)
    letters = [255 - np.pad(ink, ((above - base, below - len(ink) + base), (0, 0))) for ink, base in drawn]
    form = marks.in_boxes(letters, one_of(marks.BOX_STYLES, rng), rng)
    form = np.pad(form, 20, constant_values=255)
    tilt = cv2.getRotationMatrix2D((form.shape[1] / 2, len(form) / 2), rng.normal(0, 0.7), 1)
    return cv2.warpAffine(form, tilt, form.shape[::-1], borderValue=(255,))


def _scanned(grey: Grey, rng: Random) -> Grey:
    return one_of((lambda grey, _: grey, augment.darkened, augment.compressed), rng)(grey, rng)


# Each mark, and whether it is made on print alone.
MARKS: dict[str, tuple[Callable[[Specimen, Random], Grey], bool]] = {
    "none": (lambda word, _: word.grey, False),
    "underline": (lambda word, rng: augment.underlined(_with_margins(word)[0], rng), False),
    "ruled lines": (lambda word, rng: augment.ruled(_with_margins(word)[0], rng), False),
    "struck out": (_struck, False),
    "turned": (lambda word, rng: np.ascontiguousarray(np.rot90(word.grey, rng.integers(1, 4))), False),
    "boxes": (lambda word, rng: _scanned(_boxed(word, rng), rng), True),
    "dot matrix": (
        lambda word, rng: _scanned(marks.dot_matrix(word.grey, rng.uniform(2, 3.6), rng), rng),
        True,
    ),
    "streaks": (lambda word, rng: _scanned(marks.streaked(word.grey, 10, rng), rng), True),
}


@click.command(help=__doc__)
@data_option
@click.option("--words", default=100, show_default=True, help="In each set.")
@click.option("--seed", default=2027, help="The default is for measuring. Study failures with another.")
@click.argument("chosen", nargs=-1, type=click.Choice(list(MARKS)))
def main(data: Path, words: int, seed: int, chosen: tuple[str, ...]) -> None:
    sets = list(word_sets(data, words, np.random.default_rng(seed)))
    rows = []
    for mark in chosen or MARKS:
        draw, on_print = MARKS[mark]
        cells, read, wrong, strangers = [], list[Verdict](), 0, 0
        for _, written, names in sets:
            if on_print and written[0].font is None:
                cells.append("")
                continue
            rng = np.random.default_rng(seed)
            scans = [cv2.imencode(".png", draw(word, rng))[1].tobytes() for word in written]
            reader = Reader(lexicon=lexicon_of(names))
            key, verdicts = AnswerKey(reader.lexicon), [reader.read(scan) for scan in scans]
            cells.append(f"{np.mean([verdict.accepted for verdict in verdicts]):.0%}")
            wrong += sum(key.mark(w.text, v).missorted for w, v in zip(written, verdicts, strict=True))
            strangers += _accepted_unlisted(written, scans, names)
            read += verdicts
        struck = np.mean([verdict.to_dict().get("cause") == "struck_out" for verdict in read])
        rows.append([mark, *cells, len(read), f"{struck:.1%}", wrong, strangers])
    titles = (title for title, _, _ in sets)
    print_table(("Mark", *titles, "Words", "Called struck out", "Missorted", "Accepted if unlisted"), rows)


def _accepted_unlisted(written: Sequence[Specimen], scans: Sequence[bytes], names: Sequence[str]) -> int:
    """A tenth of the words at a time have their names taken off the list."""
    count = 0
    for tenth in range(10):
        own = {letters_of(word.text) for word in written[tenth::10]}
        reader = Reader(lexicon=lexicon_of(name for name in names if letters_of(name) not in own))
        count += sum(reader.read(scan).accepted for scan in scans[tenth::10])
    return count


if __name__ == "__main__":
    main()
