"""Finds where a line of writing has been struck out.

A strike may be straight, slanting, doubled, wavy, a cross or a scribble, and must be told from an underline,
a ruled line, a postmark and a Gurmukhi headline. A very small network does that, and
`thapal.training.strikes` fits it.
"""

import math
from functools import cache
from pathlib import Path

import cv2
import numpy as np
import onnxruntime

from thapal.arrays import Floats, Grey
from thapal.compiled import kernel
from thapal.errors import ModelError, UnreadableScan
from thapal.image.band import Band
from thapal.image.cleaning import clean
from thapal.image.marks.runs import runs_of
from thapal.image.rules import straight_lengths
from thapal.image.word import Word

NETWORK_FILE = Path(__file__).parent.parent.parent / "data" / "models" / "strikes.onnx"
NETWORK_FORMAT = "1"  # changes with `_strip`

ROWS, SPREAD, STEP = 40, 5.0, 4  # the strip's height, its pixels to a spread, and its columns to an answer
CHANNELS = 3
FAINTEST_STROKE = 36  # darkness
LONG_PATH = 25 * SPREAD
EDGE_TO_EDGE = 0.97  # of the width
MOST_PIXELS, MOST_ROWS, MOST_COLUMNS = 200_000, 192, 6000  # a larger crop is shrunk first

# Log odds. A strike is sure over a stretch of about two letters, and extends as far as it is likely.
SURE, SURE_BESIDE_A_RULE, LIKELY = 2.3, 4.5, -0.5
SHORTEST_STRIKE = 6  # answers
CORE = slice(round(ROWS / 2 - SPREAD), round(ROWS / 2 + SPREAD))  # the rows through the middle of the letters
SURE_OF_A_WORD = 1.0  # on average, from its first letter to its last
INK = 110  # darkness

# The network is not asked about a word unless ink runs unbroken for so many spreads, or such a share of it.
JOINED_SPREADS, JOINED_SHARE = 12.0, 0.55
JOINING_REACH, JOINING_STROKE = 1.4, 60  # spreads from the middle; darkness


def struck_spans(grey: Grey) -> list[tuple[int, int]]:
    """The first column and the column after the last of each stretch that is struck out, from the left.

    `grey` is one line of text, dark on light, roughly level, of any size and not cleaned. Leave some paper
    at its ends: a straight line that runs off both sides is most likely a rule.
    """
    if (strip := strip_of(grey)) is None:
        return []
    log_odds, sure = _log_odds(strip), SURE_BESIDE_A_RULE if _is_ruled_through(strip) else SURE
    step = STEP * grey.shape[1] / strip.shape[2]
    return [
        (round(first * step), round(end * step))
        for first, end in runs_of(log_odds > LIKELY).tolist()
        if _surest_stretch(log_odds[first:end]) > sure
    ]


def is_struck(word: Word) -> bool:
    """Whether a cut-out name is struck as a whole, or beyond doubt in a part. Most are passed at once."""
    shortest = min(JOINED_SPREADS * word.band.spread, JOINED_SHARE * cv2.boundingRect(word.ink)[2])
    if _longest_unbroken(word.darkness, *word.band) < shortest:
        return False
    # A word that was cut from a larger scan is looked at there, to see where its lines end.
    strip = (
        _strip(word.darkness, word.band) if word.scan.shape == word.darkness.shape else strip_of(word.scan)
    )
    if strip is None:
        return False
    log_odds = _log_odds(strip)
    if log_odds.max() <= SURE_OF_A_WORD:
        return False
    if _surest_stretch(log_odds) > SURE_BESIDE_A_RULE:
        return True
    inked = np.flatnonzero(strip[0, CORE].max(axis=0) > INK) // STEP
    if not len(inked) or _is_ruled_through(strip):
        return False
    return bool(log_odds[inked[0] : inked[-1] + 1].mean() > SURE_OF_A_WORD)


