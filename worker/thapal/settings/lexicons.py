"""The lexicon that the settings give a region, on the routes of its sort plan."""

from thapal.lexicon import Lexicon
from thapal.lexicon.region_files import read_region_files
from thapal.settings.model import Settings


def region_lexicon(settings: Settings, region: str) -> Lexicon:
    return read_region_files(region, settings.regions()[region], settings.plan_for(region)).lexicon()
