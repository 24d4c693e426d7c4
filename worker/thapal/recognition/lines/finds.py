"""One line of an address, with all that the networks found in it."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from thapal.alphabets.cues import Cue
from thapal.arrays import Floats, Ints
from thapal.engines.lines.classes import BLANK, BREAK, CLASSES, FIRST_DIGIT, LETTERS
from thapal.image.page.strips import Strip
from thapal.lexicon.trie import Trie
from thapal.recognition.lines.markers import markers
from thapal.recognition.lines.postcodes import Digits, agreed, digits_in
from thapal.recognition.lines.script_reading import ScriptReading
from thapal.recognition.lines.spotting import spot
from thapal.recognition.lines.transcript import BREAK_IN_A_NAME, LineSpan, Transcript

# People spell by ear, and networks err. So any frame may stand for another letter, or for none.
OTHER_LETTER = 1.2e-3
LOOK_ALIKE = 0.015  # an Indian capital I looks like J or T
MISSED_LETTER = 2e-4
EXTRA_LETTER = 4e-3
LEAST_NAME_GAIN = 4.0
LEAST_MARKER_GAIN = 3.0
FAINTEST_MARKER = 0.03  # odds
HEADING_GAIN = 1.37  # a letter; a heading that reads worse may be a name: Sunder is no sender
PART_OF_A_REGION = 0.75  # of its length
STRUCK = 0.995  # the chance that the strike detector is right
NARROWING, FEW_NAMES = 0.8, 5000  # a large directory has a name near every string, and is searched narrowly
AGREEMENT, LONE_VOICE = 1.5, -2.0  # added to a gain when both networks found the name, and when one did

_LOOSENESS = np.array([4.0 if letter in "aehio" else 1.0 for letter in ascii_lowercase])  # poor for pur
_SOUND_ALIKES = ("aeiouy", "vwb", "sz", "jz", "ckq", "td", "mn", "fp", "lr")
_SPELLED_AS = np.full((LETTERS, LETTERS), OTHER_LETTER / 3)
for _group in _SOUND_ALIKES:
    _indices = [ord(letter) - ord("a") for letter in _group]
    _SPELLED_AS[np.ix_(_indices, _indices)] = 3 * OTHER_LETTER
np.fill_diagonal(_SPELLED_AS, 1.0)
for _seen, _meant, _chance in ("ji5", "ti1", "li1", "od1", "do1", "uv1", "vu1", "un1", "hn1", "ao1", "oa1"):
    _SPELLED_AS[ord(_seen) - ord("a"), ord(_meant) - ord("a")] = int(_chance) * LOOK_ALIKE

_HEARD_AS = np.zeros((LETTERS + 1, CLASSES))  # [letter or nothing, the network's class]
_HEARD_AS[:LETTERS, :LETTERS] = _SPELLED_AS.T
for _digit, _letter in ("0o", "1i", "1l", "5s"):
    _HEARD_AS[ord(_letter) - ord("a"), LETTERS + int(_digit)] = 0.1
_HEARD_AS[-1, :LETTERS], _HEARD_AS[-1, [BREAK, BLANK]] = EXTRA_LETTER * (_LOOSENESS - 1), (BREAK_IN_A_NAME, 1)
_UNSEEN = np.append(MISSED_LETTER * _LOOSENESS, EXTRA_LETTER)[:, None]


class Find(NamedTuple):
    span: LineSpan
    gain: float  # the log likelihood of this spelling, over that of any word
    entry: int
    script: str = "latin"  # whose names, or whose markers, the entry is of


class Marked(NamedTuple):
    span: LineSpan
    marker: Cue
    odds: float  # against any other word

    @property
    def chance(self) -> float:
        return self.odds / (1 + self.odds)


@dataclass(frozen=True, eq=False)
class ReadLine:
    strip: Strip
    transcripts: tuple[Transcript, ...] = ()
    names: list[Find] = field(default_factory=list)
    marker_finds: list[Find] = field(default_factory=list)
    codes: list[Digits] = field(default_factory=list)
    in_script: ScriptReading | None = None  # if some of it is in another script than Latin
    has_english: bool = True

    def read_as(
        self, transcript: Transcript, names: Trie | None, code_lengths: tuple[int, ...]
    ) -> "ReadLine":
        """With one more Latin network's reading."""
        if self.has_own_digits or not self.has_english:
            return replace(
                self, transcripts=(*self.transcripts, transcript), codes=self._confirmed(transcript)
            )
        frames, edges = letter_frames(transcript)
        found = _names(transcript, frames, edges, names)
        marked = _finds(
            transcript, spot(frames, edges, markers("latin").trie, LEAST_MARKER_GAIN, NARROWING / 4)
        )
        codes = [digits for length in code_lengths for digits in digits_in(transcript, length)]
        if self.transcripts:
            found, marked = _pooled(self.names, found), _pooled(self.marker_finds, marked)
            codes = _pooled_codes(  # the second opinion takes Indian letters for digits
                self.codes,
                codes,
                1 - 0.99 * self.foreign * (transcript.legible < 0.85 * len(transcript.text.replace(" ", ""))),
            )
        return replace(
            self, transcripts=(*self.transcripts, transcript), names=found, marker_finds=marked, codes=codes
        )

    def read_in_script(
        self,
        reading: ScriptReading,
        own_names: Trie,
        english_names: Trie | None,
        code_lengths: tuple[int, ...],
        *,
        english: bool,
    ) -> "ReadLine":
        """Names are found by their own spelling and by sound. With `english`, what was read stays too."""
        script, outline, sounded = reading.alphabet.script, reading.outline, reading.sounded
        by_sound = letter_frames(sounded)
        names = _names(outline, *reading.unit_frames, own_names, script) + _names(
            sounded, *by_sound, english_names
        )
        murk = {span: reading.murk(span) for span in {find.span for find in names}}
        names = [f._replace(gain=gain) for f in names if (gain := f.gain - murk[f.span]) > LEAST_NAME_GAIN]
        marked = _finds(
            outline,
            spot(*reading.unit_frames, markers(script).trie, LEAST_MARKER_GAIN, NARROWING / 4),
            script,
        )
        marked += filter(
            _is_a_loan_word,
            _finds(sounded, spot(*by_sound, markers("latin").trie, LEAST_MARKER_GAIN, NARROWING)),
        )
        codes = [digits for length in code_lengths for digits in digits_in(outline, length)]
        if not reading.has_own_digits:
            # The Latin network reads digits better, but takes some letters for digits.
            digits = outline.frames[:, FIRST_DIGIT:BREAK].sum(axis=1)
            seen = [
                code for code in self.codes if english or _total(digits, code.span) > 0.25 * len(code.chances)
            ]
            codes = _pooled_codes(seen, codes, 1.0, unseen=1.0)
        return replace(
            self,
            names=names + self.names * english,
            marker_finds=marked + self.marker_finds * english,
            codes=codes,
            in_script=reading,
            has_english=english,
        )

    @cached_property
    def transcript(self) -> Transcript:
        """The plainest reading, in English letters."""
        readings = [
            *self.transcripts * self.has_english,
            *([self.in_script.sounded] if self.in_script else []),
        ]
        return max(readings, key=lambda transcript: transcript.legible)

    @property
    def foreign(self) -> float:
        """The chance that some of it is in a script that no network has read."""
        if self.in_script is None:
            return self.transcripts[0].foreign
        return min(self.in_script.outline.foreign, self.transcripts[0].foreign if self.has_english else 1.0)

    @property
    def has_own_digits(self) -> bool:
        """Of its script, which the Latin networks would misread."""
        return self.in_script is not None and self.in_script.has_own_digits

    @cached_property
    def clear_codes(self) -> list[LineSpan]:
        return [
            code.span for code in self.codes if code.whole * code.apart * self.as_a_code(code.span) > 0.08
        ]

    def as_a_code(self, span: LineSpan) -> float:
        """How much the words around a number say that it is the postcode. 1 says nothing."""
        labelled = self.before(span, Cue.CODE)
        leads = (
            len(self.transcript.between(0, span.start)) < 4 or self.opens_with(Cue.NUMBER, Cue.FIELD) > 0.5
        )
        street = max(
            (m.chance for m in self.marked if m.marker is Cue.STREET and m.span.start > span.end),
            default=0,
        )
        numbering = max(
            self.before(span, Cue.NUMBER, Cue.ORDER),
            0.9 * self.opens_with(Cue.ORDER),
            self._in_a_number(span),
            street * leads,
            0.7 * (leads and len(self.transcript.between(span.end, 1)) > 8),
        )
        return (1 + 9 * labelled) * (1 - 0.98 * numbering * (1 - labelled)) * self.standing(span) ** 2

    @cached_property
    def marked(self) -> list[Marked]:
        """Of markers on the same ink, each counts against the others. So does a faint heading."""
        every = [
            (find, Marked(find.span, marker, odds))
            for find in self.marker_finds
            for marker, share in markers(find.script).meanings[find.entry].items()
            if (odds := share * math.exp(find.gain)) > FAINTEST_MARKER
        ]

        def rivals(one: Marked) -> float:
            return sum(
                o.odds for _, o in every if o.marker is not one.marker and o.span.overlap(one.span) > 0.6
            )

        return [
            one._replace(odds=one.odds / (1 + rivals(one)))
            for find, one in every
            if one.marker is not Cue.FROM or _is_a_plain_heading(find)
        ]

    def ordinary(self, span: LineSpan) -> float:
        """The odds that this stretch is a marker. A state's name is a place, but a part of it is not."""
        overlapping = (find for find in self.marker_finds if find.span.overlap(span) > 0.6)
        return sum(
            share * math.exp(find.gain)
            for find in overlapping
            for marker, share in markers(find.script).meanings[find.entry].items()
            if marker is not Cue.REGION or span.length < PART_OF_A_REGION * find.span.length
        )

    def standing(self, span: LineSpan) -> float:
        """The chance that this stretch is not struck out."""
        suspect = any(start < span.end and span.start < end for start, end in self.strip.unbroken)
        strikes = self.strikes if suspect else self._own_reading.strikes
        return math.prod(1 - chance for struck, chance in strikes if struck.overlap(span) > 0.4)

    @cached_property
    def strikes(self) -> list[tuple[LineSpan, float]]:
        """The second opinion reads through a strike. The line network and the strike detector see it."""
        return self._own_reading.strikes + [(LineSpan(*span), STRUCK) for span in self.strip.struck]

    @property
    def _own_reading(self) -> Transcript:
        return self.in_script.outline if self.in_script else self.transcripts[0]

    def before(self, span: LineSpan, *wanted: Cue) -> float:
        """The chance that one of those markers is the word before."""
        return max(
            (m.chance for m in self.marked if m.marker in wanted and self._next_to(m.span, span)), default=0.0
        )

    def after(self, span: LineSpan, *wanted: Cue) -> float:
        return max(
            (m.chance for m in self.marked if m.marker in wanted and self._next_to(span, m.span)), default=0.0
        )

    def ends_in(self, span: LineSpan, wanted: Cue) -> float:
        """The chance that the last word of this stretch, and not all of it, is that marker."""
        later = (
            m for m in self.marked if m.marker is wanted and m.span.start > span.start + 0.2 * span.length
        )
        return max(
            (
                m.chance
                for m in later
                if m.span.overlap(LineSpan(span.end - 1e-3, span.end))
                and self.transcript.between(0, m.span.start).endswith(" ")
            ),
            default=0.0,
        )

    def holds(self, wanted: Cue) -> bool:
        return any(m.marker is wanted and m.chance > 0.5 for m in self.marked)

    def opens_with(self, *wanted: Cue) -> float:
        return self.after(LineSpan(-1.0, 0.0), *wanted)

    @property
    def may_head_a_sender(self) -> bool:
        """Whether it opens much as another script's heading does. Those have no second opinion."""
        return any(
            find.script != "latin"
            and Cue.FROM in markers(find.script).meanings[find.entry]
            and self._next_to(LineSpan(-1.0, 0.0), find.span)
            for find in self.marker_finds
        )

    def _confirmed(self, transcript: Transcript) -> list[Digits]:
        """Its codes, with that reading of the same ink. It cannot be trusted to find others."""
        if self.has_own_digits:
            return self.codes
        lengths = {len(code.chances) for code in self.codes}
        others = [digits for length in lengths for digits in digits_in(transcript, length)]
        return _pooled_codes(self.codes, others, 0.0, unseen=1.0)

    def _in_a_number(self, span: LineSpan) -> float:
        """The chance that a word like Phone stands before these digits and a few more."""
        leads = (
            (m, self.transcript.between(m.span.end, span.start))
            for m in self.marked
            if m.marker is Cue.NUMBER
        )
        return max(
            (1 - (1 - m.chance) ** 3 for m, lead in leads if re.fullmatch(r" ?(\d ?){1,7}", lead)),
            default=0.0,
        )

    def _next_to(self, left: LineSpan, right: LineSpan) -> bool:
        if left.overlap(right) > 0.4 or right.start < left.start:
            return False
        return len(self.transcript.between(left.end, right.start).replace(" ", "")) <= 1


