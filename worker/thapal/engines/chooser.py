"""Says which script a line is in, at a tenth of the cost of reading it."""

from dataclasses import dataclass
from functools import cache, cached_property

import cv2
import numpy as np
import onnxruntime

from thapal.arrays import Grey
from thapal.engines.sessions import open_session
from thapal.image.page.contrast import STRIP_ROWS
from thapal.model import BUNDLED, Model, load_model

CHOOSER = "chooser"  # the file, and its one part
DIGITS, TURNED = "digits", "turned"  # what it can say besides a script; any script on its head is turned
FRAME_WIDTH = 8


@dataclass(frozen=True)
class Chooser:
    model: Model

    @cached_property
    def kinds(self) -> tuple[str, ...]:
        return tuple(self.model.part(CHOOSER)["kinds"].tobytes().decode().split())

    def shares(self, darkness: Grey) -> dict[str, float]:
        """Of the line's ink, by kind. A script that it was not trained on is left out."""
        frames = max(2, darkness.shape[1] * STRIP_ROWS // len(darkness) // FRAME_WIDTH)
        line = cv2.resize(darkness, (frames * FRAME_WIDTH, STRIP_ROWS), interpolation=cv2.INTER_LINEAR)
        (chances,) = self._session.run(None, {"line": line[None, None]})
        ink = cv2.resize(line, (frames, 1), interpolation=cv2.INTER_AREA)[0] + np.float32(1e-3)
        return dict(zip(self.kinds, (ink @ chances / ink.sum()).tolist(), strict=True))

    @cached_property
    def _session(self) -> onnxruntime.InferenceSession:
        return open_session(self.model, CHOOSER)


@cache
def bundled_chooser() -> Chooser:
    return Chooser(load_model(BUNDLED / f"{CHOOSER}.thapal", shared=False))
