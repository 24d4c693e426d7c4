"""A region's own lexicon and sort plan, as they were read."""

from dataclasses import dataclass
from pathlib import Path

from thapal.lexicon.lexicon import Lexicon
from thapal.lexicon.loading import bundled_lexicon, load_lexicon
from thapal.lexicon.plans import Plan, apply_plan, load_plan


@dataclass(frozen=True)
class RegionFiles:
    """It is small enough to send to another process."""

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