def letter_frames(transcript: Transcript) -> tuple[Floats, Floats]:
    """[letter or nothing, frame], and the chance of a word's edge before each frame and after the last."""
    frames = transcript.frames
    letters = _HEARD_AS @ frames.T + _UNSEEN
    np.minimum(letters[-1], 1, out=letters[-1])
    return letters, transcript.word_edges()


def _names(
    transcript: Transcript, frames: Floats, edges: Floats, names: Trie | None, script: str = "latin"
) -> list[Find]:
    if not names:
        return []
    narrowing = NARROWING * (len(names) > FEW_NAMES)
    return _finds(transcript, spot(frames, edges, names, LEAST_NAME_GAIN, narrowing), script)


def _is_a_plain_heading(find: Find) -> bool:
    return find.gain > HEADING_GAIN * min(len(markers(find.script).texts[find.entry]), 9) + 2


def _is_a_loan_word(find: Find) -> bool:
    """Station and Sharma are written in every script. Short words and headings sound like too many others."""
    words, headings = markers(find.script), {Cue.FROM, Cue.TO, Cue.ORDER}
    return len(words.texts[find.entry]) > 3 and headings.isdisjoint(words.meanings[find.entry])


def _total(chances: Floats, span: LineSpan) -> float:
    return float(chances[max(int(span.start * len(chances)) - 2, 0) : int(span.end * len(chances)) + 2].sum())


