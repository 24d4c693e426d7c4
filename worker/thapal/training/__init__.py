"""Composing words, fitting, calibrating and evaluating. Only the network needs PyTorch."""