def strip_of(grey: Grey, *, headline: bool = False) -> Grey | None:
    """What the network sees of a line, or None if it has no writing."""
    if min(grey.shape) < STEP:
        return None
    shrink = min(math.sqrt(MOST_PIXELS / grey.size), MOST_ROWS / len(grey), MOST_COLUMNS / grey.shape[1])
    try:
        cleaned = clean(_scaled(grey, shrink) if shrink < 1 else grey, headline)
    except UnreadableScan:
        return None
    return _strip(cleaned.darkness, cleaned.band)


def _log_odds(strip: Grey) -> Floats:
    return np.ravel(_network().run(None, {"strip": strip[None]})[0])


def _surest_stretch(log_odds: Floats) -> float:
    if len(log_odds) < SHORTEST_STRIKE:
        return -math.inf
    return float(np.convolve(log_odds, np.ones(SHORTEST_STRIKE), "valid").max() / SHORTEST_STRIKE)


def _is_ruled_through(strip: Grey) -> bool:
    return bool(strip[-1, CORE].any())


@kernel
def _longest_unbroken(darkness: Grey, middle: float, skew: float, spread: float) -> int:
    """The most columns in a row that have ink near the band's middle. A strike leaves no gaps."""
    longest = run = 0
    for x in range(darkness.shape[1]):
        centre, run = middle + skew * x, run + 1
        top, bottom = int(centre - JOINING_REACH * spread), int(centre + JOINING_REACH * spread) + 1
        for y in range(max(top, 0), min(bottom, len(darkness))):
            if darkness[y, x] > JOINING_STROKE:
                break
        else:
            run = 0
        longest = max(longest, run)
    return longest


def _strip(darkness: Grey, band: Band) -> Grey:
    """[channel, row, column], level and of a standard size.

    The channels are the darkness, with rules and strays left in; how long a straight path runs through each
    pixel; and whether that path runs from edge to edge.
    """
    scale = SPREAD / band.spread
    width = STEP * max(round(min(darkness.shape[1] * scale, MOST_COLUMNS) / STEP), 1)
    across = width / darkness.shape[1]
    if scale < 0.7:  # or a thin strike falls between the samples
        darkness = cv2.blur(darkness, (round(1 / scale + 0.2),) * 2)
    levelling = np.array([[across, 0, 0], [-band.skew * scale, scale, ROWS / 2 - band.middle * scale]])
    strip = np.zeros((CHANNELS, ROWS, width), np.uint8)
    line = cv2.warpAffine(darkness, levelling, (width, ROWS), strip[0])

    faint = cv2.threshold(line, FAINTEST_STROKE, 1, cv2.THRESH_BINARY)[1]
    turned, longest = straight_lengths(cv2.transpose(faint))
    lengths = cv2.transpose(turned)
    cv2.convertScaleAbs(lengths, strip[1], 255 / LONG_PATH)
    if longest >= EDGE_TO_EDGE * width:
        strip[2, lengths >= EDGE_TO_EDGE * width] = 255
    return strip


def _scaled(grey: Grey, scale: float) -> Grey:
    size = max(round(grey.shape[1] * scale), 1), max(round(len(grey) * scale), 1)
    return cv2.resize(grey, size, interpolation=cv2.INTER_AREA)


@cache
def _network() -> onnxruntime.InferenceSession:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.enable_mem_pattern = False
    try:
        session = onnxruntime.InferenceSession(NETWORK_FILE.read_bytes(), options, ["CPUExecutionProvider"])
    except Exception as error:  # onnxruntime's errors share no base class
        raise ModelError(f"{NETWORK_FILE} is missing or damaged ({error}). Install Thapal again") from error
    if (format := session.get_modelmeta().custom_metadata_map.get("format")) != NETWORK_FORMAT:
        raise ModelError(f"{NETWORK_FILE} has format {format}, and this release reads {NETWORK_FORMAT}")
    return session
