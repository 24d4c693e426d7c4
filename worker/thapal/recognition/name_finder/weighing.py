"""The odds of each destination, summed over every way of taking the block's other mentions.

A small network turns a reading's measures into its odds in each role, against its being no name at all.
`thapal.training.addresses` fits it.
"""

import hashlib
import json
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thapal.arrays import Floats
from thapal.errors import ModelError
from thapal.model import BUNDLED
from thapal.recognition.evidence import Match
from thapal.recognition.name_finder.links import Board, MentionRole
from thapal.recognition.name_finder.surroundings import Measures

WEIGHTS_FILE = BUNDLED / "addresses.npz"
WEIGHTS_FORMAT = 1
FIRST_WEIGHTS = "5e134d"  # the version that was released before versions named the weights


class ScoredReading(NamedTuple):
    match: Match
    reading: int  # on the board


@dataclass(frozen=True)
class Weights:
    names: Sequence[str]  # of the measures, in the order of the rows
    direct: Floats  # [measure, role]
    inner: Floats  # [measure, hidden unit]
    outer: Floats  # [hidden unit, role]

    def log_odds(self, board: Board) -> Floats:
        """[reading, role]"""
        table = tabulated(board.measures, self.names)
        hidden = np.maximum(table @ self.inner, 0)
        return np.asarray(board.log_odds[:, None] + table @ self.direct + hidden @ self.outer)

    @cached_property
    def version(self) -> str:
        digest = hashlib.sha256(json.dumps(list(self.names)).encode())
        for array in (self.direct, self.inner, self.outer):
            digest.update(array.tobytes())
        return digest.hexdigest()[:6]

    @property
    def version_suffix(self) -> str:
        """What follows a model's version in a verdict, so that a change of these weights changes it too."""
        return "" if self.version == FIRST_WEIGHTS else f"+{self.version}"

    def save(self, path: Path) -> None:
        np.savez_compressed(
            path,
            format=WEIGHTS_FORMAT,
            names=self.names,
            direct=self.direct,
            inner=self.inner,
            outer=self.outer,
        )


def load_weights(path: Path) -> Weights:
    try:
        with np.load(path) as arrays:
            if (format := int(arrays["format"])) != WEIGHTS_FORMAT:
                raise ModelError(f"{path} has format {format}, and this release reads {WEIGHTS_FORMAT}")
            return Weights(arrays["names"].tolist(), arrays["direct"], arrays["inner"], arrays["outer"])
    except (OSError, EOFError, KeyError, ValueError, zipfile.BadZipFile, zlib.error) as error:
        raise ModelError(f"{path} is missing or damaged ({error}). Install Thapal again") from error


@cache
def bundled_weights() -> Weights:
    return load_weights(WEIGHTS_FILE)


def tabulated(rows: Sequence[Measures], names: Sequence[str]) -> Floats:
    """With a last column of ones."""
    return np.array([[*(row.get(name, 0.0) for name in names), 1.0] for row in rows], np.float32)


def destinations(board: Board, weights: Weights) -> list[ScoredReading]:
    """Best first, with log odds against the block's having no listed town."""
    if not board.readings:
        return []
    by_reading = defaultdict(list)
    for option, odds in zip(board.options, option_odds(board, weights.log_odds(board)).tolist(), strict=True):
        by_reading[option.reading].append((odds, option.places))
    found = []
    for number, options in by_reading.items():
        # What a name's districts have in common stays with the name, for a hint to settle.
        reading, common = board.readings[number], min(odds for odds, _ in options)
        shares = [(common * len(options), reading.places)]
        shares += [(odds - common, places) for odds, places in options if odds > common]
        found += [ScoredReading(Match(reading.text, p, float(np.log(odds))), number) for odds, p in shares]
    return sorted(found, key=lambda destination: -destination.match.log_odds)


def option_odds(board: Board, log_odds: Floats) -> Floats:
    odds = np.exp(np.clip(log_odds, -60, 60).astype(np.float64))
    rows, in_mention = np.arange(len(odds)), np.eye(board.mention[-1] + 1)[board.mention]
    aside = 1 + odds[:, MentionRole.PASSING] @ in_mention
    tied = (odds[rows, board.roles] * (board.roles != MentionRole.PASSING)) @ in_mention
    own = np.array([option.reading for option in board.options])
    alone = odds[own, MentionRole.DESTINATION] * [option.share for option in board.options]
    return np.asarray(alone / aside[board.mention[own]] * (1 + tied / aside).prod(axis=1))
