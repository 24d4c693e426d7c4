"""Makes up addresses, of every shape that the weights must tell apart. The shares are judgements."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from thapal.training.addresses.layout import Token
from thapal.training.addresses.phrasebook import phrases
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.strokes import Random

Part = list[Token]  # words that stay on one line


class Town(NamedTuple):
    name: str
    route: str
    seat: "Town | None"  # of its district, if that is listed


@dataclass(frozen=True)
class BlockWording:
    script: str
    towns: Sequence[Town]
    unlisted: Sequence[str]
    rng: Random

    def address(self) -> tuple[list[Part], Town | None]:
        """Its lines, and where it should go."""
        ending, town = self._destination()
        sender = self._chance(0.07)
        lines = self._lines(self._say("to", 1.0 if sender else 0.45), ending)
        if sender:
            other = self._lines(self._say("from"), [[self._name(listed=0.7)]], brief=True)
            lines = other + lines if self._chance(0.5) else lines + other
        elif remark := self._say("remark", 0.06):
            lines = [remark, *lines] if self._chance(0.5) else [*lines, remark]
        return lines, town

    def _destination(self) -> tuple[list[Part], Town | None]:
        town, other, kind = one_of(self.towns, self.rng), one_of(self.towns, self.rng), self.rng.random()
        name = Token(self._as_spelt(town.name), is_town=True)
        if kind < 0.14:
            return [self._post(self._name())] + [self._area(self._name())] * self._chance(0.3), None
        if kind < 0.22:
            seat = town.seat or town
            return [self._post(self._name(), 0.6), self._area(Token(seat.name, is_town=True))], seat
        if kind < 0.235:  # a street or quarter with nothing to say so
            return [[Token(other.name)], [name]], town
        parts = [self._post(name)]
        if kind < 0.43:
            if self._chance(0.15):
                parts.append(self._area(self._name(listed=0.6), "taluk"))
            parts.append(self._area(Token((town.seat or town).name), marked=0.75))
            parts = parts[::-1] if len(parts[0]) > 1 < len(parts[-1]) and self._chance(0.05) else parts
        elif kind < 0.47:
            parts.append(self._area(self._name(), marked=0.8))
        return parts, town

    def _lines(self, heading: Part, ending: list[Part], *, brief: bool = False) -> list[Part]:
        person = self._say("title", 0.4) + self._person() if self._chance(0.88) else []
        top = [heading + person] if self._chance(0.15) else [heading, person]
        parts = self._way_there(0.3 if brief else 1.0) + self._with_state_and_postcode(ending)
        phone = [*self._say("phone", 0.8), self._number(10)] * self._chance(0.3)
        early = self._chance(0.12)
        lines = [*top, phone * early, *self._wrapped(parts), phone * (not early)]
        return [line for line in lines if line]

    def _person(self) -> Part:
        initial = [Token(f"{self._name().text[0]}.")] * self._chance(0.2)
        names = [self._name(listed=0.04) for _ in range(1 + self._chance(0.3))]
        return initial + names + self._say("surname", 0.45)

    def _way_there(self, fullness: float) -> list[Part]:
        house = [*self._say("house", 0.4), self._number(int(self.rng.integers(1, 4))), Token(",", True)]
        street = self._name(listed=0.27)
        listed = any(town.name == street.text for town in self.towns)
        choices = (
            (0.10, self._say("care of") + self._person()),
            (0.13, [self._name(listed=0.12), *self._say("firm")]),
            (0.88, [*house * self._chance(0.7), street, *self._say("street", 1.0 if listed else 0.85)]),
            (0.12, [*self._say("near"), self._name(listed=0.12), *self._say("landmark", 0.8)]),
            (0.36, [*self._say("village", 0.15), self._name(), *self._say("street", 0.25)]),
        )
        return [part for chance, part in choices if self._chance(chance * fullness)]

    def _post(self, name: Token, marked: float = 0.22) -> Part:
        return self._marked(name, "post", marked)

    def _area(self, name: Token, kind: str = "district", marked: float = 0.9) -> Part:
        return self._marked(name, kind, marked)

    def _marked(self, name: Token, kind: str, chance: float) -> Part:
        if not self._chance(chance):
            return [name]
        if self._chance(0.15 if self.script == "tamil" else 0.7):
            dash = [Token("-", self._chance(0.5))] * self._chance(0.2)
            return [*self._say(f"{kind} before"), *dash, name._replace(joined=self._chance(0.2))]
        return [name, *self._say(f"{kind} after")]

    def _with_state_and_postcode(self, ending: list[Part]) -> list[Part]:
        parts = [list(part) for part in ending]
        states = [state for state in (self._say("state", 0.45), self._say("state", 0.06)) if state]
        code = self._number(5 if self._chance(0.15) else 6)
        if self._chance(0.15):
            code = Token(f"{code.text[:3]} {code.text[3:]}")
        way, parts = self.rng.random(), parts + states
        where = len(ending) - 1 if self._chance(0.65) else -1
        if way < 0.25:
            parts[where] += [Token("-", True), code._replace(joined=True)]
        elif way < 0.4:
            parts[where] += [Token("-"), code]
        elif way < 0.56:
            parts[where].append(code)
        elif way < 0.8:
            parts.append([*self._say("pin", 0.45), code])
        elif way < 0.83:
            parts[len(ending) - 1].insert(0, code)
        return parts

    def _wrapped(self, parts: list[Part]) -> list[Part]:
        """One writer runs parts together and sets commas, and another does neither."""
        running, commas = one_of((0.0, 0.3, 0.5, 0.9), self.rng), one_of((0.0, 0.5, 0.95), self.rng)
        lines: list[Part] = []
        for part in parts:
            if lines and self._chance(running) and sum(len(token.text) for token in lines[-1] + part) < 34:
                lines[-1] = lines[-1] + part
            elif len(part) > 2 and not part[-1].joined and self._chance(0.04):
                lines += [part[:-1], part[-1:]]
            else:
                lines.append(part)
            if self._chance(commas):
                lines[-1] = [*lines[-1], Token("." if part is parts[-1] else ",", joined=True)]
        return lines

    def _as_spelt(self, name: str) -> str:
        """Now and then with a letter left out."""
        slip = int(self.rng.integers(1, max(len(name), 2)))
        return name[:slip] + name[slip + 1 :] if len(name) > 6 and self._chance(0.03) else name

    def _name(self, listed: float = 0.0) -> Token:
        if self._chance(listed):
            return Token(one_of(self.towns, self.rng).name)
        return Token(one_of(self.unlisted, self.rng))

    def _number(self, digits: int) -> Token:
        return Token(str(self.rng.integers(10 ** (digits - 1), 10**digits)))

    def _say(self, kind: str, chance: float = 1.0) -> Part:
        words = one_of(phrases(kind, self.script), self.rng).split()
        return [Token(word) for word in words] * self._chance(chance)

    def _chance(self, chance: float) -> bool:
        return bool(self.rng.random() < chance)
