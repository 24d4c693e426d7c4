"""Reads across the end of a line, where a label's printer has broken a word or a code in two."""

from dataclasses import replace

import numpy as np

from thapal.engines.lines.classes import BREAK
from thapal.lexicon.trie import Trie
from thapal.recognition.lines.finds import ReadLine
from thapal.recognition.lines.transcript import LineSpan, Transcript

REACH = 22  # characters read on each side of the break
SHORTEST_WRAPPED = 16  # characters; a shorter line has not reached the edge of its cell
WRAPPED_GAIN, WRAPPED_CODE = -2.0, 0.3  # a break in mid-word is rarer than one between words


def with_wrapped_words(
    above: ReadLine, line: ReadLine, names: Trie | None, code_lengths: tuple[int, ...]
) -> ReadLine:
    """`line`, with the names and codes that begin in the line above as if they stood at its start."""
    end, start = above.transcript, line.transcript
    ending, starting = end.at[end.classes < BREAK], start.at[start.classes < BREAK]
    if len(ending) < SHORTEST_WRAPPED or not len(starting) or line.in_script or above.in_script:
        return line
    tail = end.frames[ending[-REACH:][0] : ending[-1] + 2]
    first, last = max(starting[0] - 1, 0), starting[REACH] if len(starting) > REACH else len(start.frames)
    both = Transcript(np.vstack([tail, start.frames[first:last]]))
    joint, found = len(tail) / len(both.frames), ReadLine(line.strip).read_as(both, names, code_lengths)

    def moved(span: LineSpan) -> LineSpan:
        return LineSpan(
            first / len(start.frames), (first + (span.end - joint) * len(both.frames)) / len(start.frames)
        )

    crossing = [
        f._replace(span=moved(f.span), gain=f.gain + WRAPPED_GAIN)
        for f in found.names
        if f.span.start < joint < f.span.end
    ]
    codes = [
        c._replace(span=moved(c.span), apart=c.apart * WRAPPED_CODE)
        for c in found.codes
        if c.span.start < joint < c.span.end
    ]
    return replace(line, names=line.names + crossing, codes=line.codes + codes)
