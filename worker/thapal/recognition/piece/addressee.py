"""The chance that each block on a face is the addressee's.

What a block holds can show that it is no address. Only its heading, size and position can show whose address
it is. So a clear sender gains nothing from an addressee that cannot be read.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thapal.alphabets.cues import Cue
from thapal.arrays import Floats
from thapal.image.page.blobs import usual_height
from thapal.recognition.address.sections import Section
from thapal.recognition.piece.content import Content

# Odds, against those of an unheaded address in the middle of the face.
HEADED = 1000.0
NOT_FOUND = 6e-4  # that the addressee is in no block
IN_A_CORNER, TOWARD_A_CORNER = 2e-4, 0.002  # of an envelope, where a sender or a stamp is
NEAR_AN_EDGE = 0.1
NOT_FOUND_ON_A_LABEL = 0.03  # with no sender in sight, an unheaded address may well be the sender
SIZE_POWER = 5.0
LABEL_LINES = 20  # a face with more is a label, on which position says nothing


class RankedBlock(NamedTuple):
    section: Section
    content: Content
    share: float
    why: str


def candidates_among(
    sections: Sequence[Section], contents: Sequence[Content], outline: Floats, *, on_a_label: bool
) -> list[RankedBlock]:
    """Likeliest first. The shares add up to less than 1, as the addressee may not have been found."""
    blocks = list(zip(sections, contents, strict=True))
    lines = [
        line for s, c in blocks if c is not Content.MESSAGE for line in s.lines if line.transcript.legible > 5
    ]
    on_a_label |= len(lines) > LABEL_LINES or sum(line.opens_with(Cue.ORDER) > 0.9 for line in lines) >= 2
    could_be = [
        s
        for s, c in blocks
        if s.heading is not Cue.FROM
        and (c.is_an_address or (c.odds >= Content.UNREAD.odds and len(s.lines) > 2))
    ]
    largest = max(map(_height, could_be), default=0.0)
    sender_known = any(s.heading is Cue.FROM and s.has_code for s, c in blocks)
    odds, reasons = [], []
    for section, content in blocks:
        factors = {content.words: content.odds}
        if sender_known and not content.is_an_address:
            factors[content.words] /= 4  # the other address has no sender to be mistaken for
        if section.heading is Cue.FROM:
            factors["a sender's heading"] = 0.0
        elif section.heading is Cue.TO and content is not Content.MESSAGE:
            factors["an addressee's heading"] = HEADED
        else:
            size = min(1.1 * _height(section) / largest, 1.0) if largest else 1.0
            factors["small writing"] = max(size ** (SIZE_POWER / (2 if on_a_label else 1)), 0.01)
            factors["near an edge"] = (
                1.0 if on_a_label else _position(section, outline) ** (0.5 if sender_known else 1)
            )
        odds.append(math.prod(factors.values()))
        reasons.append(
            ", ".join(name for at, (name, f) in enumerate(factors.items()) if not at or not 0.5 < f <= 1)
        )
    not_found = NOT_FOUND * 0.3 if sender_known else NOT_FOUND_ON_A_LABEL if on_a_label else NOT_FOUND
    total = sum(odds) + not_found
    found = (
        RankedBlock(*block, one / total, why) for block, one, why in zip(blocks, odds, reasons, strict=True)
    )
    return sorted(found, key=lambda candidate: -candidate.share)


def corners_around(section: Section) -> Floats:
    longest = max((line.strip.course for line in section.lines), key=lambda course: course.length)
    axes = np.array([longest.along, longest.down])
    points = np.vstack([line.strip.corners() for line in section.lines]) @ axes.T
    (left, top), (right, bottom) = points.min(axis=0), points.max(axis=0)
    return np.asarray(np.array([(left, top), (right, top), (right, bottom), (left, bottom)]) @ axes)


def _height(section: Section) -> float:
    return usual_height([line.strip.course for line in section.lines])


def _position(section: Section, outline: Floats) -> float:
    corners = corners_around(section)
    axes = np.array([corners[1] - corners[0], corners[3] - corners[0]])
    face = outline @ axes.T
    (left, top), (right, bottom) = (corners[[0, 2]] @ axes.T - face.min(axis=0)) / np.ptp(face, axis=0)
    across, down = (left + right) / 2, (top + bottom) / 2
    if ((across < 0.36 or (left < 0.1 and across < 0.42)) and abs(down - 0.5) > 0.2) or (
        across > 0.7 and down < 0.25
    ):
        return IN_A_CORNER if left < 0.1 and (top < 0.15 or bottom > 0.85) else TOWARD_A_CORNER
    return NEAR_AN_EDGE if across < 0.25 or down < 0.22 else 1.0
