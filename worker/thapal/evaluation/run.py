"""Reads a labelled set, with the whole lexicon and with parts of it."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from thapal.errors import DataError
from thapal.evaluation import destinations, tables
from thapal.evaluation.outcomes import AnswerKey, Outcome
from thapal.evaluation.rates import Rate
from thapal.labelled import Sample
from thapal.lexicon import Lexicon
from thapal.reader import Reader

SIZE_STEPS = 5  # fifths of the lexicon: the paper's 53, 106, 159, 212 and 265

MakeReader = Callable[[Lexicon], Reader]


@dataclass(frozen=True)
class Evaluation:
    title: str
    samples: Sequence[Sample]
    outcomes: Sequence[Outcome]
    tables: Sequence[tables.ResultTable]


def evaluate(
    samples: Sequence[Sample],
    lexicon: Lexicon,
    make_reader: MakeReader,
    *,
    layout: str | None = None,
    by: str | None = None,
    advance: Callable[[], None] = lambda: None,
) -> Evaluation:
    """Calls `advance` up to `SIZE_STEPS` times a sample. `by` names a column of the labels to summarise by.

    With no `layout`, each sample has the one in its `layout` column, or else `name`.
    """
    labels = [column_of(sample, by) for sample in samples] if by else []
    reader = make_reader(lexicon)
    outcomes = _read(reader, samples, layout, advance)
    groups = {"all": outcomes}
    for label in sorted(set(labels)):
        groups[f"{by} {label}"] = [o for o, own in zip(outcomes, labels, strict=True) if own == label]

    sizes = [-(-len(lexicon.places) * step // SIZE_STEPS) for step in range(1, SIZE_STEPS)]
    sizes = sizes if is_read_by_size(samples, lexicon) else []
    accuracies = {size: _among(size, samples, lexicon, make_reader, layout, advance) for size in sizes}
    accuracies[len(lexicon.places)] = tables.top_1(outcomes)
    found = [
        tables.summary(groups),
        destinations.by_route(groups),
        destinations.by_postcode(groups),
        tables.by_choices(outcomes),
        tables.by_lexicon_size(accuracies),
        *(make(outcomes) for make in (tables.by_length, tables.by_reliability, tables.by_error_rate)),
        *(
            make(outcomes)
            for make in (tables.reasons, destinations.causes, tables.confusions, destinations.missorts)
        ),
    ]
    title = f"{len(samples)} images, lexicon {lexicon.version}, model {' '.join(reader.model_versions)}"
    return Evaluation(title, samples, outcomes, found)


def is_read_by_size(samples: Sequence[Sample], lexicon: Lexicon) -> bool:
    """Parts of a lexicon can be tried only on names, and a part of a country or of a plan means nothing."""
    are_names = not any(sample.truth.postcode or sample.truth.route for sample in samples)
    return are_names and not lexicon.is_directory and lexicon.planned is None


def column_of(sample: Sample, column: str) -> str:
    if column not in sample.fields:
        raise DataError(
            f"the labels have no column {column!r}. They have: {', '.join(sample.fields) or 'none'}"
        )
    return sample.fields[column]


def _read(
    reader: Reader, samples: Sequence[Sample], layout: str | None, advance: Callable[[], None]
) -> list[Outcome]:
    key, outcomes = AnswerKey(reader.lexicon), []
    for sample in samples:
        own_layout, hint = sample.fields.get("layout") or "name", sample.fields.get("hint") or None
        verdict = reader.read(sample.read(), postcode=hint, layout=layout or own_layout)
        outcomes.append(key.mark(sample.truth or sample.text, verdict))
        advance()
    return outcomes


def _among(
    size: int,
    samples: Sequence[Sample],
    lexicon: Lexicon,
    make_reader: MakeReader,
    layout: str | None,
    advance: Callable[[], None],
) -> Rate:
    """Top-1 when each word is read against `size` random places, its own among them."""
    places = random.Random(size).sample(lexicon.places, len(lexicon.places))
    waiting, outcomes = list(samples), []
    for start in range(0, len(places), size):
        part = replace(lexicon, places=tuple((places * 2)[start : start + size]))
        key = AnswerKey(part)
        if chosen := [sample for sample in waiting if key.places(sample.text)]:
            outcomes += _read(make_reader(part), chosen, layout, advance)
            waiting = [sample for sample in waiting if not key.places(sample.text)]
    return tables.top_1(outcomes)
