"""The parts of a self-contained HTML report. Whatever is not `Html` is escaped."""

import base64
import io
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from thapal.errors import DataError, SettingsError
from thapal.presentation.typeface import RARE_SCRIPTS, font_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, ACCENT, FAINT = "#1f2933", "#b3261e", "#9aa5b1"

_STYLE = f"""
body {{ font: 15px/1.5 system-ui, {", ".join(RARE_SCRIPTS)}, sans-serif; color: {INK} }}
body {{ max-width: 1100px; margin: 2em auto; padding: 0 1em }}
h2 {{ font-size: 1.15em; margin: 1.6em 0 .4em }}
table {{ border-collapse: collapse }}
th, td {{ padding: .25em 1.4em .25em 0; border-bottom: 1px solid #e4e7eb; text-align: left }}
td {{ font-variant-numeric: tabular-nums }}
img {{ max-width: 100% }}
td img {{ max-width: 380px; max-height: 80px; display: block }}
"""


class Html(str):
    """Markup that is already safe."""


def element(tag: str, *content: object) -> Html:
    inner = "".join(part if isinstance(part, Html) else escape(str(part)) for part in content)
    return Html(f"<{tag}>{inner}</{tag}>")


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> Html:
    head = element("tr", *(element("th", heading) for heading in headings))
    return element("table", head, *(element("tr", *(element("td", cell) for cell in row)) for row in rows))


def image(content: bytes, kind: str, description: str) -> Html:
    source = _inline(content, f"image/{kind}")
    return Html(f'<img alt="{escape(description)}" src="{source}">')


def new_plot(title: str, x_label: str, y_label: str) -> "Axes":
    """Call it before any long work, too: it fails when matplotlib is missing."""
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise SettingsError(
            "--report draws its plots with matplotlib. Install Thapal's `report` extra"
        ) from error
    axes = Figure(figsize=(5.4, 3.7), layout="constrained").subplots()
    axes.set(title=title, xlabel=x_label, ylabel=y_label)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    return axes


def plot_image(axes: "Axes") -> Html:
    figure = axes.get_figure(root=True)
    assert figure is not None
    figure.savefig(buffer := io.BytesIO(), format="svg", metadata={"Date": None, "Creator": None})
    return image(buffer.getvalue(), "svg+xml", axes.get_title())


def write_page(path: Path, title: str, parts: Iterable[Html]) -> None:
    fonts = "".join(map(_font_face, RARE_SCRIPTS))
    head = f'<meta charset="utf-8">{element("title", title)}<style>{fonts}{_STYLE}</style>'
    body = element("body", element("h1", title), *parts)
    try:
        path.write_text(f'<!doctype html>\n<html lang="en"><head>{head}</head>{body}</html>\n', "utf-8")
    except OSError as error:
        raise DataError(f"cannot write {path}: {error.strerror}") from error


def _font_face(script: str) -> str:
    source = _inline(font_file(script).read_bytes(), "font/woff")
    return f"@font-face {{ font-family: {script}; src: url({source}) }}"


def _inline(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
