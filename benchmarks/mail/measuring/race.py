"""Thapal against RapidOCR on the same blocks and letters. They take turns, so both meet the same machine."""

import statistics
from collections.abc import Sequence
from typing import NamedTuple

import cv2

from benchmarks.mail.folders import Item
from benchmarks.mail.measuring.reading import Task, new_reader, timed
from benchmarks.mail.measuring.scoring import Outcome, listed_route, share

PEER_SIDE = 640
BLOCK_WIDTH, BLOCK_QUALITY = 1000, 90
TURN = 10  # images that each reads before the other does
HEADINGS = ("Images", "Count", "Reader", "Mean CPU", "Median CPU", "Rate", "Routed", "Missorted")


class Heat(NamedTuple):
    title: str
    layout: str
    items: Sequence[Item]


def as_a_block(item: Item) -> bytes:
    """A grey JPEG of the width that a sorter's camera gives."""
    grey = cv2.imread(str(item.path), cv2.IMREAD_GRAYSCALE)
    zoom = BLOCK_WIDTH / grey.shape[1]
    wide = cv2.resize(
        grey, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_AREA if zoom < 1 else cv2.INTER_CUBIC
    )
    return cv2.imencode(".jpg", wide, [cv2.IMWRITE_JPEG_QUALITY, BLOCK_QUALITY])[1].tobytes()


def race(heat: Heat) -> list[list[object]]:
    """A row for each reader. Its rate is RapidOCR's mean time over its own."""
    images = [as_a_block(item) if heat.layout == "address" else item.path.read_bytes() for item in heat.items]
    readers = {
        "Thapal": new_reader(Task(heat.layout, "in")),
        "RapidOCR": new_reader(Task(heat.layout, "in", peer_side=PEER_SIDE)),
    }
    outcomes: dict[str, list[Outcome]] = {name: [] for name in readers}
    for read in readers.values():
        read(images[0])
    for first in range(0, len(images), TURN):
        turn = list(zip(heat.items, images, strict=True))[first : first + TURN]
        for name, read in readers.items():
            outcomes[name] += [
                Outcome(item, timed(read, image), listed_route(item.truth)) for item, image in turn
            ]
    times = {name: [outcome.answer.cpu_ms for outcome in own] for name, own in outcomes.items()}
    return [
        [
            heat.title,
            len(own),
            name,
            f"{statistics.fmean(times[name]):.1f}",
            f"{statistics.median(times[name]):.1f}",
            f"{sum(times['RapidOCR']) / sum(times[name]):.1f}",
            share(outcome.routed for outcome in own if outcome.routes),
            share(outcome.missorted for outcome in own),
        ]
        for name, own in outcomes.items()
    ]
