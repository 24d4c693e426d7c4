"""Turns a trained network into a model's `neural` part: an int8 ONNX graph, and weights to train on from."""

from collections.abc import Sequence
from typing import TypeVar, cast

import numpy as np
import onnx
import torch

from thapal.arrays import Grey
from thapal.errors import ModelError
from thapal.model import Part
from thapal.training.network.graphs import Graph, array_of, quantised
from thapal.training.network.layers import FrameNetwork, Network

_WEIGHTS = "weights."

AnyNetwork = TypeVar("AnyNetwork", bound=FrameNetwork)


def to_part(network: FrameNetwork, lines: Sequence[Grey]) -> Part:
    """`lines` are typical inputs, from which the range of each layer's output is taken."""
    weights = {_WEIGHTS + name: value.half().numpy() for name, value in _floats(network).items()}
    in_whole_frames = [np.ascontiguousarray(line[:, : line.shape[1] // 8 * 8]) for line in lines]
    return {
        "graph": np.frombuffer(quantised(float_graph(network, len(lines[0])), in_whole_frames), np.uint8),
        **weights,
    }


def from_part(part: Part, classes: int, *, keep_head: bool = True) -> Network:
    """With `keep_head` off, only the stroke detectors carry over: a start for another script."""
    return with_weights(Network(classes), part, keep_head=keep_head)


def with_weights(network: AnyNetwork, part: Part, *, keep_head: bool = True) -> AnyNetwork:
    try:
        for name, value in _floats(network).items():
            if keep_head or not name.startswith("head"):
                value.copy_(torch.from_numpy(part[_WEIGHTS + name]))
    except (KeyError, RuntimeError) as error:
        raise ModelError(f"the model's network has other layers than this release trains: {error}") from error
    return network


def float_graph(network: FrameNetwork, rows: int) -> onnx.ModelProto:
    graph = Graph("line", (1, 1, rows, "width"))
    maps, add = graph.input, graph.add
    for layer, adds_to_input in network.steps():
        found = graph.convolve(maps, layer)
        maps = add("Add", maps, found) if adds_to_input else found
    # The head stays in float: rivals' small probabilities are what confidence is made of.
    frames = add(
        "Reshape", add("Transpose", maps, perm=(0, 2, 3, 1)), np.array([-1, network.head.in_channels])
    )
    head = array_of(network.head.weight[:, :, 0, 0].T), array_of(cast(torch.Tensor, network.head.bias))
    return graph.model(add("Softmax", add("Gemm", frames, *head), axis=1), ("frames", len(head[1])))


def _floats(network: torch.nn.Module) -> dict[str, torch.Tensor]:
    return {name: value for name, value in network.state_dict().items() if value.is_floating_point()}
