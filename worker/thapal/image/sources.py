"""Whatever a program may hold an image as, to grey pixels."""

import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from thapal.arrays import Grey
from thapal.errors import DataError, UnreadableScan
from thapal.image.decode import decode, decode_opened
from thapal.image.decode.pages import check_size
from thapal.limits import MAX_BYTES
from thapal.verdict import Reason

ImageSource = bytes | bytearray | memoryview | str | os.PathLike[str] | NDArray[Any] | Image.Image


def grey_from(image: ImageSource) -> Grey:
    """Raises `UnreadableScan` for a bad image, and `DataError` for what is no image at all."""
    if isinstance(image, str | os.PathLike):
        return decode(file_bytes(Path(image)))
    if isinstance(image, Image.Image):
        return decode_opened(image)
    if isinstance(image, np.ndarray) and not _holds_a_file(image):
        return decode_opened(_picture_of(image))
    try:
        content = image if isinstance(image, bytes) else bytes(memoryview(image))  # type: ignore[arg-type]
    except TypeError:
        raise DataError(
            f"cannot read {type(image).__name__} as an image. "
            "Give a path, an image file's bytes, a NumPy array or a Pillow image"
        ) from None
    return decode(content)


def file_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)  # enough for the decoder to refuse a larger file
    except OSError as error:
        raise DataError(f"cannot read {path}: {error.strerror}") from error
    except ValueError as error:  # a null byte: the content of a file was given as text
        raise DataError(f"cannot read {str(path)[:40]!r}: it is not a path") from error


def _holds_a_file(array: NDArray[Any]) -> bool:
    """As `cv2.imencode` and `np.fromfile` give it."""
    return array.dtype == np.uint8 and (array.ndim == 1 or array.shape[1:] == (1,))


def _picture_of(array: NDArray[Any]) -> Image.Image:
    if array.ndim == 3 and array.shape[2] == 1:
        array = array[..., 0]
    if array.dtype.kind not in "buif" or not (
        array.ndim == 2 or (array.ndim == 3 and array.shape[2] in (2, 3, 4))
    ):
        raise DataError(
            f"an array of {array.dtype} with the shape {array.shape} is not an image. "
            "Give numbers as rows by columns, with 1 to 4 channels last"
        )
    if not array.size:
        raise UnreadableScan(Reason.BAD_IMAGE, "the image has no pixels")
    check_size(array.shape[1], array.shape[0])
    return Image.fromarray(array if array.dtype == np.uint8 else _eight_bits(array))


def _eight_bits(array: NDArray[Any]) -> NDArray[np.uint8]:
    """White is the least of 1, 255, 511, 1023 and so on that holds the brightest value."""
    levels = np.maximum(np.nan_to_num(array.astype(np.float32), posinf=0), 0)
    brightest = int(levels.max())
    white = 1 if brightest <= 1 else max(255, 2 ** brightest.bit_length() - 1)
    scaled: NDArray[np.uint8] = np.rint(np.minimum(levels * (255 / white), 255)).astype(np.uint8)
    return scaled
