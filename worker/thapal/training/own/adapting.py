"""How far a model may move from its start. The fewer the new samples, the less."""

from dataclasses import replace

from thapal.engines.script_lines import STRIPS
from thapal.model import Model
from thapal.training.own.holdings import Holdings

AVERAGED_ENGINES = ("fused", "neural", "mqdf")
WORDS_FROM_NOTHING = 100_000
EXAMPLES_A_WORD = 40
ADAPTING_EXAMPLES = (4096, 60_000)  # least and most
GLYPHS_A_WORD = 8
MOST_KEPT = 0.4  # of the start's weights
HALF_TRUSTED_WORDS = 1000  # taught
HALF_TRUSTED_EXAM = 300  # held-out words; a rate of 1 in 1,000 cannot be fitted to a handful


def adapts(start: Model | None, holdings: Holdings, engine: str) -> bool:
    return start is not None and start.alphabet == holdings.alphabet and engine in AVERAGED_ENGINES


def usual_examples(holdings: Holdings, adapting: bool) -> int:
    if not adapting:
        return WORDS_FROM_NOTHING
    least, most = ADAPTING_EXAMPLES
    return min(max(EXAMPLES_A_WORD * _taught(holdings), least), most)


def kept_share(holdings: Holdings) -> float:
    return MOST_KEPT * HALF_TRUSTED_WORDS / (HALF_TRUSTED_WORDS + _taught(holdings))


def steadied(model: Model, start: Model, holdings: Holdings) -> Model:
    """The new calibration averaged with the start's. Log odds are linear in it, so they are averaged too."""
    examined = len(holdings.words.held) or len(holdings.glyphs.held) // GLYPHS_A_WORD
    trust = examined / (examined + HALF_TRUSTED_EXAM)
    calibrations = dict(model.calibrations)
    for engine, new in model.calibrations.items():
        if (old := start.calibrations.get(engine)) and old.keys() <= new.keys():
            calibrations[engine] = {name: trust * new[name] + (1 - trust) * old.get(name, 0) for name in new}
    return replace(model, calibrations=calibrations)


def with_line_reader_of(start: Model, model: Model) -> Model:
    """Cut-out words teach nothing of whole lines, so the network that reads those is kept as it was."""
    if STRIPS not in start.parts:
        return model
    parts, geometry = (
        {**model.parts, STRIPS: start.part(STRIPS)},
        {**model.geometry, STRIPS: start.geometry[STRIPS]},
    )
    return replace(model, parts=parts, geometry=geometry)


def _taught(holdings: Holdings) -> int:
    return len(holdings.words.taught) + len(holdings.glyphs.taught) // GLYPHS_A_WORD
