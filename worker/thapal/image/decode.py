"""An image file's bytes to grey pixels."""

import io

import numpy as np
from PIL import Image, ImageOps

from thapal.arrays import Grey
from thapal.errors import UnreadableScan
from thapal.limits import MAX_BYTES, MAX_PIXELS
from thapal.verdict import Reason


def decode(data: bytes) -> Grey:
    if len(data) > MAX_BYTES:
        raise UnreadableScan(Reason.TOO_LARGE, f"the file is over the limit of {MAX_BYTES:,} bytes")
    try:
        image = Image.open(io.BytesIO(data))
        if image.width * image.height > MAX_PIXELS:
            raise UnreadableScan(Reason.TOO_LARGE, f"the image is over the limit of {MAX_PIXELS:,} pixels")
        return np.array(ImageOps.exif_transpose(image).convert("L"))
    except (OSError, ValueError, SyntaxError) as error:
        raise UnreadableScan(Reason.BAD_IMAGE, "the file is damaged, or is not an image") from error
