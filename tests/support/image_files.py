"""One grey picture, saved in all the ways that sorters, scanners and phones save it."""

import io
import struct
import zlib

import cv2
import numpy as np
from PIL import Image, ImageOps
from PIL.ExifTags import Base as Tag

# What a camera stores for each EXIF orientation.
_AS_STORED = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_90,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_270,
}


def written(text="Jaffna"):
    grey = np.full((64, 200), 255, np.uint8)
    cv2.putText(grey, text, (12, 44), cv2.FONT_HERSHEY_SIMPLEX, 1.3, 0, 2, cv2.LINE_AA)
    return grey


def saved(picture, format, mode=None, **options):
    image = Image.fromarray(picture) if isinstance(picture, np.ndarray) else picture
    file = io.BytesIO()
    (image.convert(mode) if mode else image).save(file, format, **options)
    return file.getvalue()


def pages(*greys, **options):
    first, *rest = map(Image.fromarray, greys)
    return saved(first, "TIFF", save_all=True, append_images=rest, **options)


def fax(grey, compression, photometric, **options):
    tags = {Tag.PhotometricInterpretation: photometric}
    return saved(grey > 127, "TIFF", compression=compression, tiffinfo=tags, **options)


def turned(grey, format, orientation, **options):
    exif = Image.Exif()
    exif[Tag.Orientation] = orientation
    return saved(Image.fromarray(grey).transpose(_AS_STORED[orientation]), format, exif=exif, **options)


def tiff_by_hand(levels, order="<", **tags):
    """An uncompressed TIFF with its directory first, as scanners write it and Pillow does not."""
    pixels = levels.astype(levels.dtype.newbyteorder(order)).tobytes()
    fields = {
        "ImageWidth": levels.shape[1],
        "ImageLength": levels.shape[0],
        "BitsPerSample": 8 * levels.itemsize,
        "PhotometricInterpretation": 1,
        "RowsPerStrip": levels.shape[0],
        "StripByteCounts": len(pixels),
        **tags,
    }
    fields["StripOffsets"] = 14 + 12 * (len(fields) + 1)
    entries = sorted((Tag[name], value) for name, value in fields.items())
    directory = b"".join(struct.pack(f"{order}HHII", tag, 4, 1, value) for tag, value in entries)
    header = (b"II" if order == "<" else b"MM") + struct.pack(f"{order}HIH", 42, 8, len(entries))
    return header + directory + bytes(4) + pixels


def png_by_hand(width, height, rows, colour_type=0):
    """`rows` are the filtered rows, each behind its filter's number."""
    header = struct.pack(">II5B", width, height, 8, colour_type, 0, 0, 0)
    chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(rows), b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        (len(chunk) - 4).to_bytes(4) + chunk + zlib.crc32(chunk).to_bytes(4) for chunk in chunks
    )


def ink_on_nothing(grey, level=0):
    return np.dstack([np.full_like(grey, level)] * 3 + [~grey])


