"""Renders the bundled sample scans from open fonts: `python -m thapal.training.samples`."""

from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from thapal.arrays import Grey
from thapal.training import fontsource
from thapal.training.synthesis import asides, augment
from thapal.training.synthesis.fonts import Font, find_fonts
from thapal.training.synthesis.handwriting import inked
from thapal.training.synthesis.sources import font_strokes
from thapal.training.synthesis.strokes import Random, bent

SAMPLES = Path(__file__).parent.parent / "data" / "samples"
DOWNLOADS = Path("build/fonts")


class SamplePiece(NamedTuple):
    file: str
    text: str
    region: str
    expect: str
    augmentations: tuple[str, ...] = ()


PIECES = (
    SamplePiece("jaffna.png", "யாழ்ப்பாணம்", "lk", "accepted", ("ruled lines",)),
    SamplePiece("trincomalee.png", "திருகோணமலை", "lk", "accepted", ("underline",)),
    SamplePiece("batticaloa.jpg", "மட்டக்களப்பு", "lk", "accepted", ("skew", "dark envelope")),
    SamplePiece("vavuniya.png", "வவுனியா", "lk", "accepted", ("box edges",)),
    SamplePiece("colombo-7.png", "கொழும்பு 7", "lk", "accepted"),
    SamplePiece("thanjavur.png", "தஞ்சாவூர்", "in-tn", "accepted", ("blur",)),
    SamplePiece("trichy.tif", "திருச்சி", "in-tn", "accepted", ("1-bit with specks",)),
    SamplePiece("tirunelveli.png", "திருநெல்வேலி", "in-tn", "accepted", ("line above",)),
    SamplePiece("greeting.png", "வாழ்த்துக்கள்", "lk", "unknown_name"),
    SamplePiece("scribble.png", "", "lk", "unknown_name"),
    SamplePiece("blank.png", "", "lk", "blank"),
    SamplePiece("cut-short.png", "கண்டி", "lk", "bad_image"),
)


def render_samples() -> None:
    package = fontsource.fetch(DOWNLOADS, ["kavivanar"])[0].parent
    fonts = find_fonts(
        [package / "kavivanar-tamil-400-normal.woff", package / "kavivanar-latin-400-normal.woff"]
    )
    SAMPLES.mkdir(exist_ok=True)
    rows = ["file\ttext\tregion\texpect\torigin"]
    for seed, piece in enumerate(PIECES):
        scan = _scan(piece, fonts, np.random.default_rng(seed))
        content = cv2.imencode(Path(piece.file).suffix, scan)[1].tobytes()
        (SAMPLES / piece.file).write_bytes(
            content[: len(content) // 2] if piece.expect == "bad_image" else content
        )
        rows.append("\t".join((*piece[:4], "synthetic")))
    (SAMPLES / "labels.tsv").write_text("\n".join(rows) + "\n", "utf-8")


def _scan(piece: SamplePiece, fonts: list[Font], rng: Random) -> Grey:
    if piece.expect == "blank":
        return np.full((80, 300), 236, np.uint8)
    parts, pen = [], 0.0
    for word in piece.text.split():
        parts.append(font_strokes(next(font for font in fonts if font.covers(word)), word))
        parts[-1][:, 0] += pen
        pen = parts[-1][:, 0].max() + 1
    strokes = bent(np.concatenate(parts), rng, 2.5, 0.1) if parts else asides.scribble(rng)
    strokes[:, 0] -= 0.3 * strokes[:, 1]
    scan = cv2.resize(inked(strokes, rng), None, fx=1.5, fy=1.5, interpolation=cv2.INTER_CUBIC)
    scan = cv2.copyMakeBorder(scan, 12, 12, 24, 24, cv2.BORDER_CONSTANT, value=(255,))
    for kind in piece.augmentations:
        scan = augment.KINDS[kind][0](scan, rng)
    return scan


if __name__ == "__main__":
    render_samples()
