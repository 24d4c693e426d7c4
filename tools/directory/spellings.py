"""Gives India's cities and districts the spellings of `hindi.csv`, `tamil.csv` and `punjabi.csv`."""

from collections import defaultdict

from thapal.lexicon import Kind
from thapal.lexicon.office_names import name_key
from tools.directory.draft import Draft, Office
from tools.directory.local_names import respelt
from tools.directory.sources import listed, table

_LANGUAGES = ("hindi", "tamil", "punjabi")


def add_spellings(draft: Draft) -> None:
    """A row is for each city and district of that name in its state, or else for its main offices."""
    areas: dict[tuple[str, str], list[list[str]]] = defaultdict(list)
    for city in draft.cities:
        areas[city.seat.state, name_key(city.names[0])].append(city.names)
    for (state, district), names in draft.districts.items():
        areas[state, name_key(district)].append(names)
    offices: dict[tuple[str, str], list[Office]] = defaultdict(list)
    for office in (office for office in draft.offices if office.kind is not Kind.BRANCH):
        for key in set(map(name_key, office.all_names)):
            offices[office.state, key].append(office)
    seated = {city.seat: city.names for city in draft.cities}

    unused = []
    for language in _LANGUAGES:
        for row in table(language):
            place, spellings = (row["state"], name_key(row["name"])), listed(row["spellings"])
            named = areas.get(place) or [seated.get(office, office.other_names) for office in offices[place]]
            if not named:
                unused.append(f"{row['name']} ({row['state']}) in {language}.csv")
            for names in named:
                # GeoNames mixes Hindi with Nepali, Sanskrit and others that share its script.
                names[:] = (
                    respelt(names, spellings, "devanagari") if language == "hindi" else names + spellings
                )
    if unused:
        raise ValueError(f"the directory has no city, district or main office for {', '.join(unused)}")
