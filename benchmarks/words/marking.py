"""Reads labelled words against a lexicon, and makes a table's row of the outcomes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from thapal import Reader
from thapal.evaluation.outcomes import AnswerKey, Outcome, letters_of
from thapal.evaluation.rates import Rate
from thapal.labelled import open_labelled
from thapal.lexicon import Lexicon, lexicon_of

HEADINGS = ("Words", "Count", "Names", "Top-1", "Accepted", "Missorted", "Accepted if unlisted")
FOLDS = 10  # each word is read again with its own name gone, and nine names in ten still there

Word = tuple[bytes, str]
Row = list[object]


@dataclass(frozen=True)
class Marker:
    data: Path
    models: Sequence[str] = ()
    count: int | None = None  # the most words that are read for one row
    unlisted: bool = True

    def row(self, title: str, words: Sequence[Word], names: Iterable[str]) -> Row:
        lexicon = lexicon_of(distinct(names))
        return [title, len(words[: self.count]), f"{len(lexicon.places):,}", *self.marks(words, lexicon)]

    def marks(self, words: Sequence[Word], lexicon: Lexicon) -> Row:
        words = words[: self.count]
        strangers = self._accepted_if_unlisted(words, lexicon) if self.unlisted else ""
        return [*figures(self.outcomes(words, lexicon)), strangers]

    def outcomes(self, words: Sequence[Word], lexicon: Lexicon) -> list[Outcome]:
        reader, key = Reader(lexicon=lexicon, models=self.models), AnswerKey(lexicon)
        return [key.mark(text, reader.read(image)) for image, text in words[: self.count]]

    def _accepted_if_unlisted(self, words: Sequence[Word], lexicon: Lexicon) -> int:
        names, accepted = sorted({letters_of(text) for _, text in words}), 0
        for gone in filter(None, (set(names[fold::FOLDS]) for fold in range(FOLDS))):
            rest = replace(lexicon, places=tuple(p for p in lexicon.places if letters_of(p.name) not in gone))
            unlisted = self.outcomes([word for word in words if letters_of(word[1]) in gone], rest)
            accepted += sum(outcome.verdict.accepted for outcome in unlisted)
        return accepted


def figures(outcomes: Sequence[Outcome]) -> Row:
    right, accepted = Rate.of(o.rank == 1 for o in outcomes), Rate.of(o.verdict.accepted for o in outcomes)
    return [f"{right.count}: {right}", f"{accepted.share:.1%}", sum(o.missorted for o in outcomes)]


def words_in(path: Path) -> list[Word]:
    return [(sample.read(), sample.text) for sample in sorted(open_labelled(path), key=lambda s: s.file)]


def labels_of(words: Sequence[Word]) -> list[str]:
    return [text for _, text in words]


def distinct(names: Iterable[str]) -> list[str]:
    return list({letters_of(name): name for name in names}.values())
