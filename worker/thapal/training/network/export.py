"""Turns a trained network into a model's `neural` part: an int8 ONNX graph, and weights to train on from."""

import logging
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
import onnx
import torch
from onnx import helper, numpy_helper
from onnxruntime import quantization

from thapal.arrays import Grey
from thapal.errors import ModelError
from thapal.model import Part
from thapal.training.network.layers import FrameNetwork, Layer, Network

OPSET, IR_VERSION = 17, 8
_WEIGHTS = "weights."

AnyNetwork = TypeVar("AnyNetwork", bound=FrameNetwork)


def to_part(network: FrameNetwork, lines: Sequence[Grey]) -> Part:
    """`lines` are typical inputs, from which the range of each layer's output is taken."""
    weights = {_WEIGHTS + name: value.half().numpy() for name, value in _floats(network).items()}
    return {
        "graph": np.frombuffer(_quantised(float_graph(network, len(lines[0])), lines), np.uint8),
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
    nodes: list[onnx.NodeProto] = []
    constants: list[onnx.TensorProto] = []

    def add(operator: str, *inputs: str | np.ndarray, **attributes: Any) -> str:
        names = []
        for value in inputs:
            if not isinstance(value, str):
                constants.append(numpy_helper.from_array(value, f"constant{len(constants)}"))
            names.append(value if isinstance(value, str) else constants[-1].name)
        name = f"{operator}{len(nodes)}"
        nodes.append(helper.make_node(operator, names, [name], name, **attributes))
        return name

    def convolve(maps: str, layer: Layer, input_scale: float = 1.0) -> str:
        norm = layer.norm
        gain = norm.weight / torch.sqrt(cast(torch.Tensor, norm.running_var) + norm.eps)
        kernel = _array(layer.kernel * gain[:, None, None, None] * input_scale)
        bias = _array(norm.bias - cast(torch.Tensor, norm.running_mean) * gain)
        shape = {"strides": layer.stride, "pads": layer.pad * 2, "dilations": layer.dilation}
        if kernel.shape[1:] == (1, 6, 6):  # onnxruntime is slow on one channel; this is the same sum on four
            maps, shape = add("SpaceToDepth", maps, blocksize=2), {"pads": (1, 1, 1, 1)}
            kernel = kernel.reshape(-1, 3, 2, 3, 2).transpose(0, 2, 4, 1, 3).reshape(-1, 4, 3, 3)
        return add("Relu", add("Conv", maps, kernel, bias, **shape))

    maps = add("Cast", "line", to=onnx.TensorProto.FLOAT)
    for number, (layer, adds_to_input) in enumerate(network.steps()):
        found = convolve(maps, layer, 1.0 if number else 1 / 255)
        maps = add("Add", maps, found) if adds_to_input else found
    # The head stays in float: rivals' small probabilities are what confidence is made of.
    frames = add(
        "Reshape", add("Transpose", maps, perm=(0, 2, 3, 1)), np.array([-1, network.head.in_channels])
    )
    head = _array(network.head.weight[:, :, 0, 0].T), _array(cast(torch.Tensor, network.head.bias))
    chances = add("Softmax", add("Gemm", frames, *head), axis=1)

    line = helper.make_tensor_value_info("line", onnx.TensorProto.UINT8, (1, 1, rows, "width"))
    result = helper.make_tensor_value_info(chances, onnx.TensorProto.FLOAT, ("frames", len(head[1])))
    graph = helper.make_graph(nodes, "thapal", [line], [result], constants)
    return helper.make_model(graph, opset_imports=[helper.make_opsetid("", OPSET)], ir_version=IR_VERSION)


class _Lines(quantization.CalibrationDataReader):  # type: ignore[misc]
    def __init__(self, lines: Sequence[Grey]) -> None:
        self._feeds = ({"line": line[None, None]} for line in lines)

    def get_next(self) -> dict[str, Grey] | None:
        return next(self._feeds, None)


def _quantised(graph: onnx.ModelProto, lines: Sequence[Grey]) -> bytes:
    logging.disable(logging.WARNING)  # it advises a pre-processing step that this graph does not need
    try:
        with tempfile.TemporaryDirectory() as folder:
            source, target = Path(folder, "float.onnx"), Path(folder, "int8.onnx")
            onnx.save(graph, source)
            quantization.quantize_static(
                source,
                target,
                _Lines(lines),
                op_types_to_quantize=["Conv", "Relu", "Add"],
                per_channel=True,
                reduce_range=True,  # 8-bit weights overflow on processors without VNNI
                activation_type=quantization.QuantType.QUInt8,
            )
            return target.read_bytes()
    finally:
        logging.disable(logging.NOTSET)


def _floats(network: torch.nn.Module) -> dict[str, torch.Tensor]:
    return {name: value for name, value in network.state_dict().items() if value.is_floating_point()}


def _array(tensor: torch.Tensor) -> np.ndarray:
    return np.ascontiguousarray(tensor.detach().numpy())
