"""Addresses in Sinhala, to Sri Lanka's offices. The stock words are model-written."""

from functools import cache

from benchmarks.mail.dice import Dice
from benchmarks.mail.text import wording
from benchmarks.mail.text.offices import Destination, Office
from benchmarks.mail.text.wording import Address, Line, Span, one_of
from thapal.alphabets import script_of
from thapal.lexicon import Place, bundled_lexicon

KINDS = {"city": 0.65, "village": 0.35}
INITIALS = "කේ.|ඒ.|ඩබ්ලිව්.|එම්. ඩී.|ආර්. පී.|එස්.|එච්. එම්.|නිමල්|සුනිල්|චමරි|කුමුදු|ප්‍රියන්ත|අනෝමා|රුවන්"
SURNAMES = "පෙරේරා|සිල්වා|ප්‍රනාන්දු|ජයසිංහ|බණ්ඩාර|දිසානායක|වික්‍රමසිංහ|හේරත්|ගුණවර්ධන|රත්නායක|කුමාරසිංහ"
STREETS = "පන්සල පාර|ප්‍රධාන වීදිය|දුම්රියපොළ පාර|වැව පාර|පාසල් මාවත|දෙවන පටුමග|රෝහල් පාර|ධර්මපාල මාවත|මල් පාර"
HOUSES = "සිරි නිවස|සමගි උයන|ඉහළ වත්ත|නව නිවාස|මහ ගෙදර|පොල් වත්ත|සෙවණ|බෝධිය අසල"
ENGLISH_PEOPLE = "Mr. K. A. Perera|Mrs. N. Silva|S. Jayasinghe|Dr. R. Fernando|The Manager|Ms. C. Herath"
ENGLISH_STREETS = "Temple Road|Main Street|Station Road|Lake Drive|School Lane|Hospital Road"


class SriLanka:
    """As the region `lk` lists it."""

    def __init__(self) -> None:
        lexicon = bundled_lexicon("lk")
        rows = [
            (row, place) for row, place in enumerate(lexicon.places) if place.postcode and names_of(place)
        ]
        self._places = {
            "city": [place for row, place in rows if row < len(lexicon.listed)],
            "village": [place for row, place in rows if row >= len(lexicon.listed)],
        }
        # By the root of their mail, or Colombo would be most of the set.
        self._weights = [lexicon.gazetteer.weight[row] ** 0.5 for row, _ in rows if row < len(lexicon.listed)]
        self._routes = {str(place.postcode): place.route for _, place in reversed(rows)}
        self.pins = set(self._routes)
        self.sinhala = {(place.name_en, place.postcode): names_of(place) for _, place in reversed(rows)}
        self.districts = {p.route: names_of(p)[0] for p in lexicon.listed if p.name_en == p.route}

    def destination(self, dice: Dice) -> Destination:
        kind = dice.pick(KINDS)
        (place,) = dice.choices(self._places[kind], self._weights if kind == "city" else None)
        name = str(place.name_en)
        return Destination(kind, name, Office(name, str(place.postcode), "", place.route, ""))

    def route_of(self, code: str) -> str:
        return self._routes.get(code, "")


@cache
def sri_lanka() -> SriLanka:
    return SriLanka()


def names_of(place: Place) -> list[str]:
    """In Sinhala. Nobody writes the brackets that tell a list's namesakes apart."""
    return [name for name in place.names if script_of(name) == "sinhala" and "(" not in name]


def address(dice: Dice, *, written: bool) -> Address:
    country = sri_lanka()
    to = country.destination(dice)
    code = wording.written_code(dice, to, country)
    mixed = dice.pick({"no": 85, "english-name": 8, "english-town": 7}, "mixed")
    town = to.town if mixed == "english-town" else _town(dice, to)
    dice.tags |= {f"to:{to.kind}", "spelling:english" if town.isascii() else "spelling:listed"}

    number = Span(f"{dice.randint(1, 400)}{dice.choice(('', '', '/1', '/A', '/12'))}")
    if mixed == "english-name":
        lines = [
            [one_of(dice, ENGLISH_PEOPLE)],
            [Span("No."), number, Span(","), one_of(dice, ENGLISH_STREETS)],
        ]
    else:
        lines = _recipient(dice, number)
    if dice.chance(0.5):  # as schools teach it
        for line in lines:
            line.append(Span(","))
    lines.append(town_line := [Span(town, "town")])
    if town != (district := country.districts[to.office.district]) and dice.chance(0.15, "district"):
        lines.append([Span(district, "town"), Span("දිස්ත්‍රික්කය")])
    if code and dice.pick({"after-town": 5, "own-line": 5}, "code-at") == "after-town":
        town_line += [Span("-")] * dice.chance(0.4) + wording.code_spans(dice, code, written, country)
    elif code:
        heading = [Span("තැපැල් කේතය")] * dice.chance(0.25, "code-headed")
        lines.append(heading + wording.code_spans(dice, code, written, country))
    if dice.chance(0.1):
        lines.append([Span("ශ්‍රී ලංකාව")])
    if dice.chance(0.25, "phone"):
        lines.append([one_of(dice, "දු.ක.|දුරකථන :|Tel."), Span(f"07{dice.digits(1)} {dice.digits(7)}")])
    if not dice.chance(0.08, "sender"):
        return Address(to, lines, code)
    home = country.destination(dice)
    sender = [[one_of(dice, "එවන්නා :|යවන්නා :"), one_of(dice, SURNAMES)], [Span(_town(dice, home))]]
    return Address(to, [*lines, *sender], code, home)


def _town(dice: Dice, to: Destination) -> str:
    names = sri_lanka().sinhala[to.town, to.office.pin]
    return names[0] if dice.chance(0.7) else dice.choice(names)


def _recipient(dice: Dice, number: Span) -> list[Line]:
    person = [one_of(dice, INITIALS), one_of(dice, SURNAMES)]
    person += [one_of(dice, "මහතා|මයා|මිය|මෙනවිය|මහතා වෙත")] * dice.chance(0.6)
    street = one_of(dice, STREETS)
    if dice.chance(0.12, "road-named-after-town"):
        street = Span(f"{one_of(dice, 'කොළඹ|නුවර|ගාලු|කුරුණෑගල|මීගමු|රත්නපුර').text} පාර")
    lines = [person, [one_of(dice, "අංක|නො.|නො:"), number, Span(","), street]]
    return lines + [[one_of(dice, HOUSES)]] * dice.chance(0.45)
