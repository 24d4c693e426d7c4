"""Addresses in Hindi, worded as on letters and parcels. The stock words are model-written."""

import re
from functools import cache
from pathlib import Path

from benchmarks.mail.dice import Dice
from benchmarks.mail.text import wording
from benchmarks.mail.text.offices import Destination, Office, Town, in_one_of, india
from benchmarks.mail.text.spellings import spellings, villages
from benchmarks.mail.text.wording import Address, Line, Span, one_of

SCRIPT = "devanagari"
VILLAGES = Path(__file__).with_name("hindi-villages.csv")
HINDI_STATES = (
    *("Bihar", "Chhattisgarh", "Delhi", "Haryana", "Himachal Pradesh", "Jharkhand", "Madhya Pradesh"),
    *("Rajasthan", "Uttar Pradesh", "Uttarakhand"),
)
KINDS = {"city": 45, "town": 22, "far-city": 8, "village": 25}

# Many names of people, streets and hamlets are also names of post offices, as on real mail.
MEN = "रमेश|अनिल|मोहन लाल|राजेंद्र|सुरेश चंद्र|दिनेश|अब्दुल|इमरान|कृष्ण|विजय|ओमप्रकाश|हरि शंकर|सागर|भरत|अर्जुन|प्रमोद"
WOMEN = "सुनीता|गीता|पूजा|रेखा|शबाना|कविता|लक्ष्मी|सरस्वती|अंजलि|मीना|ऋतु|शांति"
SURNAMES = "वर्मा|कुमार|जोशी|यादव|शर्मा|सिंह|गुप्ता|मिश्र|पाण्डेय|तिवारी|खान|अंसारी|मीणा|चौधरी|साहू|अग्रवाल|पटेल|ठाकुर"
STREETS = "स्टेशन रोड|सदर बाजार|गली नं. 3|गांधी मार्ग|मेन रोड|कचहरी रोड|सराफा बाज़ार|सुभाष चौक|नेहरू मार्ग|तिलक पथ"
QUARTERS = "शास्त्री नगर|नई बस्ती|शिव कॉलोनी|आदर्श नगर|सिविल लाइन्स|मोहल्ला कटरा|विकास विहार|इन्दिरा नगर|रामगंज"
LANDMARKS = "बस स्टैंड|हनुमान मंदिर|पानी की टंकी|सरकारी स्कूल|डाकघर|जामा मस्जिद|पेट्रोल पम्प|पंजाब बैंक"
FIRMS = "मै. गणेश ट्रेडर्स|प्रधानाचार्य, राजकीय विद्यालय|शाखा प्रबंधक|जनता मेडिकल स्टोर|सरपंच, ग्राम पंचायत"
HAMLETS = "रामपुरा|नया खेड़ा|भगवानपुर|मिश्रन टोला|बड़ा गाँव|पिपरिया खुर्द|धनौरा|जाटों की ढाणी|हरिहरपुर|सेमरी कलां"
_OWN_DIGITS = str.maketrans("0123456789", "०१२३४५६७८९")
_NASALS = {"[ट-ढ]": "ण्", "[त-ध]": "न्", "[प-भ]": "म्"}


def address(dice: Dice, *, written: bool) -> Address:
    to, town = _destination(dice)
    code = wording.written_code(dice, to)
    mixed = dice.pick({"no": 85, "english-name": 8, "english-town": 7 * (to.kind == "city")}, "mixed")
    english = mixed == "english-town"
    town = to.town if english else _as_written(dice, town)
    dice.tags |= {f"to:{to.kind}", spellings(SCRIPT).tag(town, to.office)}

    lines = [[wording.person(dice)]] if mixed == "english-name" else _person(dice)
    if to.kind == "city":
        lines += [wording.street_line(dice)] if mixed == "english-name" else _street(dice)
        lines.append([Span(town, "town")])
        if not english and dice.chance(0.25):
            lines += _district(dice, to.office)
    else:
        lines += _rural(dice, to, town, sure=code == to.office.pin)
    town_line = lines[-1]
    if dice.chance(0.55, "state:full"):
        state = Span(to.office.state) if english else _state(dice, to.office)
        lines += [[state]] if dice.chance(0.5) else []
        town_line += [] if lines[-1] == [state] else [state]
    if code:
        _add_code(dice, lines, code, written=written, english=english)
    if dice.chance(0.35, "phone"):
        lines.append([one_of(dice, "मो.|मो. नं.|मोबाइल -|फोन :|दूरभाष"), Span(f"9{dice.digits(9)}")])
    return _headed(dice, Address(to, lines, code))


def _destination(dice: Dice) -> tuple[Destination, str]:
    kind = dice.pick(KINDS)
    if kind == "village":
        return dice.choice(villages(VILLAGES, SCRIPT))
    towns = _towns(at_home=kind != "far-city")
    to = in_one_of([dice.choice(towns)] if kind == "town" else towns, dice)
    names = spellings(SCRIPT).of_town(next(t for t in towns if t.name == to.town and to.office in t.offices))
    return to, names[0] if dice.chance(0.75) else dice.choice(names)


@cache
def _towns(*, at_home: bool) -> list[Town]:
    named = filter(spellings(SCRIPT).of_town, india().towns)
    return [town for town in named if (town.offices[0].state in HINDI_STATES) == at_home]


def _as_written(dice: Dice, name: str) -> str:
    """Older writers put a half nasal for the dot, and most leave the chandrabindu out."""
    halves = name
    for before, half in _NASALS.items():
        halves = re.sub(f"(?<![ाीूेो])ं(?={before})", half, halves)
    if halves != name and dice.chance(0.3, "half-nasal"):
        name = halves
    return name.replace("ँ", "ं") if dice.chance(0.6) else name


