"""Talks to the libtiff inside Pillow, which drops libtiff's warnings and lets its errors go to stderr.

A warning is the only sign of a broken row in Group 3 or 4. Where the library's functions cannot be reached
(Windows builds, libtiff before 4.5), these do nothing, and the log says so once.
"""

import ctypes
import io
import logging
from ctypes import CFUNCTYPE, c_char_p, c_int, c_int64, c_ssize_t, c_uint32, c_uint64, c_void_p
from functools import cache

from PIL import _imaging

_Transfer = CFUNCTYPE(c_ssize_t, c_void_p, c_void_p, c_ssize_t)
_Seek = CFUNCTYPE(c_uint64, c_void_p, c_int64, c_int)
_Close = CFUNCTYPE(c_int, c_void_p)
_Size = CFUNCTYPE(c_uint64, c_void_p)
_Handler = CFUNCTYPE(c_int, c_void_p, c_void_p, c_char_p, c_char_p, c_void_p)

_SIGNATURES = {  # the result, then the arguments
    "TIFFSetErrorHandler": (c_void_p, c_void_p),
    "TIFFOpenOptionsAlloc": (c_void_p,),
    "TIFFOpenOptionsFree": (None, c_void_p),
    "TIFFOpenOptionsSetErrorHandlerExtR": (None, c_void_p, _Handler, c_void_p),
    "TIFFOpenOptionsSetWarningHandlerExtR": (None, c_void_p, _Handler, c_void_p),
    "TIFFClientOpenExt": (c_void_p, c_char_p, c_char_p, *[c_void_p] * 9),
    "TIFFClose": (None, c_void_p),
    "TIFFSetDirectory": (c_int, c_void_p, c_uint32),
    "TIFFIsTiled": (c_int, c_void_p),
    "TIFFNumberOfStrips": (c_uint32, c_void_p),
    "TIFFNumberOfTiles": (c_uint32, c_void_p),
    "TIFFStripSize": (c_ssize_t, c_void_p),
    "TIFFTileSize": (c_ssize_t, c_void_p),
    "TIFFReadEncodedStrip": (c_ssize_t, c_void_p, c_uint32, c_void_p, c_ssize_t),
    "TIFFReadEncodedTile": (c_ssize_t, c_void_p, c_uint32, c_void_p, c_ssize_t),
}
_DECODERS = (
    b"Fax",
    b"JPEGLib",
    b"LibJpeg",
)  # as they name themselves; warnings from elsewhere are about tags


def keep_off_stderr() -> None:
    if library := _library():
        library.TIFFSetErrorHandler(None)


def complains(data: bytes, page: int) -> bool:
    """Whether the decoder finds fault with any strip or tile of the page."""
    library = _library()
    if library is None:
        return False
    file, complaints = io.BytesIO(data), []

    def read(_: int, target: int, size: int) -> int:
        chunk = file.read(size)
        ctypes.memmove(target, chunk, len(chunk))
        return len(chunk)

    def note(_: int, __: int, module: bytes | None, message: bytes, ___: int) -> int:
        if module and module.startswith(_DECODERS):
            complaints.append(message)
        return 1  # handled, so that nothing is printed

    # Named, because C calls them until the file is closed.
    handler, transfer = _Handler(note), _Transfer(read)
    seek = _Seek(lambda _, offset, whence: file.seek(max(offset, 0), whence))
    close, size = _Close(lambda _: 0), _Size(lambda _: len(data))
    options = library.TIFFOpenOptionsAlloc()
    library.TIFFOpenOptionsSetErrorHandlerExtR(options, handler, None)
    library.TIFFOpenOptionsSetWarningHandlerExtR(options, handler, None)
    tiff = library.TIFFClientOpenExt(
        b"scan", b"rm", None, transfer, transfer, seek, close, size, None, None, options
    )
    library.TIFFOpenOptionsFree(options)
    if not tiff:
        return True
    try:
        return not (library.TIFFSetDirectory(tiff, page) and _decodes(library, tiff)) or bool(complaints)
    finally:
        library.TIFFClose(tiff)


def _decodes(library: ctypes.CDLL, tiff: int) -> bool:
    part = "Tile" if library.TIFFIsTiled(tiff) else "Strip"
    size = getattr(library, f"TIFF{part}Size")(tiff)
    parts = getattr(library, f"TIFFNumberOf{part}s")(tiff)
    read, pixels = getattr(library, f"TIFFReadEncoded{part}"), ctypes.create_string_buffer(size)
    return all(read(tiff, index, pixels, size) >= 0 for index in range(parts))


@cache
def _library() -> ctypes.CDLL | None:
    try:
        library = ctypes.CDLL(_imaging.__file__)  # a symbol is also sought in what a library links to
        for name, (result, *arguments) in _SIGNATURES.items():
            function = getattr(library, name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError) as error:
        logging.getLogger(__name__).warning(
            "Pillow's libtiff cannot be reached (%s), so broken rows in a fax or JPEG TIFF go unnoticed. "
            "Install Pillow from a Linux wheel, or send PNG",
            error,
        )
        return None
    return library
