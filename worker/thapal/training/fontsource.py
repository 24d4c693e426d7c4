"""The open fonts that the bundled models learn from, fetched from npm's @fontsource."""

import subprocess
from pathlib import Path

from thapal.errors import DataError

HANDWRITTEN = """
    architects-daughter bad-script caveat cedarville-cursive coming-soon covered-by-your-grace
    dawning-of-a-new-day gaegu gloria-hallelujah gochi-hand handlee homemade-apple indie-flower kalam
    la-belle-aurore marck-script nanum-pen-script neucha nothing-you-could-do over-the-rainbow patrick-hand
    reenie-beanie sacramento schoolbell shadows-into-light zeyada
""".split()  # noqa: SIM905
PRINTED = ["arimo", "cousine", "roboto", "tinos"]
DEVANAGARI = """
    amiko anek-devanagari annapurna-sil arya baloo-2 cambay eczar glegoo google-sans gotu halant hind
    ibm-plex-sans-devanagari jaldi kadwa kalam khand khula laila martel martel-sans mukta
    noto-sans-devanagari noto-serif-devanagari playpen-sans-deva poppins pragati-narrow rhodium-libre sahitya
    sarala sumana tillana vesper-libre yantramanav
""".split()  # noqa: SIM905
SINHALA = ["gemunu-libre", "google-sans", "maname", "noto-sans-sinhala", "noto-serif-sinhala"]


def fetch(folder: Path, families: list[str], script: str = "latin") -> list[Path]:
    """The regular weight of each family, installed under `folder` unless it is there already."""
    files = [
        folder / f"node_modules/@fontsource/{family}/files/{family}-{script}-400-normal.woff"
        for family in families
    ]
    missing = [
        f"@fontsource/{family}@5" for family, file in zip(families, files, strict=True) if not file.exists()
    ]
    if missing:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            subprocess.run(["npm", "install", "--silent", "--prefix", str(folder), *missing], check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            raise DataError(f"npm could not fetch the fonts: {error}") from error
    return files


def in_weights(regular: list[Path], weights: tuple[int, ...]) -> list[Path]:
    """With those other weights, where a family has them."""
    others = (file.with_name(file.name.replace("-400-", f"-{w}-")) for w in weights for file in regular)
    return [*regular, *filter(Path.exists, others)]
