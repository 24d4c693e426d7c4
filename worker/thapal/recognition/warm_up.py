"""Made-up scans that take a reader down each of its paths once."""

from collections.abc import Callable, Sequence

import cv2
import numpy as np

from thapal.arrays import Grey
from thapal.image.word import prepare
from thapal.recognition.recogniser import Recogniser


def warm_up(read: Callable[..., object], recognisers: Sequence[Recogniser]) -> None:
    plain = _scrawl()
    boxed = cv2.rectangle(_scrawl(), (2, 2), (317, 77), (0,), 2)
    for scan in (plain, boxed, cv2.resize(boxed, None, fx=3, fy=3)):
        read(cv2.imencode(".png", scan)[1].tobytes())
    postmarked = cv2.circle(np.pad(boxed, 120, constant_values=255), (500, 160), 50, (0,), 2)
    read(cv2.imencode(".png", postmarked)[1].tobytes(), layout="address")
    for recogniser in recognisers:
        word = prepare(plain, headline=recogniser.headline)
        recogniser.matches(word)
        # An engine that has a path for doubtful words alone says so with a `warm_up` of its own.
        if hasattr(recogniser.engine, "warm_up"):
            recogniser.engine.warm_up(word)


def _scrawl() -> Grey:
    paper = np.full((80, 320), 255, np.uint8)
    return cv2.putText(paper, "warmup", (30, 52), cv2.FONT_HERSHEY_SIMPLEX, 1.6, (0,), 2)
