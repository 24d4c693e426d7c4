"""The material of each bundled model. A recipe is a module with `material(library) -> Material`."""
