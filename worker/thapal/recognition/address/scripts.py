"""Chooses the script of each line that is not plainly English, and has that script's network read it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from thapal.engines.chooser import DIGITS, TURNED, bundled_chooser
from thapal.engines.script_lines import ScriptNetwork
from thapal.image.page.strips import Strip
from thapal.lexicon import Lexicon
from thapal.lexicon.trie import Trie
from thapal.recognition.lines.finds import ReadLine
from thapal.recognition.lines.script_reading import ScriptReading

FAINTLY_FOREIGN = 0.05  # the chooser is asked once the Latin network sees so much of another script
PLAINLY_ENGLISH = 0.72  # of its characters are plainly read
LEAST_SHARE = 0.15  # of a line's ink in other scripts, for one of them to be read
MOST_LINES = 0.25  # with this share of a block in other scripts, any doubtful line may be in one
OWN_MIND = 0.15  # how far a line may go against the script of the other lines
SURE_SCRIPT = 0.55  # a share of the ink
UPRIGHT_LEAD = 4.0  # over the ink that looks turned, in lines that mix scripts
WRONG_SCRIPT = 0.5  # a reader this sure of another script gives way to the next likeliest
UNHEARD_OF = 1e-3  # the share of a script that the chooser does not know


@dataclass(frozen=True)
class OtherScripts:
    lexicon: Lexicon
    networks: Mapping[str, ScriptNetwork]  # by script
    english_names: Trie | None
    code_lengths: tuple[int, ...]

    def upright(self, strips: Sequence[Strip]) -> bool | None:
        """Whether lines in one of these scripts are the right way up. None, if they are in none of them."""
        if not self.networks:
            return None
        shares = _totals(strips, [bundled_chooser().shares(strip.darkness()) for strip in strips])
        theirs = sum(shares[script] for script in self.networks)
        if theirs > SURE_SCRIPT or theirs > max(MOST_LINES, UPRIGHT_LEAD * shares[TURNED]):
            return True
        if shares[TURNED] > SURE_SCRIPT / 2:
            other = _totals(strips, [bundled_chooser().shares(s.turned().darkness()) for s in strips])
            if sum(other[script] for script in self.networks) > SURE_SCRIPT:
                return False
        return None

    def read(self, lines: Sequence[ReadLine]) -> list[ReadLine]:
        if not self.networks or all(line.foreign < FAINTLY_FOREIGN for line in lines):
            return list(lines)
        shares = [bundled_chooser().shares(line.strip.darkness()) for line in lines]
        overall = _totals([line.strip for line in lines], shares)
        return [self._in_its_script(line, own, overall) for line, own in zip(lines, shares, strict=True)]

    def warm_up(self, strip: Strip) -> None:
        self.upright([strip])
        for script in self.networks:
            self._with(ReadLine(strip), self._reading(script, strip), english=False)

    def _in_its_script(
        self, line: ReadLine, shares: Mapping[str, float], overall: Mapping[str, float]
    ) -> ReadLine:
        """Digits among lines of a script may be that script's own, so its network reads them too."""
        theirs = sum(overall.get(script, 0.0) for script in self.networks)
        is_english = shares["latin"] > 0.4 and _is_plainly_english(line)
        is_another = 1 - shares["latin"] - shares[DIGITS] > LEAST_SHARE and theirs > LEAST_SHARE / 3
        if is_english or not (is_another or theirs > MOST_LINES):
            return line

        def likelihood(script: str) -> float:
            return (shares.get(script, UNHEARD_OF) + 0.02) * (overall.get(script, 0.0) + OWN_MIND)

        first, *others = sorted(self.networks, key=likelihood, reverse=True)
        reading = self._reading(first, line.strip)
        if others and reading.outline.foreign > WRONG_SCRIPT and shares["latin"] < LEAST_SHARE:
            reading = min(reading, self._reading(others[0], line.strip), key=lambda one: one.outline.foreign)
        return self._with(line, reading, english=shares["latin"] > LEAST_SHARE or theirs < SURE_SCRIPT)

    def _with(self, line: ReadLine, reading: ScriptReading, *, english: bool) -> ReadLine:
        own_names = self.lexicon.gazetteer.spelled(reading.alphabet).trie
        return line.read_in_script(reading, own_names, self.english_names, self.code_lengths, english=english)

    def _reading(self, script: str, strip: Strip) -> ScriptReading:
        network = self.networks[script]
        return ScriptReading(network.model.alphabet, network.read(strip))


def _is_plainly_english(line: ReadLine) -> bool:
    written = len(line.transcript.text.replace(" ", ""))
    return line.foreign < 0.1 and line.transcript.legible >= PLAINLY_ENGLISH * written


def _totals(strips: Sequence[Strip], shares: Sequence[Mapping[str, float]]) -> dict[str, float]:
    """Of all the ink that is not digits."""
    totals: dict[str, float] = defaultdict(float)
    for strip, own in zip(strips, shares, strict=True):
        for kind in own.keys() - {DIGITS}:
            totals[kind] += own[kind] * strip.course.length
    whole = sum(totals.values()) + 0.1 * sum(strip.course.length for strip in strips)
    return defaultdict(float, {kind: total / whole for kind, total in totals.items()})
