"""How a word is laid out for a model. A model reads well only with the geometry that it was trained on."""

from dataclasses import dataclass


@dataclass(frozen=True)
class WordGeometry:
    """The defaults are what training uses. A spread is the ink's deviation from the middle of its line."""

    headline: bool = False  # a bar that joins the tops of the letters is kept
    stretch: float = 1.0  # of the line's width
    line_height: int = 40
    line_spread: float = 6.4  # pixels of the line to one spread
    line_margin: int = 8
    frame_width: int = 4  # pixels of the line to one frame of a network
    stroke_pitch: float = 1.25  # spreads from one upright stroke to the next, in ordinary writing
    primitive_zoom: float = 1.5
    set_aside_darkness: float = 0.4  # rules and strays stay faintly visible: cleaning can be wrong

    def __post_init__(self) -> None:
        for name, (least, most) in _RANGES.items():
            value = vars(self)[name]
            if not least <= value <= most or (isinstance(least, int) and not isinstance(value, int)):
                raise ValueError(f"its {name} cannot be {value}")


_RANGES = {
    "stretch": (0.25, 4.0),
    "line_height": (8, 256),
    "line_spread": (1.0, 64.0),
    "line_margin": (0, 256),
    "frame_width": (1, 32),
    "stroke_pitch": (0.25, 8.0),
    "primitive_zoom": (0.25, 8.0),
    "set_aside_darkness": (0.0, 1.0),
}

PLAIN = WordGeometry()
# Signs stack over and under the letters of such a script, and each sign needs frames of its own.
UNDER_HEADLINE = WordGeometry(headline=True, stretch=1.3)


def usual_geometry(headline: bool) -> WordGeometry:
    return UNDER_HEADLINE if headline else PLAIN
