"""The places a region sorts to, read from a file and spelled in a model's units."""

from thapal.lexicon.loading import bundled_lexicon, bundled_regions, lexicon_of, load_lexicon
from thapal.lexicon.places import Lexicon, Place, Problem
from thapal.lexicon.routes import check_region_name, route_key
from thapal.lexicon.spelling import SpelledLexicon, spell_lexicon

__all__ = [
    "Lexicon",
    "Place",
    "Problem",
    "SpelledLexicon",
    "bundled_lexicon",
    "bundled_regions",
    "check_region_name",
    "lexicon_of",
    "load_lexicon",
    "route_key",
    "spell_lexicon",
]
