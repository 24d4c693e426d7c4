"""The places a region sorts to, read from a file and spelled in a model's units."""

from thapal.lexicon.changes import Losses, losses
from thapal.lexicon.gazetteer import OUTSIDE, UNROUTED, Gazetteer
from thapal.lexicon.lexicon import Lexicon
from thapal.lexicon.loading import bundled_lexicon, bundled_regions, lexicon_of, load_lexicon
from thapal.lexicon.names import Role, SpelledNames
from thapal.lexicon.office_names import Kind
from thapal.lexicon.places import Place, Problem
from thapal.lexicon.plans import Plan, apply_plan, load_plan
from thapal.lexicon.postcodes import plain_postcode
from thapal.lexicon.routes import check_region_name, route_key
from thapal.lexicon.spelling import SpelledLexicon, spell_lexicon

__all__ = [
    "OUTSIDE",
    "UNROUTED",
    "Gazetteer",
    "Kind",
    "Lexicon",
    "Losses",
    "Place",
    "Plan",
    "Problem",
    "Role",
    "SpelledLexicon",
    "SpelledNames",
    "apply_plan",
    "bundled_lexicon",
    "bundled_regions",
    "check_region_name",
    "lexicon_of",
    "load_lexicon",
    "load_plan",
    "losses",
    "plain_postcode",
    "route_key",
    "spell_lexicon",
]
