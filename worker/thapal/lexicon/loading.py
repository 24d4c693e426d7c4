"""Where lexicons come from: a user's file, a bundled region, or a list of names."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from thapal.alphabets import normalise
from thapal.errors import DataError, LexiconError
from thapal.lexicon.places import Lexicon, Place, Problem
from thapal.lexicon.routes import check_region_name, region_name_from
from thapal.lexicon.rows import HEADINGS, place_named, places_in
from thapal.lexicon.tidying import tidy
from thapal.tables import parse_table, read_bytes

_REGIONS = Path(__file__).parent.parent / "data" / "regions"
_VERSION_BYTES = 3


def load_lexicon(path: Path | str, region: str | None = None) -> Lexicon:
    """Reads a lexicon file. The region is named after the file unless a name is given."""
    region = region_name_from(Path(path).stem) if region is None else region
    source = str(path)
    try:
        places, problems = places_in(parse_table(read_bytes(path), source, HEADINGS), source)
    except DataError as error:
        raise LexiconError(str(error)) from error
    return _lexicon(region, places, problems, source)


def bundled_regions() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in _REGIONS.glob("*.csv")))


def bundled_lexicon(region: str) -> Lexicon:
    if region not in bundled_regions():
        raise LexiconError(
            f"no region {region!r} is bundled: choose from {', '.join(bundled_regions())}, "
            "or give a lexicon file of your own"
        )
    return load_lexicon(_REGIONS / f"{region}.csv", region)


def lexicon_of(names: Iterable[str], region: str = "names") -> Lexicon:
    """A lexicon in which each name is its own route."""
    numbered = enumerate(map(normalise, names), start=1)
    return _lexicon(region, [place_named(name, line) for line, name in numbered if name], [], region)


def _lexicon(region: str, places: list[Place], problems: list[Problem], source: str) -> Lexicon:
    check_region_name(region)
    if not places:
        raise LexiconError(
            f"{problems[0]}, and no place is left" if problems else f"{source} lists no places"
        )
    places, repairs = tidy(places, source)
    by_line = sorted(problems + repairs, key=lambda problem: problem.line)
    return Lexicon(region, f"{region}-{_fingerprint(places)}", tuple(places), tuple(by_line), source)


def _fingerprint(places: list[Place]) -> str:
    """A sum of hashes, so that sorting the file leaves it unchanged."""
    total = 0
    for place in places:
        details = (place.name_en, place.postcode, place.district, place.population, *sorted(place.aliases))
        content = "\n".join((place.name, place.route, *(map(str, details) if any(details) else ())))
        total += int.from_bytes(hashlib.blake2b(content.encode(), digest_size=_VERSION_BYTES).digest())
    return (total % (1 << 8 * _VERSION_BYTES)).to_bytes(_VERSION_BYTES).hex()
