"""The texts of a piece's barcodes and square codes."""

import zxingcpp

from thapal.arrays import Grey

MOST_BARCODES = 8
LONGEST_TEXT = 512
# Postal and courier codes. The retail ones are left out: rules and hatching can pass for them.
_FORMATS = (
    zxingcpp.BarcodeFormat.Code128,
    zxingcpp.BarcodeFormat.Code39,
    zxingcpp.BarcodeFormat.ITF,
    zxingcpp.BarcodeFormat.QRCode,
    zxingcpp.BarcodeFormat.DataMatrix,
    zxingcpp.BarcodeFormat.PDF417,
)


def barcodes_in(grey: Grey) -> tuple[str, ...]:
    """The image should be level, or turned by quarters."""
    found = zxingcpp.read_barcodes(grey, formats=_FORMATS, try_downscale=False, try_invert=False)
    return tuple(dict.fromkeys(code.text[:LONGEST_TEXT] for code in found if code.text))[:MOST_BARCODES]
