"""The networks that read whole addresses: two find the lines, one reads them, one gives a second opinion."""

import hashlib
import math
from collections.abc import Callable, Sequence
from functools import cache, cached_property, lru_cache

import cv2
import numpy as np
import onnxruntime

from thapal.arrays import Floats, Grey
from thapal.engines.chooser import CHOOSER
from thapal.engines.lines.classes import FRAME_WIDTH
from thapal.engines.sessions import open_session
from thapal.errors import ModelError, SettingsError
from thapal.image.page.blobs import Cores, Course, courses_in
from thapal.image.page.contrast import STRIP_ROWS, middle_level
from thapal.image.page.strips import STRIP_SPREAD, Strip
from thapal.image.scaling import shrunk
from thapal.model import BUNDLED, Model, load_model

# Each is a file, and its one part.
READER, GLANCE, DETECTOR, SECOND_OPINION = "lines", "glance", "detector", "second-opinion"
STEPS = {GLANCE: 16, DETECTOR: 32}  # the sides of its input are multiples of this
DETECTOR_MARGIN = 6  # pixels of paper put around a crop, whose writing may touch its edge
DETECTOR_CORES = Cores(0.2, 0.5)
GLANCE_CORES = Cores(0.45, 0.7, 0.1, 1.13)  # it half marks rules, and its lines are lower than the detector's
GAP = 8  # blank pixels at each end of a strip
SECOND_OPINION_ROWS, SECOND_OPINION_SPREAD = 48, 9.0
# What the line network was trained on. Its file says so, and one that says otherwise is refused.
GEOMETRY = {"rows": STRIP_ROWS, "spread": STRIP_SPREAD, "frame_width": FRAME_WIDTH}

Finder = Callable[[Grey, float], list[Course]]  # the glance, or the detector


class LineNetworks:
    """Each is opened when it is first needed."""

    def __init__(self, reader: Model) -> None:
        if reader.geometry.get(READER) != GEOMETRY:
            raise ModelError(f"the line network in model {reader.version} is for strips of another shape")
        self.model = reader

    @cached_property
    def version(self) -> str:
        versions = [self.model.version, *map(_version, (GLANCE, DETECTOR, SECOND_OPINION, CHOOSER))]
        return f"lines-{hashlib.sha256(' '.join(versions).encode()).hexdigest()[:6]}"

    def glance(self, grey: Grey, scale: float) -> list[Course]:
        """The blobs of writing, looked for in the scan at about that scale."""
        framed, to_scan = _framed(grey, scale, STEPS[GLANCE])
        (chances,) = _session(GLANCE).run(None, {"darkness": ~framed[None, None]})
        return courses_in(chances[0, 0], to_scan, GLANCE_CORES)

    def detect(self, grey: Grey, scale: float) -> list[Course]:
        """The same, from a larger network that learnt from real photos. It costs twenty times as much."""
        framed, to_scan = _framed(grey, scale, STEPS[DETECTOR])
        (chances,) = _session(DETECTOR).run(None, {"image": framed[None, None]})
        return courses_in(chances[0, 0], to_scan, DETECTOR_CORES)

    def read(self, darkness: Grey) -> Floats:
        """The probability of each class (column) in each frame (row) of a strip."""
        return frames_of(self._reader, darkness)

    def second_opinion(self, strip: Strip, width: float = 1.0) -> Floats:
        """The same, from a larger network that learnt from other writing. It costs ten times as much.

        `width` narrows the strip, and the cost with it.
        """
        grey = stretched(strip.grey(SECOND_OPINION_ROWS, SECOND_OPINION_SPREAD, strip.stretch * width))
        (chances,) = _session(SECOND_OPINION).run(None, {"image": grey[None, None]})
        return np.asarray(chances[0], np.float64)

    @cached_property
    def _reader(self) -> onnxruntime.InferenceSession:
        return open_session(self.model, READER)


def frames_of(reader: onnxruntime.InferenceSession, darkness: Grey) -> Floats:
    """What a line network of any script makes of a strip."""
    right = GAP - darkness.shape[1] % FRAME_WIDTH
    padded = cv2.copyMakeBorder(darkness, 0, 0, GAP, right, cv2.BORDER_CONSTANT)
    (chances,) = reader.run(None, {"line": padded[None, None]})
    return np.asarray(chances[1:-1], np.float64)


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


def _framed(grey: Grey, scale: float, step: int) -> tuple[Grey, Floats]:
    """A small copy with paper around it, and the 2 x 3 map from its pixels to the scan's."""
    sides = [math.ceil((side * scale + DETECTOR_MARGIN) / step) * step for side in grey.shape]
    height, width = (
        max(1, min(round(side * scale), room - DETECTOR_MARGIN))
        for side, room in zip(grey.shape, sides, strict=True)
    )
    small = stretched(shrunk(grey, width, height))
    top, left = (sides[0] - height) // 2, (sides[1] - width) // 2
    borders = top, sides[0] - height - top, left, sides[1] - width - left
    framed = cv2.copyMakeBorder(small, *borders, cv2.BORDER_CONSTANT, value=(middle_level(small),))
    down, across = grey.shape[0] / height, grey.shape[1] / width
    return framed, np.array([[across, 0, (0.5 - left) * across - 0.5], [0, down, (0.5 - top) * down - 0.5]])


def stretched(grey: Grey) -> Grey:
    """Faint pencil and dim photos use the whole range."""
    counts = np.cumsum(cv2.calcHist([grey], [0], None, [256], [0, 256]))
    dark, light = np.searchsorted(counts, counts[-1] * np.array([0.003, 0.97])).tolist()
    gain = 215 / max(light - dark, 40)
    return cv2.LUT(grey, np.clip((np.arange(256) - light) * gain + 240, 0, 255).astype(np.uint8))
