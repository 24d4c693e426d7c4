"""The lexicon that the settings give a region, on the routes of its sort plan."""

from dataclasses import dataclass
from pathlib import Path

from thapal.lexicon import Lexicon, Plan, apply_plan, bundled_lexicon, load_lexicon, load_plan
from thapal.settings.model import Settings


@dataclass(frozen=True)
class RegionFiles:
    """A region's own files, as they were read. It is small enough to send to another process."""

    region: str
    own_lexicon: Lexicon | None
    plan: Plan | None

    def lexicon(self) -> Lexicon:
        lexicon = self.own_lexicon or bundled_lexicon(self.region)
        return apply_plan(lexicon, self.plan) if self.plan else lexicon


def read_region_files(region: str, lexicon: Path | None, plan: Path | None) -> RegionFiles:
    return RegionFiles(
        region, load_lexicon(lexicon, region) if lexicon else None, load_plan(plan) if plan else None
    )


def region_lexicon(settings: Settings, region: str) -> Lexicon:
    return read_region_files(region, settings.regions()[region], settings.plan_for(region)).lexicon()
