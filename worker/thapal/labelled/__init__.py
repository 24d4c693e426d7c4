"""Labelled sets: images with the text they show, for training and measuring."""

from thapal.labelled.samples import Sample, open_labelled
from thapal.labelled.truth import Truth

__all__ = ["Sample", "Truth", "open_labelled"]
