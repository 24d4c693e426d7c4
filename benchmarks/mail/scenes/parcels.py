"""Courier labels on a bag before a phone, and on a box on a sorter's belt."""

import cv2
import numpy as np

from benchmarks.mail.dice import Dice
from benchmarks.mail.ink import fonts
from benchmarks.mail.ink.printing import typeset
from benchmarks.mail.scenes import camera, paper
from benchmarks.mail.scenes.faces import spoil
from benchmarks.mail.scenes.labels import COURIERS, Designer, Label
from benchmarks.mail.truth import Sample, Truth

PHONE = (3264, 2448)
BELT = (4480, 3360)
BAGS = ((225, 222, 222), (150, 145, 145), (60, 55, 55), (150, 90, 220), (70, 200, 235), (105, 150, 190))
RIM = 24  # of bare paper around a label's print


def on_bag(dice: Dice, shrink: float = 1.0) -> Sample:
    label = Designer(dice).label()
    width, height = (round(side * shrink) for side in (PHONE if dice.chance(0.5) else PHONE[::-1]))
    sticker = _sticker(dice, label, creased=True)
    turn = dice.pick({0: 4, 90: 2, 180: 2, 270: 2}, "turn") + dice.gauss(0, 5)
    _, _, across, down = camera.seen(_outline(sticker), camera.view(dice, sticker.shape, -turn, 0))
    scale = min(width / across, height / down) * dice.uniform(0.55, 0.88)
    matrix = camera.view(dice, sticker.shape, -turn, tilt=0.16, scale=scale)
    image = _bag(dice, width, height)
    matrix = _stick(dice, image, sticker, matrix, (0, 0, width, height))
    image = cv2.multiply(
        image, cv2.cvtColor(_creases(dice, image.shape, 0.22), cv2.COLOR_GRAY2BGR), scale=1 / 235
    )
    jpeg = camera.exposed(dice, camera.lit(dice, image, shadows=0.4), label.letter * scale)
    return Sample(jpeg, _truth(dice, label, matrix, turn))


