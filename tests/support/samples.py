"""The bundled sample scans."""

import cv2

from tests.support.needs import REPOSITORY
from thapal.image.decode import decode

SAMPLES = REPOSITORY / "worker/thapal/data/samples"


def sample(name):
    return decode((SAMPLES / name).read_bytes())


def png(grey):
    return cv2.imencode(".png", grey)[1].tobytes()
