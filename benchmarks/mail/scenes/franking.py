"""Stamps, postmarks and barcodes, as coverage from 0 to 255."""

import cv2
import numpy as np
import zxingcpp

from benchmarks.mail.dice import Dice
from benchmarks.mail.ink import fonts
from benchmarks.mail.ink.printing import typeset
from benchmarks.mail.scenes import paper
from benchmarks.mail.text.offices import Destination

MONTHS = ("JAN", "MAR", "APR", "JUN", "AUG", "OCT", "DEC")


def stick_stamp(dice: Dice, sheet: np.ndarray, x: int, y: int, width: int) -> None:
    height = round(width * dice.uniform(1.1, 1.3))
    stamp, edge = paper.blank(dice, width, height, (248, 248, 248)), width // 12
    colour = (dice.randint(20, 170), dice.randint(20, 170), dice.randint(20, 200))
    picture = paper.clouds(dice, (height - 2 * edge, width - 2 * edge), width / 9, 30, 330)
    picture[::4] //= 2
    picture[-height // 5 :] = 20
    paper.lay(stamp, picture, colour, edge, edge)
    legend = typeset(
        [f"INDIA {dice.choice((5, 10, 20, 500))}"], fonts.font("pt-serif", width // 6, bold=True)
    )
    paper.lay(stamp, legend, paper.BLACK, edge + 2, height - edge - len(legend))
    ground = sheet[y, x].tolist()
    sheet[y : y + height, x : x + width] = stamp
    holes = [(x + dx, y + dy) for dx in range(0, width, edge) for dy in (0, height)]
    holes += [(x + dx, y + dy) for dy in range(0, height, edge) for dx in (0, width)]
    for hole in holes:
        cv2.circle(sheet, hole, edge // 3, ground, cv2.FILLED)


def postmark(dice: Dice, posted: Destination, side: int) -> np.ndarray:
    """The town and code of posting, around a ring or straight, often with wavy bars to the right."""
    mark = np.zeros((side, side), np.uint8)
    middle, family, size = side // 2, dice.choice(fonts.NARROW), side // 7
    town, date = (
        posted.town.upper()[:16],
        f"{dice.randint(1, 28)} {dice.choice(MONTHS)} {dice.randint(19, 26)}",
    )
    face = fonts.font(family, size, bold=True)
    if dice.chance(0.55):
        legend = typeset([f"{town}  {posted.office.pin}"], face, 1.0)
        band = np.zeros((middle, max(round(2.3 * side), legend.shape[1] + size)), np.uint8)
        band[4 : 4 + len(legend), : legend.shape[1]] = legend
        polar = np.ascontiguousarray(band[::-1].T)
        flags = cv2.WARP_INVERSE_MAP | cv2.WARP_FILL_OUTLIERS | cv2.INTER_LINEAR
        mark = cv2.rotate(cv2.warpPolar(polar, (side, side), (middle, middle), middle, flags), cv2.ROTATE_180)
        words = typeset([date], fonts.font(family, size * 4 // 5, bold=True))
    else:
        words = typeset([town, date, posted.office.pin], face, 1.25, "centre")[:, :side]
    top, left = (side - len(words)) // 2, (side - words.shape[1]) // 2
    mark[top : top + len(words), left : left + words.shape[1]] |= words
    cv2.circle(mark, (middle, middle), middle - 3, 255, 3, cv2.LINE_AA)
    mark = cv2.warpAffine(mark, cv2.getRotationMatrix2D((middle, middle), dice.gauss(0, 22), 1), (side, side))
    if dice.chance(0.5):
        mark = np.pad(mark, ((0, 0), (0, side)))
        xs = np.arange(side + 8, 2 * side, 4)
        waves = [np.c_[xs, y + side / 25 * np.sin(xs * 14 / side)] for y in np.linspace(0.2, 0.8, 5) * side]
        cv2.polylines(mark, np.array(waves, np.int32), False, 255, 3, cv2.LINE_AA)
    return cv2.multiply(mark, paper.clouds(dice, mark.shape, side / 5, 70, 330), scale=1 / 255)


def barcode(text: str, kind: str, width: int, height: int) -> np.ndarray:
    """The largest symbol with whole modules that fits. `kind` is one of zxing-cpp's formats."""
    symbol = zxingcpp.create_barcode(text, getattr(zxingcpp.BarcodeFormat, kind))
    modules = 255 - np.array(zxingcpp.write_barcode_to_image(symbol, add_quiet_zones=False))
    if kind.startswith("Code"):
        module = min(4, max(1, width // (modules.shape[1] + 20)))  # 20 for the quiet zones
        return np.tile(modules[:1].repeat(module, 1), (height, 1))
    module = max(1, min(width, height) // (len(modules) + 4))
    return modules.repeat(module, 0).repeat(module, 1)


def article_number(dice: Dice) -> str:
    return f"{dice.choice('ERC')}{dice.choice('AKMTUW')}{dice.digits(9)}IN"
