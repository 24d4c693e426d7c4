"""Fitting each part of a model. A method is a module, and these are what it must and may have."""

from typing import TYPE_CHECKING, Protocol, runtime_checkable

from thapal.model import Model, Part
from thapal.training.examples import ExampleStream
from thapal.training.material import Material
from thapal.training.plan import TrainingPlan


class Method(Protocol):
    def fit(self, material: Material, plan: TrainingPlan) -> Part: ...


@runtime_checkable
class CalibratesItself(Protocol):
    """For an engine that does more, or less, than read any listed name."""

    def calibrate(self, model: Model, material: Material, plan: TrainingPlan) -> list[float]:
        """A weight for each of the engine's columns."""


@runtime_checkable
class SetsItsExam(Protocol):
    """For an engine that reads print, and so is calibrated and compared on print."""

    def exam(self, material: Material) -> ExampleStream: ...

    def stand_ins(self, material: Material) -> tuple[ExampleStream, str]:
        """What is read when no real word was held out, and how to describe it."""


if TYPE_CHECKING:  # the modules are imported by name, so mypy is shown them here
    from thapal.training.methods import edm, holistic, mqdf, neural, puzzle, som

    _METHODS: list[Method] = [edm, holistic, mqdf, neural, puzzle, som]
    _CALIBRATING: list[CalibratesItself] = [holistic, puzzle, som]
    _EXAMINING: list[SetsItsExam] = [edm]
