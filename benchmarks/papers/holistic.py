"""Engine `holistic` against its paper's figures: `python -m benchmarks.papers.holistic --data FOLDER`.

The paper's words cannot be had. Punjab towns are rendered from fonts, thinned, bent and redrawn by a pen.
Tamil towns are composed from real letters. Both are on clean paper, as the paper's were.
"""

from dataclasses import replace
from pathlib import Path

import click
import numpy as np

from thapal.alphabets import alphabet_for
from thapal.engines import holistic
from thapal.model import Model
from thapal.training.examples import ExampleStream
from thapal.training.material import hold_out
from thapal.training.methods.holistic import CLASSIFIERS, described, part_of
from thapal.training.recipes import tamil_towns
from thapal.training.recipes.library import Library
from thapal.training.synthesis.glyphs import load_glyphs, measure_shapes
from thapal.training.synthesis.sources import Rendered
from thapal.training.synthesis.texts import Texts

PUNJAB = (
    "Amritsar Barnala Bathinda Faridkot Fazilka Abohar Firozpur Gurdaspur Batala Hoshiarpur Jalandhar "
    "Nakodar Kapurthala Phagwara Ludhiana Khanna Jagraon Malerkotla Mansa Moga Pathankot Patiala Rajpura "
    "Nabha Rupnagar Mohali Sangrur Sunam Nawanshahr Malout"
)
TEST_WORDS = 600


def punjab(library: Library) -> tuple[ExampleStream, ExampleStream]:
    """The test fonts are of designs that are not among the training fonts."""
    alphabet = alphabet_for("gurmukhi")
    texts = Texts(alphabet, tamil_towns.local_names("in-pb", PUNJAB.split()))
    seen, unseen = (Rendered(library.fonts("gurmukhi", unseen=u), texts, penned=1.0) for u in (False, True))
    return ExampleStream(alphabet, seen, severity=0), ExampleStream(alphabet, unseen, severity=0)


def tamil(library: Library) -> tuple[ExampleStream, ExampleStream]:
    """The test words are set from the HP Labs test set, whose writers are others."""
    shapes = measure_shapes(library.fonts("tamil"), alphabet_for("tamil").units)
    seen = load_glyphs(hold_out(library.labelled("tamil-glyphs-hpl-train.zip"), 0.08)[0], shapes)
    unseen = load_glyphs(library.labelled("tamil-glyphs-hpl-test.zip"), shapes)
    course = replace(tamil_towns.material_of(seen, unseen).plain, severity=0)
    return course, replace(course, source=replace(course.source, glyphs=unseen))


def measure(training: ExampleStream, test: ExampleStream, words: int) -> None:
    alphabet = training.alphabet
    examples = list(training.examples(words, (0,)))
    tests = [list(course.examples(TEST_WORDS, (1,))) for course in (test, training)]
    click.echo(f"  {'':<24}{'unseen':>8}{'seen':>8}")
    for paper in (True, False):
        vectors, spellings = zip(*described(examples, len(alphabet), paper), strict=True)
        questions = [list(described(some, len(alphabet), paper)) for some in tests]
        for classifier in CLASSIFIERS:
            part = part_of(np.array(vectors), spellings, f"paper-{classifier}" if paper else classifier)
            engine = holistic.load(Model(alphabet, {"holistic": part}))
            names = np.arange(len(engine.spellings))
            shares = [
                sum(engine.spellings[engine.measures(x, names)[:, 0].argmax()] == truth for x, truth in some)
                / TEST_WORDS
                for some in questions
            ]
            title = f"{'faithful' if paper else 'improved'}, {classifier}"
            click.echo(f"  {title:<24}{shares[0]:8.1%}{shares[1]:8.1%}")


@click.command()
@click.option("--data", required=True, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--words", default=3000, show_default=True, help="To train on. The paper had 16,200.")
def command(data: Path, words: int) -> None:
    library = Library(data)
    click.echo("The paper, on 30 real Gurmukhi city names: 90.83% linear, 72.83% polynomial")
    click.echo("30 Punjab towns, rendered; by unseen and by seen fonts")
    measure(*punjab(library), words)
    click.echo("30 Tamil towns, composed; by unseen and by seen writers")
    measure(*tamil(library), words)


if __name__ == "__main__":
    command()
