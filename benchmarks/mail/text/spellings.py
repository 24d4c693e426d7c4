"""What India's places are called in one script, and whether the bundled directory knows that spelling."""

import csv
from collections import defaultdict
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from functools import cache
from pathlib import Path

from benchmarks.mail.text.offices import Destination, Office, Town, india
from thapal.alphabets import UnspellableText, alphabet_for, script_of
from thapal.lexicon import Role
from thapal.lexicon.directory import INDIA, bundled_directory
from thapal.lexicon.office_names import name_key

SAME_NAME = 0.8  # likeness of the English names of a village and of the office at its PIN
_CIRCLE_DIGITS = 2  # of a PIN; enough to tell namesakes apart

Village = tuple[Destination, str]  # with its name in the script


class Spellings:
    def __init__(self, script: str) -> None:
        directory, self._alphabet = bundled_directory(INDIA), alphabet_for(script)
        circle = [directory.postcodes[code][:_CIRCLE_DIGITS] for code in directory.postcode.tolist()]
        circles: dict[tuple[Role, int], set[str]] = defaultdict(set)
        for role, column in ((Role.CITY, directory.city), (Role.DISTRICT, directory.district)):
            for number, start in set(zip(column.tolist(), circle, strict=True)):
                circles[role, number].add(start)
        self._local: dict[tuple[Role, str, str], list[str]] = {}
        self._listed: set[tuple[tuple[int, ...], str]] = set()
        for role in (Role.CITY, Role.DISTRICT, Role.STATE):
            for number, names in directory.names.of_each(role).items():
                local = [name for name in names if not name.isascii() and script_of(name) == script]
                for start in circles.get((role, number), {""}) if local else ():
                    for name in filter(str.isascii, names):
                        self._local.setdefault((role, name_key(name), start), local)
                    if role is Role.CITY:
                        self._listed.update((self._units(name), start) for name in local)
        rows = zip(
            directory.names.texts, directory.names.role.tolist(), directory.names.id.tolist(), strict=True
        )
        self._listed.update(
            (self._units(text), circle[row])
            for text, role, row in rows
            if role == Role.OFFICE and not text.isascii()
        )

    def of_town(self, town: Town) -> Sequence[str]:
        """The usual one first."""
        return self._local.get((Role.CITY, name_key(town.name), town.offices[0].pin[:_CIRCLE_DIGITS]), ())

    def of_district(self, office: Office) -> Sequence[str]:
        return self._local.get((Role.DISTRICT, name_key(office.district), office.pin[:_CIRCLE_DIGITS]), ())

    def of_state(self, office: Office) -> Sequence[str]:
        return self._local.get((Role.STATE, name_key(office.state), ""), ())

    def tag(self, written: str, office: Office) -> str:
        """Says how a reader can find the town that is written so."""
        if written.isascii():
            return "spelling:english"
        is_listed = (units := self._units(written)) and (units, office.pin[:_CIRCLE_DIGITS]) in self._listed
        return "spelling:listed" if is_listed else "spelling:by-sound"

    def _units(self, text: str) -> tuple[int, ...]:
        try:
            return self._alphabet.spell(text)
        except UnspellableText:
            return ()


@cache
def spellings(script: str) -> Spellings:
    return Spellings(script)


@cache
def villages(path: Path, script: str) -> list[Village]:
    """Those of a list that have a post office of their name, and no spelling in the directory."""
    at_pin = defaultdict(list)
    for office in india().offices:
        at_pin[office.pin].append(office)
    with path.open(encoding="utf-8") as file:
        found = (
            (_named(row["name_en"], at_pin[row["postcode"]]), row["name"]) for row in csv.DictReader(file)
        )
        return [
            (Destination("village" if office.kind == "BO" else "small-town", office.name, office), name)
            for office, name in found
            if office and spellings(script).tag(name, office) == "spelling:by-sound"
        ]


def _named(name: str, offices: Iterable[Office]) -> Office | None:
    begins_alike = (office for office in offices if office.name[0] == name[:1])
    return next((o for o in begins_alike if SequenceMatcher(None, o.name, name).ratio() >= SAME_NAME), None)