def on_belt(dice: Dice) -> Sample:
    width, height = BELT
    image = paper.clouds(dice, (height, width), 300, 8, 24)
    for x in dice.sample(range(width), 25):
        image[:, x : x + dice.randint(2, 14)] += np.uint8(dice.randint(3, 14))  # wear along the belt
    image[:, : dice.randint(40, 160)] = image[:, -dice.randint(40, 160) :] = dice.randint(60, 140)
    turn = dice.uniform(0, 360)
    parcel = _carton(dice)
    matrix = camera.view(dice, parcel.shape, -turn + dice.gauss(0, 4), tilt=0.05)
    matrix = _stick(dice, image, parcel, matrix, (0, 0, width, height))
    label = None if dice.chance(0.04, "label:none") else Designer(dice).label()
    if label:
        sticker = cv2.cvtColor(_sticker(dice, label, creased=dice.chance(0.4)), cv2.COLOR_BGR2GRAY)
        x, y, across, down = camera.seen(_outline(parcel), matrix)
        middle = (x + across // 2 - 100, y + down // 2 - 100, 200, 200)
        matrix = camera.view(dice, sticker.shape, -turn, tilt=0.08, scale=dice.uniform(16, 23) / label.letter)
        matrix = _stick(dice, image, sticker, matrix, middle)
    jpeg = camera.exposed(dice, camera.lit(dice, image, shadows=0), 20)
    return Sample(jpeg, _truth(dice, label, matrix, turn) if label else Truth.of(None, dice))


def _truth(dice: Dice, label: Label, matrix: np.ndarray, turn: float) -> Truth:
    box = camera.seen(camera.outline(label.box) + RIM, matrix) if label.box else ()
    return Truth.of(
        label.address,
        dice,
        box=",".join(map(str, box)),
        turn=str(round(turn) % 360),
        sender_route=label.sender_route,
        barcodes=" ".join(label.barcodes),
    )


def _sticker(dice: Dice, label: Label, *, creased: bool) -> np.ndarray:
    coverage = np.pad(label.coverage, RIM)
    height, width = coverage.shape
    sticker = paper.blank(dice, width, height, (244, 244, 244))
    grey = dice.randint(100, 145) if dice.chance(0.12, "faint") else dice.randint(15, 60)
    paper.lay(sticker, coverage, (grey, grey, grey))
    if label.kind == "unreadable" and label.box:
        x, y, across, down = label.box
        heading = round(1.7 * label.letter)  # stays legible
        spoil(dice, sticker, (x + RIM - 4, y + RIM + heading, across + 8, down - heading + 4), label.letter)
    if not creased:
        return sticker
    grid = np.dstack(np.meshgrid(np.arange(width), np.arange(height))).astype(np.float32)
    for size, pixels in ((260, dice.uniform(2, 7)), (70, dice.uniform(0.3, 1.6))):
        bends = dice.numpy.normal(0, pixels, (height // size + 2, width // size + 2, 2)).astype(np.float32)
        grid += cv2.resize(bends, (width, height), interpolation=cv2.INTER_CUBIC)
    return cv2.remap(sticker, grid, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)


def _stick(
    dice: Dice, image: np.ndarray, sticker: np.ndarray, matrix: np.ndarray, room: camera.Box
) -> np.ndarray:
    """Puts the sticker in the room, or over its middle if it is too large, and gives its homography."""
    x, y, across, down = camera.seen(_outline(sticker), matrix)
    left, top, width, height = room
    spare = np.array((width - across, height - down))
    offset = np.where(spare > 0, spare * dice.numpy.uniform(0.1, 0.9, 2), spare / 2)
    matrix = camera.shifted(matrix, left + offset[0] - x, top + offset[1] - y)
    cv2.warpPerspective(sticker, matrix, image.shape[1::-1], image, borderMode=cv2.BORDER_TRANSPARENT)
    return matrix


def _outline(image: np.ndarray) -> np.ndarray:
    return camera.outline((0, 0, image.shape[1], len(image)))


def _bag(dice: Dice, width: int, height: int) -> np.ndarray:
    """Plastic printed all over with a name or a figure, lying on a floor. Drawn at half size, for speed."""
    half = (height // 2, width // 2)
    colour = dice.choice(BAGS)
    bag = paper.blank(dice, *half[::-1], colour)
    unit = max(half) // 26
    tile = np.pad(
        typeset(
            [dice.choice(COURIERS)], fonts.font("work-sans", round(unit * dice.uniform(0.6, 1.6)), bold=True)
        ),
        unit,
    )
    pattern = dice.pick({"words": 4, "figures": 3, "stripes": 2}, "bag")
    if pattern == "figures":
        cv2.circle(tile, (unit // 2, unit // 2), unit // 2 - 2, 255, 3)
        cv2.polylines(tile, [dice.numpy.integers(0, 2 * unit, (6, 2), np.int32)], True, 255, 3)
    elif pattern == "stripes":
        tile[: unit // 2] = 255
    turning = cv2.getRotationMatrix2D((0, 0), dice.choice((0, 45, 90, 180)) + dice.gauss(0, 6), 1)
    print_ = cv2.warpAffine(tile, turning, half[::-1], borderMode=cv2.BORDER_WRAP)
    bag[print_ > 127] = (
        (220, 220, 220) if sum(colour) < 250 else dice.choice(((40, 40, 40), (160, 70, 20), (30, 110, 230)))
    )
    bag = cv2.multiply(bag, cv2.cvtColor(_creases(dice, half, 0.6), cv2.COLOR_GRAY2BGR), scale=1 / 200)
    floor = np.full(half, 255, np.uint8)
    corners = camera.outline((0, 0, half[1], half[0])) + dice.numpy.normal(0, unit * 1.5, (4, 2))
    cv2.fillPoly(floor, [corners.astype(np.int32)], 0)
    bag[floor > 0] = dice.choice(((60, 85, 120), (170, 175, 178), (35, 35, 35)))
    return cv2.resize(bag, (width, height))


def _creases(dice: Dice, shape: tuple[int, ...], depth: float) -> np.ndarray:
    """The light on a crumpled surface: flat facets, and a glint along some of their edges."""
    side = 400
    light = np.zeros((side, side), np.float32)
    for _ in range(45):
        corners = (dice.numpy.uniform(0, side, 2) + dice.numpy.normal(0, side / 5, (3, 2))).astype(np.int32)
        facet = np.zeros_like(light)
        cv2.fillConvexPoly(facet, corners, dice.gauss(0, 0.2))
        cv2.line(facet, corners[0].tolist(), corners[1].tolist(), dice.uniform(0, 0.6), 1)
        light += facet
    levels = (215 * (1 + depth * cv2.GaussianBlur(light, (0, 0), 0.8))).clip(40, 255).astype(np.uint8)
    return cv2.resize(levels, (shape[1], shape[0]))


def _carton(dice: Dice) -> np.ndarray:
    width, height = dice.randint(1300, 2000), dice.randint(1700, 2400)
    shade = dice.randint(60, 150)
    carton = paper.clouds(dice, (height, width), 150, shade - 8, shade + 8)
    carton[:, ::17] -= 7  # the flutes of the board
    tape = dice.randrange(width - 200)
    carton[:, tape : tape + 190] = paper.clouds(dice, (height, 190), 45, shade, shade + 80)
    for words, y in (
        (dice.choice(COURIERS), 20),
        (dice.choice(("FRAGILE", "THIS SIDE UP", "MADE IN INDIA")), height - 190),
    ):
        ink = typeset([words], fonts.font("work-sans", 120, bold=True))
        carton[y : y + len(ink), 60 : 60 + ink.shape[1]][ink > 127] = shade // 3
    return carton
