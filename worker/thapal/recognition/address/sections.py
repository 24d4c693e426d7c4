"""Parts a run of lines into addresses, where a heading or a second postcode shows that there are two."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from thapal.alphabets.cues import Cue
from thapal.recognition.lines.finds import ReadLine

HEADED = 0.5  # the chance of a heading, past which it starts a section
WIDE_GAP = 1.9  # times the usual step from line to line
LONG_HEADING = 1e4  # odds that only a heading of several words reaches; it need not open its line
LONGEST_LEAD = 11  # characters, as in "Shipping/Customer address"
SURE_CODE = 0.2
FORM_LABELS = (Cue.FIELD, Cue.CITY, Cue.STATE)


@dataclass(eq=False)
class Section:
    heading: Cue | None  # TO or FROM
    lines: list[ReadLine] = field(default_factory=list)

    @property
    def has_code(self) -> bool:
        return any(line.clear_codes for line in self.lines)

    @property
    def has_a_strike(self) -> bool:
        return any(chance > 0.5 for line in self.lines for _, chance in line.strikes)

    @property
    def letters(self) -> float:
        return sum(line.transcript.legible for line in self.lines)


def sections_of(lines: Sequence[ReadLine]) -> list[Section]:
    sections = [Section(None)]
    for number, (line, after_gap) in enumerate(zip(lines, _gaps(lines), strict=True)):
        current, heading, rest = sections[-1], heading_of(line), lines[number + 1 :]
        if line.may_head_a_sender and len(current.lines) >= 3 and _may_end_an_address(current.lines[-1]):
            heading = heading or Cue.FROM
        if heading is Cue.FROM and _is_a_form(current, rest):
            continue
        if heading is Cue.TO and not rest and current.lines and line.transcript.legible < 6:
            heading = None  # nothing stands under it, so it is a scrap that reads like one
        if heading is not None and not (heading is current.heading and not current.has_code):
            sections.append(Section(heading))
        elif heading is None and _has_ended(current, lines[number:], after_gap):
            sections.append(Section(None))
        sections[-1].lines.append(line)
    return [section for section in sections if section.lines]


def heading_of(line: ReadLine) -> Cue | None:
    for marker in (Cue.FROM, Cue.TO):
        leads = [
            line.transcript.between(0, m.span.start)
            for m in line.marked
            if m.marker is marker and m.odds > LONG_HEADING
        ]
        # An addressee's heading after other writing stands in the next column, and does not head it.
        anywhere = any(marker is Cue.FROM or len(lead) <= LONGEST_LEAD for lead in leads)
        if anywhere or line.opens_with(marker) > HEADED:
            return marker
    return None


def _may_end_an_address(line: ReadLine) -> bool:
    return line.transcript.text.rstrip()[-1:].isdigit() or line.holds(Cue.REGION)


def _is_a_form(current: Section, rest: Sequence[ReadLine]) -> bool:
    """On a form, FROM heads one line, and the labelled lines after it are the addressee's again."""
    labelled = any(line.opens_with(*FORM_LABELS) > HEADED for line in rest[:4])
    return current.heading is Cue.TO and len(current.lines) <= 3 and not current.has_code and labelled


def _has_ended(current: Section, rest: Sequence[ReadLine], after_gap: bool) -> bool:
    is_order = [line.opens_with(Cue.ORDER) > 0.8 for line in (*current.lines[-1:], rest[0])]
    if (
        len(current.lines) > (current.heading is not None)
        and is_order[0] != is_order[1]
        and (current.has_code or is_order[0] or after_gap)
    ):
        return True
    if current.heading is Cue.FROM:
        return current.has_code or (after_gap and current.letters > 18)
    codes = {code for line in current.lines for code in _sure_codes(line)}
    if not codes or not (after_gap or len(current.lines) >= 3 or current.letters > 40):
        return False
    other = next((at for at, line in enumerate(rest) if _sure_codes(line) - codes), None)
    return other is not None and (other >= 2 or (after_gap and other >= 1))


def _sure_codes(line: ReadLine) -> set[str]:
    return {
        code.text for code in line.codes if code.whole * code.apart * line.as_a_code(code.span) > SURE_CODE
    }


def _gaps(lines: Sequence[ReadLine]) -> list[bool]:
    """Whether each line stands apart from the one above: far below it, or in a quite different size."""
    courses = [line.strip.course for line in lines]
    pairs = list(pairwise(courses))
    steps = [float((low.centre - high.centre) @ high.down) for high, low in pairs]
    usual = float(np.median(steps)) if len(steps) > 2 else np.inf
    return [False] * bool(lines) + [
        step > min(WIDE_GAP * usual, 2.6 * max(high.height, low.height)) or low.height > 1.6 * high.height
        for step, (high, low) in zip(steps, pairs, strict=True)
    ]


def shares_in_a_block(sections: Sequence[Section]) -> list[float]:
    """The chance that each is the addressee's. One under a sender's heading never is."""
    if any(section.heading is Cue.TO for section in sections):
        odds = [
            float(section.heading is Cue.TO) * (1.0 if section.letters > 8 else 0.01) for section in sections
        ]
    else:
        odds = [
            0.0 if s.heading is Cue.FROM else (1.0 if s.has_code or s.letters > 18 else 0.002)
            for s in sections
        ]
    return [one / sum(odds) if one else 0.0 for one in odds]


def with_repeated_codes(sections: Sequence[Section]) -> list[Section]:
    """A label's "Delivery Pincode" is no address of its own: it goes with the addressee of that code."""
    headed = sorted((s for s in sections if s.heading is Cue.TO), key=lambda section: -len(section.lines))
    codes = [{code for line in section.lines for code in _sure_codes(line)} for section in headed]
    lone = [
        s
        for s, own in zip(headed[1:], codes[1:], strict=True)
        if len(s.lines) <= 2 and own and codes[0] <= own
    ]
    if not lone:
        return list(sections)
    whole = Section(Cue.TO, headed[0].lines + ([] if codes[0] else lone[0].lines))
    return [whole, *(s for s in sections if s is not headed[0] and s not in lone)]
