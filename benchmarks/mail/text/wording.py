"""The lines of an address, worded as people in India word them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from benchmarks.mail.dice import Dice
from benchmarks.mail.text import phrases
from benchmarks.mail.text.offices import Country, Destination, india


class Span(NamedTuple):
    """A run of words. A `label` is printed on the form, and `filler` may be replaced by any real word."""

    text: str
    role: Literal["words", "filler", "town", "code", "boxed", "struck", "label"] = "words"


Line = list[Span]


@dataclass(frozen=True)
class Address:
    destination: Destination
    lines: Sequence[Line]
    code: str  # as written; empty if there is none
    sender: Destination | None = None  # if the lines name one

    @property
    def texts(self) -> list[str]:
        return [" ".join(span.text for span in line).replace(" ,", ",") for line in self.lines]

    def in_capitals(self) -> "Address":
        return replace(self, lines=[[s._replace(text=s.text.upper()) for s in line] for line in self.lines])


def address(dice: Dice, to: Destination, *, written: bool, plain: bool = False) -> Address:
    """`written` allows what only a pen does. A `plain` address has no heading and is on no form."""
    dice.tags.add(f"to:{to.kind}")
    code = written_code(dice, to)
    if code == to.office.pin and dice.chance(0.035, "code-alone"):
        lines = [[person(dice)], *_street(dice, to, quarter=False), _code_line(dice, code, written)]
    elif written and not plain and dice.chance(0.1, "form"):
        return _cased(dice, Address(to, _form(dice, to, code), code))
    else:
        street = _street(dice, to, quarter=True) if to.kind == "city" else []
        lines = [[person(dice)], *street, *_locality(dice, to, code, written)]
    lines = _reordered(dice, lines)
    if dice.chance(0.4, "phone"):
        add_phone(dice, lines)
    if not plain:
        if dice.chance(0.05, "one-line"):
            lines = [[span for line in lines for span in (Span(","), *line)][1:]]
        elif dice.chance(0.45):
            lines.insert(0, [Span(dice.choice(("To", "To,", "To,", "TO:")))])
    return _cased(dice, Address(to, lines, code))


def one_of(dice: Dice, choices: str) -> Span:
    """The choices are parted by `|`."""
    return Span(dice.choice(choices.split("|")))


def written_code(dice: Dice, to: Destination, country: Country | None = None) -> str:
    pin, country = to.office.pin, country or india()
    kind = dice.pick({"none": 0.2, "right": 0.72, "wrong": 0.08}, "code")
    if kind != "wrong":
        return pin if kind == "right" else ""
    fault, code = dice.pick({"digit": 5, "other-town": 3, "unlisted": 2}, "wrong-code"), pin
    while code == pin or (fault == "unlisted" and code in country.pins):
        at = dice.randrange(len(pin))
        if fault == "digit":
            code = pin[:at] + dice.choice("0123456789"[at == 0 :]) + pin[at + 1 :]
        elif fault == "other-town":
            code = country.destination(dice).office.pin
        else:
            code = dice.choice(
                (pin[0] + dice.digits(len(pin) - 1), pin[:3] + pin[4:], pin[:3] + "0" + pin[3:])
            )
    dice.tags.add(
        "wrong-code:same-route" if country.route_of(code) == to.office.route else "wrong-code:other-route"
    )
    return code


def code_spans(dice: Dice, code: str, written: bool, country: Country | None = None) -> Line:
    styles = {"joined": 68, "threes": 17, "spaced": 7 if written else 2, "boxed": 8 * written}
    style = dice.pick(styles if len(code) == 6 else {"joined": 1}, "digits")
    text = {"threes": f"{code[:3]} {code[3:]}", "spaced": " ".join(code)}.get(style, code)
    spans = [Span(text, "boxed" if style == "boxed" else "code")]
    if written and dice.chance(0.02, "struck-code"):
        spans.insert(0, Span((country or india()).destination(dice).office.pin, "struck"))
    return spans


def add_phone(dice: Dice, lines: list[Line]) -> None:
    number = _phone(dice)
    coded = [line for line in lines if line[-1].role == "code"]
    if coded and dice.chance(0.2, "phone-beside-code"):
        coded[0] += [Span(","), number] if dice.chance(0.4) else [number]
    else:
        heading = dice.choice(phrases.PHONE_HEADINGS)
        at = len(lines) if dice.chance(0.6) else dice.randint(1, len(lines))
        lines.insert(at, [Span(f"{heading} {number.text}".strip())])


def person(dice: Dice) -> Span:
    given = dice.choice((phrases.WOMEN, phrases.MEN))
    title = f"{dice.choice(phrases.TITLES[given])} " if dice.chance(0.3) else ""
    return Span(f"{title}{dice.choice(given)} {dice.choice(phrases.SURNAMES)}", "filler")


def firm(dice: Dice) -> str:
    return f"{dice.choice(phrases.SURNAMES + phrases.MEN)} {dice.choice(phrases.TRADES)}"


def house(dice: Dice) -> str:
    number, small = dice.randint(1, dice.choice((99, 999, 2999))), dice.randint(1, 40)
    letter = dice.choice("ABCDEG")
    bare = (f"{number}", f"{number}/{small}", f"{letter}-{number}", f"{small}-{small % 9 + 1}-{number}")
    return dice.choice(("", "", "", "H.No. ", "Flat ", "Plot No ", "#", "No. ")) + dice.choice(bare)


def _phone(dice: Dice) -> Span:
    number = dice.choice("6778899") + dice.digits(9)
    return Span(f"{number[:5]} {number[5:]}" if dice.chance(0.3, "phone-in-fives") else number)


def street_line(dice: Dice) -> Line:
    return [
        Span(house(dice)),
        Span(","),
        *_named(dice, phrases.STREETS + phrases.BUILDINGS + phrases.QUARTERS),
    ]


def _named(dice: Dice, kinds: Sequence[str]) -> Line:
    return [Span(dice.choice(phrases.STREET_NAMES), "filler"), Span(dice.choice(kinds))]


def _street(dice: Dice, to: Destination, *, quarter: bool) -> list[Line]:
    lines = [street_line(dice)]
    if dice.chance(0.12):
        lines.insert(0, [Span(dice.choice((firm(dice), f"C/o {person(dice).text}")))])
    if dice.chance(0.08, "road-named-after-town"):
        lines.append([Span(f"{india().destination(dice).town} {dice.choice(('Road', 'Road', 'Gate'))}")])
    elif dice.chance(0.25):
        lines.append([_landmark(dice)])
    if quarter and not to.office.name.startswith(to.town) and dice.chance(0.45, "office-named"):
        lines.append([Span(to.office.name.replace(to.town, "").strip())])
    elif dice.chance(0.5):
        lines.append(
            _named(dice, phrases.QUARTERS) if dice.chance(0.8) else [Span(f"Sector {dice.randint(1, 70)}")]
        )
    return lines


def _landmark(dice: Dice) -> Span:
    return Span(f"{dice.choice(('Near', 'Near', 'Opp.', 'Behind'))} {dice.choice(phrases.LANDMARKS)}")


def _locality(dice: Dice, to: Destination, code: str, written: bool) -> list[Line]:
    """From the town on: the town, the state and the code, in one of their usual orders."""
    unlisted = to.kind == "village" and code == to.office.pin and dice.chance(0.25, "unlisted-village")
    if unlisted:
        village = dice.choice(phrases.VILLAGE_STARTS) + dice.choice(phrases.VILLAGE_ENDS)
        lines = [[Span(dice.choice(("Gram", "Vill.", "Village"))), Span(village)]]
    elif to.kind == "city":
        lines = [[_town(dice, to)]]
    else:
        lines = _rural(dice, to, sure=code == to.office.pin)
    town_line, town_ends = lines[-1], len(lines[-1])
    state_line = None
    if unlisted or dice.chance(0.6):
        state = _state(dice, to, may_be_wrong=not unlisted)
        if dice.chance(0.5):
            town_line += [state] if state.text[0] == "(" or dice.chance(0.3) else [Span(","), state]
        else:
            lines.append([state])
        state_line = lines[-1]
    if not code:
        zoned = to.kind == "city" and to.office.pin[3:5] < "10" and to.office.pin[3:] != "001"
        if zoned and dice.chance(0.25, "zone"):
            town_line[1:1] = [Span("-"), Span(dice.choice((to.office.pin[4:], str(int(to.office.pin[4:])))))]
        return lines
    place = dice.pick({"own-line": 4, "after-town": 4, "after-state": 2.5 * bool(state_line)}, "code-at")
    if place == "own-line":
        return [*lines, _code_line(dice, code, written)]
    joint = dice.pick({"-": 5, ",": 2, "": 3, "PIN": 0.7})
    spans = [Span(joint)] * bool(joint) + code_spans(dice, code, written)
    if place == "after-state" and state_line:
        state_line += spans
    else:
        town_line[town_ends:town_ends] = spans
    return lines


def _rural(dice: Dice, to: Destination, *, sure: bool) -> list[Line]:
    """With no right code to go by, the district is always there."""
    town = _town(dice, to)
    if to.kind == "village":
        heading = dice.choice(("Vill.", "V.P.O.", "At Post", "Vill + Post", "Gram", "P.O.", ""))
        lines = [
            [Span(heading), town] if heading else [town, Span(dice.choice(("(P.O)", "Post", "Village")))]
        ]
        via = india().main_office.get(to.office.pin)
        if via and dice.chance(0.5, "via"):
            lines.append([Span(dice.choice(("Via", "Via -", "Teh.", "Tal."))), Span(via.name)])
    else:
        lines = [*_street(dice, to, quarter=False)[:2], [town]]
    if not sure or dice.chance(0.75):
        district = Span(to.office.district, "town")
        before = [Span(dice.choice(("Dist.", "Distt.", "Dist -", "Dt.", "Jila"))), district]
        lines.append(before if dice.chance(0.75) else [district, Span(dice.choice(("Dist.", "(Dt)")))])
    return lines


def _town(dice: Dice, to: Destination) -> Span:
    if to.town in phrases.OTHER_NAMES and dice.chance(0.4, "old-name"):
        return Span(dice.choice(phrases.OTHER_NAMES[to.town]), "town")
    slips = [slip for slip in phrases.BY_EAR if slip[0] in to.town[1:]]
    if slips and len(to.town) > 5 and dice.chance(0.08, "spelt-by-ear"):
        return Span(to.town[0] + to.town[1:].replace(*dice.choice(slips), 1), "town")
    return Span(to.town, "town")


def _state(dice: Dice, to: Destination, *, may_be_wrong: bool = True) -> Span:
    state = to.office.state
    if may_be_wrong and dice.chance(0.03):
        state = india().destination(dice).office.state
        dice.chance(state != to.office.state, "wrong-state")
    short = phrases.STATE_INITIALS.get(state)
    styles = {"full": 5, "run-together": 1.5 * (" " in state), "initials": 4 * bool(short)}
    style = dice.pick(styles | {"misspelt": state in phrases.MISSPELT_STATES}, "state")
    if short and style == "initials":
        dotted = ".".join(short) if short.isupper() else short
        return Span(dice.choice((short, dotted, f"{dotted}.", f"({dotted}.)", f"({dotted})")))
    spelt = {
        "run-together": state.replace(" ", "").capitalize(),
        "misspelt": phrases.MISSPELT_STATES.get(state),
    }
    return Span(spelt.get(style) or state)


def _code_line(dice: Dice, code: str, written: bool) -> Line:
    heading = [Span(dice.choice(phrases.CODE_HEADINGS))] if dice.chance(0.55, "code-headed") else []
    return heading + code_spans(dice, code, written)


def _reordered(dice: Dice, lines: list[Line]) -> list[Line]:
    if dice.chance(0.05, "name-last"):
        return [*lines[1:], lines[0]]
    if dice.chance(0.05, "colony-last"):
        return [*lines, [Span(f"{dice.choice(phrases.STREET_NAMES)} {dice.choice(phrases.QUARTERS)}")]]
    if dice.chance(0.04):
        return [*lines, [Span("India")]]
    return lines


def _form(dice: Dice, to: Destination, code: str) -> list[Line]:
    """Printed labels and written answers. `FROM:` heads one line only."""
    street = [span for line in _street(dice, to, quarter=False)[:2] for span in (Span(","), *line)][1:]
    town = [_town(dice, to)]
    if to.kind != "city":
        street, town = [*street[:2], *town], [Span(to.office.district, "town")]
    rows = {"TO:": [person(dice)]}
    if dice.chance(0.6, "form-from"):
        rows["FROM:"] = [person(dice)]
    rows["ADDRESS:"] = street
    if dice.chance(0.6):
        rows["LANDMARK:"] = [_landmark(dice)]
    rows |= {"CITY:": town, "STATE:": [_state(dice, to)]}
    rows[dice.choice(("PIN:", "PINCODE:", "PIN CODE:"))] = code_spans(dice, code, True) if code else []
    if dice.chance(0.5, "phone"):
        rows[dice.choice(("PHONE:", "MOBILE:"))] = [_phone(dice)]
    return [[Span(label, "label"), *answer] for label, answer in rows.items()]


def _cased(dice: Dice, worded: Address) -> Address:
    return worded.in_capitals() if dice.chance(1 / 3, "capitals") else worded
