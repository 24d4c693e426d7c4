"""An image file's bytes to grey pixels: the whole picture, upright and in proportion, or a refusal."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from PIL import Image

from thapal.arrays import Grey
from thapal.errors import UnreadableScan
from thapal.image.decode.blank import is_blank
from thapal.image.decode.copies import is_copy, richness
from thapal.image.decode.formats import Format, format_of
from thapal.image.decode.geometry import Geometry
from thapal.image.decode.pages import check_size, pages_of
from thapal.image.decode.png import plain_grey_png
from thapal.image.decode.tones import grey_of
from thapal.limits import MAX_BYTES
from thapal.verdict import Reason

__all__ = ["decode", "decode_opened"]


def decode(data: bytes) -> Grey:
    """Raises `UnreadableScan`, as `bad_image` or `too_large`, and nothing else."""
    if len(data) > MAX_BYTES:
        # A file is read only as far as the limit, so its true size is not known here.
        raise UnreadableScan(
            Reason.TOO_LARGE, f"the file is over the limit of {MAX_BYTES:,} bytes; crop or compress it"
        )
    format = format_of(data)
    with _refusing(f"the {format.name} file"):
        if (grey := plain_grey_png(data)) is not None:
            return grey
        with _quietly():
            pages = _grey_pages(format.mend(data), format)
    return pages[0] if len(pages) == 1 else _written_page(pages)


def decode_opened(image: Image.Image) -> Grey:
    """`decode` for the current frame of a Pillow image, which is left as it was."""
    check_size(*image.size)
    if not image.width * image.height:
        raise UnreadableScan(Reason.BAD_IMAGE, "the image has no pixels")
    with _refusing("the image"), _quietly():
        image.load()  # in colour, before `grey_of` can ask a JPEG for its brightness alone
        return _upright_grey(image)


@contextmanager
def _refusing(what: str) -> Iterator[None]:
    try:
        yield
    except UnreadableScan:
        raise
    except Exception as error:  # the codecs raise a dozen kinds, and each means the same
        raise UnreadableScan(
            Reason.BAD_IMAGE, f"{what} is cut short, damaged or of a rare kind; scan the piece again"
        ) from error


@contextmanager
def _quietly() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module=r"PIL\.")  # they would land among the JSON logs
        yield


def _grey_pages(data: bytes, format: Format) -> list[Grey]:
    pages = []
    for page in pages_of(data, format):
        if (grey := format.shortcut(data, page)) is None:
            format.check(data, page)
        pages.append(_upright_grey(page, grey))
    return pages


def _upright_grey(page: Image.Image, decoded: Grey | None = None) -> Grey:
    geometry = Geometry.of(page)
    grey = grey_of(page) if decoded is None else decoded
    check_size(*geometry.size_for(grey))
    return geometry.apply(grey)


def _written_page(pages: list[Grey]) -> Grey:
    """The one page with writing. Choosing between two could send a piece back to its sender."""
    written = [page for page in pages if not is_blank(page)] or pages[:1]
    first, *others = sorted(written, key=richness, reverse=True)
    if not all(is_copy(other, first) for other in others):
        raise UnreadableScan(
            Reason.BAD_IMAGE, f"{len(others) + 1} pages of the file have writing; send only the address side"
        )
    return first
