"""Sri Lanka's offices and codes from `lankapost`, with the Sinhala and Tamil names of a community list."""

from pathlib import Path

from thapal.alphabets import normalise
from thapal.lexicon import Kind
from thapal.lexicon.directory import Directory
from thapal.lexicon.office_names import name_key
from tools.directory.draft import City, Draft, Office, most_alike
from tools.directory.local_names import respelt
from tools.directory.sources import listed, named_areas, packaged_json, read_csv, sound, table, towns_of

_SCRIPTS = ("latin", "sinhala", "tamil")
# A sub post office in Sri Lanka is the size of a branch office in India.
_KINDS = {"Main Post Office": Kind.SUB, "Sub Post Office": Kind.BRANCH}
_INDIAN_CITIES = ("சென்னை", "மதுரை", "චෙන්නායි", "නවදිල්ලිය", "මුම්බායි")
_COLOMBO_ZONES = "0"  # how their codes begin
_COLOMBO = 650_000  # people
_SEAT = 30_000  # people, where GeoNames has no figure
_KNOWN_ABROAD = 1_000_000  # people


def build(community_list: Path) -> Directory:
    offices = [
        Office(
            normalise(row["place_name"]),
            row["postal_code"],
            _KINDS[row["post_office_type"]],
            row["district_name"],
            row["province"],
        )
        for row in packaged_json("lankapost", "postal_codes.json")
    ]
    districts = {(office.state, office.district): [office.district] for office in offices}
    draft = Draft("Sri Lanka", _SCRIPTS, offices, named_areas("provinces"), districts)
    _add_community_list(draft, community_list)
    _add_spellings(draft)
    draft.cities = _cities(draft)
    draft.add_names_from_region("lk")
    states = [name for names in named_areas("states").values() for name in names if len(name) > 4]
    cities = [row["name"] for row in table("cities") if int(row["population"] or 0) >= _KNOWN_ABROAD]
    draft.abroad["India"] = [*states, *cities, "Mumbai", "Hyderabad", "Madurai", "Trichy", *_INDIAN_CITIES]
    return draft.packed()


def _add_community_list(draft: Draft, path: Path) -> None:
    """A place with no code is left out. One that `lankapost` has under another code is kept under both."""
    by_postcode = draft.by_postcode()
    province = {district: state for state, district in draft.districts}
    for row in read_csv(path):
        code, district = row["postcode"], row["district"]
        names = [normalise(row[column]) for column in ("name_en", "name_ta", "name_si") if row[column]]
        same_name = (o for o in draft.offices if o.district == district and sound(o.name) == sound(names[0]))
        office = most_alike(by_postcode.get(code, []), names[:1]) or (None if code else next(same_name, None))
        if office:
            office.other_names += names
        elif len(code) == 5:
            is_zone = code.startswith(_COLOMBO_ZONES) and code.endswith("00")
            kind = Kind.SUB if is_zone else Kind.BRANCH
            draft.offices.append(Office(names[0], code, kind, district, province[district], None, names[1:]))


def _add_spellings(draft: Draft) -> None:
    """`lk-offices.csv` fills the community list's gaps, and replaces the names that it has wrong."""
    rows = {row["name"]: row for row in table("lk-offices")}
    if unused := rows.keys() - {name for office in draft.offices for name in office.names}:
        raise ValueError(f"lk-offices.csv has rows for offices that the directory lacks: {sorted(unused)}")
    for office in draft.offices:
        row = next((rows[name] for name in office.names if name in rows), {})
        for script in ("sinhala", "tamil"):
            if spellings := listed(row.get(script, "")):
                office.other_names = respelt(office.other_names, spellings, script)


def _cities(draft: Draft) -> list[City]:
    by_postcode = draft.by_postcode()
    zones = {code for code in by_postcode if code.startswith(_COLOMBO_ZONES)}
    cities = [City(["Colombo", "கொழும்பு", "කොළඹ"], by_postcode["00100"][0], _COLOMBO, zones)]
    towns = {sound(name): town for town in reversed(towns_of("LK")) for name in (town.name, *town.spellings)}
    for office in (offices[0] for code, offices in by_postcode.items() if code not in zones):
        town, is_seat = towns.get(sound(office.name)), name_key(office.name) == name_key(office.district)
        if office.kind is Kind.SUB and (town or is_seat):
            office.kind = Kind.HEAD if is_seat else office.kind
            names = [*office.names, *(town.local_names if town else ())]
            cities.append(City(names, office, town.population if town else _SEAT, {office.postcode}))
    return cities
