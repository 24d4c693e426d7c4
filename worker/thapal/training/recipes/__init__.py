"""The material of each bundled model. A recipe is a module with `material(library) -> Material`."""

import importlib

from thapal.training.material import Material
from thapal.training.recipes.library import Library


def material_for(recipe: str, library: Library) -> Material:
    """A recipe is the module of that name here."""
    material: Material = importlib.import_module(f"{__name__}.{recipe}").material(library)
    return material
