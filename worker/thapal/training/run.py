"""A whole training run: fits an engine's parts, calibrates them, and records where the model came from."""

import importlib
from dataclasses import replace
from importlib.metadata import version
from typing import cast

from thapal.engines import load_engine
from thapal.model import Model
from thapal.training.calibration import calibrate
from thapal.training.material import Material
from thapal.training.methods import CalibratesItself, Method, SetsItsExam
from thapal.training.plan import TrainingPlan


def train(material: Material, plan: TrainingPlan) -> Model:
    names = parts_of(plan.engine)
    parts = {name: method_of(name).fit(material, plan) for name in names}
    model = Model(material.alphabet, parts, provenance=provenance(material, plan))
    method = method_of(plan.engine)
    if isinstance(method, SetsItsExam):
        material = replace(material, exam=method.exam(material))
    if isinstance(method, CalibratesItself):
        weights = {plan.engine: method.calibrate(model, material, plan)}
    else:
        weights = calibrate(model, list(dict.fromkeys((plan.engine, *names))), material, plan)
    calibrations = {
        engine: dict(zip(load_engine(engine, model).columns, values, strict=True))
        for engine, values in weights.items()
    }
    return replace(model, calibrations=calibrations)


def parts_of(engine: str) -> tuple[str, ...]:
    return ("neural", "mqdf") if engine == "fused" else (engine,)


def method_of(engine: str) -> Method:
    """The module that trains it, or its first part."""
    return cast(Method, importlib.import_module(f"thapal.training.methods.{parts_of(engine)[0]}"))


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
