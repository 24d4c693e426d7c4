"""Finds the postcodes in a line, and tells them from phone and house numbers."""

from typing import NamedTuple

import numpy as np

from thapal.arrays import Floats
from thapal.compiled import kernel
from thapal.engines.lines.classes import BLANK, BREAK, DIGITS, FIRST_DIGIT, SYMBOLS
from thapal.recognition.lines.transcript import LineSpan, Transcript

# Among digits, a letter that looks like one is mostly that digit.
_LOOK_ALIKES = {
    "0": "odq",
    "1": "lijt",
    "2": "z",
    "4": "yuhl",
    "5": "s",
    "6": "bg",
    "7": "tf",
    "8": "bs",
    "9": "gqa",
}
_NUMERAL = "0123456789 "
_AS_DIGITS = np.eye(len(SYMBOLS) + 1)[:, FIRST_DIGIT:BREAK]
for _digit, _letters in _LOOK_ALIKES.items():
    _AS_DIGITS[[SYMBOLS.index(letter) for letter in _letters], int(_digit)] = 0.12 / np.arange(
        1, len(_letters) + 1
    )
_AS_ANY_DIGIT = _AS_DIGITS.sum(axis=1)

DIGIT_LIKE = 0.62  # the share of a stretch that must look like digits
MISSED_DIGIT = 1e-4  # in any frame, for each digit
STRAY_MARK = 1e-3  # that a character among the digits is none: a box's edge, a blot
PHONE_DIGITS = (10, 11, 12)  # with a trunk or country code
MISCOUNTED = 0.03  # the chance of the right length, below which a clear number has another
FAINTEST = 1e-5  # the chance of being so many digits, below which a stretch is passed over


class Digits(NamedTuple):
    """A stretch that may be a code."""

    span: LineSpan
    chances: Floats  # [position, digit], if it is so many digits
    whole: float  # the chance that it is
    apart: float  # from 0 to 1: how much it stands as a code does, and not as part of a longer number
    miscounted: str | None = None  # the digits, if they are plainly one too few or too many

    @property
    def is_unclear(self) -> bool:
        return self.whole < 0.5 or bool(self.chances.max(axis=1).min() < 0.85)

    @property
    def text(self) -> str:
        return "".join(map(str, self.chances.argmax(axis=1).tolist()))


def digits_in(transcript: Transcript, length: int) -> list[Digits]:
    """Best first. None overlap."""
    written = (transcript.classes < BREAK).nonzero()[0]
    likeness = np.zeros(len(written) + 1)
    digit_like = transcript.frames[transcript.at[written]] @ _AS_ANY_DIGIT + DIGITS * MISSED_DIGIT
    np.minimum(4 * digit_like, 1).cumsum(out=likeness[1:])
    if likeness[-1] < DIGIT_LIKE * length:
        return []
    as_digits, nothing = _frames(transcript)
    edges = np.concatenate([[-1], transcript.at, [len(nothing)]])
    found = []
    for count in (length, length - 1, length + 1, length + 2):
        for start in np.flatnonzero(
            likeness[count:] - likeness[:-count] >= DIGIT_LIKE * max(count, length)
        ).tolist():
            first, last = written.item(start), written.item(start + count - 1)
            apart = _apart(transcript.text, first, last + 1, length)
            frames = slice(min(edges[first] + 2, edges[first + 1]), edges[last + 2])
            if apart * STRAY_MARK ** max(count - length - 1, 0) > FAINTEST:
                chances, whole = spell_digits(as_digits[frames], nothing[frames], length)
                own = transcript.text[first : last + 1].replace(" ", "")
                plain = count != length and own.isdigit() and whole < MISCOUNTED and apart > 0.35
                miscounted = (
                    own if plain and transcript.peaks[written[start : start + count]].min() > 0.8 else None
                )
                found.append(
                    Digits(transcript.span(frames.start, frames.stop), chances, whole, apart, miscounted)
                )
    kept: list[Digits] = []
    for digits in sorted(found, key=lambda digits: -digits.whole * digits.apart):
        if digits.whole * digits.apart > FAINTEST and not any(
            digits.span.overlap(k.span) > 0.3 for k in kept
        ):
            kept.append(digits)
    return kept


def whole_line_digits(transcript: Transcript, length: int) -> Digits:
    chances, whole = spell_digits(*_frames(transcript), length)
    return Digits(LineSpan(0.0, 1.0), chances, whole, 1.0)


