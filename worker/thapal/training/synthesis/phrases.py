"""What English addresses say: names, the words around them and numbers, in either case."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_lowercase

from thapal.training.synthesis import asides
from thapal.training.synthesis.chance import one_of
from thapal.training.synthesis.strokes import Random

ADDRESS_WORDS = """
    To From Mr. Mrs. Shri Smt. Dr. S/o C/o No. Flat Plot House Floor Block Ward Sector Phase Road Rd. Street
    St. Lane Cross Main Marg Salai Mawatha Nagar Colony Vihar Bazaar Chowk Gali Market Garden Apartment Near
    Opp. Behind Temple School College Bank Office Station Hospital Post P.O. Vill. Village Via Taluk Tehsil
    Teh. Dist. Distt. District Dt. City Town East West North South New Old Fort Pin Code Ph. Mob. Phone
    India Sri Lanka Tamil Nadu Punjab Kerala Pradesh Bihar Gujarat Rajasthan Bengal M.P. U.P. T.N. Kumar
    Singh Kaur Sharma Devi Khan Joseph Iyer Gupta Yadav Xavier Quarters Zone Ltd. Manager The of and
""".split()  # noqa: SIM905
LONGEST_PHRASE = 20  # characters
_PLAIN = re.compile(r"[A-Za-z .-]+")
# Vowels are the likelier, as in every language.
_LETTERS = list(ascii_lowercase + "aaeeeiioourrnd")


@dataclass(frozen=True)
class Phrases:
    names: Sequence[str]
    context: float = 0.0  # the share with other words and numbers, as in a line of an address
    misspelt: float = 0.0  # the share with random letters, so that no language is presumed
    capitals: float = 0.3  # the share in capitals alone

    @classmethod
    def of(cls, names: Sequence[str], context: float = 0.0, misspelt: float = 0.0) -> "Phrases":
        plain = [name for name in names if _PLAIN.fullmatch(name) and 3 <= len(name) <= 14]
        return cls(plain, context, misspelt)

    def pick(self, rng: Random) -> str:
        text = one_of(self.names, rng)
        if rng.random() < self.misspelt:
            length, share = rng.integers(3, 10), rng.uniform(0.3, 1)
            text = "".join(
                one_of(_LETTERS, rng) if rng.random() < share else c for c in text[:length]
            ).title()
        if rng.random() < self.context:
            text = _in_context(text, rng)[:LONGEST_PHRASE]
        case = rng.random()
        return (text.upper() if case < self.capitals else text.lower() if case > 0.95 else text).strip()


def _in_context(name: str, rng: Random) -> str:
    word, number, other = one_of(ADDRESS_WORDS, rng), asides.number(rng), asides.number(rng)
    postcode = str(rng.integers(10**5, 10**6))
    patterns = (
        f"{name}-{postcode}",
        f"{name} - {number}",
        f"{name} {postcode[:3]} {postcode[3:]}",
        f"{number}, {name}",
        f"{number}/{other[:2]} {word}",
        f"{word}{one_of((' ', '-', ': '), rng)}{number}",
        f"{word}{one_of((' ', ' - ', ': ', ', '), rng)}{name}",
        f"{name} {word},",
        f"{name} ({word})",
        f"{name}{one_of('.,', rng)}",
        f"{word} {one_of(ADDRESS_WORDS, rng)}",
        word,
        postcode,
        postcode + other,
    )
    return one_of(patterns, rng)
