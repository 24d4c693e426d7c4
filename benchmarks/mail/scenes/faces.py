"""Whole envelopes and cards with a handwritten address, any way up."""

from pathlib import Path

import cv2
import numpy as np

from benchmarks.mail.dice import Dice
from benchmarks.mail.ink import fonts
from benchmarks.mail.ink.penning import Ink
from benchmarks.mail.ink.printing import typeset
from benchmarks.mail.scenes import camera, franking, paper
from benchmarks.mail.scenes.blocks import destination, penned
from benchmarks.mail.scenes.camera import Box
from benchmarks.mail.text.offices import india
from benchmarks.mail.text.wording import Address, Span, address, firm
from benchmarks.mail.truth import Sample, Truth

SHAPES = {"long": (2300, 1050), "envelope": (1860, 1320), "card": (1900, 1260)}  # about 2.5 megapixels
ADDRESSEES = {"legible": 88, "unreadable": 6, "none": 6}
SENDER_HEADINGS = ("From", "From:", "From,", "Sender:", "If undelivered please return to:", "Return Address")
NOTICES = ("BY SPEED POST", "REGISTERED POST", "BOOK POST", "PRINTED MATTER", "ON I.G.S.", "URGENT")
MESSAGE = (
    *(
        "Dear Uncle,",
        "We reached {} on Monday",
        "and all are well here.",
        "The train was 6 hours late.",
        "It is very hot.",
    ),
    *("Tomorrow we go on to", "{} for two days.", "Give my love to all.", "Do write soon."),
)


