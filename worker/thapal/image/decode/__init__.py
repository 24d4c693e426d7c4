"""An image file's bytes to grey pixels: the whole picture, upright and in proportion, or a refusal."""

import warnings

import numpy as np

from thapal.arrays import Grey
from thapal.errors import UnreadableScan
from thapal.image.decode.blank import is_blank
from thapal.image.decode.formats import Format, format_of
from thapal.image.decode.geometry import Geometry
from thapal.image.decode.pages import check_size, pages_of
from thapal.image.decode.png import plain_grey_png
from thapal.image.decode.tones import grey_of
from thapal.limits import MAX_BYTES
from thapal.verdict import Reason

__all__ = ["decode"]


def decode(data: bytes) -> Grey:
    """Raises `UnreadableScan`, as `bad_image` or `too_large`, and nothing else."""
    if len(data) > MAX_BYTES:
        raise UnreadableScan(
            Reason.TOO_LARGE,
            f"the file has {len(data):,} bytes, over the limit of {MAX_BYTES:,}; crop or compress it",
        )
    format = format_of(data)
    try:
        if (grey := plain_grey_png(data)) is not None:
            return grey
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module=r"PIL\.")  # they would land among the JSON logs
            pages = _grey_pages(data, format)
    except UnreadableScan:
        raise
    except Exception as error:  # the codecs raise a dozen kinds, and each means the same
        raise UnreadableScan(
            Reason.BAD_IMAGE,
            f"the {format.name} file is cut short, damaged or of a rare kind; scan the piece again",
        ) from error
    return pages[0] if len(pages) == 1 else _written_page(pages)


def _grey_pages(data: bytes, format: Format) -> list[Grey]:
    pages = []
    for page in pages_of(data, format):
        format.check(data, page)
        geometry = Geometry.of(page)
        grey = grey_of(page)
        check_size(*geometry.size_for(grey))
        pages.append(geometry.apply(grey))
    return pages


def _written_page(pages: list[Grey]) -> Grey:
    """The one page with writing. Choosing between two could send a piece back to its sender."""
    first, *others = [page for page in pages if not is_blank(page)] or pages[:1]
    if not all(np.array_equal(first, other) for other in others):
        raise UnreadableScan(
            Reason.BAD_IMAGE, f"{len(others) + 1} pages of the file have writing; send only the address side"
        )
    return first
