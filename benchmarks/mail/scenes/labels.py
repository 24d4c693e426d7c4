"""Courier labels. Each is a table of cells in a design of its own, and the firms are invented."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import cv2
import numpy as np

from benchmarks.mail.dice import Dice
from benchmarks.mail.ink import fonts, printing
from benchmarks.mail.scenes import franking
from benchmarks.mail.scenes.camera import Box
from benchmarks.mail.text.offices import india
from benchmarks.mail.text.wording import Address, address, firm

WIDTH = 812  # four inches of a thermal head's dots
PADDING = 10
TO_HEADINGS = (
    "Ship To",
    "Deliver To",
    "Consignee",
    "Shipping Address",
    "Delivery Address",
    "Customer Address",
    "To",
)
FROM_HEADINGS = (
    "Sold By",
    "Shipped By",
    "Return Address",
    "If undelivered, return to",
    "From",
    "Pickup Address",
)
COURIERS = ("SwiftKart", "Parcelo", "DakExpress", "ShipNova", "RapidRoute", "ZipCargo")
GOODS = (
    "Cotton Kurta XL",
    "Phone Cover",
    "Steel Bottle 1L",
    "Kanchipuram Silk Saree",
    "Kolhapuri Chappal",
    "USB Cable",
)
# Which addresses a label has, and which of them are headed. The last three must be rejected.
KINDS = {
    "both-headed": 62,
    "to-headed": 8,
    "from-headed": 8,
    "one-address": 10,
    "unheaded": 4,
    "unreadable": 4,
    "no-addressee": 4,
}
UNROUTABLE = ("unheaded", "unreadable", "no-addressee")

Cell = Callable[[int], np.ndarray]  # from the width that it may fill to its coverage


@dataclass
class Label:
    coverage: np.ndarray = field(default_factory=lambda: np.zeros((0, WIDTH), np.uint8))
    kind: str = ""
    address: Address | None = None  # None if only a rejection is right
    box: Box | None = None
    letter: float = 0.0
    sender_route: str = ""
    barcodes: list[str] = field(default_factory=list)


class Designer:
    def __init__(self, dice: Dice) -> None:
        self._dice = dice
        self._family = dice.choice(fonts.NARROW * 3 + ("work-sans", "nunito-sans", "share-tech-mono"))
        self._size = dice.randint(24, 33)
        self._ruled = dice.chance(0.8)
        self._label = Label(kind=dice.pick(KINDS, "label"), letter=self._size * printing.CAPITAL)

    def label(self) -> Label:
        dice, label = self._dice, self._label
        other = dice.aside()
        to = _with_code(dice)
        sender = _with_code(other)
        kind, size = label.kind, self._size
        to_heading = dice.choice(TO_HEADINGS) if kind not in ("from-headed", "unheaded") else ""
        from_heading = dice.choice(FROM_HEADINGS) if kind not in ("to-headed", "unheaded") else ""
        bold = dice.chance(0.5)
        receiver: Cell = partial(self._address, dice, to_heading, to.texts, size, bold)
        from_size = size if kind == "unheaded" else size - dice.choice((0, 2, 4, 6))
        from_lines = sender.texts if kind == "unheaded" else [firm(other), *sender.texts[1:]]
        shipper: Cell = partial(
            self._address, other, from_heading, from_lines, from_size, bold and kind == "unheaded"
        )
        rows = self._rows(
            None if kind == "no-addressee" else receiver, None if kind == "one-address" else shipper
        )
        if kind not in UNROUTABLE and to.code and dice.chance(0.2, "delivery-pincode"):
            rows.insert(
                dice.randint(1, len(rows)),
                [partial(self._text, [f"Delivery Pincode: {to.code}"], size + 6, True)],
            )
        for row in rows:
            self._add(row, receiver)
        if self._ruled:
            cv2.rectangle(label.coverage, (1, 1), (WIDTH - 2, len(label.coverage) - 2), 255, 2)
        label.coverage = printing.thermal(dice, label.coverage, label.letter)
        label.address = None if kind in UNROUTABLE else to
        label.sender_route = "" if kind == "one-address" else sender.destination.office.pin[:3]
        return label

    def _rows(self, receiver: Cell | None, shipper: Cell | None) -> list[list[Cell]]:
        dice = self._dice
        sides = [self._square_code, self._order, self._hub]
        dice.shuffle(sides)
        addresses = [cell for cell in (receiver, shipper) if cell]
        if dice.chance(0.3 if len(addresses) == 2 else 0, "sender-first"):
            addresses.reverse()
        if len(addresses) == 2 and dice.chance(0.3, "side-by-side"):
            rows = [addresses]
        else:
            rows = [dice.sample([cell, sides.pop()], 2) if dice.chance(0.5) else [cell] for cell in addresses]
        extras: list[list[Cell]] = [[self._bars], sides[:2]]
        extras += [[self._goods]] * dice.chance(0.6) + [[self._bars]] * dice.chance(0.25)
        for row in extras:
            rows.insert(dice.randint(0, len(rows)), row)
        rows.insert(0, [self._logo, self._payment])
        return rows + [[self._small_print]] * dice.chance(0.5)

    def _add(self, row: list[Cell], receiver: Cell) -> None:
        label = self._label
        wide = [isinstance(cell, partial) for cell in row]  # addresses take the larger share
        split = WIDTH // 2 if wide[0] == wide[-1] else round(WIDTH * (0.64 if wide[0] else 0.36))
        edges = (0, WIDTH) if len(row) == 1 else (0, split, WIDTH)
        rooms = np.diff(edges) - 2 * PADDING
        cells = [cell(room)[:, :room] for cell, room in zip(row, rooms, strict=True)]
        strip = np.zeros((max(map(len, cells)) + 2 * PADDING, WIDTH), np.uint8)
        for cell, ink, left in zip(row, cells, edges, strict=False):
            strip[PADDING : PADDING + len(ink), left + PADDING : left + PADDING + ink.shape[1]] = ink
            strip[:, left : left + 2] = 255 * self._ruled
            if cell is receiver:
                label.box = (left + PADDING, len(label.coverage) + PADDING, ink.shape[1], len(ink))
        strip[:2] = 255 * self._ruled
        label.coverage = np.vstack([label.coverage, strip])

    def _text(self, lines: list[str], size: int, bold: bool, room: int) -> np.ndarray:
        """Squeezed if it is too wide, as label printers do."""
        ink = printing.typeset(lines, fonts.font(self._family, size, bold=bold), 1.12)
        return cv2.resize(ink, (min(room, ink.shape[1]), len(ink)), interpolation=cv2.INTER_AREA)

    def _address(
        self, dice: Dice, heading: str, lines: list[str], size: int, bold: bool, room: int
    ) -> np.ndarray:
        face, sample = fonts.font(self._family, size, bold=bold), " ".join(lines)
        columns = int(room * len(sample) / face.getlength(sample))
        if dice.chance(0.6) or max(map(len, lines)) > 1.1 * columns:
            lines = printing.flowed(dice, lines, columns)
        if not heading:
            return self._text(lines, size, bold, room)
        heading = (heading.upper() if dice.chance(0.3) else heading) + dice.choice((":", ":", ""))
        if len(heading + lines[0]) < columns and dice.chance(0.2):
            return self._text([f"{heading} {lines[0]}", *lines[1:]], size, bold, room)
        title = self._text([heading], size + dice.choice((-3, 0, 2)), True, room)
        if dice.chance(0.12, "white-on-black-heading"):
            title = 255 - title
        return _stacked(title, self._text(lines, size, bold, room))

    def _bars(self, room: int) -> np.ndarray:
        dice = self._dice
        number = dice.choice((dice.digits(14), dice.digits(12), franking.article_number(dice)))
        self._label.barcodes.append(number)
        bars = franking.barcode(number, "Code128", room, dice.randint(70, 140))
        ink = _stacked(
            bars, self._text([dice.choice(("AWB ", "AWB No: ", "")) + number], self._size, True, room)
        )
        return np.pad(ink, ((6, 0), ((room - ink.shape[1]) // 2, 0)))

    def _square_code(self, room: int) -> np.ndarray:
        text = f"PK{self._dice.digits(16)}"
        self._label.barcodes.append(text)
        return np.pad(franking.barcode(text, self._dice.choice(("QRCode", "DataMatrix")), room - 40, 210), 16)

    def _order(self, room: int) -> np.ndarray:
        dice = self._dice
        lines = [
            f"Order No: {dice.randint(1, 8)}{dice.digits(dice.choice((5, 9, 11)))}",
            f"Invoice: {dice.randint(1, 8)}{dice.digits(5)}",
            f"GSTIN {dice.digits(2)}AAB{dice.choice('CFP')}K{dice.digits(4)}L1Z{dice.digits(1)}",
            f"Date: {dice.randint(10, 28)}-0{dice.randint(1, 9)}-2025",
            f"Weight: {dice.uniform(0.1, 4):.2f} kg",
        ]
        return self._text(dice.sample(lines, dice.randint(3, 5)), self._size - 4, False, room)

    def _hub(self, room: int) -> np.ndarray:
        """A hub on the way: any town, in larger type than the address."""
        dice = self._dice
        town = india().destination(dice).town
        name = dice.choice((f"{town}_Hub", f"{town.upper()} HUB", f"{town} DC", f"Origin: {town}"))
        sort_code = f"{town[:3].upper()}/{dice.choice('NSEW')}{dice.digits(2)}"
        return _stacked(
            self._text([sort_code], 52, True, room), self._text([name], self._size + 4, True, room)
        )

    def _logo(self, room: int) -> np.ndarray:
        ink = np.pad(
            self._text([self._dice.choice(COURIERS)], self._dice.randint(44, 64), True, room - 12), 6
        )
        return 255 - ink if self._dice.chance(0.4) else ink

    def _payment(self, room: int) -> np.ndarray:
        text = self._dice.choice(("PREPAID", "SURFACE", f"COD Rs. {self._dice.randint(149, 4999)}.00"))
        return self._text([text], self._dice.randint(30, 46), True, room)

    def _goods(self, room: int) -> np.ndarray:
        dice = self._dice
        tax_class = f"{dice.randint(3, 8)}{dice.digits(5)}"
        item = f"{dice.choice(GOODS)}    {tax_class}    1    {dice.randint(99, 2999)}.00"
        return self._text(
            ["Product                    HSN        Qty    Total", item], self._size - 4, False, room
        )

    def _small_print(self, room: int) -> np.ndarray:
        lines = [
            f"All disputes are subject to {india().destination(self._dice).town} jurisdiction only.",
            f"Computer generated label. Helpline 1800 {self._dice.digits(3)} {self._dice.digits(4)}",
        ]
        return self._text(lines, 19, False, room)


def _with_code(dice: Dice) -> Address:
    """A shop's form asks for the code, so that few labels lack one."""
    while True:
        trial = dice.aside()
        worded = address(trial, india().destination(trial), written=False, plain=True)
        if worded.code or dice.chance(0.1):
            dice.tags |= trial.tags
            return worded


def _stacked(*parts: np.ndarray) -> np.ndarray:
    width = max(part.shape[1] for part in parts)
    return np.vstack([np.pad(part, ((0, 0), (0, width - part.shape[1]))) for part in parts])
