"""The way of a scan, from top to bottom: pixels, a layout's evidence, and the decision on it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import cv2

from thapal.errors import SettingsError, UnreadableScan
from thapal.image.sources import ImageSource, grey_from
from thapal.lexicon import Lexicon
from thapal.model import Model
from thapal.recognition.decision import Decider
from thapal.recognition.layouts import LAYOUTS
from thapal.recognition.name_finder.weighing import bundled_weights
from thapal.recognition.recogniser import recognisers_for
from thapal.recognition.trace import Decoded, Trace
from thapal.recognition.warm_up import scrawl
from thapal.verdict import Verdict


class Pipeline:
    def __init__(
        self,
        lexicon: Lexicon,
        engine: str,
        models: Sequence[str | Path | Model],
        max_error_rate: float | None,
    ) -> None:
        cv2.setNumThreads(1)  # on images this small its threads cost more than they save
        self.lexicon = lexicon
        self.recognisers = recognisers_for(lexicon, engine, models)
        self._layouts = {name: layout(lexicon, self.recognisers) for name, layout in LAYOUTS.items()}
        decider = Decider(lexicon, LAYOUTS["name"].usual_error_rate)
        self._deciders = {
            name: decider.allowing(max_error_rate or layout.usual_error_rate)
            for name, layout in LAYOUTS.items()
        }
        self._suffix = bundled_weights().version_suffix
        self.model_versions = tuple(
            recogniser.model.version + self._suffix for recogniser in self.recognisers
        )

    def read(self, image: ImageSource, layout: str, hint: str | None, trace: Trace) -> Verdict:
        if not isinstance(layout, str) or layout not in LAYOUTS:
            raise SettingsError(f"there is no layout {layout!r}. Choose from {', '.join(LAYOUTS)}")
        try:
            grey = grey_from(image)
            trace.steps.append(Decoded(grey))
            trace.lap("decode")
            evidence = self._layouts[layout].read(grey, trace)
            verdict = self._deciders[layout].decide(evidence, hint)
            trace.lap("decide")
        except UnreadableScan as error:
            verdict = Verdict(region=self.lexicon.region, reason=error.reason, detail=error.detail)
        return replace(
            verdict,
            model=verdict.model + self._suffix if verdict.model else self.model_versions[0],
            lexicon=self.lexicon.version,
            elapsed_ms=trace.elapsed_ms,
            stage_seconds=dict(trace.seconds),
        )

    def warm_up(self) -> None:
        self.read(cv2.imencode(".png", scrawl())[1].tobytes(), "name", None, Trace())
        for layout in self._layouts.values():
            with suppress(UnreadableScan):
                layout.warm_up()
