"""Ever more costly readings of one block. The decision asks for the next only while it is in doubt."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from thapal.arrays import Grey
from thapal.engines.lines import Finder
from thapal.errors import UnreadableScan
from thapal.image.marks.gaps import with_dots_joined, with_streaks_filled
from thapal.image.page.blobs import Course, in_rows, main_direction, usual_height
from thapal.image.page.faces import corners_of, level_view
from thapal.image.page.lines import find_lines
from thapal.image.page.strips import strip_of_a_line
from thapal.recognition.address.reader import LineReader, clarity
from thapal.recognition.lines.finds import ReadLine
from thapal.recognition.trace import Trace

GLANCE_PIXELS, FIRST_LOOK_PIXELS = 40_000, 60_000
CLOSER = 1.6  # the scale of the closer look, against the first
SMALLEST_HEIGHT = 11.0  # pixels, of writing that the detector parts into lines well
MOST_PIXELS = 500_000
WIDEST_GAP = 3.5  # heights, between the words of a line
LINES_IN_HASTE = 2  # that get a second opinion before the others do
FAINT_CODE = 1e-3
CLEAR, POOR = 0.85, 0.55  # clarity: past which other looks can read no better, and below which all are tried


class BlockLook(NamedTuple):
    image: Grey  # the scan, or a mended copy
    lines: list[ReadLine]
    hasty: bool = False  # some lines that may matter have had no second opinion


def looks_at(grey: Grey, reader: LineReader, trace: Trace) -> Iterator[BlockLook]:
    scale = min(math.sqrt(FIRST_LOOK_PIXELS / grey.size), 2.0)
    blobs, found_at = _find(grey, reader.networks.glance, min(math.sqrt(GLANCE_PIXELS / grey.size), 2.0))
    if reader.has_unread_writing(grey, rows := in_rows(blobs, WIDEST_GAP)):  # a heading, or the town
        blobs, found_at = _find(grey, reader.networks.detect, scale)
        rows = in_rows(blobs, WIDEST_GAP)
    first, scale = reader.read(grey, rows, trace), max(scale, found_at)
    yield BlockLook(grey, reader.unwrapped(reader.with_codes_checked(first), codes_only=True), hasty=True)
    if len(first) > LINES_IN_HASTE + 1:
        first = reader.with_second_opinions(first, LINES_IN_HASTE)
        yield BlockLook(grey, reader.unwrapped(first), hasty=True)
    yield BlockLook(grey, lines := reader.read_again(first))
    if _is_all_read(lines):
        return

    for mend in (with_dots_joined, with_streaks_filled):
        if (mended := mend(grey)) is not None:
            rows = in_rows(_find(mended, reader.networks.detect, scale)[0], WIDEST_GAP)
            yield BlockLook(mended, reader.read_again(reader.read(mended, rows, trace)))
            break

    codes = [code for line in lines for code in line.codes if code.whole * code.apart > FAINT_CODE]
    if _is_foreign(lines) and (
        not codes or not reader.lexicon.gazetteer.postcodes or not all(code.is_unclear for code in codes)
    ):
        return  # it has no code to read better, and its names are the word model's

    view = level_view(grey, corners_of(grey), main_direction(blobs), scale * CLOSER, MOST_PIXELS)
    rows = in_rows([view.in_scan(blob) for blob in reader.networks.detect(view.grey, 1.0)], WIDEST_GAP)
    closer = reader.read(grey, rows, trace)
    if clarity(lines) >= CLEAR and _digits(closer) <= _digits(lines) and len(closer) <= len(lines):
        return  # it found nothing that the first look missed
    yield BlockLook(grey, closer := reader.read_again(closer))

    struck = any(chance > 0.5 for line in lines for _, chance in line.strikes)
    if max(clarity(lines), clarity(closer)) < CLEAR and not struck:
        with suppress(UnreadableScan):  # the cleaning that the word models use erases rules, but strikes too
            strips = [strip_of_a_line(line, grey) for line in find_lines(grey)]
            yield BlockLook(grey, reader.read_again(reader.read_strips(strips, trace)))
    if max(clarity(lines), clarity(closer)) < POOR:
        yield BlockLook(grey, reader.read_again(reader.turned(lines)))


def _find(grey: Grey, finder: Finder, scale: float) -> tuple[list[Course], float]:
    """The blobs of writing, and the scale that found them: a larger one, if the writing was too small."""
    blobs = finder(grey, scale)
    height = usual_height(blobs) * scale
    wanted = scale * (1.35 * SMALLEST_HEIGHT / height if blobs else 2.0)
    closer = min(wanted, math.sqrt(MOST_PIXELS / grey.size), 3.0)
    if height < SMALLEST_HEIGHT and closer > 1.2 * scale:
        return finder(grey, closer), closer
    return blobs, scale


def _is_all_read(lines: Sequence[ReadLine]) -> bool:
    """With a code and every line clear, what doubt is left lies in the address itself."""
    clearly = all(clarity([line]) >= CLEAR - 0.1 for line in lines if len(line.transcript.text) > 3)
    return len(lines) >= 3 and clearly and any(line.clear_codes for line in lines)


def _is_foreign(lines: Sequence[ReadLine]) -> bool:
    return len(lines) >= 2 and sum(line.foreign for line in lines) > 0.6 * len(lines)


def _digits(lines: Sequence[ReadLine]) -> int:
    return sum(symbol.isdigit() for line in lines for symbol in line.transcript.text)
