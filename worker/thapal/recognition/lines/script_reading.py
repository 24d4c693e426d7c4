"""One script network's frames for one line, in the three forms that an address is searched in."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import groupby

import numpy as np

from thapal.alphabets import Alphabet
from thapal.alphabets.scripts import MODULES
from thapal.arrays import Floats, Ints
from thapal.engines.lines.classes import BLANK, BREAK, CLASSES, DIGITS, FIRST_DIGIT, LETTERS, SYMBOLS
from thapal.recognition.lines.sounds import NOTHING, sound_alikes, sounds_of
from thapal.recognition.lines.transcript import BREAK_IN_A_NAME, LineSpan, Transcript

# As for English: people spell by ear, and networks err.
OTHER_UNIT, SOUND_ALIKE = 0.02, 0.02  # for all other units together; for each that sounds the same
LOOK_ALIKE = 0.035
MISSED_UNIT, EXTRA_UNIT = 0.005, 4e-3
FAINTEST_RIVAL = 0.03  # another reading of a unit counts in the word's sound from this chance on
SOME_OWN_DIGITS = 0.3  # a share; 0, 2 and 3 look much the same in both sets
PLAIN_ENOUGH, MURK_COST, FEWEST_UNITS = 0.85, 16.0, 3
ANY_LETTER = SYMBOLS.index("x")  # looks like no digit
_TAIL = CLASSES - LETTERS  # classes that it shares with the Latin line network


@dataclass(frozen=True, eq=False)
class Sounded(Transcript):
    """English letters in place of another script's. They keep its places, and are as plain as it was."""

    bounds: Floats
    plainness: Floats  # [frame]

    @cached_property
    def peaks(self) -> Floats:
        return self.plainness[self.at]

    @cached_property
    def places(self) -> Floats:
        return np.asarray((self.bounds[self.at] + self.bounds[self.at + 1]) / 2)

    def _share_at(self, frame: int) -> float:
        return float(self.bounds[frame])


