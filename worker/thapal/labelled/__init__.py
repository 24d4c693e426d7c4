"""Labelled sets: images with the text they show, for training and measuring."""

from thapal.labelled.samples import Sample, open_labelled

__all__ = ["Sample", "open_labelled"]
