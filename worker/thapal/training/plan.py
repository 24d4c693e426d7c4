"""How a training run is to go, and how it reports."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from thapal.errors import SettingsError
from thapal.model import Model

Progress = Callable[[str, int, int, str], None]  # the stage, steps done, steps in all, a remark


def quiet(stage: str, done: int, total: int, remark: str) -> None:
    """Progress that is shown to nobody."""


@dataclass(frozen=True)
class TrainingPlan:
    engine: str
    words: int  # the network's examples; the other methods and the calibration take their measure from it
    seed: int = 0
    start: Model | None = None  # to adapt, in place of starting from nothing
    checkpoint: Path | None = None
    progress: Progress = quiet
    variant: str | None = None  # one of the method's VARIANTS, such as "paper"
    kept: float = (
        0.0  # when adapting, this share of the start is averaged back in, so that it is not forgotten
    )

    def choose(self, variants: Sequence[str]) -> str:
        """The variant asked for, or else the first."""
        if self.variant not in (None, *variants):
            raise SettingsError(
                f"the {self.engine} engine has no variant {self.variant!r}. Choose from {', '.join(variants)}"
            )
        return self.variant or variants[0]