def _finds(transcript: Transcript, spotted: tuple[Ints, Floats], script: str = "latin") -> list[Find]:
    found, gains = spotted
    spans = {
        (first, end): transcript.span(first, end) for first, end in set(map(tuple, found[:, 1:].tolist()))
    }
    pairs = zip(found.tolist(), gains.tolist(), strict=True)
    return [Find(spans[first, end], gain, entry, script) for (entry, first, end), gain in pairs]


def _pooled(ones: list[Find], others: list[Find]) -> list[Find]:
    by_entry = defaultdict(list)
    for find in ones:
        by_entry[find.script, find.entry].append(find)
    pooled = []
    for find in others:
        twin = next(
            (one for one in by_entry[find.script, find.entry] if one.span.overlap(find.span) > 0.5), None
        )
        if twin is None:
            pooled.append(find._replace(gain=find.gain + LONE_VOICE))
        else:
            by_entry[find.script, find.entry].remove(twin)
            gain = max(
                (twin.gain + find.gain) / 2 + AGREEMENT, twin.gain + LONE_VOICE, find.gain + LONE_VOICE
            )
            pooled.append(max(twin, find, key=lambda one: one.gain)._replace(gain=gain))
    return pooled + [
        find._replace(gain=find.gain + LONE_VOICE) for rest in by_entry.values() for find in rest
    ]


def _pooled_codes(
    ones: list[Digits], others: list[Digits], trust: float, unseen: float = 0.25
) -> list[Digits]:
    """`trust` is in what only the second network saw, and `unseen` in what only the first did."""
    alone, pooled = list(ones), []
    for code in others:
        twins = (
            at
            for at, one in enumerate(alone)
            if one.span.overlap(code.span) > 0.7 and len(one.chances) == len(code.chances)
        )
        twin = next(twins, None)
        pooled.append(
            code._replace(apart=code.apart * trust / 4) if twin is None else agreed(alone.pop(twin), code)
        )
    return pooled + [code._replace(apart=code.apart * unseen) for code in alone]
