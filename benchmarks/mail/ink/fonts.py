"""Open fonts that no bundled model may learn from, fetched from npm's @fontsource."""

import subprocess
from functools import cache
from itertools import chain
from pathlib import Path

import click
from PIL import ImageFont

FOLDER = Path("build/fonts")

JOINED = ("beth-ellen", "cedarville-cursive", "league-script", "oooh-baby")
UNJOINED = (
    *("dekko", "edu-sa-beginner", "gamja-flower", "give-you-glory", "just-me-again-down-here"),
    *("loved-by-the-king", "mali", "mansalva", "reenie-beanie", "sedgwick-ave", "swanky-and-moo-moo"),
    "waiting-for-the-sunrise",
)
NARROW = ("archivo-narrow", "barlow-semi-condensed", "fira-sans-condensed", "pt-sans-narrow")
WIDE = ("crimson-text", "ibm-plex-mono", "nunito-sans", "pt-serif", "share-tech-mono", "work-sans")
INDIC = {
    "tamil": ("kavivanar", "catamaran", "pavanam"),
    "gurmukhi": ("mukta-mahee", "tiro-gurmukhi"),
    "devanagari": ("tiro-devanagari-hindi", "amita", "sura", "palanquin"),  # Dekko forms no conjuncts
    "sinhala": ("abhaya-libre", "yaldevi"),
}
_VERSIONS = {"sura": 4}  # the others are at 5


@cache
def font(family: str, size: int, *, bold: bool = False, script: str = "latin") -> ImageFont.FreeTypeFont:
    """A family with no bold weight gives its regular one."""
    folder = FOLDER / f"node_modules/@fontsource/{family}/files"
    if not folder.exists():
        _fetch()
    regular, heavy = (folder / f"{family}-{script}-{weight}-normal.woff" for weight in (400, 700))
    layout = ImageFont.Layout.BASIC if script == "latin" else ImageFont.Layout.RAQM
    return ImageFont.truetype(heavy if bold and heavy.exists() else regular, size, layout_engine=layout)


def families_for(script: str, text: str) -> list[str]:
    """Those that draw it rightly. Yaldevi leaves out the mark that makes an o long."""
    return [family for family in INDIC[script] if not (family == "yaldevi" and "\u0ddd" in text)]


def _fetch() -> None:
    families = (*JOINED, *UNJOINED, *NARROW, *WIDE, *chain(*INDIC.values()))
    FOLDER.mkdir(parents=True, exist_ok=True)
    packages = [f"@fontsource/{family}@{_VERSIONS.get(family, 5)}" for family in families]
    try:
        subprocess.run(["npm", "install", "--silent", "--prefix", FOLDER.resolve(), *packages], check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        raise click.ClickException(f"npm could not fetch the fonts into {FOLDER}: {error}") from error
