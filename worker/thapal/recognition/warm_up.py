"""Made-up scans, with which a layout loads its compiled loops before the first real scan."""

import cv2
import numpy as np

from thapal.arrays import Grey


def scrawl() -> Grey:
    paper = np.full((80, 320), 255, np.uint8)
    return cv2.putText(paper, "warmup", (30, 52), cv2.FONT_HERSHEY_SIMPLEX, 1.6, (0,), 2)


def boxed_scrawl() -> Grey:
    return cv2.rectangle(scrawl(), (2, 2), (317, 77), (0,), 2)


def printed_block() -> Grey:
    paper = np.full((120, 320), 255, np.uint8)
    for row, text in ((45, "To Main Road"), (90, "Salem 636001")):
        cv2.putText(paper, text, (20, row), cv2.FONT_HERSHEY_SIMPLEX, 1.0, (0,), 2)
    return paper
