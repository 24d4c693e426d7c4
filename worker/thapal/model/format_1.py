"""What a file of format 1 does not state: its geometry, and the names of its calibration's columns.

These are facts about files that exist. They stay as they are when the engines change.
"""

from collections.abc import Mapping, Sequence

_NETWORK = (
    "score", "root_score", "score_per_root_unit", "shortfall", "murk", "foreign", "length", "surprisal",
    "log_surprisal", "misfit", "misfit_squared", "bias",
)  # fmt: skip
_LATTICE = (
    "score", "total_score", "shortfall", "total_shortfall", "root_total_shortfall", "length", "bias",
)  # fmt: skip
_SECOND_OPINION = ("mqdf_behind", "mqdf_root_behind", "mqdf_behind_by_level", "mqdf_level", "mqdf_asked")
_LETTER = ("letter_score", "letter_behind", "letter_lead", "letter_bias")
_COLUMNS = {
    "neural": _NETWORK,
    "fused": _NETWORK + _SECOND_OPINION,
    "mqdf": _LATTICE,
    "edm": _LATTICE,
    "puzzle": _LATTICE + _LETTER,
    "som": _LATTICE + _LETTER,
    "holistic": ("score", "nearness", "defeat", "mean_margin", "nearer_than_others", "bias"),
}


def word_geometry(script: str) -> dict[str, float]:
    headline = script == "gurmukhi"
    return {
        "headline": headline,
        "stretch": 1.3 if headline else 1.0,
        "line_height": 40,
        "line_spread": 6.4,
        "line_margin": 8,
        "frame_width": 4,
        "stroke_pitch": 1.25,
        "primitive_zoom": 1.5,
        "set_aside_darkness": 0.4,
    }


def named(calibrations: Mapping[str, Sequence[float]]) -> dict[str, dict[str, float]]:
    return {
        engine: dict(zip(_COLUMNS[engine], map(float, weights), strict=True))
        for engine, weights in dict(calibrations).items()
    }


def bare(engine: str, weights: Mapping[str, float]) -> Sequence[float] | Mapping[str, float]:
    """The weights as format 1 lists them, if it can hold them."""
    columns = _COLUMNS.get(engine, ())
    return [weights[column] for column in columns] if set(columns) == set(weights) else weights
