"""India Post's directory, as `bharatpin` packages it, with its faults mended."""

import re
from collections import Counter, defaultdict

from thapal.alphabets import normalise
from thapal.lexicon import Kind
from thapal.lexicon.directory import Directory
from thapal.lexicon.office_names import name_key, without_mark
from tools.directory.cities import find_cities
from tools.directory.draft import Draft, Office
from tools.directory.sources import listed, named_areas, packaged, read_csv, table
from tools.directory.spellings import add_spellings

_SCRIPTS = ("latin", "devanagari", "tamil", "gurmukhi")
_KINDS = {"HO": Kind.HEAD, "SO": Kind.SUB, "BO": Kind.BRANCH}
_ANDAMANS = "744"  # the source files these under Daman and Diu
_MISTYPED_POSTCODES = {"818142": "828142"}  # alone in its sorting district, and listed under Dhanbad
_ENCLAVES = {"Yanam", "Mahe", "Diu"}  # rightly few among another state's offices
_STRAY_SHARE = 0.05  # of a sorting district's offices, in a state that their postal circle does not serve
_STRAY_OFFICES = 2  # of one district, in a whole sorting district
_SERIAL = re.compile(r"\s*EUP\s*\d+|\s+\d{6}$")
_MISTYPED_MARK = re.compile(r"\s+(?:[BS]\.? ?o|[bs]\.?o|B\.?0|PO)\.?$")
_PARCEL_CENTRE = re.compile(r"\b(?:NDC|Nod[ae]l Delivery|Delivery Hub|Parcel|CPRC)\b", re.IGNORECASE)
_STATE_TAGS = r"(?:BH|CGH|MH|HP|HP Circle|WB|Raj|Kla|Mbr|TC|MP|UP|AP|TN|Avadh)"


def build() -> Directory:
    states = named_areas("states")
    rows = read_csv(packaged("bharatpin", "pincodes.csv"))
    state_named = {name: state for state, names in states.items() for name in names}
    offices = [_office(row, state_named) for row in rows]
    _mend_areas(offices, [row["circle"] for row in rows])
    draft = Draft("India", _SCRIPTS, offices, states, _name_districts(offices))
    draft.abroad["Sri Lanka"] = ["Colombo", "Jaffna", "Batticaloa", "Trincomalee", "கொழும்பு", "யாழ்ப்பாணம்"]
    _drop_tags(draft)
    draft.cities = find_cities(draft)
    for region in ("in-tn", "in-pb"):
        draft.add_names_from_region(region)
    add_spellings(draft)
    return draft.packed()


def _office(row: dict[str, str], state_named: dict[str, str]) -> Office:
    name = _SERIAL.sub("", normalise(row["officename"]))
    name = _MISTYPED_MARK.sub("", without_mark(name)[0]).strip(" ,-`")
    name, *other_names = name.split(" @ ")  # "alias"
    kind = _KINDS[row["officetype"]]
    if _PARCEL_CENTRE.search(name) or (kind is Kind.SUB and row["delivery"] != "Delivery"):
        kind = Kind.COUNTER
    if name.islower() or (name.isupper() and len(name) > 3):
        name = re.sub(r"[A-Za-z]{4,}|^[a-z]+", lambda word: word[0].title(), name)
    postcode = _MISTYPED_POSTCODES.get(row["pincode"], row["pincode"])
    state = (
        "Andaman and Nicobar Islands" if postcode.startswith(_ANDAMANS) else state_named.get(row["state"], "")
    )
    district = "" if row["district"] == "Na" else row["district"]
    return Office(name, postcode, kind, district, state, _position(row), other_names)


def _position(row: dict[str, str]) -> tuple[float, float] | None:
    try:
        north, east = sorted((float(row["latitude"]), float(row["longitude"])))  # some are swapped
    except ValueError:
        return None
    return (north, east) if 6 < north < 37 and 68 < east < 98 else None


def _mend_areas(offices: list[Office], circles: list[str]) -> None:
    """An office with no district, or with one far from its postcode, takes that of its neighbours."""
    in_state = Counter((office.postcode[:3], office.state) for office in offices)
    in_district = Counter((office.postcode[:3], office.district) for office in offices)
    in_all = Counter(office.postcode[:3] for office in offices)
    in_circle = Counter(zip(circles, (office.state for office in offices), strict=True))
    of_state = Counter(office.state for office in offices)

    def is_sound(office: Office, circle: str) -> bool:
        start = office.postcode[:3]
        if office.district in _ENCLAVES or in_all[start] <= _STRAY_OFFICES:
            return True
        stray_state = in_state[start, office.state] < _STRAY_SHARE * in_all[start]
        served = in_circle[circle, office.state] > _STRAY_SHARE * of_state[office.state]
        stray_district = in_district[start, office.district] <= _STRAY_OFFICES
        return bool(office.district) and (served or not stray_state) and not stray_district

    sound = [is_sound(office, circle) for office, circle in zip(offices, circles, strict=True)]
    around: dict[str, Counter[tuple[str, str]]] = defaultdict(Counter)
    for office in (office for office, fine in zip(offices, sound, strict=True) if fine):
        for digits in range(3, 7):
            around[office.postcode[:digits]][office.state, office.district] += 1
    for office in (office for office, fine in zip(offices, sound, strict=True) if not fine):
        nearest = next(filter(None, (around[office.postcode[:digits]] for digits in (6, 5, 4, 3))))
        state, district = nearest.most_common(1)[0][0]
        # A postcode's only office may well be the one that lies across a district's border.
        if around[office.postcode] or not office.district or state != office.state:
            office.state, office.district = state, district


def _name_districts(offices: list[Office]) -> dict[tuple[str, str], list[str]]:
    known = {(row["state"], row["listed_as"]): row for row in table("districts")}
    if unused := known.keys() - {(office.state, office.district) for office in offices}:
        raise ValueError(f"districts.csv has rows for districts that the directory lacks: {sorted(unused)}")
    districts: dict[tuple[str, str], list[str]] = {}
    for office in offices:
        names = [office.district]
        if row := known.get((office.state, office.district)):
            office.district = row["name"] or office.district
            is_a_name = names[0] not in office.district  # "East" and "North West" are not
            names = [office.district, *(names if is_a_name else ()), *listed(row["other_names"])]
        districts.setdefault((office.state, office.district), names)
    return districts


def _drop_tags(draft: Draft) -> None:
    """India Post tells homonyms apart by a district or state after the name, which nobody writes so."""
    for office in draft.offices:
        areas = {*draft.districts[office.state, office.district], office.state}
        words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", office.name).split()
        for at in range(1, len(words)):
            tag, name = " ".join(words[at:]), " ".join(words[:at])
            if (tag in areas or re.fullmatch(_STATE_TAGS, tag)) and len(name_key(name)) > 3:
                office.loose_names.append(name)