def agreed(one: Digits, other: Digits, independence: float = 0.8) -> Digits:
    """Two networks' readings of one stretch. Each counts as far as it saw a code, and either may be wrong."""
    surer, weaker = sorted((one, other), key=lambda digits: -digits.whole * digits.apart)
    trust = min(1.0, 3 * weaker.whole / surer.whole)
    both = (surer.chances + 2e-3) ** (1 - (1 - independence) * trust) * (weaker.chances + 2e-3) ** (
        independence * trust
    )
    both = np.minimum(both / both.sum(axis=1, keepdims=True), surer.chances + weaker.chances)
    apart = max(float(np.sqrt(one.apart * other.apart)), surer.apart / 4)
    return surer._replace(
        chances=both / both.sum(axis=1, keepdims=True),
        apart=apart,
        miscounted=one.miscounted if one.miscounted == other.miscounted else None,
    )


def _frames(transcript: Transcript) -> tuple[Floats, Floats]:
    frames = transcript.frames
    return frames @ _AS_DIGITS + MISSED_DIGIT, np.minimum(frames[:, BLANK] + frames[:, BREAK] + STRAY_MARK, 1)


def _apart(text: str, first: int, end: int, length: int) -> float:
    before, own, after = text[:first], text[first:end], text[end:]
    groups = [len(group) for group in own.split()]
    score = 1.0 if len(groups) == 1 or groups == [3, 3] else 0.5 if len(groups) > 2 else 0.15
    sides = before[len(before.rstrip(_NUMERAL)) :], after[: len(after) - len(after.lstrip(_NUMERAL))]
    beside = [len(side.replace(" ", "")) for side in sides]
    glued = len(sides[0].split(" ")[-1]), len(sides[1].split(" ")[0])
    for count, joined, touching in zip(beside, glued, (before[-1:], after[:1]), strict=True):
        if joined:
            score *= 0.1 if joined in PHONE_DIGITS else 0.002
        elif touching.isalpha():
            score *= 0.4
        elif count and count not in PHONE_DIGITS:
            score *= 0.3
    return score * (0.01 if length + sum(beside) == PHONE_DIGITS[0] else 1.0)


@kernel
def spell_digits(digits: Floats, nothing: Floats, length: int) -> tuple[Floats, float]:
    """CTC's forward and backward passes over every string of `length` digits at once.

    `digits` is [frame, digit], and `nothing` the chance that a frame adds nothing. Gives the chance of each
    digit at each position, and the chance that the frames spell so many digits.
    """
    count = len(nothing)
    # [frames passed, digits begun, state]: on one of the ten digits, or past it (the last state).
    forward, backward = (
        np.zeros((count + 1, length + 1, DIGITS + 1)),
        np.zeros((count + 1, length + 2, DIGITS + 1)),
    )
    forward[0, 0, DIGITS] = 1.0
    entering = np.zeros((count, length + 1, DIGITS))
    for frame in range(count):
        shorter = 0.0
        for begun in range(length + 1):
            here = 0.0
            for state in range(DIGITS + 1):
                here += forward[frame, begun, state]
            forward[frame + 1, begun, DIGITS] = here * nothing[frame]
            for digit in range(DIGITS if begun else 0):
                new = (shorter - forward[frame, begun - 1, digit]) * digits[frame, digit]
                entering[frame, begun, digit] = max(new, 0.0)
                forward[frame + 1, begun, digit] = (
                    max(new, 0.0) + forward[frame, begun, digit] * digits[frame, digit]
                )
            shorter = here
    chances, whole = np.full((length, DIGITS), 1e-300), 1e-300
    for state in range(DIGITS + 1):
        backward[count, length, state] = 1.0
        whole += forward[count, length, state]
    for frame in range(count - 1, -1, -1):
        for begun in range(length + 1):
            onward = nothing[frame] * backward[frame + 1, begun, DIGITS]
            for digit in range(DIGITS):
                onward += digits[frame, digit] * backward[frame + 1, begun + 1, digit]
            backward[frame, begun, DIGITS] = onward
            for digit in range(DIGITS if begun else 0):
                staying, doubled = backward[frame + 1, begun, digit], backward[frame + 1, begun + 1, digit]
                backward[frame, begun, digit] = max(onward + digits[frame, digit] * (staying - doubled), 0.0)
                chances[begun - 1, digit] += entering[frame, begun, digit] * staying
    for position in range(length):
        total = 0.0
        for digit in range(DIGITS):
            total += chances[position, digit]
        for digit in range(DIGITS):
            chances[position, digit] /= total
    return chances, min(whole, 1.0)