def face(dice: Dice, data: Path | None, *, bare: bool = False, shrink: float = 1.0) -> Sample:
    """With `bare`, the same seed gives only the addressee's block, upright and cut out."""
    shape = dice.pick({"long": 4, "envelope": 4, "card": 2}, "face")
    width, height = SHAPES[shape]
    sheet = paper.blank(dice, width, height)
    addressee = dice.pick(ADDRESSEES, "addressee")
    worded, box, letter = None, (width // 2, height // 2, width // 3, height // 3), 30.0
    if addressee != "none":
        worded, box, letter = _address(dice, data, sheet, card=shape == "card")
    if addressee == "unreadable":
        worded = None
        spoil(dice, sheet, box, letter)
    if bare:
        x, y, across, down = box
        image = camera.lit(dice, sheet[y : y + down, x : x + across], shadows=0.1)
        return Sample(camera.exposed(dice, image, letter), Truth.of(worded, dice))
    more = _furnish(dice, data, sheet, box, card=shape == "card")
    turn = dice.pick({0: 4, 90: 2, 180: 2, 270: 2}, "turn") + (
        dice.uniform(-12, 12) if dice.chance(0.15) else dice.gauss(0, 1)
    )
    matrix = camera.view(dice, sheet.shape, -turn, tilt=0.03, scale=shrink)
    x, y, across, down = camera.seen(camera.outline((0, 0, width, height)), matrix)
    rim = dice.randint(-8, 30)
    matrix = camera.shifted(matrix, rim - x, rim - y)
    if shrink < 1:
        sheet = cv2.GaussianBlur(sheet, (0, 0), 0.4 / shrink)
    ground = (dice.choice((18, 30, 90, 235)),) * 3
    image = cv2.warpPerspective(sheet, matrix, (across + 2 * rim, down + 2 * rim), borderValue=ground)
    if dice.chance(0.4, "grey"):
        image = cv2.cvtColor(image, cv2.COLOR_BGR2GRAY)
    jpeg = camera.exposed(dice, camera.lit(dice, image, shadows=0.1), letter * shrink)
    if addressee != "none":
        more["box"] = ",".join(map(str, camera.seen(camera.outline(box), matrix)))
    return Sample(jpeg, Truth.of(worded, dice, turn=str(round(turn) % 360), **more))


def spoil(dice: Dice, sheet: np.ndarray, box: Box, letter: float) -> None:
    """Makes an address unreadable, though it is plain that one was there."""
    x, y, width, height = box
    part = sheet[y : y + height, x : x + width]
    if dice.pick({"washed-out": 1, "scribbled-over": 1}, "spoilt") == "washed-out":
        part[:] = cv2.blur(cv2.GaussianBlur(part, (0, 0), letter * 0.42), (round(letter), 1))
        return
    part[:] = cv2.GaussianBlur(part, (0, 0), letter * 0.3)
    rows = np.arange(letter / 3, height, letter / 5)
    zigzag = [(width * (0.02, 0.98)[n % 2], row + dice.gauss(0, letter / 4)) for n, row in enumerate(rows)]
    cv2.polylines(
        part, [np.array(zigzag, np.int32)], False, (45, 40, 40), max(2, round(letter / 5)), cv2.LINE_AA
    )


def _address(dice: Dice, data: Path | None, sheet: np.ndarray, *, card: bool) -> tuple[Address, Box, float]:
    height, width = sheet.shape[:2]
    worded = address(dice, destination(dice, data), written=True, plain=True)
    if dice.chance(0.6, "to-headed"):
        worded = Address(
            worded.destination, [[Span(dice.choice(("To", "To,", "TO")))], *worded.lines], worded.code
        )
    ruled = dice.chance(0.7 if card else 0.1, "paper:ruled")
    left = width * (0.5 if card else 0.36)
    ink = penned(
        dice, data, worded, dice.uniform(30, 56), on_rules=ruled, room=(width - left - 20, height * 0.68)
    )
    down, across = ink.pen.shape
    x = round(dice.uniform(left, max(left, min(width * 0.58, width - across - 10))))
    y = round(dice.uniform(height * 0.29, max(height * 0.29, min(height * 0.5, height - down - 10))))
    if ruled:
        paper.rule(dice, sheet[y : y + down, x : x + across], ink, dice.choice(("ruled", "dotted")))
    paper.lay_writing(dice, sheet, ink, x, y)
    return worded, (x, y, across, down), ink.letter


def _furnish(dice: Dice, data: Path | None, sheet: np.ndarray, box: Box, *, card: bool) -> dict[str, str]:
    """Adds all but the addressee, and gives what that adds to the truth."""
    width = sheet.shape[1]
    other, more = dice.aside(), {}
    posted = india().destination(other)
    if card:
        _message(dice, data, sheet)
    elif dice.chance(0.9):
        _sender(dice, data, sheet, address(other, posted, written=False, plain=True), box[0])
        more["sender_route"] = posted.office.pin[:3]
    side = dice.randint(170, 220)
    stamps = dice.choice((1, 1, 2))
    for number in range(1, stamps + 1):
        franking.stick_stamp(dice, sheet, width - 25 - number * (side + 12), dice.randint(20, 50), side)
    mark = franking.postmark(dice, posted, dice.randint(240, 320))
    x, y = width - (stamps + 1) * side - dice.randint(0, 160), dice.randint(-10, 70)
    if dice.chance(0.1, "postmark-on-address"):
        x, y = box[0] + box[2] - len(mark) // 2, box[1] - len(mark) // 2
    paper.lay(sheet, mark, dice.choice((paper.BLACK, (120, 50, 80))), x, y)
    if card or dice.chance(0.4):
        notice = typeset(
            ["POST CARD" if card else dice.choice(NOTICES)],
            fonts.font(dice.choice(fonts.WIDE), 50, bold=True),
        )
        paper.lay(sheet, notice, dice.choice(paper.PRESS_COLOURS), round(width * 0.4), 25)
    if not card and dice.chance(0.3, "barcode"):
        more["barcodes"] = number_ = franking.article_number(dice)
        x, y = round(width * 0.39), 100
        sheet[y : y + 165, x : x + 540] = 248
        paper.lay(sheet, franking.barcode(number_, "Code128", 540, 90), paper.BLACK, x + 35, y + 18)
        paper.lay(sheet, typeset([number_], fonts.font("ibm-plex-mono", 34)), paper.BLACK, x + 120, y + 112)
    return more


def _sender(dice: Dice, data: Path | None, sheet: np.ndarray, worded: Address, room: int) -> None:
    """In a left corner, and smaller than the addressee, as senders are."""
    style = dice.pick({"written": 45, "printed": 30, "rubber-stamp": 12, "letterhead": 13}, "sender")
    headed = style != "letterhead" and dice.chance(0.6)
    dice.tags.add("sender:headed" if headed else "sender:unheaded")
    headings = [dice.choice(SENDER_HEADINGS[: 4 if style == "written" else None])] * headed
    room = min(room, round(sheet.shape[1] * 0.38)) - 40
    other = dice.aside()
    if style == "written":
        worded = Address(worded.destination, [*([Span(h)] for h in headings), *worded.lines], worded.code)
        ink = penned(other, data, worded, dice.uniform(20, 30), room=(room, len(sheet) * 0.45))
        y = dice.randint(10, 50) if dice.chance(0.35) else len(sheet) - len(ink.pen) - dice.randint(10, 60)
        paper.lay_writing(other, sheet, ink, dice.randint(10, 40), y)
        return
    family = dice.choice(fonts.NARROW + fonts.WIDE)
    lines = [*headings, firm(dice), *worded.texts[1:]]
    type_ = np.pad(typeset(lines, fonts.font(family, dice.randint(26, 38), bold=dice.chance(0.4))), 14)
    if style == "rubber-stamp":
        cv2.rectangle(type_, (2, 2), (type_.shape[1] - 3, len(type_) - 3), 255, 3)
        type_ = cv2.multiply(type_, paper.clouds(dice, type_.shape, 40, 110, 300), scale=1 / 255)
    if style == "letterhead":
        type_ = np.pad(type_, ((0, 0), (130, 0)))
        cv2.fillPoly(type_, [dice.numpy.integers(10, 125, (7, 2), np.int32)], 255)
    scale = min(1, room / type_.shape[1])
    type_ = cv2.resize(type_, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    y = dice.randint(20, 60) if dice.chance(0.5) else len(sheet) - len(type_) - dice.randint(20, 60)
    colour = (150, 50, 100) if style == "rubber-stamp" else dice.choice(paper.PRESS_COLOURS)
    paper.lay(sheet, type_, colour, dice.randint(15, 40), y)


def _message(dice: Dice, data: Path | None, sheet: np.ndarray) -> None:
    """It names other towns, and often runs at right angles to the address."""
    height, width = sheet.shape[:2]
    other = dice.aside()
    visited = india().destination(other)
    lines = [[Span(line.format(india().destination(other).town))] for line in MESSAGE]
    room, sideways = (width * 0.47, height * 0.88), dice.chance(0.5, "message-sideways")
    ink = penned(
        other, data, Address(visited, lines, ""), dice.uniform(34, 55), room=room[::-1] if sideways else room
    )
    quarters = dice.choice((1, 3)) * sideways
    turned = Ink(
        *(np.ascontiguousarray(np.rot90(layer, quarters)) for layer in (ink.pen, ink.press)), ink.letter
    )
    paper.lay_writing(other, sheet, turned, 20, round(height * 0.09))
    cv2.line(sheet, (round(width * 0.495), 130), (round(width * 0.495), height - 60), (70, 70, 70), 3)
