"""Real German and Indian place names, handwritten in Latin letters."""

import difflib
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.words.marking import Marker, Row, distinct, labels_of, words_in
from thapal.evaluation.outcomes import letters_of
from thapal.labelled import open_labelled
from thapal.lexicon import bundled_lexicon, load_lexicon

TOWNS = 265
# Real towns that a careless hand makes of those in `latin-towns`.
LOOK_ALIKES = """
    Indora Indapur Indri Indi Idar Mysore Vellore Nellore Mandore Jalore Sehore Tandur Dhari Dharur Dharwad
    Dahod Bihar Thar Sadulpur Sambalpur Jabalpur Sultanpur Saharanpur Sitarganj Solapur Bijapur Mirzapur
    Sirpur Kurud Khordha Khardah Kawardha Azamgarh Aliganj Rajgarh Raigarh Mumbai Mangalore Bagalkot
""".split()  # noqa: SIM905
# Images of `latin-places-dev` that show another name than their label, or part of it. Model-labelled.
MISLABELLED = (501, 509, 520, 529, 530, 541, 549, 563, 597, 617, 639, 640, 693, 700, 731, 740, 747, 773, 791)


def rows(marker: Marker) -> Iterator[Row]:
    data = marker.data
    german, towns = words_in(data / "latin-places-dev.zip"), words_in(data / "latin-towns")
    every_german = labels_of(german) + [s.text for s in open_labelled(data / "latin-places-train.zip")]
    indian = indian_towns(data, labels_of(towns))
    sound = [word for number, word in enumerate(german) if number not in MISLABELLED]
    unlike = distinct([*labels_of(towns), *english_names()])[:TOWNS]
    yield marker.row("`latin-places-dev`, as labelled", german, labels_of(german))
    yield marker.row("The same, less the mislabelled", sound, labels_of(german))
    yield marker.row("The same, with the training names listed too", sound, every_german)
    yield marker.row("`latin-towns`", towns, indian)
    yield marker.row("`latin-towns`, not Indore", [w for w in towns if w[1].lower() != "indore"], indian)
    yield marker.row("`latin-towns`, with no look-alikes added", towns, unlike)


def indian_towns(data: Path, labels: Sequence[str]) -> list[str]:
    """The labels, their look-alikes, and the listed places that are spelt most like them."""
    lists = (load_lexicon(data / f"places/{region}.csv") for region in ("in-tn", "in-pb"))
    listed = sorted({place.name_en for lexicon in lists for place in lexicon.places if place.name_en})
    true = {letters_of(label) for label in labels}

    def likeness(name: str) -> float:
        return max(difflib.SequenceMatcher(None, letters_of(name), label).ratio() for label in true)

    return distinct([*labels, *LOOK_ALIKES, *sorted(listed, key=likeness, reverse=True)])[:TOWNS]


def english_names() -> list[str]:
    regions = (bundled_lexicon(region) for region in ("in-tn", "in-pb"))
    return distinct(place.name_en for lexicon in regions for place in lexicon.places if place.name_en)
