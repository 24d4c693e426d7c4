"""Builds an ONNX graph from trained layers, and stores it in int8."""

import logging
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, cast

import numpy as np
import onnx
import torch
from onnx import helper, numpy_helper
from onnxruntime import quantization

from thapal.arrays import Grey
from thapal.training.network.layers import Layer

OPSET, IR_VERSION = 17, 8
LANES = 16  # onnxruntime is three times as quick on a multiple of so many channels, so empty ones are added

Shape = Sequence[int | str]


class Graph:
    """Values are known by their names. It has one input, of bytes, and one output."""

    def __init__(self, input_name: str, shape: Shape) -> None:
        self._input = helper.make_tensor_value_info(input_name, onnx.TensorProto.UINT8, shape)
        self._nodes, self._constants = list[onnx.NodeProto](), list[onnx.TensorProto]()
        self.input = self.add("Cast", input_name, to=onnx.TensorProto.FLOAT)

    def add(self, operator: str, *inputs: str | np.ndarray, **attributes: Any) -> str:
        names = []
        for value in inputs:
            if not isinstance(value, str):
                self._constants.append(numpy_helper.from_array(value, f"constant{len(self._constants)}"))
            names.append(value if isinstance(value, str) else self._constants[-1].name)
        name = f"{operator}{len(self._nodes)}"
        self._nodes.append(helper.make_node(operator, names, [name], name, **attributes))
        return name

    def convolve(self, maps: str, layer: Layer) -> str:
        """The network learnt from inputs of 0 to 1."""
        norm, input_scale = layer.norm, 1 / 255 if maps == self.input else 1.0
        gain = norm.weight / torch.sqrt(cast(torch.Tensor, norm.running_var) + norm.eps)
        kernel = array_of(layer.kernel * gain[:, None, None, None] * input_scale)
        bias = array_of(norm.bias - cast(torch.Tensor, norm.running_mean) * gain)
        more_outputs, more_inputs = -len(kernel) % LANES, -kernel.shape[1] % LANES * (maps != self.input)
        kernel = np.pad(kernel, ((0, more_outputs), (0, more_inputs), (0, 0), (0, 0)))
        bias, stride, pad = np.pad(bias, (0, more_outputs)), np.array(layer.stride), np.array(layer.pad)
        if kernel.shape[1] == 1 and not any(side % 2 for side in (*layer.size, *stride, *pad)):
            # onnxruntime is slow on one channel. This is the same sum on four.
            maps, stride, pad = self.add("SpaceToDepth", maps, blocksize=2), stride // 2, pad // 2
            halves = kernel.reshape(len(kernel), layer.size[0] // 2, 2, layer.size[1] // 2, 2)
            kernel = halves.transpose(0, 2, 4, 1, 3).reshape(len(kernel), 4, *halves.shape[1::2])
        shape = {"strides": stride.tolist(), "pads": pad.tolist() * 2, "dilations": layer.dilation}
        return self.add("Relu", self.add("Conv", maps, kernel, bias, **shape))

    def model(self, output: str, shape: Shape) -> onnx.ModelProto:
        result = helper.make_tensor_value_info(output, onnx.TensorProto.FLOAT, shape)
        graph = helper.make_graph(self._nodes, "thapal", [self._input], [result], self._constants)
        return helper.make_model(graph, opset_imports=[helper.make_opsetid("", OPSET)], ir_version=IR_VERSION)


class _Inputs(quantization.CalibrationDataReader):  # type: ignore[misc]
    def __init__(self, name: str, images: Sequence[Grey]) -> None:
        self._feeds = ({name: image[None, None]} for image in images)

    def get_next(self) -> dict[str, Grey] | None:
        return next(self._feeds, None)


def quantised(graph: onnx.ModelProto, images: Sequence[Grey]) -> bytes:
    """`images` are typical inputs, from which the range of each layer's output is taken."""
    logging.disable(logging.WARNING)  # it advises a pre-processing step that this graph does not need
    try:
        with tempfile.TemporaryDirectory() as folder:
            source, target = Path(folder, "float.onnx"), Path(folder, "int8.onnx")
            onnx.save(graph, source)
            quantization.quantize_static(
                source,
                target,
                _Inputs(graph.graph.input[0].name, images),
                op_types_to_quantize=["Conv", "Relu", "Add", "Resize"],
                per_channel=True,
                reduce_range=True,  # 8-bit weights overflow on processors without VNNI
                activation_type=quantization.QuantType.QUInt8,
            )
            return target.read_bytes()
    finally:
        logging.disable(logging.NOTSET)


def array_of(tensor: torch.Tensor) -> np.ndarray:
    return np.ascontiguousarray(tensor.detach().numpy())