def _person(dice: Dice) -> list[Line]:
    def named(title: str, given: str) -> Span:
        return Span(f"{title} {one_of(dice, given).text} {one_of(dice, SURNAMES).text}".strip())

    is_woman = dice.chance(0.35)
    title = one_of(dice, "||श्रीमती|सुश्री|कु." if is_woman else "||श्री|श्री|श्रीमान|डॉ.").text
    lines = [[named(title, WOMEN if is_woman else MEN)]]
    if dice.chance(0.3):
        lines.append([named(one_of(dice, "पत्नी|पुत्री श्री" if is_woman else "पुत्र श्री|पिता|द्वारा").text, MEN)])
    elif dice.chance(0.15):
        lines.append([one_of(dice, FIRMS)])
    return lines


def _street(dice: Dice) -> list[Line]:
    heading = [one_of(dice, "म. नं.|मकान नं.|प्लॉट नं.|वार्ड नं.")] * dice.chance(0.5)
    lines = [[*heading, Span(str(dice.randint(1, dice.choice((99, 999))))), Span(","), one_of(dice, STREETS)]]
    if dice.chance(0.08, "road-named-after-town"):
        lines.append([Span(_destination(dice.aside())[1]), one_of(dice, "रोड|रोड|मार्ग|गेट")])
    elif dice.chance(0.3):
        lines.append([one_of(dice, LANDMARKS), one_of(dice, "के पास|के सामने|के पीछे")])
    return lines + [[one_of(dice, QUARTERS)]] * dice.chance(0.6)


def _rural(dice: Dice, to: Destination, name: str, *, sure: bool) -> list[Line]:
    """With no right code to go by, the district is always there."""
    dash, town = [Span("-")] * dice.chance(0.5), Span(name, "town")
    if dice.chance(0.45, "unlisted-village"):
        hamlet = [one_of(dice, "ग्राम|ग्राम|गाँव|ग्रा."), *dash, one_of(dice, HAMLETS)]
        post = [one_of(dice, "पोस्ट|पोस्ट|पो.|डाकघर|पत्रालय"), *dash, town]
        lines = [hamlet, post] if dice.chance(0.6) else [[*hamlet, Span(","), *post]]
    else:
        lines = [[one_of(dice, "ग्राम व पोस्ट|ग्राम + पोस्ट|ग्राम पोस्ट|मु. पो.|पोस्ट|ग्राम"), *dash, town]]
    seats = _seats().get((to.office.state, to.office.district))
    if seats and dice.chance(0.4, "tehsil"):
        lines.append([one_of(dice, "तहसील|तहसील|तह.|थाना|वाया"), *dash, Span(dice.choice(seats))])
    return lines + (_district(dice, to.office) if not sure or dice.chance(0.85) else [])


@cache
def _seats() -> dict[tuple[str, str], list[str]]:
    """Towns of each district. They stand in for its tehsils, which the sources do not list."""
    seats: dict[tuple[str, str], list[str]] = {}
    for town in _towns(at_home=True):
        office = town.offices[0]
        seats.setdefault((office.state, office.district), []).append(spellings(SCRIPT).of_town(town)[0])
    return seats


def _district(dice: Dice, office: Office) -> list[Line]:
    if not (names := spellings(SCRIPT).of_district(office)):
        return []
    dice.tags.add("district")
    heading = [one_of(dice, "जिला|जिला|जिला|ज़िला|जनपद|जि."), *[Span("-")] * dice.chance(0.5)]
    return [[*heading, Span(_as_written(dice, names[0]), "town")]]


def _state(dice: Dice, office: Office) -> Span:
    names = spellings(SCRIPT).of_state(office) or [office.state]
    name = dice.choice([names[0], *(name for name in names if "." in name)])
    return Span(f"({name})" if dice.chance(0.5) else name)


def _add_code(dice: Dice, lines: list[Line], code: str, *, written: bool, english: bool) -> None:
    spans = wording.code_spans(dice, code, written)
    if not english and dice.chance(0.215, "own-digits"):  # a fifth of all codes
        spans = [span._replace(text=span.text.translate(_OWN_DIGITS)) for span in spans]
    if dice.pick({"after-town": 4, "own-line": 6}, "code-at") == "after-town":
        lines[-1] += [Span("-")] * dice.chance(0.7) + spans
    else:
        heading = one_of(dice, "PIN|Pin -" if english else "पिन|पिन -|पिन कोड|पिन कोड -|पिन नं.|PIN")
        lines.append([heading] * dice.chance(0.65, "code-headed") + spans)


def _headed(dice: Dice, worded: Address) -> Address:
    """A sender who stands first is told from the addressee by both their headings."""
    heading = [[one_of(dice, "सेवा में,|सेवा में,|सेवा में|प्रति,|पाने वाला :")]]
    if not dice.chance(0.1, "sender"):
        return Address(worded.destination, heading * dice.chance(0.5) + list(worded.lines), worded.code)
    other = dice.aside()
    home, town = _destination(other)
    sender = [
        [one_of(dice, "प्रेषक :|प्रेषक -|प्रेषक|भेजने वाला :"), *_person(other)[0]],
        [Span(town), *[Span("-"), Span(home.office.pin)] * dice.chance(0.6)],
    ]
    lines = [*sender, *heading, *worded.lines] if dice.chance(0.3) else [*heading, *worded.lines, *sender]
    return Address(worded.destination, lines, worded.code, home)
