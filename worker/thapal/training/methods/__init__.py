"""Fitting each part of a model. A method is a module with `fit(material, plan) -> Part`."""
