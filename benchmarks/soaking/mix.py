"""Which scan each piece of the run is."""

import argparse
import itertools
import math
import random
from collections.abc import Mapping
from dataclasses import dataclass

from benchmarks.brokering.mail import TITLES, bundled_mail
from thapal.demo.sorting import SAMPLES, samples
from thapal.labelled import open_labelled

# A whole piece costs as much as dozens of names, and the faults do not care what they strike.
USUAL_MIX = "name=243,postcode=3,address=2,piece=2"
_SOUND_NAME_WEIGHT = 30  # so that about one name in twenty is rejected


@dataclass(frozen=True, eq=False)
class Specimen:
    """An image that is sent again and again, and must always get the same verdict."""

    layout: str
    region: str
    image: bytes


def parse_mix(text: str) -> dict[str, float]:
    weights = {}
    for part in text.split(","):
        layout, _, weight = (word.strip() for word in part.partition("="))
        if layout not in TITLES or layout in weights:
            raise argparse.ArgumentTypeError(f"name each of {', '.join(TITLES)} at most once, not {layout!r}")
        try:
            weights[layout] = float(weight)
        except ValueError:
            weights[layout] = math.nan
        if not 0 <= weights[layout] < math.inf:
            raise argparse.ArgumentTypeError(f"{layout} needs a weight of 0 or more, as in {USUAL_MIX}")
    if not any(weights.values()):
        raise argparse.ArgumentTypeError("some layout needs a weight above 0")
    return weights


def shuffled_mail(count: int, weights: Mapping[str, float], chance: random.Random) -> list[Specimen]:
    pieces: list[Specimen] = []
    for layout, running in zip(weights, itertools.accumulate(weights.values()), strict=True):
        specimens = itertools.cycle(_specimens(layout))
        pieces += itertools.islice(specimens, round(count * running / sum(weights.values())) - len(pieces))
    chance.shuffle(pieces)
    return pieces


def _specimens(layout: str) -> list[Specimen]:
    """In the shares in which they are sent."""
    if layout != "name":
        mail = bundled_mail(layout)
        return [Specimen(layout, mail.region, image) for image in mail.images]
    # Every sample goes to one region, so some are blank, broken, unknown or from elsewhere.
    labels = open_labelled(SAMPLES)
    sound = {s.file for s in labels if (s.fields["region"], s.fields["expect"]) == ("lk", "accepted")}
    specimens = []
    for sample in samples():
        if sample.layout == layout:
            weight = _SOUND_NAME_WEIGHT if sample.file in sound else 1
            specimens += [Specimen(layout, "lk", sample.path.read_bytes())] * weight
    return specimens
