"""Where lexicons come from: a user's file, a bundled region, or a list of names."""

import hashlib
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from thapal.alphabets import normalise
from thapal.errors import DataError, LexiconError
from thapal.lexicon.columns import HEADINGS, UnreadColumns
from thapal.lexicon.directory import (
    INDIA,
    REGIONS,
    SRI_LANKA,
    bundled_directory,
    directory_digest,
    directory_path,
)
from thapal.lexicon.gazetteer import Offices, WithOffices
from thapal.lexicon.lexicon import VERSION_BYTES, Lexicon
from thapal.lexicon.merging import whole_country
from thapal.lexicon.places import Place, Problem
from thapal.lexicon.routes import check_region_name, region_name_from
from thapal.lexicon.rows import place_named, places_in
from thapal.lexicon.tidying import tidy
from thapal.tables import read_bytes, read_table

_WHOLE_COUNTRIES = {"in": INDIA}
_SRI_LANKAS_TOWNS = REGIONS / "lk.csv"


def load_lexicon(path: Path | str, region: str | None = None) -> Lexicon:
    """Reads a lexicon file. The region is named after the file unless a name is given."""
    region = region_name_from(Path(path).stem) if region is None else region
    source = str(path)
    for country in _WHOLE_COUNTRIES.values():
        if Path(path) == directory_path(country):
            return _whole_country(country, check_region_name(region))
    try:
        table = read_table(read_bytes(path), source, HEADINGS)
        unread = UnreadColumns(table)
        places, problems = places_in(unread.rows(), source)
    except DataError as error:
        raise LexiconError(str(error)) from error
    problems += [Problem(line, message, source) for line, message in (*table.notes, *unread.notes())]
    lexicon = replace(_lexicon(region, places, problems, source), unread_columns=tuple(table.unread.values()))
    return _with_offices(lexicon) if Path(path) == _SRI_LANKAS_TOWNS else lexicon


def bundled_regions() -> tuple[str, ...]:
    return tuple(sorted([*_WHOLE_COUNTRIES, *(path.stem for path in REGIONS.glob("*.csv"))]))


def bundled_lexicon(region: str) -> Lexicon:
    if region not in bundled_regions():
        raise LexiconError(
            f"no region {region!r} is bundled: choose from {', '.join(bundled_regions())}, "
            "or give a lexicon file of your own"
        )
    if country := _WHOLE_COUNTRIES.get(region):
        return _whole_country(country, region)
    return load_lexicon(REGIONS / f"{region}.csv", region)


def lexicon_of(names: Iterable[str], region: str = "names") -> Lexicon:
    """A lexicon in which each name is its own route."""
    numbered = enumerate(map(normalise, names), start=1)
    return _lexicon(region, [place_named(name, line) for line, name in numbered if name], [], region)


def _whole_country(country: str, region: str) -> Lexicon:
    version = f"{region}-{directory_digest(country)[: 2 * VERSION_BYTES]}"
    offices = Offices(whole_country(bundled_directory(country)))
    return Lexicon(region, version, offices, (), str(directory_path(country)))


def _with_offices(towns: Lexicon) -> Lexicon:
    content = f"{_fingerprint(towns.places)} {directory_digest(SRI_LANKA)}"
    digest = hashlib.blake2b(content.encode(), digest_size=VERSION_BYTES).hexdigest()
    return replace(towns, version=f"{towns.region}-{digest}", places=WithOffices.of(towns.gazetteer))


def _lexicon(region: str, places: list[Place], problems: list[Problem], source: str) -> Lexicon:
    check_region_name(region)
    if not places:
        raise LexiconError(
            f"{problems[0]}, and no place is left" if problems else f"{source} lists no places"
        )
    places, repairs = tidy(places, source)
    by_line = sorted(problems + repairs, key=lambda problem: problem.line)
    return Lexicon(region, f"{region}-{_fingerprint(places)}", tuple(places), tuple(by_line), source)


def _fingerprint(places: Iterable[Place]) -> str:
    """A sum of hashes, so that sorting the file leaves it unchanged."""
    total = 0
    for place in places:
        details = (place.name_en, place.postcode, place.district, place.population, *sorted(place.aliases))
        content = "\n".join((place.name, place.route, *(map(str, details) if any(details) else ())))
        if any(newer := (place.state, place.city, place.volume)):  # lexicons without them keep their version
            content += "\n" + "\n".join(map(str, newer))
        total += int.from_bytes(hashlib.blake2b(content.encode(), digest_size=VERSION_BYTES).digest())
    return (total % (1 << 8 * VERSION_BYTES)).to_bytes(VERSION_BYTES).hex()
