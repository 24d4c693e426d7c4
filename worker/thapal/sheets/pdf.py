"""Writes black and white pages as a PDF, one at a time. Pillow's writer would hold them all, at 9 MB each."""

import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

import numpy as np

from thapal.arrays import Grey
from thapal.errors import DataError

_CATALOGUE, _PAGE_LIST = 1, 2  # object numbers


def write_pdf(pages: Iterable[Grey], dpi: int, path: Path) -> None:
    partial = path.with_name(f"{path.name}.partial")
    try:
        with partial.open("wb") as file:
            _write(pages, dpi, file)
        partial.replace(path)
    except OSError as error:
        raise DataError(f"cannot write {path}: {error.strerror}") from error
    finally:
        if partial.is_file():
            partial.unlink()


def _write(pages: Iterable[Grey], dpi: int, file: BinaryIO) -> None:
    offsets = {_CATALOGUE: 0, _PAGE_LIST: 0}

    def put(entries: str, stream: bytes = b"", number: int = 0) -> str:
        number = number or len(offsets) + 1
        offsets[number] = file.tell()
        length = f" /Length {len(stream)}" if stream else ""
        file.write(f"{number} 0 obj\n<< {entries}{length} >>\n".encode())
        file.write((b"stream\n" + stream + b"\nendstream\n" if stream else b"") + b"endobj\n")
        return f"{number} 0 R"

    file.write(b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
    kids = []
    for page in pages:
        rows, columns = page.shape
        width, height = (f"{dots * 72 / dpi:.2f}" for dots in (columns, rows))
        image = put(
            f"/Type /XObject /Subtype /Image /Width {columns} /Height {rows} "
            "/ColorSpace /DeviceGray /BitsPerComponent 1 /Filter /FlateDecode",
            zlib.compress(np.packbits(page > 127, axis=1).tobytes()),
        )
        contents = put("", f"{width} 0 0 {height} 0 0 cm /Sheet Do".encode())
        kids.append(
            put(
                f"/Type /Page /Parent {_PAGE_LIST} 0 R /MediaBox [0 0 {width} {height}] "
                f"/Contents {contents} /Resources << /XObject << /Sheet {image} >> >>"
            )
        )
    put(f"/Type /Pages /Count {len(kids)} /Kids [{' '.join(kids)}]", number=_PAGE_LIST)
    catalogue = put(f"/Type /Catalog /Pages {_PAGE_LIST} 0 R", number=_CATALOGUE)
    start, size = file.tell(), len(offsets) + 1
    table = "".join(f"{offsets[number]:010} 00000 n \n" for number in range(1, size))
    file.write(f"xref\n0 {size}\n0000000000 65535 f \n{table}".encode())
    file.write(f"trailer\n<< /Size {size} /Root {catalogue} >>\nstartxref\n{start}\n%%EOF\n".encode())
