"""The networks that read whole addresses: one finds the lines, one reads them, one gives a second opinion."""

import hashlib
import math
from collections.abc import Sequence
from functools import cache, cached_property, lru_cache

import cv2
import numpy as np
import onnxruntime

from thapal.arrays import Floats, Grey
from thapal.engines.lines.classes import FRAME_WIDTH
from thapal.engines.sessions import open_session
from thapal.errors import ModelError, SettingsError
from thapal.image.page.blobs import Course, courses_in
from thapal.image.page.contrast import STRIP_ROWS
from thapal.image.page.strips import STRIP_SPREAD, Strip
from thapal.image.scaling import shrunk
from thapal.model import BUNDLED, Model, load_model

READER, DETECTOR, SECOND_OPINION = "lines", "detector", "second-opinion"  # each is a file, and its one part
DETECTOR_STEP = 32  # its input's sides are multiples of this
DETECTOR_MARGIN = 6  # pixels of paper put around a crop, whose writing may touch its edge
GAP = 8  # blank pixels at each end of a strip
SECOND_OPINION_ROWS, SECOND_OPINION_SPREAD = 48, 9.0
# What the line network was trained on. Its file says so, and one that says otherwise is refused.
GEOMETRY = {"rows": STRIP_ROWS, "spread": STRIP_SPREAD, "frame_width": FRAME_WIDTH}


class LineNetworks:
    """Each is opened when it is first needed."""

    def __init__(self, reader: Model) -> None:
        if reader.geometry.get(READER) != GEOMETRY:
            raise ModelError(f"the line network in model {reader.version} is for strips of another shape")
        self.model = reader

    @cached_property
    def version(self) -> str:
        versions = [self.model.version, _version(DETECTOR), _version(SECOND_OPINION)]
        return f"lines-{hashlib.sha256(' '.join(versions).encode()).hexdigest()[:6]}"

    def detect(self, grey: Grey, scale: float) -> list[Course]:
        """The blobs of writing, looked for in the scan at about that scale."""
        sides = [
            math.ceil((side * scale + DETECTOR_MARGIN) / DETECTOR_STEP) * DETECTOR_STEP for side in grey.shape
        ]
        height, width = (
            max(1, min(round(side * scale), room - DETECTOR_MARGIN))
            for side, room in zip(grey.shape, sides, strict=True)
        )
        small = _stretched(shrunk(grey, width, height))
        top, left = (sides[0] - height) // 2, (sides[1] - width) // 2
        paper = (float(np.median(small[::4, ::4])),)
        borders = top, sides[0] - height - top, left, sides[1] - width - left
        padded = cv2.copyMakeBorder(small, *borders, cv2.BORDER_CONSTANT, value=paper)
        (chances,) = _session(DETECTOR).run(None, {"image": padded[None, None]})
        down, across = grey.shape[0] / height, grey.shape[1] / width
        to_scan = np.array([[across, 0, (0.5 - left) * across - 0.5], [0, down, (0.5 - top) * down - 0.5]])
        return courses_in(chances[0, 0], to_scan)

    def read(self, darkness: Grey) -> Floats:
        """The probability of each class (column) in each frame (row) of a strip."""
        padded = cv2.copyMakeBorder(
            darkness, 0, 0, GAP, GAP - darkness.shape[1] % FRAME_WIDTH, cv2.BORDER_CONSTANT
        )
        (chances,) = self._reader.run(None, {"line": padded[None, None]})
        return np.asarray(chances[1:-1], np.float64)

    def second_opinion(self, strip: Strip) -> Floats:
        """The same, from a larger network that learnt from other writing. It costs ten times as much."""
        grey = _stretched(strip.grey(SECOND_OPINION_ROWS, SECOND_OPINION_SPREAD, strip.stretch))
        (chances,) = _session(SECOND_OPINION).run(None, {"image": grey[None, None]})
        return np.asarray(chances[0], np.float64)

    @cached_property
    def _reader(self) -> onnxruntime.InferenceSession:
        return open_session(self.model, READER)


def bundled_line_model(name: str) -> Model:
    return load_model(BUNDLED / f"{name}.thapal", shared=False)


@cache
def bundled_networks() -> LineNetworks:
    return LineNetworks(bundled_line_model(READER))


def is_line_model(model: Model) -> bool:
    return READER in model.parts


def line_networks_among(models: Sequence[Model]) -> LineNetworks:
    """With the line model among these, or else with the bundled one."""
    given = set(filter(is_line_model, models))
    if len(given) > 1:
        raise SettingsError("two line models were given; give one")
    return _networks_of(given.pop()) if given else bundled_networks()


@lru_cache(maxsize=4)  # regions share a session
def _networks_of(model: Model) -> LineNetworks:
    return LineNetworks(model)


@cache
def _version(name: str) -> str:
    return bundled_line_model(name).version


@cache
def _session(name: str) -> onnxruntime.InferenceSession:
    return open_session(bundled_line_model(name), name)


def _stretched(grey: Grey) -> Grey:
    """Faint pencil and dim photos use the whole range."""
    counts = np.cumsum(cv2.calcHist([grey], [0], None, [256], [0, 256]))
    dark, light = np.searchsorted(counts, counts[-1] * np.array([0.003, 0.97])).tolist()
    gain = 215 / max(light - dark, 40)
    return cv2.LUT(grey, np.clip((np.arange(256) - light) * gain + 240, 0, 255).astype(np.uint8))
