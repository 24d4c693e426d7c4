"""The scans that the load tests send. The bundled ones are all rendered from fonts."""

import itertools
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from thapal.demo.sorting import SAMPLES, samples
from thapal.labelled import open_labelled
from thapal.replay.sources import open_source

TITLES = {"name": "Names", "postcode": "Postcodes", "address": "Address blocks", "piece": "Whole pieces"}
BLOCK_WIDTH = 1000  # pixels, as a line's camera crops it
MAX_IMAGES = 2000
_POSTCODES = ("110001", "395010", "452001", "600017", "834001", "999999")  # the last is not listed


@dataclass(frozen=True)
class Mail:
    layout: str
    region: str
    images: tuple[bytes, ...]

    @property
    def title(self) -> str:
        return TITLES[self.layout]

    @property
    def mean_bytes(self) -> float:
        return sum(map(len, self.images)) / len(self.images)


def bundled_mail(layout: str) -> Mail:
    if layout == "name":
        words = (s for s in open_labelled(SAMPLES) if s.fields["expect"] in ("accepted", "unknown_name"))
        return Mail(layout, "lk", tuple(word.read() for word in words if word.fields["region"] == "lk"))
    if layout == "postcode":
        return Mail(layout, "in", tuple(map(_printed, _POSTCODES)))
    files = [sample.path for sample in samples() if sample.layout == layout]
    return Mail(layout, "in", tuple(map(_as_block if layout == "address" else Path.read_bytes, files)))


def own_mail(source: Path, layout: str, region: str) -> Mail:
    """From a recording or a labelled set."""
    items = itertools.islice(open_source(source, region).items(), MAX_IMAGES)
    return Mail(layout, region, tuple(item.image for item in items))


def _printed(postcode: str) -> bytes:
    paper = np.full((70, 240), 255, np.uint8)
    cv2.putText(paper, postcode, (20, 50), cv2.FONT_HERSHEY_SIMPLEX, 1.4, (0,), 2, cv2.LINE_AA)
    return cv2.imencode(".png", paper)[1].tobytes()


def _as_block(file: Path) -> bytes:
    grey = cv2.imread(str(file), cv2.IMREAD_GRAYSCALE)
    zoom = BLOCK_WIDTH / grey.shape[1]
    wide = cv2.resize(grey, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_CUBIC)
    return cv2.imencode(".jpg", wide, [cv2.IMWRITE_JPEG_QUALITY, 80])[1].tobytes()
