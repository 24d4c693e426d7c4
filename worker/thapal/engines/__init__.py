"""The ways of scoring ink against a lexicon. Each is a module with `load(model) -> Engine`."""

import importlib
from typing import TYPE_CHECKING

from thapal.errors import ModelError, SettingsError

if TYPE_CHECKING:
    from thapal.engines.base import Engine
    from thapal.model import Model

ENGINES = ("fused", "mqdf", "neural", "holistic", "puzzle", "som", "edm")
DEFAULT_ENGINE = "fused"


def check_engine(name: str) -> str:
    if name not in ENGINES:
        raise SettingsError(f"there is no engine {name!r}. Choose from {', '.join(ENGINES)}")
    return name


def load_engine(name: str, model: "Model") -> "Engine":
    module = importlib.import_module(f"thapal.engines.{check_engine(name)}")
    try:
        engine: Engine = module.load(model)
    except (KeyError, IndexError, TypeError, ValueError) as error:
        raise ModelError(
            f"model {model.version} is damaged: its {name} arrays do not fit ({error})"
        ) from error
    return engine
