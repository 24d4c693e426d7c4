"""The pages of a scanned file. Unlike a piece of mail, it may be a whole stack of sheets, and large."""

import io
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from thapal.arrays import Grey
from thapal.errors import DataError, ThapalError
from thapal.image.decode.formats import format_of
from thapal.image.decode.geometry import Geometry
from thapal.image.decode.pages import check_size
from thapal.image.decode.tones import grey_of

LARGEST_FILE = 2**30


def pages_in(path: Path) -> Iterator[Grey]:
    data = _content(path)
    format = format_of(data)
    for number in count() if format.name == "TIFF" else [0]:
        try:
            page = format.open(io.BytesIO(data))
            try:
                page.seek(number)
            except EOFError:
                return
            check_size(*page.size)
            format.check(data, page)
            geometry, grey = Geometry.of(page), grey_of(page)
            check_size(*geometry.size_for(grey))
        except ThapalError:
            raise
        except Exception as error:  # the codecs raise a dozen kinds, and each means the same
            raise DataError(f"the {format.name} file is cut short or damaged. Scan it again") from error
        yield geometry.apply(grey)


def _content(path: Path) -> bytes:
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise DataError(f"it is over {LARGEST_FILE >> 20} MiB. Scan fewer sheets to a file")
        data = path.read_bytes()
    except OSError as error:
        raise DataError(f"cannot read it: {error.strerror}") from error
    if data.startswith(b"%PDF"):
        raise DataError(
            "it is a PDF. Scan to TIFF, PNG or JPEG, or convert it: pdftoppm -r 200 -png FILE page"
        )
    return data
