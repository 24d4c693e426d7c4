"""What the som engine sees, for `thapal explain`."""

import cv2
import numpy as np

from thapal.arrays import Grey, Mask
from thapal.engines.som.features import edge_images
from thapal.engines.som.layout import Group, find_words, groups_of, reference_lines

ZOOM = 3
PALE = 170


def pictures_of(ink: Mask) -> list[tuple[str, Grey]]:
    reference = reference_lines(ink)
    page = cv2.resize(255 - 255 * ink, None, fx=ZOOM, fy=ZOOM, interpolation=cv2.INTER_NEAREST)
    for row in reference:
        cv2.line(page, (0, int(row * ZOOM)), (page.shape[1], int(row * ZOOM)), (PALE,))
    glyphs = []
    for left, right in (run for word in find_words(ink, reference) for run in word):
        _, top, _, height = cv2.boundingRect(ink[:, left:right])
        glyphs.append(ink[top : top + height, left:right])
        group = Group(groups_of(np.array([top]), np.array([top + height]), reference)[0])
        cv2.rectangle(page, (left * ZOOM, top * ZOOM), (right * ZOOM, (top + height) * ZOOM), (PALE // 2,))
        cv2.putText(
            page, group.name[0], (left * ZOOM, 14), cv2.FONT_HERSHEY_SIMPLEX, 0.5, (0,), 1, cv2.LINE_AA
        )
    pictures = [("Reference lines, and characters by projection: Crux, Ascending or Descending", page)]
    if glyphs:
        edges = np.hstack([np.pad(edge / max(edge.max(), 1), 2) for edge in edge_images(glyphs)])
        pictures.append(("Sobel edges, 32 x 32", (255 - 255 * edges).astype(np.uint8)))
    return pictures
