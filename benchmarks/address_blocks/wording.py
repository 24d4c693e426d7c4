"""Made-up addresses, as lines of words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from thapal.training.addresses.layout import Token
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.strokes import Random

# Each kind's share of the blocks. All but the first two and the last hold a second listed town.
KINDS = {
    "town alone": 0.42,
    "only a district": 0.06,
    "street named for a town": 0.19,
    "town, then its district": 0.19,
    "person named like a town": 0.04,
    "no listed town": 0.10,
}


class Phrasebook(NamedTuple):
    to: Sequence[str]
    titles: Sequence[str]
    streets: Sequence[str]
    post_before: Sequence[str]
    post_after: Sequence[str]
    district_before: Sequence[str]
    district_after: Sequence[str]
    states: Sequence[str]
    phones: Sequence[str]


def _choices(text: str) -> list[str]:
    return text.split("|")


# Some of these are unknown to the reader, as some will be on real mail.
PHRASEBOOKS = {
    "latin": Phrasebook(
        _choices("To,|To|To:"),
        _choices("Mr.|Mrs.|Shri|Dr.|Smt.|Prof.|Adv."),
        _choices("Road|Road|Road|Road|Rd.|Street|St.|Main Road|Nagar|Colony|Marg|Lane|Salai|Bypass|Wadi"),
        _choices("P.O.|Post|Vill.|At Post|City:"),
        _choices("P.O.|(P.O.)|Post"),
        _choices("Dist.|Dist.|Distt.|District|Dist:"),
        _choices("District|Dist.|(Dt.)"),
        _choices("Madhya Pradesh|M.P.|(U.P.)|Tamil Nadu|India|Sri Lanka|Maharashtra|Punjab, India|Bharat"),
        _choices("Ph.|Mob.|Mobile No.|Phone:|Contact"),
    ),
    "tamil": Phrasebook(
        _choices("பெறுநர்|பெறுநர்,"),
        _choices("திரு.|திருமதி|செல்வி"),
        _choices("சாலை|சாலை|தெரு|வீதி|ரோடு|நகர்|மெயின் ரோடு|ஒழுங்கை|முடுக்கு"),
        _choices("அஞ்சல்:"),
        _choices("அஞ்சல்|(அஞ்சல்)|போஸ்ட்"),
        _choices("மாவட்டம்:"),
        _choices("மாவட்டம்|(மாவட்டம்)|(மா)"),
        _choices("தமிழ்நாடு|இலங்கை|இந்தியா|தமிழ் நாடு"),
        _choices("செல்:|கைபேசி|அலைபேசி"),
    ),
    "gurmukhi": Phrasebook(
        _choices("ਸੇਵਾ ਵਿਖੇ"),
        _choices("ਸ੍ਰੀ|ਸਰਦਾਰ|ਸ੍ਰੀਮਤੀ"),
        _choices("ਰੋਡ|ਰੋਡ|ਨਗਰ|ਮਾਰਗ|ਗੇਟ"),
        _choices("ਡਾਕਖਾਨਾ|ਪਿੰਡ"),
        _choices("ਸ਼ਹਿਰ"),
        _choices("ਜ਼ਿਲ੍ਹਾ|ਜਿਲਾ"),
        _choices("ਜ਼ਿਲ੍ਹਾ"),
        _choices("ਪੰਜਾਬ|ਭਾਰਤ"),
        _choices("ਫੋਨ|ਮੋਬਾਈਲ"),
    ),
}


class Address(NamedTuple):
    lines: list[list[Token]]
    town: str | None
    kind: str


@dataclass(frozen=True)
class Vocabulary:
    """What one writer can write."""

    script: str
    towns: Sequence[str]
    other_towns: Sequence[str]  # listed, for streets and people
    districts: Mapping[str, str]  # of those towns that have one
    unlisted: Sequence[str]


def make_address(words: Vocabulary, kind: str, rng: Random) -> Address:
    phrases = PHRASEBOOKS[words.script]
    town = one_of(list(words.districts) if kind == "town, then its district" else words.towns, rng)
    other = one_of([name for name in words.other_towns if name != town], rng)

    def unlisted() -> Token:
        return Token(one_of(words.unlisted, rng))

    def some(choices: Sequence[str], chance: float = 1.0) -> list[Token]:
        return [Token(word) for word in one_of(choices, rng).split()] if rng.random() < chance else []

    def district(name: Token) -> list[Token]:
        if rng.random() < (0.25 if words.script == "tamil" else 0.75):
            return [*some(phrases.district_before), name._replace(joined=rng.random() < 0.2)]
        return [name, *some(phrases.district_after)]

    person = Token(other) if kind == "person named like a town" else unlisted()
    named_street = kind == "street named for a town" or (kind == "no listed town" and rng.random() < 0.5)
    house = [Token(one_of(("{}", "{}/2", "No. {}", "{}-B"), rng).format(rng.integers(1, 300)) + ",")]
    parts = [
        [*house * (rng.random() < 0.8), Token(other) if named_street else unlisted(), *some(phrases.streets)]
    ]
    if rng.random() < 0.3:
        parts.append([unlisted()])

    place = unlisted() if kind == "no listed town" else Token(town, is_town=True)
    if kind == "only a district":
        parts += [[*some(phrases.post_before, 0.5), unlisted()], district(place)]
    else:
        before = some(phrases.post_before, 0.15)
        parts.append([*before, place, *some(phrases.post_after, 0.0 if before else 0.12)])
    if kind == "town, then its district":
        seat = Token(words.districts[town])
        parts.append(district(seat) if rng.random() < 0.75 else [seat])
    if state := some(phrases.states, 0.45):
        parts.append(state)
    _add_postcode(parts, -2 if state and rng.random() < 0.7 else -1, rng)

    top = [some(phrases.to, 0.5), [*some(phrases.titles, 0.5), *[unlisted()] * (rng.random() < 0.5), person]]
    phone = [*some(phrases.phones, 0.8), Token(str(rng.integers(6 * 10**9, 10**10)))]
    lines = [*top, *_wrapped(parts, rng), phone * (rng.random() < 0.35)]
    return Address([line for line in lines if line], None if kind == "no listed town" else town, kind)


def _add_postcode(parts: list[list[Token]], part: int, rng: Random) -> None:
    code, way = str(rng.integers(110_000, 860_000)), rng.random()
    if way < 0.35:
        parts[part] += [Token("-", joined=True), Token(code, joined=True)]
    elif way < 0.55:
        parts[part] += [Token("-"), Token(code)]
    elif way < 0.7:
        parts[part].append(Token(f"{code[:3]} {code[3:]}"))
    elif way < 0.85:
        parts.append([Token(code)])


def _wrapped(parts: list[list[Token]], rng: Random) -> list[list[Token]]:
    lines: list[list[Token]] = []
    for part in parts:
        if lines and rng.random() < 0.4 and sum(len(token.text) for token in lines[-1] + part) < 34:
            lines[-1] += part
        else:
            lines.append(list(part))
        if rng.random() < 0.6:
            lines[-1].append(Token("." if part is parts[-1] else ",", joined=True))
    return lines
