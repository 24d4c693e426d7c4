"""Turns a graph's large 1 x 1 convolutions into int8 matrix products. They are most of PP-OCRv6's work.

Each weight's rounding error is made up for by the weights not yet rounded (GPTQ; Frantar and others, 2023).
"""

from collections.abc import Sequence

import numpy as np
import onnx
import onnxruntime
from onnx import helper, numpy_helper

from thapal.arrays import Floats

LARGEST_WEIGHT = 63  # 8-bit weights overflow on processors without VNNI
DAMPING = 0.01
CONTRIB = "com.microsoft"
GATES = ("ReduceMean", "Relu")  # a convolution after these is of one pixel, or in the stem


def quantise_pointwise(model: onnx.ModelProto, samples: Sequence[Floats]) -> None:
    """`samples` are typical inputs."""
    graph = model.graph
    _drop_identities(graph)
    stored = {tensor.name: tensor for tensor in graph.initializer}
    makers = {node.output[0]: node.op_type for node in graph.node}
    users = {name: node for node in graph.node for name in node.input}
    chosen = {
        node.output[0]: node.input[0]
        for node in graph.node
        if node.op_type == "Conv"
        and stored[node.input[1]].dims[2:] == [1, 1]
        and users[node.output[0]].op_type == "Add"
        and makers[node.input[0]] not in GATES
    }
    moments, nodes = _second_moments(model, list(chosen.values()), samples), list[onnx.NodeProto]()
    for node in graph.node:
        if node.input[0] in chosen:
            continue  # a bias, which is now part of the product
        if node.output[0] not in chosen:
            nodes.append(node)
            continue
        adding = users[node.output[0]]
        kernel, bias = (stored[one.input[1]] for one in (node, adding))
        weights, scale = _rounded(numpy_helper.to_array(kernel)[:, :, 0, 0].T, moments[node.input[0]])
        arrays = weights, scale, np.zeros(len(scale), np.int8), numpy_helper.to_array(bias).ravel()
        names = [f"{kernel.name}.{role}" for role in ("int8", "scale", "zero", "bias", "in", "out")]
        graph.initializer.remove(kernel)
        graph.initializer.remove(bias)
        graph.initializer.extend(map(numpy_helper.from_array, arrays, names))
        nodes += [  # onnxruntime cancels the transposes between two products
            helper.make_node("Transpose", node.input[:1], names[4:5], perm=(0, 2, 3, 1)),
            helper.make_node("DynamicQuantizeMatMul", [names[4], *names[:4]], names[5:], domain=CONTRIB),
            helper.make_node("Transpose", names[5:], adding.output, perm=(0, 3, 1, 2)),
        ]
    del graph.node[:]
    graph.node.extend(nodes)
    model.opset_import.append(helper.make_opsetid(CONTRIB, 1))


def _second_moments(model: onnx.ModelProto, names: list[str], samples: Sequence[Floats]) -> dict[str, Floats]:
    """[channel, channel] of each of those values."""
    probed = onnx.ModelProto.FromString(model.SerializeToString())
    probed.graph.output.extend(helper.make_tensor_value_info(n, onnx.TensorProto.FLOAT, None) for n in names)
    options, moments = onnxruntime.SessionOptions(), dict[str, Floats]()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(probed.SerializeToString(), options)
    for sample in samples:
        for name, maps in zip(names, session.run(names, {model.graph.input[0].name: sample}), strict=True):
            channels = maps.reshape(maps.shape[1], -1)
            moments[name] = moments.get(name, 0) + channels @ channels.T
    return moments


def _rounded(matrix: Floats, moments: Floats) -> tuple[np.ndarray, Floats]:
    """[input, output] in int8, and the scale of each output."""
    scale = np.maximum(np.abs(matrix).max(axis=0), 1e-12) / LARGEST_WEIGHT
    damped = moments + DAMPING * moments.diagonal().mean() * np.eye(len(moments))
    factor, steps = np.linalg.cholesky(np.linalg.inv(damped)), (matrix / scale).astype(np.float64)
    rounded, errors = np.zeros_like(steps), np.zeros_like(steps)
    for row in range(len(steps)):
        wanted = steps[row] - factor[row, :row] @ errors[:row]
        rounded[row] = np.clip(np.round(wanted), -LARGEST_WEIGHT, LARGEST_WEIGHT)
        errors[row] = (wanted - rounded[row]) / factor[row, row]
    return rounded.astype(np.int8), scale


def _drop_identities(graph: onnx.GraphProto) -> None:
    same, outputs = dict[str, str](), {output.name for output in graph.output}
    for node in list(graph.node):
        node.input[:] = [same.get(name, name) for name in node.input]
        if node.op_type == "Identity" and node.output[0] not in outputs:
            same[node.output[0]] = node.input[0]
            graph.node.remove(node)
