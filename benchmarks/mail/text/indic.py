"""Addresses in Tamil and Punjabi, with ASCII digits. The stock words are model-written."""

import csv
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from benchmarks.mail.dice import Dice
from benchmarks.mail.text.offices import Town, in_one_of, india
from benchmarks.mail.text.spellings import spellings, villages
from benchmarks.mail.text.wording import (
    Address,
    Line,
    Span,
    add_phone,
    code_spans,
    one_of,
    person,
    street_line,
    written_code,
)


@dataclass(frozen=True)
class Language:
    """Each list is one string, parted by `|`."""

    spoken_in: str
    region: str  # the bundled one that is written in the script
    to: str
    people: str
    streets: str
    quarters: str
    district: str  # a pattern for the district's line
    states: str
    villages: str = ""  # a list among the data sets


LANGUAGES = {
    "tamil": Language(
        "Tamil Nadu",
        "in-tn",
        to="பெறுநர்",
        people="திரு. முருகன்|க. செல்வி|சு. கண்ணன்|திருமதி லதா|மா. பழனி|ர. கார்த்திக்|அ. மீனா|பெ. சரவணன்",
        streets="காந்தி சாலை|கோவில் தெரு|மேலத் தெரு|பாரதி வீதி|கடை வீதி|வடக்கு தெரு|நேரு தெரு|மதுரை சாலை",
        quarters="அண்ணா நகர்|காமராஜர் நகர்|புதூர்|ஆசிரியர் காலனி|பேருந்து நிலையம் அருகில்",
        district="{} மாவட்டம்",
        states="தமிழ்நாடு|தமிழ் நாடு",
        villages="places/in-tn-villages.csv",
    ),
    "gurmukhi": Language(
        "Punjab",
        "in-pb",
        to="ਸੇਵਾ ਵਿਖੇ",
        people="ਗੁਰਪ੍ਰੀਤ ਸਿੰਘ|ਹਰਜੀਤ ਕੌਰ|ਸ. ਬਲਦੇਵ ਸਿੰਘ|ਮਨਜੀਤ ਕੌਰ|ਰਾਜ ਕੁਮਾਰ|ਅਮਨਦੀਪ ਗਿੱਲ|ਸੁਖਵਿੰਦਰ ਸੰਧੂ",
        streets="ਮੇਨ ਬਾਜ਼ਾਰ|ਕਾਲਜ ਰੋਡ|ਗਲੀ ਨੰਬਰ 4|ਰੇਲਵੇ ਰੋਡ|ਮਾਲ ਰੋਡ|ਜਲੰਧਰ ਰੋਡ",
        quarters="ਗੁਰੂ ਨਾਨਕ ਨਗਰ|ਮਾਡਲ ਟਾਊਨ|ਨੇੜੇ ਬੱਸ ਅੱਡਾ|ਪ੍ਰੀਤ ਕਲੋਨੀ|ਨਵੀਂ ਆਬਾਦੀ",
        district="ਜ਼ਿਲ੍ਹਾ {}",
        states="ਪੰਜਾਬ|(ਪੰਜਾਬ)",
    ),
}
VILLAGES = 0.25  # of the blocks; the directory has only their English names


def address_in(script: str, dice: Dice, data: Path | None) -> Address:
    language, (towns, names) = LANGUAGES[script], _towns(script, data)
    if data and language.villages and dice.chance(VILLAGES):
        to, town = dice.choice(villages(data / language.villages, script))
    else:
        to = in_one_of(towns, dice)
        town = names[to.town]
    code = written_code(dice, to)
    mixed = dice.pick({"no": 85, "english-name": 8, "english-town": 7 * (to.kind == "city")}, "mixed")
    town = to.town if mixed == "english-town" else town
    dice.tags |= {f"to:{to.kind}", spellings(script).tag(town, to.office)}

    lines = [[person(dice)], street_line(dice)] if mixed == "english-name" else _recipient(dice, language)
    lines.append(town_line := [Span(town, "town")])
    district = names.get(to.office.district) or next(iter(spellings(script).of_district(to.office)), "")
    needed = to.kind != "city" and code != to.office.pin  # nobody could find a village without either
    if district and to.office.district != to.town and dice.chance(1 if needed else 0.6, "district"):
        lines.append([Span(language.district.format(district))])
    if dice.chance(0.3, "state:full"):
        lines.append([one_of(dice, language.states)])
    if code and dice.pick({"after-town": 6, "own-line": 4}, "code-at") == "after-town":
        town_line += [Span("-")] * dice.chance(0.7) + code_spans(dice, code, written=True)
    elif code:
        lines.append(code_spans(dice, code, written=True))
    if dice.chance(0.4, "phone"):
        add_phone(dice, lines)
    return Address(to, lines, code)


def _recipient(dice: Dice, language: Language) -> list[Line]:
    lines = [
        [one_of(dice, language.people)],
        [Span(str(dice.randint(1, 400))), Span(","), one_of(dice, language.streets)],
    ]
    if dice.chance(0.5):
        lines.insert(0, [Span(language.to)])
    if dice.chance(0.6):
        lines.append([one_of(dice, language.quarters)])
    return lines


@cache
def _towns(script: str, data: Path | None) -> tuple[list[Town], dict[str, str]]:
    """The towns that GeoNames or the data's list of places can name in the script, and those names."""
    language = LANGUAGES[script]
    towns = [town for town in india().towns if town.offices[0].state == language.spoken_in]
    names = {
        town.name: name
        for town in towns
        for name in town.names
        if name and unicodedata.name(name[0], "").startswith(script.upper())
    }
    if data:
        with (data / f"places/{language.region}.csv").open(encoding="utf-8") as file:
            names |= {row["name_en"]: row["name"] for row in csv.DictReader(file) if row["name"]}
    return [town for town in towns if town.name in names], names