def _deep(grey, bits=16):
    return (grey.astype(np.uint32) * (2**bits - 1) // 255).astype(np.uint16)


def _twice_as_wide(grey):
    return np.repeat(grey, 2, axis=1)


def _palette_with_clear_paper(grey):
    image = Image.fromarray(grey).convert("P")
    image.putpalette([level % 255 for level in range(256) for _ in "rgb"])  # the paper's entry is black
    return saved(image, "PNG", transparency=255)


def _coloured(ink, paper):
    return lambda grey: saved(ImageOps.colorize(Image.fromarray(grey), ink, paper), "PNG")


# These decode to the very same pixels.
LOSSLESS = {
    "png": lambda grey: saved(grey, "PNG"),
    "png rgb": lambda grey: saved(grey, "PNG", "RGB"),
    "png opaque alpha": lambda grey: saved(grey, "PNG", "RGBA"),
    "png ink on transparency": lambda grey: saved(ink_on_nothing(grey), "PNG"),
    "png grey and alpha": lambda grey: saved(ink_on_nothing(grey), "PNG", "LA"),
    "png palette": lambda grey: saved(grey, "PNG", "P"),
    "png palette with transparency": _palette_with_clear_paper,
    "png 16-bit": lambda grey: saved(_deep(grey), "PNG"),
    "png 12 bits in 16": lambda grey: saved(_deep(grey, 12), "PNG"),
    "png 16-bit rgb": lambda grey: cv2.imencode(".png", np.dstack([_deep(grey)] * 3))[1].tobytes(),
    "png turned": lambda grey: turned(grey, "PNG", 6),
    "tiff": lambda grey: saved(grey, "TIFF"),
    "tiff lzw": lambda grey: saved(grey, "TIFF", compression="tiff_lzw"),
    "tiff deflate rgb": lambda grey: saved(grey, "TIFF", "RGB", compression="tiff_adobe_deflate"),
    "tiff packbits": lambda grey: saved(grey, "TIFF", compression="packbits"),
    "tiff cmyk": lambda grey: saved(grey, "TIFF", "CMYK"),
    "tiff white is zero": lambda grey: tiff_by_hand(~grey, PhotometricInterpretation=0),
    "tiff 16-bit lzw": lambda grey: saved(_deep(grey), "TIFF", compression="tiff_lzw"),
    "tiff 16-bit big-endian": lambda grey: tiff_by_hand(_deep(grey), ">"),
    "tiff 16-bit white is zero": lambda grey: tiff_by_hand(_deep(~grey), PhotometricInterpretation=0),
    "tiff 16-bit white is zero big-endian": lambda grey: tiff_by_hand(
        _deep(~grey), ">", PhotometricInterpretation=0
    ),
    "tiff 12 bits in 16": lambda grey: tiff_by_hand(_deep(grey, 12)),
    "tiff float": lambda grey: saved(grey / np.float32(255), "TIFF"),
    "tiff turned": lambda grey: turned(grey, "TIFF", 8),
    "tiff blank first page": lambda grey: pages(np.full_like(grey, 255), grey, compression="tiff_lzw"),
    "jpeg 2000": lambda grey: saved(grey, "JPEG2000"),
    "jpeg 2000 codestream": lambda grey: saved(grey, "JPEG2000", no_jp2=True),
    "jpeg 2000 16-bit": lambda grey: saved(_deep(grey), "JPEG2000"),
    "bmp": lambda grey: saved(grey, "BMP"),
    "bmp rgb": lambda grey: saved(grey, "BMP", "RGB"),
    "pgm": lambda grey: saved(grey, "PPM"),
    "pgm 16-bit": lambda grey: saved(_deep(grey), "PPM"),
    "ppm": lambda grey: saved(grey, "PPM", "RGB"),
    "webp lossless": lambda grey: saved(grey, "WEBP", lossless=True),
    "webp ink on transparency": lambda grey: saved(ink_on_nothing(grey), "WEBP", lossless=True),
    "gif": lambda grey: saved(grey, "GIF"),
}

# These decode to the picture cut at mid grey.
TWO_LEVEL = {
    "group 4 white is zero": lambda grey: fax(grey, "group4", 0),
    "group 4 black is zero": lambda grey: fax(grey, "group4", 1),
    "group 4 in strips": lambda grey: fax(grey, "group4", 0, strip_size=400),
    "group 3 white is zero": lambda grey: fax(grey, "group3", 0),
    "group 3 black is zero": lambda grey: fax(grey, "group3", 1),
    "png 1-bit": lambda grey: saved(grey > 127, "PNG"),
    "bmp 1-bit": lambda grey: saved(grey > 127, "BMP"),
    "pbm": lambda grey: saved(grey > 127, "PPM"),
}

LOSSY = {
    "jpeg": lambda grey: saved(grey, "JPEG", quality=90),
    "jpeg rgb": lambda grey: saved(grey, "JPEG", "RGB", quality=90),
    "jpeg cmyk": lambda grey: saved(grey, "JPEG", "CMYK", quality=90),
    "jpeg progressive": lambda grey: saved(grey, "JPEG", "RGB", quality=90, progressive=True),
    "jpeg turned": lambda grey: turned(grey, "JPEG", 6, quality=90),
    "jpeg with a second picture": lambda grey: saved(
        grey, "MPO", quality=90, save_all=True, append_images=[Image.new("L", (16, 16))]
    ),
    "jpeg with its height last": lambda grey: jpeg_with_line_count(grey),
    "jpeg rgb with a guessed height first": lambda grey: jpeg_with_line_count(grey, 2000, "RGB"),
    "tiff old jpeg": lambda grey: old_jpeg_tiff(grey),
    "tiff old jpeg white is zero": lambda grey: old_jpeg_tiff(grey, 0),
    "tiff old jpeg with its header apart": lambda grey: old_jpeg_tiff(grey, header_apart=True),
    "tiff jpeg": lambda grey: saved(grey, "TIFF", compression="jpeg", quality=90),
    "webp": lambda grey: saved(grey, "WEBP", quality=90),
    "png 12 bits in 16 rgb": lambda grey: cv2.imencode(".png", np.dstack([_deep(grey, 12)] * 3))[1].tobytes(),
}

# These show the same writing at another size or in other tones.
RESTYLED = {
    "group 4 at 400 by 200 dpi": lambda grey: fax(_twice_as_wide(grey), "group4", 0, dpi=(400, 200)),
    "png at 400 by 200 dpi": lambda grey: saved(_twice_as_wide(grey), "PNG", dpi=(400, 200)),
    "blue ink on manila": _coloured("#2030a0", "#e0c080"),
    "red ink": _coloured("#e03030", "white"),
    "pale pencil": _coloured("#c0c0c0", "#f4f4f4"),
    "light on dark": _coloured("white", "#203040"),
    "white ink on transparency": lambda grey: saved(ink_on_nothing(grey, 255), "PNG"),
    "wide margins": lambda grey: saved(np.pad(grey, ((300, 500), (700, 400)), constant_values=255), "PNG"),
    "three times the dpi": lambda grey: saved(cv2.resize(grey, None, fx=3, fy=3), "PNG"),
    "half the dpi": lambda grey: saved(
        cv2.resize(grey, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA), "PNG"
    ),
}


def jpeg_with_line_count(grey, stated=0, mode=None):
    """As a sheet feeder writes it: the height follows the picture, in a DNL segment."""
    data = saved(grey, "JPEG", mode, quality=90)
    at = data.index(b"\xff\xc0") + 5
    count = b"\xff\xdc\x00\x04" + data[at : at + 2]
    return data[:at] + stated.to_bytes(2) + data[at + 2 : -2] + count + data[-2:]


def old_jpeg_tiff(grey, photometric=1, header_apart=False, kept=1.0):
    """TIFF 6's own JPEG. Its interchange tags point to the whole stream, or to the header alone."""
    stream = saved(~grey if photometric == 0 else grey, "JPEG", quality=90)
    stream = stream[: int(kept * (len(stream) - 2))] + stream[-2:]
    header = stream.index(b"\xff\xda") + 10 if header_apart else 0
    fields = {
        256: grey.shape[1], 257: len(grey), 258: 8, 259: 6, 262: photometric, 273: 8 + header, 277: 1,
        278: len(grey), 279: len(stream) - header, 512: 1, 513: 8, 514: header or len(stream),
    }  # fmt: skip
    directory = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in fields.items())
    start = b"II" + struct.pack("<HI", 42, 8 + len(stream))
    return start + stream + struct.pack("<H", len(fields)) + directory + bytes(4)
