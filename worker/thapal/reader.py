"""The library's front door: an image in, a verdict out."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import cv2

from thapal.arrays import Grey
from thapal.engines import DEFAULT_ENGINE, check_engine
from thapal.errors import DataError, SettingsError, UnreadableScan
from thapal.image.decode import decode
from thapal.image.word import Word, prepare
from thapal.lexicon import Lexicon, Problem, bundled_lexicon, load_lexicon
from thapal.lexicon.checking import routes_left_empty
from thapal.limits import MAX_BYTES
from thapal.model import Model
from thapal.recognition.decision import Decider
from thapal.recognition.name_finder.blocks import BlockReader
from thapal.recognition.recogniser import Match, recognisers_for
from thapal.recognition.stopwatch import Stopwatch
from thapal.recognition.warm_up import warm_up
from thapal.verdict import Verdict

# A block's wording always leaves a little doubt about which name is the town, even in clear print.
USUAL_ERROR_RATES = {"name": 0.001, "address": 0.01}
LAYOUTS = tuple(USUAL_ERROR_RATES)
SCRIPT_SETTLED = 3.0  # log odds of a name, past which the other scripts are not tried


class Reader:
    """Reads scans against one region's places.

    Give a bundled `region`, a `lexicon` file, or both to name your own region. `models` replace the bundled
    ones, one a script. A piece is accepted when its chance of a wrong route is at most `max_error_rate`.
    Unless it is given, that is 0.001 for a name and 0.01 for a whole address.
    """

    def __init__(
        self,
        region: str | None = None,
        *,
        lexicon: str | Path | Lexicon | None = None,
        engine: str | None = None,
        models: Sequence[str | Path | Model] = (),
        max_error_rate: float | None = None,
    ) -> None:
        if max_error_rate is not None and not 0 < max_error_rate <= 1:
            raise SettingsError(f"max_error_rate is a share above 0 and up to 1, not {max_error_rate}")
        cv2.setNumThreads(1)  # on images this small its threads cost more than they save
        self.lexicon = _lexicon(region, lexicon)
        self.region = self.lexicon.region
        files = [models] if isinstance(models, str | Path) else models
        self._recognisers = recognisers_for(self.lexicon, check_engine(engine or DEFAULT_ENGINE), files)
        self._decider = Decider(self.lexicon, max_error_rate or USUAL_ERROR_RATES["name"])
        for_blocks = self._decider.allowing(max_error_rate or USUAL_ERROR_RATES["address"])
        self._blocks = BlockReader(self.lexicon, self._recognisers, for_blocks)
        self.model_versions = tuple(recogniser.model.version for recogniser in self._recognisers)
        self.problems = self._problems()

    def read(
        self, image: bytes | str | Path, *, postcode: str | None = None, layout: str = "name"
    ) -> Verdict:
        """Reads an image file, or its bytes. An image that cannot be read gives a rejection, not an error."""
        if layout not in LAYOUTS:
            raise SettingsError(f"there is no layout {layout!r}. Choose from {', '.join(LAYOUTS)}")
        watch = Stopwatch()
        try:
            grey = decode(_file_bytes(image) if isinstance(image, str | Path) else bytes(image))
            watch.lap("decode")
            read = self._blocks.read if layout == "address" else self._read_name
            verdict = read(grey, None if postcode is None else str(postcode), watch)
        except UnreadableScan as error:
            verdict = Verdict(region=self.region, reason=error.reason, detail=error.detail)
        return replace(
            verdict,
            model=verdict.model or self.model_versions[0],
            lexicon=self.lexicon.version,
            elapsed_ms=watch.elapsed_ms,
            stage_seconds=dict(watch.seconds),
        )

    def warm_up(self) -> None:
        """Loads every compiled loop, so that the first scan is as quick as the rest."""
        warm_up(self.read, self._recognisers)

    def _read_name(self, grey: Grey, postcode: str | None, watch: Stopwatch) -> Verdict:
        words: dict[bool, Word] = {}
        matches: list[Match] = []
        best, model = -float("inf"), None
        for recogniser in self._recognisers:
            if recogniser.headline not in words:
                words[recogniser.headline] = prepare(grey, headline=recogniser.headline)
                watch.lap("clean")
            found = recogniser.matches(words[recogniser.headline])
            watch.lap("recognise")
            matches += found
            if found and found[0].log_odds > best:
                best, model = found[0].log_odds, recogniser.model.version
            if best > SCRIPT_SETTLED:
                break
        if any(word.second_line for word in words.values()):
            verdict = self._decider.decide_on_a_part(matches)
        else:
            verdict = self._decider.decide(matches, postcode)
        watch.lap("decide")
        return replace(verdict, model=model)

    def _problems(self) -> tuple[Problem, ...]:
        """The lexicon's own, the names that could not be spelled, and the places left with no name."""
        lexicon = self.lexicon
        problems = [
            *lexicon.problems,
            *routes_left_empty(lexicon),
            *(p for r in self._recognisers for p in r.names.problems),
        ]
        readable = {index for r in self._recognisers for places in r.names.places for index in places}
        reported = {problem.line for problem in problems}
        problems += [
            Problem(place.line, f"there is no model for the script of {place.name}", lexicon.source)
            for index, place in enumerate(lexicon.places)
            if index not in readable and place.line not in reported
        ]
        return tuple(sorted(problems, key=lambda problem: problem.line))


def _lexicon(region: str | None, lexicon: str | Path | Lexicon | None) -> Lexicon:
    if isinstance(lexicon, Lexicon):
        return lexicon
    if lexicon is not None:
        return load_lexicon(lexicon, region)
    if region is None:
        raise SettingsError("give a region, such as Reader('lk'), or a lexicon file")
    return bundled_lexicon(region)


def _file_bytes(path: str | Path) -> bytes:
    try:
        with Path(path).open("rb") as file:
            return file.read(MAX_BYTES + 1)  # enough for the decoder to refuse a larger file
    except OSError as error:
        raise DataError(f"cannot read {path}: {error.strerror}") from error
