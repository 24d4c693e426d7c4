"""Real Hindi words from the forms that no model learns from."""

import random
from collections.abc import Iterable, Iterator
from pathlib import Path

from benchmarks.words.marking import Marker, Row, Word, labels_of
from thapal.alphabets import UnspellableText, alphabet_for, normalise, script_of
from thapal.labelled import open_labelled
from thapal.lexicon import Role
from thapal.lexicon.directory import INDIA, bundled_directory

NAMES = 265
SHORTEST = 4  # code points
HELD_OUT_EVERY = 5  # a form is held out if its number is a multiple of this


def rows(marker: Marker) -> Iterator[Row]:
    words, trained = held_out(marker.data)
    long = [word for word in words if len(word[1]) >= SHORTEST]
    learnt = set(map(_spelling, trained))
    new = [word for word in long if _spelling(word[1]) not in learnt]
    for title, some, listed in (
        ("Hindi words of four or more code points, from held-out forms", long, long),
        ("… whose text is in no training form", new, long),
        ("Hindi words of any length, from held-out forms", words, words),
    ):
        names = _among_towns(labels_of(listed))
        yield marker.row(title, [(image, names[_spelling(text)]) for image, text in some], names.values())


def held_out(data: Path) -> tuple[list[Word], set[str]]:
    """The words of the held-out forms, and the texts of the other forms."""
    words, trained = [], set()
    for sample in sorted(open_labelled(data / "devanagari-words.zip"), key=lambda sample: sample.file):
        if int(str(sample.writer).removeprefix("form")) % HELD_OUT_EVERY:
            trained.add(normalise(sample.text))
        else:
            words.append((sample.read(), normalise(sample.text)))
    return words, trained


def _among_towns(labels: Iterable[str]) -> dict[object, str]:
    """By spelling, so that इंदौर and इन्दौर are one name. Indian towns fill the list up."""
    names = {_spelling(label): label for label in labels}
    cities = bundled_directory(INDIA).names.of_each(Role.CITY).values()
    towns = sorted({name for known in cities for name in known if script_of(name) == "devanagari"})
    for town in random.Random(0).sample(towns, len(towns)):
        if len(names) < NAMES:
            names.setdefault(_spelling(town), town)
    return names


def _spelling(text: str) -> object:
    """A label that cannot be spelled stays in the set, and counts as a miss."""
    try:
        return alphabet_for("devanagari").spell(text)
    except UnspellableText:
        return text
