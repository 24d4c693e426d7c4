"""What an address's wording says of each name and number in it.

The shares are judgements of how Indian addresses are written, checked on made-up blocks. None is a count.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thapal.alphabets.cues import Cue
from thapal.arrays import Floats
from thapal.image.page.lines import Box
from thapal.image.page.strips import box_around
from thapal.lexicon.names import Meanings, Role
from thapal.recognition.address.reader import LineReader
from thapal.recognition.evidence import Address, Mention, Standing, WrittenCode
from thapal.recognition.lines.finds import Find, ReadLine
from thapal.recognition.lines.transcript import LineSpan

MOST_MENTIONS = 2  # of one name: as the town, and as its district
MOST_NAMES = 24  # kept for one stretch of ink
FAR_BEHIND = 13.0  # a name whose gain is this far behind the stretch's best can change nothing
SAME_SOUND = 4.0  # a name whose gain is no further behind sounds as much like the ink
SURE_REGION_GAIN, CLEAR_NAME_GAIN = 6.0, 13.0
INKED_HEIGHT = 0.8  # of the height that the detector gives a line
NEAR_THE_END, FAR_FROM_THE_END = 16, 45  # letters after a name: unexplained ones, and all
PLAIN_LINE = 0.75  # of its characters are plainly read
WORTH_A_STRIKE = 30.0  # the odds that a name gives, below which no strike is looked for
OFTEN_IN_PASSING = 0.03
PART_OF_A_WORD = 0.2  # Dhar in Dharampur; or else a break was missed

# Of a clear number as long as a code: its odds of being the code, and how much rarer such a number is in
# passing than the network presumes.
CODE_ODDS = 130.0
NUMBER_IN_PASSING = 0.02


class Stretch(NamedTuple):
    span: LineSpan
    finds: list[Find]  # best first


@dataclass(frozen=True)
class Wording:
    reader: LineReader
    shape: tuple[int, ...]  # of the scan
    hasty: bool = False  # beside a clear code, a name that is likely in passing is not searched for a strike

    def address(self, lines: Sequence[ReadLine], share: float) -> Address:
        stretches = [_stretches(line.names) for line in lines]
        plain = [self._plain_letters(line, found) for line, found in zip(lines, stretches, strict=True)]
        mentions, office_named = [], 0.0
        in_haste = self.hasty and any(line.clear_codes for line in lines)
        for number, line in enumerate(lines):
            later = sum(map(len, plain[number + 1 :]))
            if (
                sum(map(str.isalpha, "".join(o.transcript.text for o in lines[number + 1 :])))
                > FAR_FROM_THE_END
            ):
                later += NEAR_THE_END
            written_later = sum(other.transcript.legible for other in lines[number + 1 :])
            following = next((other for other in lines[number + 1 :] if other.transcript.text.strip()), None)
            opening = sum(other.transcript.legible for other in lines[:number]) < 9 and written_later > 14
            for stretch in stretches[number]:
                rest = int(np.count_nonzero(plain[number] > stretch.span.end))
                standing = _standing(line, stretch.span, rest, later, following, opening)
                if _is_part_of_a_word(line, stretch.span, plain[number]):
                    standing = standing.scaled(PART_OF_A_WORD)._replace(passing=standing.passing + 0.1)
                if standing.district > 0.4:  # "P.O. Sadalpur, Dist. Dhar" is not for the town of Dhar
                    kept = 1 - min(1.2 * office_named, 0.995)
                    standing = standing._replace(office=standing.office * kept, city=standing.city * kept)
                elif stretch.finds[0].gain > CLEAR_NAME_GAIN and line.ordinary(stretch.span) < 1:
                    office_named = max(
                        office_named,
                        line.before(stretch.span, Cue.OFFICE),
                        line.after(stretch.span, Cue.OFFICE),
                    )
                may_decide = not in_haste or standing.passing < OFTEN_IN_PASSING
                if may_decide and max(standing.parts) * math.exp(stretch.finds[0].gain) > WORTH_A_STRIKE:
                    standing = standing.scaled(line.standing(stretch.span) ** 2)
                mentions.append(self._mention(line, stretch, standing))
        codes = [code for at in range(len(lines)) for code in self._codes(lines, at)]
        return Address(
            share,
            codes,
            _without_echoes(mentions),
            all_read=lambda: self.reader.reads_names and all(map(_is_plain, lines)),
        )

    def _mention(self, line: ReadLine, stretch: Stretch, standing: Standing) -> Mention:
        best, (meanings, gains) = stretch.finds[0], self._meanings(stretch.finds)
        names = self.reader.names_in(best.script)
        zone = re.match(r" ?(\d{1,3})( [a-z]|\s*$)", line.transcript.between(stretch.span.end, 2.0))
        return Mention(
            names.texts[best.entry],
            names.trie.depth.item(names.trie.entry_node.item(best.entry)),
            meanings,
            np.exp(np.minimum(gains, 80)),
            line.ordinary(stretch.span),
            standing,
            int(zone[1]) if zone else None,
            self._box(line, stretch.span),
        )

    def _meanings(self, finds: Sequence[Find]) -> tuple[Meanings, Floats]:
        """Of all those names, and the gain of each meaning."""
        by_script = {}
        for script in dict.fromkeys(find.script for find in finds):
            own = [find for find in finds if find.script == script]
            meanings, counts = self.reader.names_in(script).meanings_of(np.array([f.entry for f in own]))
            by_script[script] = meanings, np.repeat([find.gain for find in own], counts)
        first, *others = by_script.values()
        if not others:
            return first
        if finds[0].script != "latin" and "latin" in by_script:
            by_script["latin"] = _as_sure_as(*first, *by_script["latin"])
        tables, gains = zip(*by_script.values(), strict=True)
        return Meanings(*map(np.concatenate, zip(*tables, strict=True))), np.concatenate(gains)

    def _codes(self, lines: Sequence[ReadLine], number: int) -> Iterator[WrittenCode]:
        line = lines[number]
        for span, chances, whole, apart, miscounted in line.codes:
            odds = CODE_ODDS * apart * NUMBER_IN_PASSING * whole / (NUMBER_IN_PASSING * whole + 1 - whole)
            odds *= 0.1 if len(lines) >= 4 and number < 2 else 1.0
            yield WrittenCode(
                chances,
                odds * line.as_a_code(span),
                self._box(line, span),
                miscounted if line.as_a_code(span) > 0.5 else None,
            )

    def _plain_letters(self, line: ReadLine, stretches: Sequence[Stretch]) -> Floats:
        """Where its letters are, but for those of markers, quarters, states and countries."""
        transcript = line.transcript
        spans = [m.span for m in line.marked if m.chance > 0.5 and m.marker not in (Cue.STREET, Cue.PLAIN)]
        spans += [
            _with_the_word_before(line, m.span)
            for m in line.marked
            if m.chance > 0.5 and m.marker is Cue.STREET
        ]
        spans += [stretch.span for stretch in stretches if self._is_a_region(stretch.finds[0])]
        spans += [code.span for code in line.codes if code.whole > 0.01]
        kept = np.array([symbol.isalpha() for symbol in transcript.text], bool)
        slack = 1 / len(transcript.frames)
        for span in spans:
            kept &= (transcript.places < span.start - slack) | (transcript.places > span.end + slack)
        return np.asarray(transcript.places[kept])

    def _is_a_region(self, find: Find) -> bool:
        names = self.reader.names_in(find.script)
        roles = names.role[names.first[find.entry] : names.first[find.entry + 1]]
        return find.gain > SURE_REGION_GAIN and bool((roles >= Role.STATE).any())

    def _box(self, line: ReadLine, span: LineSpan) -> Box:
        letter = 0.13 * line.strip.course.height / line.strip.course.length
        return box_around(
            line.strip.corners(span.start - letter, span.end + letter, INKED_HEIGHT), self.shape
        )


def _without_echoes(mentions: Sequence[Mention]) -> list[Mention]:
    """A word that a printed background repeats is no more a place each time."""
    texts = [mention.text for mention in mentions]
    return [one for at, one in enumerate(mentions) if texts[at:].count(one.text) <= MOST_MENTIONS]


def _as_sure_as(
    spelled: Meanings, gains: Floats, sounded: Meanings, by_sound: Floats
) -> tuple[Meanings, Floats]:
    """Only the city has its spelling listed, but the ink fits the villages of that name as well."""
    best = gains == gains.max()
    same = np.isin(sounded.id * len(Role) + sounded.role, (spelled.id * len(Role) + spelled.role)[best])
    return sounded, by_sound + (
        gains.max() - by_sound.max()
        if same.any() and by_sound[same].max() > by_sound.max() - SAME_SOUND
        else 0
    )


def _stretches(finds: Sequence[Find]) -> list[Stretch]:
    stretches: list[Stretch] = []
    for find in sorted(finds, key=lambda find: -find.gain):
        stretch = next((one for one in stretches if one.span.overlap(find.span) > 0.35), None)
        if stretch is None:
            stretches.append(Stretch(find.span, [find]))
            continue
        rivals = [other for other in stretch.finds if other.script == find.script]
        if not rivals or (len(rivals) < MOST_NAMES and find.gain > rivals[0].gain - FAR_BEHIND):
            stretch.finds.append(find)
    return sorted(stretches, key=lambda stretch: stretch.span)


def _standing(
    line: ReadLine, span: LineSpan, rest: int, later: int, following: ReadLine | None, opening: bool
) -> Standing:
    """`rest` and `later` count the unexplained letters after it, in its own line and in the lines below."""

    def beside(marker: Cue) -> float:
        """A marker between two names may belong to either."""
        return max(line.before(span, marker), line.after(span, marker) * (0.5 if rest > 2 else 1.0))

    in_street = line.after(span, Cue.STREET)
    if following is not None and rest <= 1 and len(following.transcript.text) <= 7:
        in_street = max(in_street, 0.7 * following.opens_with(Cue.STREET))
    aside = 1 - (1 - in_street) * (1 - line.before(span, Cue.TITLE))
    last = rest <= 2 and later <= 3
    code_follows = any(code.start > span.start for code in line.clear_codes)
    before_code = rest <= 2 and (code_follows or (following is not None and _is_a_code(following)))

    if last or before_code:
        town, passing = 0.6, 0.004
    elif rest + later <= NEAR_THE_END:
        town, passing = 0.25, 0.02 if rest <= 2 else 0.05
    else:
        town, passing = 0.1, 0.03 if rest <= 2 else 0.1
    lead = line.transcript.between(0, span.start)
    in_a_name = len(lead) < 22 and not any(map(str.isdigit, lead)) and not before_code
    personal = max(opening * (1.0 if in_a_name else 0.1), in_a_name * 0.7 * line.opens_with(Cue.TITLE))
    town, passing = town * (1 - 0.85 * personal), passing * (1 + 2 * personal)
    office, city, taluk, district = map(beside, (Cue.OFFICE, Cue.CITY, Cue.TALUK, Cue.DISTRICT))
    marked = max(office, city, taluk, district)
    kept = 1 - 0.998 * aside
    return Standing(
        office=kept * (1 - 0.9 * district) * (town + 0.6 * office),
        city=kept * (1 - 0.8 * district) * (1 - 0.7 * taluk) * (town + 0.6 * city + 0.2 * office),
        nearby=kept * ((0.1 if last or before_code else 0.004) * town + 0.7 * taluk),
        district=kept * (0.1 * town + 0.7 * district + 0.2 * city),
        state=kept
        * max(0.6 if last or before_code else 0.2 if rest <= 2 else 0.02, line.before(span, Cue.STATE)),
        common=max(line.ends_in(span, Cue.STREET), personal) * (1 - marked),
        passing=min(passing, passing * (1 - marked) + 0.004) + aside,
    )


def _is_part_of_a_word(line: ReadLine, span: LineSpan, plain: Floats) -> bool:
    """Whether three or more unexplained letters run on from it, at either end."""
    transcript = line.transcript
    first, end = np.searchsorted(transcript.places, span).tolist()
    sides = slice(max(first - 3, 0), first), slice(end, end + 3)
    unexplained = set(plain.tolist())
    return any(len(unexplained.intersection(transcript.places[side].tolist())) == 3 for side in sides)


def _with_the_word_before(line: ReadLine, span: LineSpan) -> LineSpan:
    before = line.transcript.between(0, span.start).rstrip()
    return LineSpan(line.transcript.places[before.rfind(" ") + 1], span.end) if before else span


def _is_plain(line: ReadLine) -> bool:
    if line.in_script:  # its network passes over a word that it cannot read, and the rest looks plain
        return False
    written = len(line.transcript.text.replace(" ", ""))
    return line.foreign < 0.5 and line.transcript.legible >= PLAIN_LINE * written - 1 and not line.strikes


def _is_a_code(line: ReadLine) -> bool:
    """Whether the line holds a code and no other word but its label."""
    codes = line.clear_codes
    return bool(codes) and (
        line.opens_with(Cue.CODE) > 0.5 or len(line.transcript.between(0, codes[0].start)) < 3
    )
