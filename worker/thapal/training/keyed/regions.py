"""Reads keyed pieces against the lexicon of their region, as the line's workers would."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from thapal.engines.lines import is_line_model
from thapal.errors import SettingsError, UnreadableScan
from thapal.evaluation.outcomes import AnswerKey
from thapal.image.decode import decode
from thapal.lexicon import Lexicon, bundled_regions
from thapal.lexicon.region_files import read_region_files
from thapal.model import Model, load_models
from thapal.reader import Reader
from thapal.recognition.layouts import LAYOUTS
from thapal.settings.model import Settings
from thapal.training.keyed.comparison import Pair
from thapal.training.keyed.expected import Ties
from thapal.training.keyed.lessons import CutPiece
from thapal.training.keyed.lines import LineCutter
from thapal.training.keyed.pieces import KeyedPiece
from thapal.training.plan import Progress


class Regions:
    def __init__(self, pieces: Sequence[KeyedPiece], settings: Settings, start: Model) -> None:
        self._settings, self._start = settings, start
        self._word_models = [model for model in load_models(settings.model) if not is_line_model(model)]
        self._lexicons = {name: _lexicon(name, settings) for name in sorted({p.region for p in pieces})}

    def cut(self, pieces: Sequence[KeyedPiece], left_out: Counter[str], progress: Progress) -> list[CutPiece]:
        tools = {name: (Ties(r.lexicon), LineCutter(r.pipeline)) for name, r in self._old_readers.items()}
        found = []
        for done, piece in enumerate(pieces, 1):
            ties, cutter = tools[piece.region]
            expected = ties.expected(piece.sample.truth, piece.sample.fields)
            try:
                if lines := cutter.lines_of(decode(piece.sample.read()), piece.layout, expected):
                    found.append(CutPiece(lines, expected))
                else:
                    left_out["no line of writing was found on it"] += 1
            except UnreadableScan as error:
                left_out[f"its image is unreadable ({error.reason})"] += 1
            progress("Reading", done, len(pieces), "")
        return found

    def compare(self, pieces: Sequence[KeyedPiece], new: Model, progress: Progress) -> list[Pair]:
        both = self._old_readers, self._readers(new)
        keys = {name: AnswerKey(lexicon) for name, lexicon in self._lexicons.items()}
        pairs = []
        for done, piece in enumerate(pieces, 1):
            image, key = piece.sample.read(), keys[piece.region]
            verdicts = (readers[piece.region].read(image, layout=piece.layout) for readers in both)
            before, after = (key.mark(piece.sample.truth, verdict) for verdict in verdicts)
            rate = self._settings.max_error_rate or LAYOUTS[piece.layout].usual_error_rate
            pairs.append(Pair(before, after, piece.is_audited, rate))
            progress("Comparing", done, len(pieces), "")
        return pairs

    @cached_property
    def _old_readers(self) -> dict[str, Reader]:
        return self._readers(self._start)

    def _readers(self, lines: Model) -> dict[str, Reader]:
        models, settings = [*self._word_models, lines], self._settings
        return {
            name: Reader(
                lexicon=lexicon, engine=settings.engine, models=models, max_error_rate=settings.max_error_rate
            )
            for name, lexicon in self._lexicons.items()
        }


def _lexicon(region: str, settings: Settings) -> Lexicon:
    """One region that is given serves every piece, whatever its label says."""
    if len(settings.region) == 1:
        region = settings.region[0]
    file = settings.lexicon or settings.lexicons.get(region)
    if file is None and region not in bundled_regions():
        known = f"the region {region!r} is not bundled" if region else "the labels name no region"
        raise SettingsError(
            f"learning from keyed pieces needs the places that they were keyed against, and {known}. "
            "Give --region, --lexicon or --settings, as to the worker"
        )
    return read_region_files(region or "own", file, settings.plan_for(region)).lexicon()
