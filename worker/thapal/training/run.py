"""A whole training run: fits an engine's parts, calibrates them, and records where the model came from."""

import importlib
from dataclasses import replace
from importlib.metadata import version
from types import ModuleType

from thapal.model import Model, Part
from thapal.training.calibration import calibrate
from thapal.training.material import Material
from thapal.training.plan import TrainingPlan


def train(material: Material, plan: TrainingPlan) -> Model:
    names = parts_of(plan.engine)
    parts = {name: _fit(name, material, plan) for name in names}
    model = Model(material.alphabet, parts, provenance=provenance(material, plan))
    method = method_of(plan.engine)
    if hasattr(method, "exam"):  # an engine for print is calibrated on print
        material = replace(material, exam=method.exam(material))
    if hasattr(method, "calibrate"):  # an engine that does more, or less, than read any listed name
        return replace(model, calibrations={plan.engine: method.calibrate(model, material, plan)})
    engines = list(dict.fromkeys((plan.engine, *names)))
    return replace(model, calibrations=calibrate(model, engines, material, plan))


def parts_of(engine: str) -> tuple[str, ...]:
    return ("neural", "mqdf") if engine == "fused" else (engine,)


def method_of(engine: str) -> ModuleType:
    """The module that trains it, or its first part."""
    return importlib.import_module(f"thapal.training.methods.{parts_of(engine)[0]}")


def provenance(material: Material, plan: TrainingPlan) -> dict[str, object]:
    record: dict[str, object] = {
        "made_by": f"thapal {version('thapal')}",
        "sources": list(material.sources),
        "words": plan.words,
        "seed": plan.seed,
    }
    if plan.start is not None:
        record["from"] = {"version": plan.start.version, **plan.start.provenance}
    return record


def _fit(name: str, material: Material, plan: TrainingPlan) -> Part:
    part: Part = method_of(name).fit(material, plan)
    return part
