"""Addresses in Tamil, Punjabi and Hindi, with ASCII digits. The stock words are model-written."""

import csv
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from benchmarks.mail.dice import Dice
from benchmarks.mail.text.offices import Town, in_one_of, india
from benchmarks.mail.text.wording import Address, Span, add_phone, code_spans, written_code


@dataclass(frozen=True)
class Language:
    """Each list is one string, parted by `|`."""

    spoken_in: str
    region: str | None  # the bundled one that reads the script
    to: str
    people: str
    streets: str
    quarters: str
    district: str  # a pattern for the district's line
    states: str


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
    "devanagari": Language(
        "Bihar|Chhattisgarh|Haryana|Jharkhand|Madhya Pradesh|Rajasthan|Uttar Pradesh|Uttarakhand",
        None,
        to="सेवा में",
        people="श्री रमेश वर्मा|सुनीता देवी|अनिल कुमार|श्रीमती गीता जोशी|मोहन लाल यादव|पूजा शर्मा",
        streets="स्टेशन रोड|सदर बाजार|गली नं. 3|गांधी मार्ग|आगरा रोड",
        quarters="शास्त्री नगर|नई बस्ती|बस स्टैंड के पास|शिव कॉलोनी",
        district="जिला {}",
        states="",
    ),
}


def address_in(script: str, dice: Dice, data: Path | None) -> Address:
    language, (towns, names) = LANGUAGES[script], _towns(script, data)

    def one_of(choices: str) -> Span:
        return Span(dice.choice(choices.split("|")))

    to = in_one_of(towns, dice)
    code = written_code(dice, to)
    lines = [
        [one_of(language.people)],
        [Span(str(dice.randint(1, 400))), Span(","), one_of(language.streets)],
    ]
    if dice.chance(0.5):
        lines.insert(0, [Span(language.to)])
    if dice.chance(0.6):
        lines.append([one_of(language.quarters)])
    town_line = [Span(names[to.town], "town")]
    lines.append(town_line)
    if to.office.district in names and to.office.district != to.town and dice.chance(0.6, "district"):
        lines.append([Span(language.district.format(names[to.office.district]))])
    if language.states and dice.chance(0.3, "state:full"):
        lines.append([one_of(language.states)])
    if code and dice.pick({"after-town": 6, "own-line": 4}, "code-at") == "after-town":
        town_line += [Span("-")] * dice.chance(0.7) + code_spans(dice, code, written=True)
    elif code:
        lines.append(code_spans(dice, code, written=True))
    if dice.chance(0.4, "phone"):
        add_phone(dice, lines)
    return Address(to, lines, code)


@cache
def _towns(script: str, data: Path | None) -> tuple[list[Town], dict[str, str]]:
    """The towns that GeoNames or the data's list of places can name in the script, and those names."""
    language = LANGUAGES[script]
    towns = [town for town in india().towns if town.offices[0].state in language.spoken_in.split("|")]
    names = {
        town.name: name
        for town in towns
        for name in town.names
        if name and unicodedata.name(name[0], "").startswith(script.upper())
    }
    if data and language.region:
        with (data / f"places/{language.region}.csv").open(encoding="utf-8") as file:
            names |= {row["name_en"]: row["name"] for row in csv.DictReader(file) if row["name"]}
    return [town for town in towns if town.name in names], names