@dataclass(frozen=True, eq=False)
class ScriptReading:
    alphabet: Alphabet
    frames: Floats  # [frame, class]

    @cached_property
    def outline(self) -> Transcript:
        """With its digits, breaks and strikes, but one letter for every unit. Codes are found in this."""
        folded = np.zeros((len(self.frames), CLASSES))
        folded[:, FIRST_DIGIT:] = self.frames[:, -_TAIL:]
        folded[:, ANY_LETTER] = self._units.sum(axis=1)
        if self._own_digits.size:
            folded[:, FIRST_DIGIT:BREAK] = self._digits_of_one_kind()
        return Transcript(folded)

    @cached_property
    def own_digit_share(self) -> float:
        """Of its digits, how many are the script's own."""
        own = float(self._own_digits.sum())
        return own / (own + float(self.frames[:, -_TAIL:][:, :DIGITS].sum()) + 0.3)

    @property
    def has_own_digits(self) -> bool:
        """The Latin networks take those for other digits: १ for 9, and ४ for 8."""
        return self.own_digit_share > SOME_OWN_DIGITS

    @cached_property
    def unit_frames(self) -> tuple[Floats, Floats]:
        """[unit or nothing, frame], and the chance of a word's edge before each frame and after the last."""
        units, frames, count = self._meant, self.outline.frames, len(self.alphabet)
        alike = units @ sound_alikes(self.alphabet.units, self.alphabet.script)
        letters = units + SOUND_ALIKE * alike + (OTHER_UNIT * frames[:, [ANY_LETTER]] + MISSED_UNIT) / count
        nothing = np.minimum(frames[:, BLANK] + BREAK_IN_A_NAME * frames[:, BREAK] + EXTRA_UNIT, 1)
        return np.column_stack([letters, nothing]).T, self.outline.word_edges()

    @cached_property
    def sounded(self) -> Sounded:
        rows: list[Floats] = [np.eye(CLASSES)[[BLANK]]]
        places, plainness = [0.0], [1.0]
        for is_word, run in groupby(self._peaks.tolist(), self._is_a_unit):
            at = list(run)
            slots = self._word(at) if is_word else np.eye(CLASSES)[self.outline.frames[at].argmax(axis=1)]
            rows.append(slots)
            places += _spread_over(at[0], at[-1], slots) if is_word else at
            sure = self.frames[at].max(axis=1)
            plainness += [float((sure**3).mean()) ** (1 / 3)] * len(slots) if is_word else sure.tolist()
        frames = np.zeros((2 * len(places), CLASSES))
        frames[::2], frames[1::2, BLANK] = np.concatenate(rows), 1  # so that a letter may be doubled
        starts = np.array(places)
        bounds = np.append(np.column_stack([starts, starts + 0.5]), len(self.frames)) / len(self.frames)
        return Sounded(frames, np.maximum.accumulate(bounds), np.repeat(plainness, 2))

    def murk(self, span: LineSpan) -> float:
        """What a name there must gain besides. In noise, a network guesses common syllables."""
        shares = (self._peaks + 0.5) / len(self.frames)
        inside = self._peaks[(shares >= span.start) & (shares <= span.end)]
        plainness = float(self.frames[inside].max(axis=1).sum()) / max(len(inside), FEWEST_UNITS)
        return MURK_COST * max(PLAIN_ENOUGH - plainness, 0.0)

    @cached_property
    def text(self) -> str:
        module, words = MODULES[self.alphabet.script], []
        for is_word, run in groupby(self._peaks.tolist(), self._is_a_unit):
            if is_word:
                words.append(module.from_units([self.alphabet.units[self._best[at]] for at in run]))
            else:
                words += (SYMBOLS[min(self.outline.frames[at].argmax(), len(SYMBOLS) - 1)] for at in run)
        return "".join(words)

    @property
    def _units(self) -> Floats:
        return self.frames[:, : len(self.alphabet)]

    @cached_property
    def _meant(self) -> Floats:
        """[frame, unit] a network can be sure of a letter that this writer draws like another."""
        return self._units + LOOK_ALIKE * (self._units @ _look_alikes(self.alphabet))

    @property
    def _own_digits(self) -> Floats:
        return self.frames[:, len(self.alphabet) : -_TAIL]

    @cached_property
    def _best(self) -> Ints:
        return np.asarray(self.frames.argmax(axis=1))

    @cached_property
    def _peaks(self) -> Ints:
        """[character] the frame in which it is plainest."""
        best, sure = self._best, self.frames.max(axis=1)
        starts = np.flatnonzero(np.diff(best, prepend=-1))
        ends = np.append(starts[1:], len(best))
        written = best[starts] != self.frames.shape[1] - 1
        runs = zip(starts[written].tolist(), ends[written].tolist(), strict=True)
        return np.array(
            [start + (sure[start:end].argmax() if end - start > 1 else 0) for start, end in runs], int
        )

    def _is_a_unit(self, frame: int) -> bool:
        return bool(self._best.item(frame) < len(self.alphabet))

    def _word(self, at: list[int]) -> Floats:
        """[slot, class] of the units in those frames, with each unit's rivals mixed in by their chances."""
        script, units = (
            self.alphabet.script,
            tuple(self.alphabet.units[best] for best in self._best[at].tolist()),
        )
        best = sounds_of(units, script)
        mixed = best.copy()
        for chance, rival in self._rivals(at, units):
            if (other := sounds_of(rival, script)).shape == best.shape:
                mixed += chance * (other - best)
        mixed = np.maximum(mixed[mixed[:, NOTHING] < 0.999], 0)
        slots = np.zeros((len(mixed), CLASSES))
        slots[:, :LETTERS], slots[:, BLANK] = mixed[:, :LETTERS], mixed[:, NOTHING]
        return slots

    def _rivals(self, at: list[int], units: tuple[str, ...]) -> Iterator[tuple[float, tuple[str, ...]]]:
        chances = np.column_stack([self._meant[at], self.frames[at, -1]])
        for place, rival in np.argwhere((chances > FAINTEST_RIVAL) & (chances < 0.5)).tolist():
            instead = (self.alphabet.units[rival],) if rival < len(self.alphabet) else ()
            yield chances.item(place, rival), units[:place] + instead + units[place + 1 :]

    def _digits_of_one_kind(self) -> Floats:
        """A writer keeps to one set of digits, so the plain ones in a line say what the doubtful ones are."""
        own, usual = self._own_digits, self.frames[:, -_TAIL:][:, :DIGITS]
        any_digit = (own + usual).sum(axis=1, keepdims=True)
        share = min(max(self.own_digit_share, 0.02), 0.98)
        weighed = share**2 * own + (1 - share) ** 2 * usual
        return np.asarray(weighed * any_digit / np.maximum(weighed.sum(axis=1, keepdims=True), 1e-30))


def _spread_over(first: int, last: int, slots: Floats) -> list[float]:
    """The frame of each slot. One that is seldom spelled takes no room."""
    letters = np.cumsum(slots[:, BLANK] < 0.5)
    return list(np.interp(letters, (1, letters.max(initial=2)), (first, last)).tolist())


@cache
def _look_alikes(alphabet: Alphabet) -> Floats:
    """[unit, other] 1 where they are look-alike letters with the same sign."""
    groups = MODULES[alphabet.script].LOOK_ALIKES.split()
    alike = {(one, other) for group in groups for one in group for other in group if one != other}
    units = alphabet.units
    return np.array([[(a[0], b[0]) in alike and a[1:] == b[1:] for b in units] for a in units], float)
