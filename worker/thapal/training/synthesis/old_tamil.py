"""The letter forms taught before the reform of 1978, built on a writer's own consonants."""

import numpy as np

from thapal.training.synthesis.strokes import Random, Strokes, curve

HOOKED = "லளனண"  # took a hook like an elephant's trunk in place of ை
CRADLED = "ணறன"  # took a bowl underneath in place of ா


def with_hook(letter: Strokes, rng: Random) -> Strokes:
    """A curl above the letter's left end, running down into it."""
    top, shift = -rng.uniform(1.5, 2.1), rng.uniform(-0.25, 0.15)
    reach, curl = rng.uniform(0.5, 0.95), rng.uniform(0.3, 0.5)
    guide = [
        (shift, top + 0.25),
        (shift + curl * 0.7, top + 0.2),
        (shift + curl * 0.6, top + curl + 0.15),
        (shift - 0.2, top + curl + 0.1),
        (shift - 0.1, top - 0.05),
        (shift + reach, top - 0.05),
        (shift + reach, top + 0.6),
        (0.05, -0.85),
        (0.0, -0.3),
    ]
    return _joined(letter, guide[rng.integers(3) :], rng)


def with_bowl(letter: Strokes, unit: str, rng: Random) -> Strokes:
    """The letter's last stroke swept back underneath it and up its left side."""
    width = float(letter[:, 0].max())
    depth, rise, left = rng.uniform(0.45, 0.95), rng.uniform(0.2, 1.2), -rng.uniform(0.2, 0.5)
    sweep = [(width * 0.85, depth), (left * 0.6, depth), (left - 0.1, -0.1), (left + 0.1, -rise)]
    if unit == "ற":
        letter = _only(letter, letter[:, 1] < 0.05)
        return _joined(letter, [(width, -0.4), (width * 0.6, -0.1), (width + 0.25, 0.05), *sweep], rng)
    stem = width - min(0.6, 0.25 * width)
    letter = _only(letter, letter[:, 0] < stem)
    return _joined(letter, [(stem - 0.15, -0.97), (stem + 0.4, -0.95), (stem + 0.5, -0.1), *sweep], rng)


def _only(strokes: Strokes, keep: np.ndarray) -> Strokes:
    lifted = strokes.copy()
    lifted[1:, 2] *= keep[:-1]
    return lifted[keep] if keep.any() else strokes


def _joined(letter: Strokes, guide: list[tuple[float, float]], rng: Random) -> Strokes:
    added = curve([(x + rng.normal(0, 0.05), y + rng.normal(0, 0.05)) for x, y in guide])
    strokes = np.concatenate([letter, added])
    strokes[:, 0] -= strokes[:, 0].min()
    return strokes
