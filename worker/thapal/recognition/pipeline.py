"""The way of a scan, from top to bottom: pixels, a layout's evidence, and the decision on it."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import cv2

from thapal.engines.lines import line_networks_among
from thapal.errors import SettingsError, UnreadableScan
from thapal.image.sources import ImageSource, grey_from
from thapal.lexicon import Lexicon
from thapal.memory import keep_scratch_memory, release_free_memory
from thapal.model import Model, load_models
from thapal.recognition.decision import Decider
from thapal.recognition.evidence import Evidence
from thapal.recognition.layouts import LAYOUTS
from thapal.recognition.name_finder.weighing import bundled_weights
from thapal.recognition.recogniser import recognisers_for
from thapal.recognition.trace import Decoded, Trace, Weighing
from thapal.recognition.warm_up import printed_block
from thapal.verdict import Verdict, amended

FIRST_LOOK_MARGIN = 4.0  # the quick first look decides alone only with this much less doubt than is allowed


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
        given = load_models(models)
        self.lines = line_networks_among(given)
        self.recognisers = recognisers_for(lexicon, engine, given)
        self._layouts = {
            name: layout(lexicon, self.recognisers, self.lines) for name, layout in LAYOUTS.items()
        }
        self._decider, self._max_error_rate = Decider(lexicon), max_error_rate
        suffix = bundled_weights().version_suffix
        self._versions: dict[str | None, str] = {
            r.model.version: r.version + suffix for r in self.recognisers
        }
        self._versions[self.lines.version] = self.lines.version + suffix
        self.model_versions = tuple(self._versions.values())

    def read(self, image: ImageSource, layout: str, hint: str | None, trace: Trace) -> Verdict:
        if not isinstance(layout, str) or layout not in LAYOUTS:
            raise SettingsError(f"there is no layout {layout!r}. Choose from {', '.join(LAYOUTS)}")
        try:
            grey = grey_from(image)
            trace.steps.append(Decoded(grey))
            trace.lap("decode")
            evidence = self._layouts[layout].read(grey, trace)
            verdict = self._settle(
                evidence, self._max_error_rate or LAYOUTS[layout].usual_error_rate, hint, trace
            )
        except UnreadableScan as error:
            verdict = Verdict(region=self.lexicon.region, reason=error.reason, detail=error.detail)
        return amended(
            verdict,
            model=self._versions.get(verdict.model, verdict.model) or self.model_versions[0],
            lexicon=self.lexicon.version,
            elapsed_ms=trace.elapsed_ms,
            stage_seconds=dict(trace.seconds),
        )

    def _settle(self, evidence: Evidence, error_rate: float, hint: str | None, trace: Trace) -> Verdict:
        """Takes closer looks while there is doubt. The look that made most sense of the scan decides."""
        decision = self._decider.decide(evidence, error_rate, hint)
        trace.lap("decide")
        look, margin = evidence, FIRST_LOOK_MARGIN
        while not decision.is_settled(error_rate / margin):
            closer = look.closer_look and look.closer_look()
            if closer is None:
                break
            look, margin = closer, FIRST_LOOK_MARGIN if closer.hasty else 1.0
            other = self._decider.decide(closer, error_rate, hint)
            trace.lap("decide")
            if other.outranks(decision):
                evidence, decision = closer, other
        if evidence.seen is not None:
            trace.steps.insert(1, evidence.seen)
        if decision.weighing is not None:
            trace.steps.append(Weighing(decision.weighing.factors))
        return decision.verdict

    def warm_up(self) -> None:
        self.read(cv2.imencode(".png", printed_block())[1].tobytes(), "address", None, Trace())
        self._decider.warm_up()
        for layout in self._layouts.values():
            with suppress(UnreadableScan):
                layout.warm_up()
        keep_scratch_memory()
        release_free_memory()
